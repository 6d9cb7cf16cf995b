package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

var masks Mem

// firstLanes returns a mask of the first count lanes, for a count from 0 to 4.
func firstLanes(count Register) VecVirtual {
	if masks.Base == nil {
		masks = GLOBL("masks", RODATA|NOPTR)
		for i := range 8 {
			DATA(i*word, I64(i/4-1))
		}
	}
	table, back := GP64(), copyOf(count)
	LEAQ(masks, table)
	NEGQ(back)
	return load(Mem{Base: table, Index: back, Scale: word, Disp: vector})
}

// strided returns the addresses base + i·stride for i up to 4, given thrice the stride.
func strided(base, stride, thrice Register) []Mem {
	return []Mem{
		at(base, 0), plus(base, stride), {Base: base, Index: stride, Scale: 2},
		plus(base, thrice), {Base: base, Index: stride, Scale: 4},
	}
}

func tripled(r Register) Register {
	thrice := GP64()
	LEAQ(Mem{Base: r, Index: r, Scale: 2}, thrice)
	return thrice
}

// splitRows returns the number of whole registers in a column, and a mask for the rest.
func splitRows() (whole Mem, rest VecVirtual) {
	rows := argument("rows")
	whole = inPlace("rows")
	SHRQ(U8(2), whole)
	ANDQ(U8(3), rows)
	return whole, firstLanes(rows)
}

func zeros(count int) (sums []VecVirtual) {
	for range count {
		sums = append(sums, zero())
	}
	return sums
}

func advance(r, stride Register, times int) {
	for range times {
		ADDQ(stride, r)
	}
}

func mul() {
	function("Mul", "func(dst *float64, dstStride int, y *float64, yStride int, m *float64, mDown, mAcross, rows, inner, cols int, alpha float64, keep int64)",
		"adds alpha·y·m to dst if keep is −1, and overwrites dst with it if keep is 0.\n"+
			"// It touches up to three words past the ends of dst and y, and changes none of them.")
	dst, dstStride, yStride := argument("dst"), inBytes("dstStride"), inBytes("yStride")
	m, down, across := argument("m"), inBytes("mDown"), inBytes("mAcross")
	thrice := tripled(across)
	alpha, keep := broadcast(inPlace("alpha")), broadcast(inPlace("keep"))
	whole, rest := splitRows()
	inGroups(inPlace("cols"), 5, func(width int) {
		offset := GP64()
		XORQ(offset, offset)
		block := func(partial bool) {
			sums, y, weights := zeros(width), argument("y"), copyOf(m)
			ADDQ(offset, y)
			repeat(inPlace("inner"), func() {
				column := load(at(y, 0))
				for j, weight := range strided(weights, across, thrice)[:width] {
					VFMADD231PD(broadcast(weight), column, sums[j])
				}
				ADDQ(yStride, y)
				ADDQ(down, weights)
			})
			out := copyOf(dst)
			ADDQ(offset, out)
			for _, sum := range sums {
				old := load(at(out, 0))
				VFMADD213PD(and(keep, old), alpha, sum)
				if partial {
					VBLENDVPD(rest, sum, old, sum)
				}
				VMOVUPD(sum, at(out, 0))
				ADDQ(dstStride, out)
			}
			ADDQ(U8(vector), offset)
		}
		repeat(whole, func() { block(false) })
		done := label("done")
		VTESTPD(rest, rest)
		JZ(LabelRef(done))
		block(true)
		Label(done)
		advance(dst, dstStride, width)
		advance(m, across, width)
	})
	finish()
}

func cross() {
	function("Cross", "func(dst *float64, dstStride int, x *float64, xStride int, y *float64, yStride, rows, xCols, yCols int)",
		"stores xᵀy in dst.")
	dst, dstStride := argument("dst"), inBytes("dstStride")
	x, xStride, yStride := argument("x"), inBytes("xStride"), inBytes("yStride")
	thrice := tripled(xStride)
	whole, rest := splitRows()
	inGroups(inPlace("xCols"), 4, func(width int) {
		out, y := copyOf(dst), argument("y")
		repeat(inPlace("yCols"), func() {
			sums, xs, ys := zeros(4), copyOf(x), copyOf(y)
			columns := strided(xs, xStride, thrice)[:width]
			repeat(whole, func() {
				v := load(at(ys, 0))
				for i, column := range columns {
					VFMADD231PD(column, v, sums[i])
				}
				ADDQ(U8(vector), xs)
				ADDQ(U8(vector), ys)
			})
			done := label("done")
			VTESTPD(rest, rest)
			JZ(LabelRef(done))
			v, u := YMM(), YMM()
			VMASKMOVPD(at(ys, 0), rest, v)
			for i, column := range columns {
				VMASKMOVPD(column, rest, u)
				VFMADD231PD(u, v, sums[i])
			}
			Label(done)
			storeTotals(out, sums, width)
			ADDQ(dstStride, out)
			ADDQ(yStride, y)
		})
		ADDQ(U8(width*word), dst)
		advance(x, xStride, width)
	})
	finish()
}

// storeTotals stores the sum of the lanes of each of the first count registers.
func storeTotals(out Register, sums []VecVirtual, count int) {
	for i := 0; i < count; i += 2 {
		pair, high := YMM(), XMM()
		VHADDPD(sums[i+1], sums[i], pair)
		VEXTRACTF128(U8(1), pair, high)
		VADDPD(pair.AsX(), high, high)
		if i+1 < count {
			VMOVUPD(high, at(out, i*word))
		} else {
			VMOVSD(high, at(out, i*word))
		}
	}
}
