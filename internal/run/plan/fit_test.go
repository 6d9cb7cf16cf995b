package plan_test

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
	"testing"

	"gonum.org/v1/gonum/mat"

	"conewalk/energy"
	"conewalk/internal/input/setting"
	"conewalk/internal/numeric/number"
	"conewalk/internal/run/plan"
	"conewalk/sampler"
)

var fits = map[string]setting.Values{
	"cities": {setting.PresetName: "cities"},
	"holes":  {setting.Target: "../../../energy/testdata/holes-harman.csv", setting.Complete: "on"},
}

func planFit(t testing.TB, problem string, p int, beta float64, method sampler.Method) []plan.Job {
	t.Helper()
	s, err := setting.Build(fits[problem])
	if err == nil {
		s, err = s.With(setting.Values{setting.Rank: fmt.Sprint(p), setting.Beta: number.Exact(beta), setting.Method: string(method)})
	}
	if err != nil {
		t.Fatal(err)
	}
	return s.Jobs
}

func startFit(t *testing.T, job plan.Job, warmUp int) *sampler.Chain {
	t.Helper()
	job.WarmUp = warmUp
	chain, err := sampler.New(job.Config, job.StartFactor(0))
	if err == nil {
		_, err = chain.Run(make([]float64, warmUp))
	}
	if err != nil {
		t.Fatal(err)
	}
	return chain
}

// missesOfX returns the worst error of the mean of X, in SDs, and the worst relative error of its SD.
func missesOfX(t *testing.T, job plan.Job, mean, sd []float64) (ofMean, ofSD float64) {
	const draws, thin = 5000, 3 // nearly independent, so 0.1 SD and 10% are over five standard errors
	chain, sums, squares := startFit(t, job, 1000), make([]float64, len(mean)), make([]float64, len(mean))
	var x mat.Dense
	for range draws {
		if _, err := chain.Run(make([]float64, thin)); err != nil {
			t.Fatal(err)
		}
		y := chain.Factor()
		x.Mul(y, y.T())
		for i, v := range x.RawMatrix().Data {
			z := (v - mean[i]) / sd[i]
			sums[i], squares[i] = sums[i]+z/draws, squares[i]+z*z/draws
		}
	}
	for i, sum := range sums {
		ofMean, ofSD = max(ofMean, math.Abs(sum)), max(ofSD, math.Abs(math.Sqrt(squares[i]-sum*sum)-1))
	}
	return ofMean, ofSD
}

// The file holds the mean and SD of X, by rows, from long runs of Stan.
func TestTheMeanAndSDOfAFitAreStans(t *testing.T) {
	var cases []struct {
		Problem  string
		P        int
		Beta     float64
		Metric   energy.Metric
		Mean, SD []float64
	}
	content, err := os.ReadFile("testdata/stan-fits.json")
	if err != nil || json.Unmarshal(content, &cases) != nil || len(cases) != 4 {
		t.Fatal(err, cases)
	}
	for _, c := range cases {
		for _, job := range planFit(t, c.Problem, c.P, c.Beta, sampler.HMC) {
			if job.Metric != c.Metric {
				continue
			}
			ofMean, ofSD := missesOfX(t, job, c.Mean, c.SD)
			t.Logf("%s, %s: %.3f SD, %.1f%%", c.Problem, c.Metric, ofMean, 100*ofSD)
			if !(ofMean < 0.1 && ofSD < 0.1) {
				t.Errorf("%s under %s is not Stan's", c.Problem, c.Metric)
			}
		}
	}
	wrong := cases[0]
	if _, ofSD := missesOfX(t, planFit(t, wrong.Problem, wrong.P, 1.4*wrong.Beta, sampler.HMC)[0], wrong.Mean, wrong.SD); ofSD < 0.1 {
		t.Error("a chain that is too cold passes too")
	}
}

func TestTheStepOfAFitIsStableFromMeltedToFrozen(t *testing.T) {
	for problem := range fits {
		for _, p := range []int{1, 2, 4, 8} {
			for _, beta := range []float64{1e-12, 1e-5, 1, 1e4, 1e8} {
				for _, method := range []sampler.Method{sampler.Langevin, sampler.MALA, sampler.Underdamped} {
					for _, job := range planFit(t, problem, p, beta, method) {
						const steps = 200
						chain := startFit(t, job, steps)
						heat := beta * (chain.Energy() - energy.TraitsOf(job.Energy).Minima(p)[0].Energy) / float64(job.Dimension())
						stuck := method == sampler.MALA && chain.Progress().Accepted < steps/4
						if !(heat < 5) || stuck {
							t.Errorf("%s, p = %d, β = %g, %s on %s: Δt = %g gives βE/N = %.2g, and accepts %d", problem, p, beta, method, job.Metric, job.Dt, heat, chain.Progress().Accepted)
						}
					}
				}
			}
		}
	}
}

func BenchmarkPlanningTheCities(b *testing.B) {
	job := planFit(b, "cities", 2, 0.02, sampler.Langevin)[0]
	for b.Loop() {
		if _, err := plan.New(job.Config, true, nil); err != nil {
			b.Fatal(err)
		}
	}
}
