package plan_test

import (
	"errors"
	"flag"
	"fmt"
	"math"
	"testing"

	"pgregory.net/rapid"

	"conewalk/energy"
	"conewalk/internal/base/task"
	"conewalk/internal/law/laws"
	"conewalk/internal/run/judge"
	"conewalk/internal/run/walk"
	"conewalk/internal/testing/testkit"
	"conewalk/model"
	"conewalk/sampler"
)

var autoCases = flag.Int("auto-cases", 40, "the number of problems on which the automatic step is tried")

// logUniform draws from low to high, with the two ends more likely.
func logUniform(t *rapid.T, low, high float64) float64 {
	return low * math.Pow(high/low, min(max(float64(rapid.Uint64().Draw(t, "place")*0x9e3779b97f4a7c15>>54)/900-0.07, 0), 1))
}

func TestTheAutomaticStepNeverDiverges(t *testing.T) {
	if testing.Short() {
		t.Skip("a long statistical test")
	}
	t.Parallel()
	spectral := []energy.Energy{energy.Quadratic(), energy.Entropy()}
	for _, source := range []string{"l^4/4 - l^2", "l", "exp(l)", "l^8", "abs(l-1)", "l - 2*log(l)", "l^2 + 1/l"} {
		spectral = append(spectral, testkit.Formula(t, source))
	}
	type trial struct {
		model.Config
		about string
	}
	problems := rapid.Custom(func(r *rapid.T) trial {
		n := int(math.Round(logUniform(r, 1, 1000)))
		p := model.Config{N: n, P: int(math.Round(logUniform(r, 1, float64(min(n, 8))))), Beta: logUniform(r, 1e-3, 1e6)}
		if p.Energy = rapid.SampledFrom(spectral).Draw(r, "energy"); rapid.Bool().Draw(r, "spectral") {
			return trial{p, fmt.Sprint(p.Energy)}
		}
		rank, scale := rapid.SampledFrom([]int{0, 1, p.P, min(n, 30)}).Draw(r, "rank"), logUniform(r, 1e-4, 1e6)
		p.Energy = testkit.RandomTarget(t, n, rank, scale, 1)
		return trial{p, fmt.Sprintf("a target of rank %d and scale %g", rank, scale)}
	})
	for seed := range *autoCases {
		c := problems.Example(seed)
		for _, job := range testkit.Plan(t, c.Config) {
			w := walk.New(job, walk.Options{})
			w.Advance(t.Context(), max(w.StepsFor(15e6), 20))
			// An unstable step need not overflow, so the state must also stay near.
			if w.Chain() == nil || w.Chain().AppendEigenvalues(nil)[0] > 50*job.Typical[0] {
				t.Errorf("%s, n=%d p=%d β=%g, %s at Δt %g: left after %d steps", c.about, c.N, c.P, c.Beta, job.Metric, job.Dt, w.Steps())
			}
		}
	}
}

func TestTheAutomaticStepHasASmallBiasAtAnyScale(t *testing.T) {
	if testing.Short() {
		t.Skip("a long statistical test")
	}
	t.Parallel()
	for _, scale := range []float64{1e-4, 1e6} {
		p := model.Config{Energy: testkit.RandomTarget(t, 4, 2, scale, 3), N: 4, P: 2, Beta: 1e8 / (scale * scale)}
		for _, r := range testkit.Run(t, p, 1e6) {
			if !(r.KS < 0.01+r.Band) || r.ESS < 500 {
				t.Errorf("scale %g, %s at Δt %g: KS %g ± %g, ESS %g", scale, r.Job.Metric, r.Dt, r.KS, r.Band, r.ESS)
			}
		}
	}
}

func TestExtremeSettingsWorkOrAreRefused(t *testing.T) {
	t.Parallel()
	zero := testkit.RandomTarget(t, 2, 1, 0, 1)
	for _, e := range []energy.Energy{energy.Quadratic(), energy.Entropy(), zero, testkit.Formula(t, "sqrt(1-l)"), testkit.Formula(t, "0")} {
		for _, beta := range []float64{1e-300, 1e-50, 1e-10, 1, 1e20, 1e50, 1e300, math.Inf(1)} {
			for _, dt := range []map[energy.Metric]float64{nil, testkit.Both(1e-300), testkit.Both(1e300)} {
				for _, method := range []sampler.Method{sampler.Langevin, sampler.MALA, sampler.HMC} {
					jobs, err := model.Config{Energy: e, N: 2, P: 2, Beta: beta, Dt: dt, Method: method}.Plan()
					if refuse := beta == 1e-300 || beta == 1e300 || math.IsInf(beta, 1) && method.Exact(); refuse != (err != nil) {
						t.Errorf("%v, β %g, %s: error %v", e, beta, method, err)
					}
					for _, job := range jobs {
						w := walk.New(job, walk.Options{BurnIn: 50, Thin: 1, FactorThin: 1})
						w.Advance(t.Context(), 90)
						r := judge.Measure(laws.Law{}, w)
						if !(w.StepCost() > 0) {
							t.Errorf("%v, β %g, Δt %g, %s: a step costs %g ns", e, beta, job.Dt, method, w.StepCost())
						}
						if low, high := r.Range(); errors.Is(r.Err, task.ErrPanic) || !(r.Dt > 0 && job.UnstableDt > 0) || !(low < high) || r.Draws > 0 && math.IsNaN(r.Mean) {
							t.Errorf("%v, β %g, Δt %g, %s: range %g to %g, mean %g, %v", e, beta, job.Dt, method, low, high, r.Mean, r.Err)
						}
					}
				}
			}
		}
	}
}
