package atlas_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"conewalk/energy"
	"conewalk/internal/input/setting"
	"conewalk/internal/run/atlas"
	"conewalk/internal/run/average"
)

func normal(random *rand.Rand, n, p int) *mat.Dense {
	m := mat.NewDense(n, p, nil)
	m.Apply(func(int, int, float64) float64 { return random.NormFloat64() }, m)
	return m
}

// displaced turns, perhaps mirrors, and shifts the points.
func displaced(random *rand.Rand, y *mat.Dense) *mat.Dense {
	_, p := y.Dims()
	var qr mat.QR
	var turn, moved mat.Dense
	qr.Factorize(normal(random, p, p))
	qr.QTo(&turn)
	moved.Mul(y, &turn)
	shift, side := normal(random, 1, p), math.Copysign(1, random.NormFloat64())
	moved.Apply(func(_, k int, v float64) float64 {
		if k == 0 {
			v *= side
		}
		return v + shift.At(0, k)
	}, &moved)
	return &moved
}

func TestPlaceAndOrientationDoNotMatter(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for trial := range 40 {
		p := 1 + trial%4
		y := normal(random, 9, p)
		reference, sample := atlas.NewReference(y), average.Sample{N: 9, P: p}
		if !mat.EqualApprox(reference, atlas.NewReference(displaced(random, y)), 1e-9) {
			t.Fatalf("p = %d: the reference depends on the orientation", p)
		}
		for range 3 {
			sample.Draws = append(sample.Draws, displaced(random, y).RawMatrix().Data)
		}
		if m := reference.Moments(sample); !mat.EqualApprox(m.Mean, reference, 1e-9) || !(mat.Max(m.SD) < 1e-9) {
			t.Fatalf("p = %d: copies of one map have the SD %g", p, mat.Max(m.SD))
		}
	}
}

func TestAligningKeepsTheSize(t *testing.T) {
	got := atlas.NewReference(mat.NewDense(2, 2, []float64{1, 0, -1, 0})).Align([]float64{5, 5, 5, 11})
	if !mat.EqualApprox(got, mat.NewDense(2, 2, []float64{3, 0, -3, 0}), 1e-12) {
		t.Errorf("got %v", got.RawMatrix().Data)
	}
}

func TestTheCitiesHaveNorthUp(t *testing.T) {
	setup, err := setting.Build(setting.Values{setting.PresetName: "cities"})
	if err != nil {
		t.Fatal(err)
	}
	labels, reference := energy.TraitsOf(setup.Energy).Labels, atlas.Of(setup.Energy, 2)
	seattle, miami := reference.RawRowView(slices.Index(labels, "Seattle")), reference.RawRowView(slices.Index(labels, "Miami"))
	if !(seattle[0] < 0 && seattle[1] > 0 && miami[0] > 0 && miami[1] < 0) {
		t.Errorf("Seattle is at %v and Miami at %v", seattle, miami)
	}
}

func TestLabelsCoverNothingAndHoldStill(t *testing.T) {
	const width, height, length = 60, 16, 7
	random, sheet, owner := rand.New(rand.NewPCG(3, 4)), atlas.NewSheet(width, height), map[atlas.Cell]bool{}
	points := make([]atlas.Cell, 25)
	for i := range points {
		points[i] = atlas.Cell{X: random.IntN(width), Y: random.IntN(height)}
		sheet.Take(points[i], 1)
		owner[points[i]] = true
	}
	placed := 0
	for _, point := range points {
		first, found := sheet.Place(point, length, atlas.Cell{X: -1})
		for x := 0; found && x < length; x++ {
			cell := atlas.Cell{X: first.X + x, Y: first.Y}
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
	before := atlas.Cell{X: 12, Y: 5}
	if first, _ := atlas.NewSheet(width, height).Place(atlas.Cell{X: 9, Y: 5}, length, before); first != before {
		t.Errorf("a label followed its point by one cell, to %v", first)
	}
}
