package main

import (
	"math"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

// rowBytes is the size of an avx.Row.
const rowBytes = 64 * word

// alongRow runs the body at each offset into a row, in the given strides.
func alongRow(stride int, body func(offset Register)) {
	offset, top := GP64(), label("along")
	XORQ(offset, offset)
	Label(top)
	body(offset)
	ADDQ(U8(stride), offset)
	CMPQ(offset, U32(rowBytes))
	JL(LabelRef(top))
}

func rowArithmetic() {
	for _, f := range []struct {
		name, doc string
		update    func(old, alpha, a VecVirtual, b Mem) VecVirtual
	}{
		{"AddProduct", "adds alpha·a·b to dst.", func(old, alpha, a VecVirtual, b Mem) VecVirtual {
			VFMADD231PD(b, times(a, alpha), old)
			return old
		}},
		{"AddOverSum", "adds alpha/(a + b) to dst.", func(old, alpha, a VecVirtual, b Mem) VecVirtual {
			return add(old, divide(alpha, add(a, b)))
		}},
		{"AddRootTimes", "adds alpha·√a·b to dst.", func(old, alpha, a VecVirtual, b Mem) VecVirtual {
			VFMADD231PD(sqrt(a), times(alpha, b), old)
			return old
		}},
	} {
		function(f.name, "func(dst *[64]float64, alpha float64, a, b *[64]float64)", f.doc)
		dst, alpha, a, b := argument("dst"), broadcast(inPlace("alpha")), argument("a"), argument("b")
		alongRow(vector, func(i Register) {
			VMOVUPD(f.update(load(plus(dst, i)), alpha, load(plus(a, i)), plus(b, i)), plus(dst, i))
		})
		finish()
	}

	function("Order", "func(high, low *[64]float64)", "swaps the entries of which low has the larger.")
	high, low := argument("high"), argument("low")
	alongRow(vector, func(i Register) {
		a, b := load(plus(high, i)), load(plus(low, i))
		VMOVUPD(binary(VMAXPD, a, b), plus(high, i))
		VMOVUPD(binary(VMINPD, b, a), plus(low, i))
	})
	finish()

	function("Exceeds", "func(a, limit *[64]float64) bool", "reports whether any a² is above its limit.")
	a, limit, found := argument("a"), argument("limit"), zero()
	alongRow(vector, func(i Register) {
		x := load(plus(a, i))
		VORPD(compare(load(plus(limit, i)), less, times(x, x)), found, found)
	})
	answer := GP8()
	VTESTPD(found, found)
	SETNE(answer)
	Store(answer, ReturnIndex(0))
	finish()
}

func rotate() {
	function("Rotate", "func(ii, jj, ij *[64]float64, others **[64]float64, pairs int)",
		"zeroes entry (i, j) of 64 symmetric matrices by Jacobi's rotation.\n"+
			"// The others are their entries (i, k) and (j, k), in pairs.")
	ii, jj, ij := argument("ii"), argument("jj"), argument("ij")
	turns := GP64() // the cosines, and the sines a row later
	LEAQ(AllocLocal(2*rowBytes), turns)
	sines := func(i Register) Mem { return plus(turns, i).Offset(rowBytes) }
	half, tiny, sign := constant(0.5), constant(0x1p-500), bits(1<<63)
	alongRow(vector, func(i Register) {
		x, y, off := load(plus(ii, i)), load(plus(jj, i)), load(plus(ij, i))
		gap := times(sub(y, x), half)
		flip, size := and(gap, sign), add(binary(VANDNPD, sign, gap), tiny)
		radius := times(size, size)
		VFMADD231PD(off, off, radius)
		radius = sqrt(radius)
		long := add(size, radius)
		unit := divide(half, sqrt(times(times(radius, half), long)))
		VMOVUPD(times(long, unit), plus(turns, i))
		VMOVUPD(times(binary(VXORPD, off, flip), unit), sines(i))
		push := binary(VXORPD, sub(radius, size), flip)
		VMOVUPD(sub(x, push), plus(ii, i))
		VMOVUPD(add(y, push), plus(jj, i))
		VMOVUPD(zero(), plus(ij, i))
	})
	others := argument("others")
	repeat(inPlace("pairs"), func() {
		ik, jk := copyOf(at(others, 0)), copyOf(at(others, word))
		alongRow(vector, func(i Register) {
			x, y, c, s := load(plus(ik, i)), load(plus(jk, i)), load(plus(turns, i)), load(sines(i))
			first, second := times(c, x), times(c, y)
			VFNMADD231PD(s, y, first)
			VFMADD231PD(s, x, second)
			VMOVUPD(first, plus(ik, i))
			VMOVUPD(second, plus(jk, i))
		})
		ADDQ(U8(2*word), others)
	})
	finish()
}

func normals() {
	function("Normals", "func(dst *[64]float64, sigma float64, state *[16]uint64)",
		"fills dst with N(0, σ²) variates, by the map of Box and Muller, which has no\n"+
			"// branch. Word 4k + i of the state is word k of lane i's xoshiro256++.")
	dst, state := argument("dst"), argument("state")
	a, b, c, d := load(at(state, 0)), load(at(state, vector)), load(at(state, 2*vector)), load(at(state, 3*vector))
	rotated := func(x VecVirtual, by int) VecVirtual {
		return binary(VORPD, binary(VPSLLQ, x, U8(by)), binary(VPSRLQ, x, U8(64-by)))
	}
	one := bits(math.Float64bits(1))
	alongRow(2*vector, func(i Register) {
		random := binary(VPADDQ, rotated(binary(VPADDQ, a, d), 23), a)
		// Forty bits make the radius and the other 24 the angle, both in [1, 2) at first.
		VMOVUPD(binary(VORPD, binary(VPSLLQ, binary(VPSRLQ, random, U8(24)), U8(12)), one), plus(dst, i))
		VMOVUPD(binary(VORPD, binary(VPSRLQ, binary(VPSLLQ, random, U8(40)), U8(12)), one), plus(dst, i).Offset(vector))
		shifted := binary(VPSLLQ, b, U8(17))
		VPXOR(a, c, c)
		VPXOR(b, d, d)
		VPXOR(c, b, b)
		VPXOR(d, a, a)
		VPXOR(shifted, c, c)
		VMOVUPD(rotated(d, 45), d)
	})
	for k, word := range []VecVirtual{a, b, c, d} {
		VMOVUPD(word, at(state, k*vector))
	}
	// Short loops let the processor overlap more of their long chains.
	alongRow(2*vector, func(i Register) {
		VMOVUPD(logarithm(sub(constant(2), plus(dst, i))), plus(dst, i))
	})
	alongRow(2*vector, func(i Register) {
		first, second := plus(dst, i), plus(dst, i).Offset(vector)
		radius := times(sqrt(times(constant(-2), first)), broadcast(inPlace("sigma")))
		quarter := times(sub(load(second), constant(1.5)), constant(math.Pi/2))
		square := times(quarter, quarter)
		cos := series(square, func(k int) float64 { return math.Pow(-1, float64(k)) / math.Gamma(float64(2*k+1)) })
		sin := times(quarter, series(square, func(k int) float64 { return math.Pow(-1, float64(k)) / math.Gamma(float64(2*k+2)) }))
		for range 2 {
			cos, sin = times(sub(cos, sin), add(cos, sin)), times(add(sin, sin), cos)
		}
		VMOVUPD(times(sin, radius), second)
		VMOVUPD(times(cos, radius), first)
	})
	finish()
}

// series returns the first six terms of Σ term(k)·xᵏ, by Estrin's scheme. The series
// here are then right to 10⁻⁹.
func series(x VecVirtual, term func(k int) float64) VecVirtual {
	pair := func(k int) VecVirtual {
		sum := constant(term(k))
		VFMADD231PD(constant(term(k+1)), x, sum)
		return sum
	}
	square, sum := times(x, x), pair(4)
	VFMADD213PD(pair(2), square, sum)
	VFMADD213PD(pair(0), square, sum)
	return sum
}

// logarithm writes x as m·2ᵏ with m within √2 of 1, and sums 2·artanh((m−1)/(m+1)).
func logarithm(x VecVirtual) VecVirtual {
	rootHalf := math.Float64bits(math.Sqrt2 / 2)
	moved := binary(VPADDQ, x, bits(math.Float64bits(1)-rootHalf))
	k := sub(binary(VORPD, binary(VPSRLQ, moved, U8(52)), constant(0x1p52)), constant(0x1p52+1023))
	m, one := binary(VPADDQ, and(moved, bits(1<<52-1)), bits(rootHalf)), constant(1)
	z := divide(sub(m, one), add(m, one))
	log := times(z, series(times(z, z), func(k int) float64 { return 2 / float64(2*k+1) }))
	VFMADD231PD(constant(math.Ln2), k, log)
	return log
}
