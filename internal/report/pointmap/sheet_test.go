package pointmap

import (
	"math/rand/v2"
	"testing"
)

func TestLabelsCoverNothingAndHoldStill(t *testing.T) {
	const width, height, length = 60, 16, 7
	random, sheet, owner := rand.New(rand.NewPCG(3, 4)), NewSheet(width, height), map[Cell]bool{}
	points := make([]Cell, 25)
	for i := range points {
		points[i] = Cell{X: random.IntN(width), Y: random.IntN(height)}
		sheet.Take(points[i], 1)
		owner[points[i]] = true
	}
	placed := 0
	for _, point := range points {
		first, found := sheet.Place(point, length, Cell{X: -1})
		for x := 0; found && x < length; x++ {
			cell := Cell{X: first.X + x, Y: first.Y}
			if owner[cell] || cell.X < 0 || cell.X >= width {
				t.Fatalf("the label of %v covers %v", point, cell)
			}
			owner[cell] = true
		}
		if found {
			placed++
		}
	}
	if placed < 23 {
		t.Errorf("only %d of 25 labels found room", placed)
	}
	before := Cell{X: 12, Y: 5}
	if first, _ := NewSheet(width, height).Place(Cell{X: 9, Y: 5}, length, before); first != before {
		t.Errorf("a label followed its point by one cell, to %v", first)
	}
}
