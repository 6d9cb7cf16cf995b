package study

import (
	"context"
	"math"
	"slices"
	"strings"

	"conewalk/internal/numeric/number"
	"conewalk/internal/run/judge"
	"conewalk/internal/run/plan"
)

// seekTolerable tunes a method whose step is biased.
func (t *tuner) seekTolerable(ctx context.Context) {
	if !t.Law.Known() {
		t.Note = "there is no law to measure the bias against: " + t.Law.Reason()
		return
	}
	t.Note = "climbing to the unstable steps…"
	t.climb(ctx)
	if _, found := t.otherCause(); !found {
		t.Note = "closing in on the tolerance…"
		t.closeIn(ctx)
	}
	t.Dt, t.Note = t.recommend()
	if t.Dt > 0 {
		t.Bias = t.fittedBias(t.Dt)
		if answer, measured := t.Answer(); !measured {
			t.measure(ctx, t.Dt, t.Tolerance, t.budget/20) // for what it buys
		} else if t.Bias == 0 { // no bias stood out from the noise
			t.Bias = min(answer.KS, t.Tolerance)
		}
	} else {
		t.Note = t.whyNone()
	}
}

// climb takes a quick look at steps from under the safe one up to divergence.
func (t *tuner) climb(ctx context.Context) {
	dt, saturated := number.Step(t.Job.SafeDt, -4), 0
	for i := 0; i < maxRungsUp && saturated < 2; i++ {
		rung := t.measure(ctx, dt, t.Tolerance, t.budget/40)
		if rung.Verdict == judge.Diverged {
			return
		}
		if rung.Verdict == judge.Biased && rung.KS > 0.6 {
			saturated++
		}
		dt = number.Step(dt, 2+4*saturated) // by decades once there is nothing left to learn
	}
}

// closeIn measures the step that the fit points to and one above it, until the
// fit no longer moves.
func (t *tuner) closeIn(ctx context.Context) {
	const mostTries = 8
	var tried []float64
	for dt := t.candidate(); dt > 0 && !slices.Contains(tried, dt) && ctx.Err() == nil; dt = t.candidate() {
		tried = append(tried, dt)
		if len(tried) > mostTries {
			return
		}
		left := max(t.budget-t.spent, t.budget/8)
		t.measure(ctx, t.telling(number.Step(dt, 1), left/2), t.Tolerance/2, left/2)
		if t.candidate() == dt {
			t.measure(ctx, dt, t.Tolerance/2, left/3)
		}
	}
}

// telling returns the least step from dt up at which that much work can either
// see the bias or rule it out.
func (t *tuner) telling(dt, work float64) float64 {
	i := slices.IndexFunc(t.Rungs, func(r Rung) bool { return r.Verdict == judge.Biased })
	if i < 0 {
		return dt
	}
	known := t.Rungs[i]
	// The band falls as the root of the diffusion time.
	band := func(dt float64) float64 {
		return known.Band * math.Sqrt(float64(known.Steps)*known.Dt/(work/t.Job.StepCost()*dt))
	}
	for dt < known.Dt && band(dt) > max(t.Tolerance, t.fittedBias(dt)/2) {
		dt = number.Step(dt, 1)
	}
	return dt
}

// otherCause returns a finding that no Δt would mend.
func (l Ladder) otherCause() (judge.Finding, bool) {
	for _, r := range l.Rungs {
		switch {
		case r.Cause == judge.CauseTrapped || r.Cause == judge.CauseEnergy:
			return r.Finding, true
		case r.Cause == judge.CauseCurvature && r.Urgency == judge.Wrong && r.Dt <= l.Job.SafeDt:
			return r.Finding, true
		case r.Verdict == judge.Consistent && r.Band < 3*l.Tolerance: // the fault, if any, comes with larger steps
			return judge.Finding{}, false
		}
	}
	return judge.Finding{}, false
}

func noStep(f judge.Finding) string {
	if strings.Contains(f.Advice, "no Δt") {
		return f.Reason
	}
	return "no Δt will do: " + f.Reason
}

// whyNone says why there is no recommendation, and what would give one.
func (l Ladder) whyNone() string {
	if f, found := l.otherCause(); found {
		return noStep(f)
	}
	for wider := l; !l.Job.Method.Exact() && wider.Tolerance < plan.MaxTolerance/3; {
		wider.Tolerance = number.Step(wider.Tolerance, 1)
		if dt, _ := wider.recommend(); dt > 0 {
			return "the noise hides a bias this small: allow the tolerance " + number.Exact(number.Step(wider.Tolerance, 1))
		}
	}
	for _, r := range slices.Backward(l.Rungs) {
		if r.Cause == judge.CauseSlow || r.Cause == judge.CauseCurvature {
			return noStep(r.Finding)
		}
	}
	if l.Job.Method.Traits().TunesItself {
		return "it mixes too slowly to be measured here: use conewalk run --steps auto"
	}
	return "no Δt is both stable and fast enough to be measured: use the method hmc"
}
