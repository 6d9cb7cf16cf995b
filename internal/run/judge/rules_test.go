package judge_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"conewalk/energy"
	"conewalk/internal/law/laws"
	"conewalk/internal/law/observable"
	"conewalk/internal/law/spectrum"
	"conewalk/internal/numeric/stats"
	"conewalk/internal/run/judge"
	"conewalk/internal/run/walk"
	"conewalk/internal/testing/testkit"
	"conewalk/model"
	"conewalk/sampler"
	"conewalk/theory"
)

// madeUp is a tally that no chain produced, with its law. It begins as a long
// run at the automatic step, whose D is uniform on [1, 2] as it should be.
type madeUp struct {
	walk.Tally
	law laws.Law
}

// change makes a run differ from that in one respect.
type change func(*madeUp)

func newMadeUp(t *testing.T, e energy.Energy) *madeUp {
	t.Helper()
	job := testkit.Plan(t, model.Config{Energy: e, N: 2, P: 1, Beta: 1, Metrics: onlyE})[0]
	m := &madeUp{Tally: walk.Tally{Job: job, Dt: job.Dt, Noise: 0.02, Acceptance: math.NaN()}}
	m.law.Law = theory.Law{Kind: theory.ClosedForm, CDF: func(d float64) float64 { return min(max(d-1, 0), 1) }}
	m.law.Moments = laws.Moments{Mean: 1.5, SD: math.Sqrt(1.0 / 12), Kurtosis: 1.8}
	m.ESS, m.RHat = 5000, 1
	shifted(0)(m)
	lasting(1e4)(m)
	return m
}

// shifted moves the draws, which makes their KS distance as large.
func shifted(by float64) change {
	return func(m *madeUp) {
		stream := stats.NewStream(1)
		for i := range 1000 {
			stream.Add([]float64{1 + by + (float64(i)+0.5)/1000})
		}
		s := stats.Summarize(stream)
		m.ECDF, m.Mean, m.SD = s.ECDF, s.Mean, s.SD
	}
}

// lasting sets the length, in the autocorrelation times that the plan expects.
func lasting(times float64) change {
	return func(m *madeUp) {
		m.Steps = int64(times * m.Job.AutocorrelationTime())
		m.Draws, m.Proposed = m.Steps, m.Steps
	}
}

func step(ofAutomatic float64) change {
	return func(m *madeUp) { m.Dt = ofAutomatic * m.Job.SafeDt }
}

func ess(size float64) change { return func(m *madeUp) { m.ESS = size } }

func mala(acceptance float64) change {
	return func(m *madeUp) { m.Job.Method, m.Acceptance = sampler.MALA, acceptance }
}

func spread(ofLaw float64) change { return func(m *madeUp) { m.SD = ofLaw * m.law.Moments.SD } }

// slowerObservable adds a right one that mixes so many times more slowly than D.
func slowerObservable(times float64) change {
	return func(m *madeUp) {
		s := m.Summary
		s.ESS /= times
		m.Others = []walk.Series{{Observable: observable.Direction, Summary: s, Noise: m.Noise}}
		m.law.Others = map[observable.Name]laws.Law{observable.Direction: m.law}
	}
}

func chosenStart(m *madeUp) { m.Job.Start = []float64{1} }

// wells gives the law two, near 1 and 4, with that barrier and that mass in the first.
func wells(barrier, first float64) change {
	return func(m *madeUp) {
		m.law.Layout.Wells = spectrum.Wells{{Bottom: 1, High: 2, Barrier: barrier}, {Low: 2, Bottom: 4, High: math.Inf(1), Barrier: barrier}}
		m.law.Layout.Arrangements = []spectrum.Arrangement{{Counts: []int{0, 1}, Probability: 1 - first}, {Counts: []int{1, 0}, Probability: first}}
	}
}

// crossing keeps the chain in the first well, but for short visits to the second.
func crossing(times int) change {
	return func(m *madeUp) {
		lambda := slices.Repeat([]float64{1}, 500)
		for visit := range times / 2 {
			lambda[1+2*visit] = 4
		}
		m.States = []walk.Thinned{{Every: 1, First: 1, Width: 1, Data: lambda}}
	}
}

