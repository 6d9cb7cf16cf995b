package study

import (
	"fmt"
	"math"
	"slices"

	"conewalk/internal/law/observable"
	"conewalk/internal/numeric/number"
	"conewalk/internal/run/judge"
)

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
			note = fmt.Sprintf("measured %s ± %s in %s", number.Short(r.KS, 2), number.Short(r.Band, 1), r.Observable.Symbol())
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
