package ui

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/muesli/termenv"
	"gonum.org/v1/gonum/stat/distuv"

	"conewalk/internal/input/setting"
	"conewalk/internal/law/laws"
	"conewalk/internal/live"
	"conewalk/internal/numeric/stats"
	"conewalk/internal/run/judge"
	"conewalk/internal/run/plan"
	"conewalk/internal/run/walk"
	"conewalk/sampler"
	"conewalk/theory"
	"conewalk/ui/internal/kit"
)

// stage is an explorer whose chains are made up. No sampler, planner or judge
// has a say in its numbers, so that its frames change only with the drawing.
type stage struct {
	driver
	fixed []*live.Snapshot // a test may alter them
}

// newStage shows the first chain consistent and the second biased, with a
// different law each, so that no two series look alike.
func newStage(t testing.TB, values setting.Values) stage {
	t.Helper()
	setup, err := setting.Build(values)
	if err != nil {
		t.Fatal(err)
	}
	s := stage{driver: driver{newApp(t.Context(), kit.NewTheme(termenv.TrueColor, true)), t}}
	s.Setup = setup // not adopted, so no chain runs
	for i := range setup.Jobs {
		job := &setup.Jobs[i]
		job.Dt, job.AutoDt, job.SafeDt, job.UnstableDt = 0.001*float64(1+2*i), i == 1, 0.003, 0.1
		job.Typical = descending(job.P, 3)
		s.fixed = append(s.fixed, madeUpChain(*job, i))
	}
	t.Cleanup(func() {
		if err := s.close(); err != nil {
			t.Error(err)
		}
	})
	s.resize(80, 24)
	return s
}

func (s stage) frame() string {
	s.Chains = s.fixed
	return s.View()
}

// descending returns count values, each 0.4 of the one before.
func descending(count int, first float64) []float64 {
	values := make([]float64, count)
	for i := range values {
		values[i] = first * math.Pow(0.4, float64(i))
	}
	return values
}

// madeUpLaw is the law of the i-th chain.
func madeUpLaw(i int) laws.Law {
	d := distuv.LogNormal{Mu: math.Log(5 - 1.5*float64(i)), Sigma: 0.2}
	return laws.Law{Law: theory.Law{Kind: theory.ClosedForm, CDF: d.CDF}, Low: d.Quantile(0.0005), High: d.Quantile(0.9995), Final: true}
}

// wander returns a standard normal series with that correlation between neighbours.
func wander(random *rand.Rand, memory float64) func() float64 {
	z := random.NormFloat64()
	return func() float64 {
		z = memory*z + math.Sqrt(1-memory*memory)*random.NormFloat64()
		return z
	}
}

const madeUpSteps, madeUpLeftOut = 12_000, 2000

func madeUpChain(job plan.Job, i int) *live.Snapshot {
	random, k := rand.New(rand.NewPCG(1, uint64(i))), float64(i)
	c := &live.Snapshot{Rate: 1e5, LagStep: 1}
	c.Job, c.Law, c.Dt = job, madeUpLaw(i), job.Dt
	c.Steps, c.LeftOut, c.Seconds, c.Acceptance = madeUpSteps, madeUpLeftOut, 0.5, 0.83-0.2*k

	memory, bias := 0.8+0.05*k, 0.25*k
	next, draws := wander(random, memory), make([]float64, madeUpSteps)
	for step := range draws {
		draws[step] = (5 - 1.5*k) * math.Exp(0.2*(next()+bias))
	}
	stream, trace := stats.NewStream(1), new(stats.Trace)
	stream.Add(draws[madeUpLeftOut:])
	trace.Add(draws)
	c.Summary, c.Recent = stats.Summarize(stream), draws[madeUpSteps-300:]
	c.Envelope, c.SpanSteps = trace.Envelope()
	c.ESS, c.RHat, c.KS, c.Band = 1100-300*k, 1.002+0.01*k, c.ECDF.KS(c.Law.CDF), 0.036+0.008*k
	for lag := range 30 {
		c.Autocorrelation = append(c.Autocorrelation, math.Pow(memory, float64(lag)))
	}
	addVerdict(c, i)
	c.Integral = &walk.Estimate{Ratio: 1.004 + 0.05*k, StandardError: 0.01, LogExact: -6 + 3*k, FiniteVariance: true}
	addHistory(c, i, wander(random, 0.9))
	addStates(c, i, random)
	return c
}