// Each threshold has a case on either side, so moving it far changes the words.
func TestEachRuleOnMadeUpTallies(t *testing.T) {
	t.Parallel()
	type rule struct {
		name, says string
		changes    []change
	}
	run := func(e energy.Energy, rules []rule) {
		for _, r := range rules {
			m := newMadeUp(t, e)
			for _, apply := range r.changes {
				apply(m)
			}
			if got := judge.Against(m.law, m.Tally); !strings.Contains(got.Reason, r.says) {
				t.Errorf("%s: %q does not say %q", r.name, got.Reason, r.says)
			}
		}
	}
	run(energy.Quadratic(), []rule{
		{"within the band", "consistent", []change{shifted(0.01)}},
		{"beyond it", "biased in D", []change{shifted(0.05)}},
		{"a fair R-hat", "consistent", []change{func(m *madeUp) { m.RHat = 1.05 }}},
		{"a high R-hat", "not yet in equilibrium", []change{func(m *madeUp) { m.RHat = 1.2 }}},
		{"a slightly wide SD", "consistent", []change{spread(1.03)}},
		{"a wide SD", "wrong tails", []change{spread(1.1)}},
		{"just enough draws", "consistent", []change{ess(150)}},
		{"too few", "too few independent", []change{ess(50)}},
		{"a somewhat slow observable", "too few independent", []change{ess(500), slowerObservable(10)}},
		{"a very slow one", "some directions mix slowly", []change{ess(500), slowerObservable(100)}},
		{"hardly any acceptance", "proposals are rejected", []change{mala(0.001)}},
		{"a low acceptance at a long step", "too large to mix", []change{mala(0.05), ess(50), step(3)}},
		{"a lower one", "too large to mix", []change{mala(0.005), ess(50), step(3)}},
		{"a fair one", "too few independent", []change{mala(0.2), ess(50), step(3)}},
		{"a low one near the automatic step", "too few independent", []change{mala(0.05), ess(50), step(1.5)}},
		{"overshoots", "too large to mix", []change{spread(5), ess(50), step(3)}},
		{"a spread that a short run may have", "too few independent", []change{spread(2), ess(50), step(3)}},
		{"an exact method at its own step", "probably by chance", []change{mala(0.6), shifted(0.05)}},
		{"at a raised step", "lower Δt", []change{mala(0.6), shifted(0.05), step(3)}},
		{"a tiny step", "too small to mix", []change{lasting(1e7), ess(50), step(0.1)}},
		{"a step that is only short", "use the method hmc", []change{lasting(1e7), ess(50), step(0.7)}},
		{"a step that rounding swallows", "raise Δt", []change{step(1e-40)}},
		{"a start not yet forgotten", "because of the start", []change{shifted(0.05), chosenStart, func(m *madeUp) { m.Settling = true }}},

		{"few crossings", "trapped in a well", []change{shifted(0.4), wells(8, 0.5), crossing(4)}},
		{"many", "biased in D", []change{shifted(0.4), wells(8, 0.5), crossing(20)}},
		{"many, with a low ESS in a long run", "trapped in a well", []change{shifted(0.4), wells(8, 0.5), crossing(20), ess(10)}},
		{"many, with a low ESS in a short run", "too few independent", []change{shifted(0.4), wells(8, 0.5), crossing(20), ess(10), lasting(300)}},
		{"the right shares", "biased in D", []change{shifted(0.4), wells(8, 0.995), crossing(0)}},
		{"shares that explain too little", "biased in D", []change{shifted(0.4), wells(8, 0.9), crossing(0)}},
		{"a moderate barrier", "too few crossings", []change{shifted(0.4), wells(3, 0.5), crossing(0)}},
		{"one that a very long run did not cross", "trapped in a well", []change{shifted(0.4), wells(3, 0.5), crossing(0), lasting(1e5)}},
		{"a low barrier", "too few independent", []change{shifted(0.4), wells(2, 0.5), crossing(0), ess(50)}},
		{"a high barrier, early", "too few independent", []change{wells(8, 0.5), crossing(0), ess(5), lasting(10)}},
		{"an impassable one, early", "lower β", []change{wells(30, 0.5), crossing(0), ess(5), lasting(10)}},
		{"a wall", "remove it", []change{shifted(0.4), wells(math.Inf(1), 0.5), crossing(0)}},
		{"a start in a minor well", "start auto", []change{shifted(0.9), wells(8, 0.005), crossing(0), chosenStart}},
		{"a start in one of two major wells", "lower β", []change{shifted(0.9), wells(8, 0.1), crossing(0), chosenStart}},
		{"thrown into an empty well", "lower Δt", []change{shifted(0.9), wells(8, 0), crossing(0), func(m *madeUp) { m.Dt = m.Job.UnstableDt }}},
	})
	run(struct{ energy.Energy }{energy.Quadratic()}, []rule{
		{"far from the law", "local minimum", []change{shifted(0.8), step(2)}},
		{"far, from a chosen start", "start auto", []change{shifted(0.8), chosenStart}},
		{"far, at a long step", "biased in D", []change{shifted(0.8), step(5)}},
		{"not so far", "biased in D", []change{shifted(0.3)}},
		{"not so far, for an exact method", "lower β", []change{mala(0.6), shifted(0.3)}},
		{"near, for an exact method", "probably by chance", []change{mala(0.6), shifted(0.05)}},
	})
}

func TestOnlyAModerateBiasIsExtrapolated(t *testing.T) {
	t.Parallel()
	for ratio, extrapolated := range map[float64]bool{3: true, 10: false} {
		m := newMadeUp(t, energy.Quadratic())
		shifted(0.4)(m)
		step(ratio)(m)
		if dt := judge.Against(m.law, m.Tally).Remedy.Dt; !(dt > 0) || dt < 0.3*m.Job.SafeDt != extrapolated {
			t.Errorf("at %g times the automatic step %g, the remedy is %g", ratio, m.Job.SafeDt, dt)
		}
	}
}
