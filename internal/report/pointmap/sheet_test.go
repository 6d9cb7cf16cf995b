package pointmap

import (
	"image"
	"math/rand/v2"
	"testing"
)

func TestLabelsCoverNothingAndHoldStill(t *testing.T) {
	const width, height, length = 60, 16, 7
	random, sheet, owner := rand.New(rand.NewPCG(3, 4)), newSheet(width, height, false), map[image.Point]bool{}
	points := make([]image.Point, 25)
	for i := range points {
		points[i] = image.Point{X: random.IntN(width), Y: random.IntN(height)}
		sheet.mark(points[i], 1, takenCost)
		owner[points[i]] = true
	}
	placed := 0
	for _, point := range points {
		first, found := sheet.place(point, length, image.Point{X: -1})
		for x := 0; found && x < length; x++ {
			cell := image.Point{X: first.X + x, Y: first.Y}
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
	before := image.Point{X: 12, Y: 5}
	if first, _ := newSheet(width, height, false).place(image.Point{X: 9, Y: 5}, length, before); first != before {
		t.Errorf("a label followed its point by one cell, to %v", first)
	}
}
