package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
)

func fillCores() {
	function("FillCores", "func(dst []float64, sigma float64, state *uint64, boxes *[1024][2]float64) (filled int, layer uint64, x float64)",
		"is the inner loop of package gauss. It is scalar, and gives the same\n"+
			"// numbers as its twin in two thirds of the instructions. The state is four words.")
	dst, count := Load(Param("dst").Base(), GP64()), Load(Param("dst").Len(), GP64())
	sigma, state, boxes := Load(Param("sigma"), XMM()), argument("state"), argument("boxes")
	a, b, c, d := copyOf(at(state, 0)), copyOf(at(state, word)), copyOf(at(state, 2*word)), copyOf(at(state, 3*word))
	i, layer, x, blank, y := GP64(), GP64(), XMM(), XMM(), XMM()
	XORQ(i, i)
	VXORPD(blank, blank, blank)
	Label("draw")
	random := GP64()
	LEAQ(plus(a, d), random)
	ROLQ(U8(23), random)
	ADDQ(a, random)
	shifted := copyOf(b)
	SHLQ(U8(17), shifted)
	XORQ(a, c)
	XORQ(b, d)
	XORQ(c, b)
	XORQ(d, a)
	XORQ(shifted, c)
	ROLQ(U8(45), d)

	LEAQ(plus(random, random), layer) // doubled, as a box has two words
	ANDL(U32(2*1023), layer.As32())
	SARQ(U8(11), random)
	box := Mem{Base: boxes, Index: layer, Scale: word}
	VCVTSI2SDQ(random, blank, x)
	VMULSD(box, x, x)
	VMULSD(x, x, y)
	VUCOMISD(box.Offset(word), y)
	JAE(LabelRef("stop"))
	VMULSD(sigma, x, y)
	VMOVSD(y, Mem{Base: dst, Index: i, Scale: word})
	INCQ(i)
	CMPQ(i, count)
	JL(LabelRef("draw"))

	Label("stop")
	for k, r := range []Op{a, b, c, d} {
		MOVQ(r, at(state, k*word))
	}
	SHRQ(U8(1), layer)
	Store(i, Return("filled"))
	Store(layer, Return("layer"))
	Store(x, Return("x"))
	RET()
}
