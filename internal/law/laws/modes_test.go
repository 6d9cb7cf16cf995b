package laws_test

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"conewalk/energy"
	"conewalk/internal/law/laws"
	"conewalk/internal/testing/testkit"
	"conewalk/model"
)

// hidden is an energy that tells nothing of its wells.
type hidden struct{ energy.Energy }

func TestChainsThatStartApartFindAFarWell(t *testing.T) {
	if testing.Short() {
		t.Skip("a long statistical test")
	}
	t.Parallel()
	for formula, oneWell := range map[string]bool{
		"(l-1)^2*(l-20)^2/l^2": false, "10*log(l)^2*log(30*l)^2": false, "l^4/4 - l^2": true, "l - log(l)": true, "exp(l)": true,
	} {
		c := model.Config{Energy: hidden{testkit.Formula(t, formula)}, N: 2, P: 1, Beta: 1, Metrics: []energy.Metric{energy.BuresWasserstein}}
		law := laws.Find(t.Context(), testkit.Plan(t, c)[0].Gibbs, laws.Within(1))
		if law.Known() != oneWell || !oneWell && !strings.Contains(law.Reason(), "disagree") {
			t.Errorf("%s: the law is %q: %v", formula, law.Kind, law.Missing)
		}
	}
}

// maxCut is the relaxation of max-cut on a random graph: −Σ C∘cor(X) + Σ(Xᵢᵢ − 1)².
type maxCut [][2]int

func (edges maxCut) Eval(grad, y *mat.Dense) (value float64) {
	n, _ := y.Dims()
	lengths := make([]float64, n)
	for i := range n {
		row := y.RawRowView(i)
		square := floats.Dot(row, row)
		lengths[i], value = math.Sqrt(square), value+(square-1)*(square-1)
		floats.ScaleTo(grad.RawRowView(i), 2*(square-1), row)
	}
	for _, e := range edges {
		cosine := floats.Dot(y.RawRowView(e[0]), y.RawRowView(e[1])) / (lengths[e[0]] * lengths[e[1]])
		value -= (1 - cosine) / 2
		for side, i := range e {
			floats.AddScaled(grad.RawRowView(i), 0.25/(lengths[e[0]]*lengths[e[1]]), y.RawRowView(e[1-side]))
			floats.AddScaled(grad.RawRowView(i), -0.25*cosine/(lengths[i]*lengths[i]), y.RawRowView(i))
		}
	}
	return value
}

func TestASlowReferenceIsNotCalledSplit(t *testing.T) {
	if testing.Short() {
		t.Skip("a long statistical test")
	}
	t.Parallel()
	const n, degree = 100, 6
	var edges maxCut
	for random := rand.New(rand.NewPCG(1, 0)); len(edges) < n*degree/2; {
		if i, j := random.IntN(n), random.IntN(n); i != j {
			edges = append(edges, [2]int{i, j})
		}
	}
	law := laws.Find(t.Context(), energy.Gibbs{Energy: &edges, N: n, P: 6, Beta: 100, Metric: energy.BuresWasserstein}, laws.Within(1))
	if t.Log(law.Error, law.Missing); len(law.Fits) > 1 || !law.Known() && !strings.Contains(law.Reason(), "too slow") {
		t.Errorf("%d fits: %v", len(law.Fits), law.Missing)
	}
}

// All orientations are minima of such an energy, and they are one fit.
func TestAContinuumOfMinimaIsOneFit(t *testing.T) {
	t.Parallel()
	g := energy.Gibbs{Energy: hidden{testkit.Formula(t, "(l-3)^2")}, N: 4, P: 2, Beta: 30, Metric: energy.BuresWasserstein}
	if law := laws.Find(t.Context(), g, laws.Within(1)); len(law.Fits) > 1 || !law.Known() {
		t.Errorf("%d fits: %v", len(law.Fits), law.Missing)
	}
}