func addVerdict(c *live.Snapshot, i int) {
	c.Finding = judge.Finding{
		Verdict: judge.Consistent, Urgency: judge.Fine, Headline: "consistent", Advice: "any bias is below 0.045 in KS",
		Reason: "consistent with the exact law: any bias is below 0.045 in KS distance",
	}
	if i > 0 {
		c.BiasLow, c.BiasHigh = c.KS-c.Band, c.KS+c.Band
		c.Finding = judge.Finding{
			Verdict: judge.Biased, Cause: judge.CauseStep, Urgency: judge.Wrong, Remedy: judge.Remedy{Dt: 2e-4}, Headline: "biased in D",
			Advice: "lower Δt to 0.0002", Reason: "biased in D (bias 0.051 to 0.14, tolerance 0.01): lower Δt to 0.0002",
		}
	}
}

func addHistory(c *live.Snapshot, i int, next func() float64) {
	k := float64(i)
	for draws := 100.0; draws <= float64(c.Draws); draws *= 1.08 {
		noise := math.Sqrt(float64(c.Draws) / draws)
		c.History = append(c.History, live.Checkpoint{
			Draws: draws, Band: c.Band * noise, KS: math.Hypot(0.1*k, 0.015*noise*math.Exp(0.3*next())),
			Ratio: 1 + 0.05*k + 0.01*noise*next(), RatioError: 0.01 * noise,
		})
	}
	earlier := live.Outcome{Job: c.Job.Config, Problem: live.ProblemName(c.Job), Dt: 0.02, KS: 0.011, Band: 0.014, ESSSpeed: 5200, Verdict: judge.Consistent, Urgency: judge.Fine, Serial: i}
	if i > 0 {
		earlier.Job.Curvature, earlier.KS, earlier.Verdict, earlier.Urgency = sampler.CurvatureOff, 0.31, judge.Biased, judge.Wrong
	}
	c.Earlier = []live.Outcome{earlier}
}

// addStates makes up the eigenvalues and factors of the past, and the last step.
func addStates(c *live.Snapshot, i int, random *rand.Rand) {
	const every = 20
	n, p := c.Job.N, c.Job.P
	draws := walk.Thinned{Every: every, First: every, Width: walk.FirstEigenvalue + p}
	factors := walk.Thinned{Every: every, First: every, Width: n * p}
	size := math.Sqrt(4 / float64(n*p) / float64(1+i))
	for range madeUpSteps / every {
		c.Eigenvalues = descending(p, (3-float64(i))*math.Exp(0.2*random.NormFloat64()))
		c.Eigenvalues[p-1] *= random.Float64()
		draws.Data = append(append(draws.Data, make([]float64, walk.FirstEigenvalue)...), c.Eigenvalues...)
		for range n * p {
			factors.Data = append(factors.Data, size*random.NormFloat64())
		}
	}
	c.Kept = []walk.Kept{{Draws: draws, Factors: factors}}

	y := make([]float64, n*p)
	for j := range y {
		y[j] = 1.1 * size * math.Cos(float64(2*j+i))
	}
	for range 60 {
		for j := range y {
			y[j] += 0.04 * size * random.NormFloat64()
		}
		c.Trail = append(c.Trail, live.CornerOf(y, p))
	}
	for row := range n {
		c.Rows = append(c.Rows, y[row*p:(row+1)*p])
	}
	c.Anatomy = &sampler.Anatomy{Before: c.Eigenvalues, Drift: descending(p, -0.03), Noise: descending(p, 0.08-0.13*float64(i)), Curvature: descending(p, 0.01)}
}
