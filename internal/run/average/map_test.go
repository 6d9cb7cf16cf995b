package average_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"conewalk/energy"
	"conewalk/internal/input/setting"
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
		reference, sample := average.NewReference(y), average.Sample{N: 9, P: p}
		if !mat.EqualApprox(reference, average.NewReference(displaced(random, y)), 1e-9) {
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
	got := average.NewReference(mat.NewDense(2, 2, []float64{1, 0, -1, 0})).Align([]float64{5, 5, 5, 11})
	if !mat.EqualApprox(got, mat.NewDense(2, 2, []float64{3, 0, -3, 0}), 1e-12) {
		t.Errorf("got %v", got.RawMatrix().Data)
	}
}

func TestTheCitiesHaveNorthUp(t *testing.T) {
	setup, err := setting.Build(setting.Values{setting.PresetName: "cities"})
	if err != nil {
		t.Fatal(err)
	}
	labels, reference := energy.TraitsOf(setup.Energy).Labels, average.ReferenceOf(setup.Energy, 2)
	seattle, miami := reference.RawRowView(slices.Index(labels, "Seattle")), reference.RawRowView(slices.Index(labels, "Miami"))
	if !(seattle[0] < 0 && seattle[1] > 0 && miami[0] > 0 && miami[1] < 0) {
		t.Errorf("Seattle is at %v and Miami at %v", seattle, miami)
	}
}
