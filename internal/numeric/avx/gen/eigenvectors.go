package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

// A row of the workspace has three registers: z, up and down.
const (
	zAt = iota * vector
	upAt
	downAt
	workRow
)

const equal, less = U8(0), U8(1)

func compare(x Register, predicate Constant, y Op) VecVirtual {
	mask := YMM()
	VCMPPD(predicate, y, x, mask)
	return mask
}

func eigenvectors() {
	function("Eigenvectors", "func(work, diagonal, side, tau, reflections *float64, stride, order int)",
		"finds four eigenvectors of a matrix in tridiagonal form, one in each lane.\n"+
			"// The workspace has 12 words for each row. It brings the roots in its first four,\n"+
			"// and takes back component k of the vectors in the first four of row k.")
	work, order := argument("work"), argument("order")
	steps := copyOf(order)
	DECQ(steps)
	last := GP64()
	IMUL3Q(U32(workRow), steps, last)
	ADDQ(work, last)
	eliminate(work, last, steps)
	unit := join(work, last, order)
	reflectBack(work, steps)
	row := copyOf(work)
	repeat(order, func() {
		VMOVUPD(times(unit, at(row, zAt)), at(row, zAt))
		ADDQ(U8(workRow), row)
	})
	finish()
}

// eliminate runs from both ends, and leaves in z what each row misses by.
func eliminate(work, last, steps Register) {
	root, nudge := load(at(work, 0)), constant(0x1p-300)
	row, d := copyOf(work), argument("diagonal")
	repeat(inPlace("order"), func() {
		VMOVUPD(sub(broadcast(at(d, 0)), root), at(row, zAt))
		ADDQ(U8(word), d)
		ADDQ(U8(workRow), row)
	})
	VMOVUPD(zero(), at(last, upAt))
	VMOVUPD(zero(), at(work, downAt))
	type end struct {
		row, d, e        Register
		from             VecVirtual
		ratioAt, heading int
	}
	top := end{copyOf(work), argument("diagonal"), argument("side"), zero(), upAt, 1}
	bottom := end{copyOf(last), GP64(), GP64(), zero(), downAt, -1}
	LEAQ(Mem{Base: top.d, Index: steps, Scale: word}, bottom.d)
	LEAQ(Mem{Base: top.e, Index: steps, Scale: word, Disp: -word}, bottom.e)
	repeat(steps, func() {
		for _, s := range []end{top, bottom} {
			e := broadcast(at(s.e, 0))
			ratio := divide(e, add(sub(sub(broadcast(at(s.d, 0)), root), s.from), nudge))
			VMOVUPD(ratio, at(s.row, s.ratioAt))
			VMULPD(e, ratio, s.from)
			ADDQ(I8(s.heading*workRow), s.row)
			ADDQ(I8(s.heading*word), s.d)
			ADDQ(I8(s.heading*word), s.e)
			VMOVUPD(sub(load(at(s.row, zAt)), s.from), at(s.row, zAt))
		}
	})
}

// join grows the vector outwards from the row that misses least, and returns the
// inverse of its length.
func join(work, last, order Register) VecVirtual {
	one, sign := constant(1), bits(1<<63)
	least, joint, k, row := constant(1e300), zero(), zero(), copyOf(work)
	repeat(order, func() {
		size := binary(VANDNPD, sign, at(row, zAt))
		VBLENDVPD(compare(size, less, least), k, joint, joint)
		VMINPD(size, least, least)
		VADDPD(one, k, k)
		ADDQ(U8(workRow), row)
	})
	x := zero()
	row = copyOf(last)
	repeat(order, func() {
		VSUBPD(one, k, k)
		VFNMADD132PD(at(row, upAt), and(compare(k, equal, joint), one), x)
		VMOVUPD(x, at(row, zAt))
		SUBQ(U8(workRow), row)
	})
	x, squares := zero(), zero()
	row = copyOf(work)
	repeat(order, func() {
		VFNMADD132PD(at(row, downAt), and(compare(k, equal, joint), one), x)
		z := load(at(row, zAt))
		VBLENDVPD(compare(joint, less, k), x, z, z)
		VMOVUPD(z, at(row, zAt))
		VFMADD231PD(z, z, squares)
		VADDPD(one, k, k)
		ADDQ(U8(workRow), row)
	})
	return divide(one, sqrt(squares))
}

// reflectBack undoes the reflections of rows 2 and on.
func reflectBack(work, steps Register) {
	stride, reflection, tau, length := inBytes("stride"), argument("reflections"), argument("tau"), copyOf(U32(1))
	ADDQ(stride, reflection)
	ADDQ(U8(word), tau)
	count := copyOf(steps)
	DECQ(count)
	overRows := func(body func(u VecVirtual, z Mem)) {
		u, row := copyOf(reflection), copyOf(work)
		repeat(length, func() {
			body(broadcast(at(u, 0)), at(row, zAt))
			ADDQ(U8(word), u)
			ADDQ(U8(workRow), row)
		})
	}
	repeat(count, func() {
		ADDQ(stride, reflection)
		ADDQ(U8(word), tau)
		INCQ(length)
		along := zero()
		overRows(func(u VecVirtual, z Mem) { VFMADD231PD(z, u, along) })
		VMULPD(broadcast(at(tau, 0)), along, along)
		overRows(func(u VecVirtual, z Mem) {
			VFNMADD213PD(z, along, u)
			VMOVUPD(u, z)
		})
	})
}
