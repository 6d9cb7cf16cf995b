// Gen writes the assembly of package avx. It is a module of its own, so that
// conewalk does not depend on avo. Run it with go generate ./internal/numeric/avx.
package main

import (
	"fmt"
	"math"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

const (
	word   = 8        // bytes in a float64
	vector = 4 * word // and in a register
)

func main() {
	mul()
	cross()
	pairSums()
	Generate()
}

func function(name, signature, doc string) {
	TEXT(name, 0, signature)
	Pragma("noescape")
	Doc(name + " " + doc)
}

func finish() {
	VZEROUPPER()
	RET()
}

func argument(name string) Register { return Load(Param(name), GP64()) }

// inBytes loads an argument that counts float64s.
func inBytes(name string) Register {
	r := argument(name)
	SHLQ(U8(3), r)
	return r
}

func inPlace(name string) Mem {
	component, err := Param(name).Resolve()
	if err != nil {
		panic(err)
	}
	return component.Addr
}

func copyOf(op Op) Register {
	r := GP64()
	MOVQ(op, r)
	return r
}

func at(base Register, offset int) Mem { return Mem{Base: base, Disp: offset} }
func plus(base, index Register) Mem    { return Mem{Base: base, Index: index, Scale: 1} }

var labels int

func label(name string) string {
	labels++
	return fmt.Sprintf("%s%d", name, labels)
}

// repeat runs the body count times, which may be 0.
func repeat(count Op, body func()) {
	left, top, end := copyOf(count), label("repeat"), label("end")
	TESTQ(left, left)
	JLE(LabelRef(end))
	Label(top)
	body()
	DECQ(left)
	JNZ(LabelRef(top))
	Label(end)
}

// inGroups uses up count in groups of at most widest, with a body for each width.
func inGroups(count Op, widest int, body func(width int)) {
	top := label("group")
	Label(top)
	for width := widest; width > 0; width-- {
		narrower := label("narrower")
		CMPQ(count, U8(width))
		JL(LabelRef(narrower))
		body(width)
		SUBQ(U8(width), count)
		JMP(LabelRef(top))
		Label(narrower)
	}
}

// The vector operations return a new register and leave their operands alone.

func unary(instruction func(...Op), x Op) VecVirtual {
	r := YMM()
	instruction(x, r)
	return r
}

func binary(instruction func(...Op), x Register, y Op) VecVirtual {
	r := YMM()
	instruction(y, x, r)
	return r
}

func load(m Op) VecVirtual               { return unary(VMOVUPD, m) }
func broadcast(m Op) VecVirtual          { return unary(VBROADCASTSD, m) }
func sub(x Register, y Op) VecVirtual    { return binary(VSUBPD, x, y) }
func divide(x Register, y Op) VecVirtual { return binary(VDIVPD, x, y) }
func and(x Register, y Op) VecVirtual    { return binary(VANDPD, x, y) }
func sqrt(x Op) VecVirtual               { return unary(VSQRTPD, x) }

// isNumber returns a mask of the lanes that are not NaN.
func isNumber(x Register) VecVirtual {
	const ordered = 7
	mask := YMM()
	VCMPPD(U8(ordered), x, x, mask)
	return mask
}

func zero() VecVirtual {
	r := YMM()
	VXORPD(r, r, r)
	return r
}

func constant(value float64) VecVirtual {
	return broadcast(ConstData(label("constant"), U64(math.Float64bits(value))))
}
