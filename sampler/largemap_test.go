package sampler

import (
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"conewalk/energy"
)

// The energy holds the centre by ‖Σyᵢ‖²/2n, so under BW, whose volume hardly
// varies, β‖Σyᵢ‖²/n is χ² with p degrees of freedom.
func TestALargeMapsCentreHasItsLawAndNeedsNoLongPaths(t *testing.T) {
	const n, beta, draws = 150, 1e4, 1500
	points, distances := randomDense(n, 2, 21), mat.NewSymDense(n, nil)
	for i := range n {
		for j := range i {
			distances.SetSym(i, j, floats.Distance(points.RawRowView(i), points.RawRowView(j), 2))
		}
	}
	f := fit{energy: must(energy.NewDistances(distances)), p: 2, beta: beta}
	chain := mustNew(t, f.config(energy.BuresWasserstein), f.start())
	run(t, chain, 0)
	squares := make([]float64, draws)
	for k := range squares {
		if _, err := chain.Run(make([]float64, 1)); err != nil {
			t.Fatal(err)
		}
		for j := range 2 {
			sum := mat.Sum(chain.Factor().ColView(j))
			squares[k] += beta * sum * sum / n
		}
	}
	if err := checkMean("the centre", squares, 2, 0); err != nil {
		t.Error(err)
	}
	perGradient := summarize(squares).ESS / float64(draws*chain.Progress().Leapfrogs)
	if !(perGradient > 0.02) {
		t.Errorf("the centre has %.4f effective draws a gradient", perGradient)
	}
}
