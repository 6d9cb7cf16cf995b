package main

import (
	"sync"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

// A pairs.block is the index of its tile, followed by four values.
const blockValues, blockBytes = word, word + vector

// Up to this rank a row and its forces fit in registers.
const unrolledRank = 3

// coordinate is one coordinate of a row, and of the four rows of a tile.
type coordinate struct {
	mine, myForce      VecVirtual
	theirs, theirForce Mem
	// gap returns mine − theirs. At a low rank it is computed once, and stays in a register.
	gap func() VecVirtual
}

// pairTerm adds the forces of a block's four pairs, and returns their residuals.
// It is given a function that repeats over the coordinates.
type pairTerm func(values VecVirtual, each func(func(coordinate))) VecVirtual

func pairSums() {
	pairSum("Stress", func(values VecVirtual, each func(func(coordinate))) VecVirtual {
		squared := constant(1e-300) // so that two equal rows do not divide by zero
		each(func(c coordinate) {
			gap := c.gap()
			VFMADD231PD(gap, gap, squared)
		})
		length := sqrt(squared)
		residuals := and(sub(length, values), isNumber(values))
		tension := divide(residuals, length)
		each(func(c coordinate) {
			gap, force := c.gap(), load(c.theirForce)
			VFMADD231PD(gap, tension, c.myForce)
			VFNMADD231PD(gap, tension, force)
			VMOVUPD(force, c.theirForce)
		})
		return residuals
	})
	pairSum("Misfit", func(values VecVirtual, each func(func(coordinate))) VecVirtual {
		product := zero()
		each(func(c coordinate) { VFMADD231PD(c.theirs, c.mine, product) })
		residuals := and(sub(product, values), isNumber(values))
		each(func(c coordinate) {
			force := load(c.theirForce)
			VFMADD231PD(c.theirs, residuals, c.myForce)
			VFMADD231PD(c.mine, residuals, force)
			VMOVUPD(force, c.theirForce)
		})
		return residuals
	})
}

func pairSum(name string, term pairTerm) {
	function(name, "func(squares, rowForces, tileForces, row, tiles *float64, blocks *int, count, p int)",
		"sums the blocks of one row for package pairs, which describes its arguments.")
	rowForces, tileForces, row, tiles := argument("rowForces"), argument("tileForces"), argument("row"), argument("tiles")
	block, squares, p := argument("blocks"), argument("squares"), argument("p")
	overBlocks := func(each func(tile Register, body func(coordinate))) {
		total := load(at(squares, 0))
		repeat(inPlace("count"), func() {
			tile := copyOf(at(block, 0))
			IMULQ(p, tile)
			SHLQ(U8(5), tile)
			residuals := term(load(at(block, blockValues)), func(body func(coordinate)) { each(tile, body) })
			VFMADD231PD(residuals, residuals, total)
			ADDQ(U8(blockBytes), block)
		})
		VMOVUPD(total, at(squares, 0))
	}
	for rank := 1; rank <= unrolledRank; rank++ {
		higher := label("higher")
		CMPQ(p, U8(rank))
		JNE(LabelRef(higher))
		var mine, myForces []VecVirtual
		for k := range rank {
			mine, myForces = append(mine, broadcast(at(row, k*word))), append(myForces, load(at(rowForces, k*vector)))
		}
		var coordinates []coordinate
		overBlocks(func(tile Register, body func(coordinate)) {
			for k := len(coordinates); k < rank; k++ {
				theirs := plus(tiles, tile).Offset(k * vector)
				gap := sync.OnceValue(func() VecVirtual { return sub(mine[k], theirs) })
				coordinates = append(coordinates, coordinate{mine[k], myForces[k], theirs, plus(tileForces, tile).Offset(k * vector), gap})
			}
			for _, c := range coordinates {
				body(c)
			}
		})
		for k, force := range myForces {
			VMOVUPD(force, at(rowForces, k*vector))
		}
		finish()
		Label(higher)
	}
	overBlocks(func(tile Register, body func(coordinate)) {
		k, inTile := GP64(), copyOf(tile)
		XORQ(k, k)
		repeat(p, func() {
			myForce := Mem{Base: rowForces, Index: k, Scale: vector / word}
			c := coordinate{broadcast(plus(row, k)), load(myForce), plus(tiles, inTile), plus(tileForces, inTile), nil}
			c.gap = func() VecVirtual { return sub(c.mine, c.theirs) }
			body(c)
			VMOVUPD(c.myForce, myForce)
			ADDQ(U8(word), k)
			ADDQ(U8(vector), inTile)
		})
	})
	finish()
}
