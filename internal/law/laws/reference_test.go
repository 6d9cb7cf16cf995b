package laws_test

import (
	"encoding/json"
	"math"
	"os"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"conewalk/energy"
	"conewalk/internal/input/matfile"
	"conewalk/internal/law/laws"
	"conewalk/internal/run/judge"
	"conewalk/internal/testing/testkit"
	"conewalk/model"
	"conewalk/theory"
)

// testdata/target.json holds quantiles of D from Stan's NUTS.
func TestReferenceLawAgreesWithStan(t *testing.T) {
	if testing.Short() {
		t.Skip("a long statistical test")
	}
	t.Parallel()
	data, err := os.ReadFile("testdata/target.json")
	if err != nil {
		t.Fatal(err)
	}
	var cases []struct {
		Target    string
		P         int
		Beta, ESS float64
		Metric    energy.Metric
		CDF, At   []float64
	}
	if err := json.Unmarshal(data, &cases); err != nil || len(cases) == 0 {
		t.Fatal("no cases", err)
	}
	for _, c := range cases {
		a, err := matfile.Load("../../input/matfile/testdata/"+c.Target, matfile.Options{})
		if err != nil {
			t.Fatal(err)
		}
		target, _ := energy.NewTarget(a.Values)
		stages := 0
		job := testkit.Plan(t, model.Config{Energy: target, N: target.Size(), P: c.P, Beta: c.Beta, Metrics: []energy.Metric{c.Metric}})[0]
		law := laws.Find(t.Context(), job.Gibbs, laws.Goal{Enough: func(laws.Law) bool { stages++; return false }})
		if law.Kind != theory.Reference || !law.Final || stages == 0 || law.Error > 0.005 {
			t.Fatalf("%s: %q ± %g after %d stages: %v", c.Metric, law.Kind, law.Error, stages, law.Missing)
		}
		for i, at := range c.At {
			stanError := math.Sqrt(c.CDF[i] * (1 - c.CDF[i]) / c.ESS)
			if got := law.CDF(at); math.Abs(got-c.CDF[i]) > math.Hypot(law.Error, 3*stanError) {
				t.Errorf("%s: CDF(%g) = %g, and Stan has %g", c.Metric, at, got, c.CDF[i])
			}
		}
	}
}

func TestAReferenceLawKeepsWithinItsOwnError(t *testing.T) {
	if testing.Short() {
		t.Skip("a long statistical test")
	}
	t.Parallel()
	p := model.Config{Energy: energy.Quadratic(), N: 5, P: 4, Beta: 1, Metrics: []energy.Metric{energy.BuresWasserstein}}
	exact := laws.Find(t.Context(), testkit.Plan(t, p)[0].Gibbs, laws.Goal{})
	p.Energy = testkit.Formula(t, "abs(l)^2/2")
	r := testkit.Run(t, p, 50_000)[0]
	for _, q := range []float64{0.05, 0.3, 0.5, 0.7, 0.95} {
		if got := r.Law.CDF(exact.Quantile(q)); r.Law.Kind != theory.Reference || math.Abs(got-q) > r.Law.Error {
			t.Errorf("%q: %g at the quantile %g, with the error %g", r.Law.Kind, got, q, r.Law.Error)
		}
	}
	if !strings.Contains(r.Reason, "reference law") {
		t.Errorf("the reason is %q", r.Reason)
	}
}

// opaque hides what an energy knows about itself.
type opaque struct{ energy.Energy }

func matrixFormula(t *testing.T, source, name string, data mat.Matrix) energy.Energy {
	t.Helper()
	e, err := energy.MatrixFormula(source, map[string]mat.Matrix{name: data})
	if err != nil {
		t.Fatal(err)
	}
	return e
}

func TestMissingLawsHaveAReason(t *testing.T) {
	t.Parallel()
	for want, p := range map[string]model.Config{
		"no Gibbs law":        {Energy: testkit.Formula(t, "-l"), N: 3, P: 2, Beta: 1},
		"falls without bound": {Energy: matrixFormula(t, "tr(C @ X)", "C", mat.NewDiagDense(3, []float64{9, 9, -1})), N: 3, P: 1, Beta: 1},
		"may have no Gibbs":   {Energy: matrixFormula(t, "sum((diag(A @ X @ A') - 1)^2)", "A", mat.NewDense(2, 3, []float64{1, 2, 0, 0, 1, 1})), N: 3, P: 1, Beta: 1},
		"gradient descent":    {Energy: energy.Quadratic(), N: 3, P: 2, Beta: math.Inf(1)},
		"too large":           {Energy: testkit.RandomTarget(t, 900, 9, 1, 1), N: 900, P: 5, Beta: 1},
	} {
		p.Metrics = []energy.Metric{energy.Embedded}
		if r := testkit.Run(t, p, 20)[0]; r.Verdict != judge.NoLaw || !strings.Contains(r.Reason, want) || !math.IsNaN(r.KS) {
			t.Errorf("%s: %s, %s", want, r.Verdict, r.Reason)
		}
	}
}

// The wells are equally deep and steep, and the volume is proportional to λ, so the one at 1 holds a quarter.
func TestTheWellsOfAnUnknownEnergyAreFoundAndWeighed(t *testing.T) {
	t.Parallel()
	p := model.Config{Energy: opaque{testkit.Formula(t, "(l-1)^2*(l-3)^2")}, N: 2, P: 1, Beta: 1e4, Metrics: []energy.Metric{energy.Embedded}}
	if r := testkit.Run(t, p, 20)[0]; r.Verdict != judge.Stuck || !strings.Contains(r.Reason, "25% of the probability") {
		t.Errorf("%s, %s", r.Verdict, r.Reason)
	}
}
