package study

import (
	"context"
	"fmt"
	"math"
	"slices"

	"conewalk/internal/law/observable"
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
	t.Note = "trying larger step sizes…"
	t.climb(ctx)
	if _, found := t.otherCause(); !found {
		t.Note = "refining the step size…"
		t.closeIn(ctx)
	}
	t.Dt, t.Note = t.recommend()
	if t.Dt > 0 {
		t.Bias = t.fittedBias(t.Dt)
		if answer, measured := t.Answer(); !measured {
			t.measure(ctx, t.Dt, t.Tolerance, t.budget/20) // for its ESS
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

// whyNone says why there is no recommendation, and what would give one.
func (l Ladder) whyNone() string {
	if f, found := l.otherCause(); found {
		return f.Reason
	}
	for wider := l; !l.Job.Method.Exact() && wider.Tolerance < plan.MaxTolerance/3; {
		wider.Tolerance = number.Step(wider.Tolerance, 1)
		if dt, _ := wider.recommend(); dt > 0 {
			return "a bias this small cannot be told from noise: raise the tolerance to " + number.Exact(number.Step(wider.Tolerance, 1))
		}
	}
	for _, r := range slices.Backward(l.Rungs) {
		if r.Cause == judge.CauseSlow || r.Cause == judge.CauseCurvature {
			return r.Reason
		}
	}
	if l.Job.Method.Traits().TunesItself {
		return "the chain mixes too slowly to be measured here: use conewalk run --steps auto"
	}
	return "no Δt is both stable and fast enough to be measured: use the method hmc"
}

const (
	// margin keeps the recommended step's bias clear of the tolerance.
	margin = 0.95
	// reach is how many times smaller than any measured bias a fitted one may be.
	reach = 10
)

// point is a bias of one observable that stands clear of the noise.
type point struct{ dt, ks, band float64 }

func (l Ladder) resolved(name observable.Name) (points []point) {
	for _, r := range l.Rungs {
		for _, c := range r.Checks {
			if c.Observable == name && r.Verdict == judge.Biased && c.KS >= 1.3*c.Band {
				points = append(points, point{r.Dt, c.KS, c.Band})
			}
		}
	}
	return points
}

// fit returns the scale of bias = scale·Δt^order, by weighted least squares on
// the points around the one that crosses the tolerance.
func (l Ladder) fit(points []point, order float64) float64 {
	pivot := points[len(points)-1]
	if i := slices.IndexFunc(points, func(p point) bool { return p.ks > l.Tolerance }); i >= 0 {
		pivot = points[i]
	}
	sum, weights := 0.0, 0.0
	for _, p := range points {
		if ratio := p.dt / pivot.dt; ratio > 0.4 && ratio < 2.5 {
			// The curve is trusted less and less away from the tolerance.
			uncertainty := math.Hypot(p.band, (p.ks-l.Tolerance)/2)
			weight := math.Pow(ratio, 2*order) / (uncertainty * uncertainty)
			sum, weights = sum+weight*p.ks/math.Pow(p.dt, order), weights+weight
		}
	}
	return sum / weights
}

// fittedBias returns the largest bias of any observable at a step. A curve fitted
// above the step only bounds it, since a bias may fall faster than its order, so
// a run at that step or a larger one can lower it.
func (l Ladder) fittedBias(dt float64) (bias float64) {
	for _, name := range observable.Of(l.Job.Gibbs) {
		points := l.resolved(name)
		if len(points) == 0 {
			continue
		}
		order := judge.Order(l.Job, name)
		fitted := l.fit(points, order) * math.Pow(dt, order)
		for _, r := range l.Rungs {
			for _, c := range r.Checks {
				if c.Observable == name && r.Dt >= dt && c.Band <= l.Tolerance {
					fitted = min(fitted, (c.KS+c.Band/2)*math.Pow(dt/r.Dt, order))
				}
			}
		}
		bias = max(bias, fitted)
	}
	return bias
}

// overshoots reports whether a rung was seen to be over the tolerance.
func (l Ladder) overshoots(r Rung) bool {
	return slices.ContainsFunc(r.Checks, func(c judge.Check) bool {
		return c.Gap() > l.Tolerance && (c.Verdict == judge.Biased && r.Verdict == judge.Biased || c.Band <= l.Tolerance)
	})
}

// candidate returns the step that the evidence points to, or 0.
func (l Ladder) candidate() float64 {
	dt := math.Inf(1)
	for _, r := range l.Rungs {
		switch {
		case r.Verdict == judge.Diverged || r.Verdict == judge.Stuck && r.Dt > l.Job.SafeDt: // a longer run would fail just below it too
			dt = min(dt, r.Dt/2)
		case l.overshoots(r):
			dt = min(dt, number.Step(r.Dt, -1))
		}
	}
	if math.IsInf(dt, 1) {
		return 0
	}
	dt = number.Floor(dt)
	for dt > 1e-299 && l.fittedBias(dt) > margin*l.Tolerance {
		dt = number.Step(dt, -1)
	}
	return dt
}

// recommend accepts the candidate if it was measured directly, or lies a short way
// along a curve from a bias that was. Otherwise its step is NaN.
func (l Ladder) recommend() (dt float64, note string) {
	dt = l.candidate()
	if _, found := l.otherCause(); found || dt == 0 {
		return math.NaN(), ""
	}
	for _, r := range l.Rungs {
		narrow := !slices.ContainsFunc(r.Checks, func(c judge.Check) bool { return c.Verdict != judge.NoLaw && !(c.Band <= l.Tolerance) })
		if r.Dt >= dt && narrow && !l.overshoots(r) && (r.Verdict == judge.Consistent || r.Verdict == judge.Biased) {
			note = fmt.Sprintf("measured KS %s ± %s in %s", number.Short(r.KS, 2), number.Short(r.Band, 1), r.Observable.Symbol())
			if r.Dt != dt {
				note += " at Δt " + number.Exact(r.Dt)
			}
			return dt, note
		}
	}
	for _, r := range l.Rungs {
		if r.Verdict == judge.Biased && r.KS >= 1.3*r.Band && r.KS < min(reach*l.Tolerance, 0.4) {
			return dt, fmt.Sprintf("extrapolated from KS %s in %s at Δt %s", number.Short(r.KS, 2), r.Observable.Symbol(), number.Exact(r.Dt))
		}
	}
	return math.NaN(), ""
}
