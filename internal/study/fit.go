package study

import (
	"fmt"
	"math"
	"slices"

	"conewalk/internal/judge"
	"conewalk/internal/number"
)

// resolved returns the rungs whose KS is bias, and not noise.
func (l Ladder) resolved() []Rung {
	return slices.DeleteFunc(slices.Clone(l.Rungs), func(r Rung) bool { return r.Verdict != judge.Biased || r.KS < 1.5*r.Band })
}

// fit returns the slope of bias = slope·Δt, by weighted least squares on the
// resolved rungs around the one that crosses the tolerance.
func (l Ladder) fit() float64 {
	rungs := l.resolved()
	if len(rungs) == 0 {
		return math.NaN()
	}
	pivot := rungs[len(rungs)-1]
	if i := slices.IndexFunc(rungs, func(r Rung) bool { return r.KS > l.Tolerance }); i >= 0 {
		pivot = rungs[i]
	}
	sum, weights := 0.0, 0.0
	for _, r := range rungs {
		if ratio := r.Dt / pivot.Dt; ratio > 0.4 && ratio < 2.5 {
			// The line is trusted less and less away from the tolerance.
			doubt := math.Hypot(r.Band, (r.KS-l.Tolerance)/2)
			weight := ratio * ratio / (doubt * doubt)
			sum, weights = sum+weight*r.KS/r.Dt, weights+weight
		}
	}
	return sum / weights
}

// candidate returns the step that the evidence points to, or 0.
func (l Ladder) candidate() float64 {
	dt := math.Inf(1)
	if l.Slope > 0 {
		dt = margin * l.Tolerance / l.Slope
	}
	for _, r := range l.Rungs {
		switch {
		case r.Verdict == judge.Diverged: // a longer run would diverge just below it too
			dt = min(dt, r.Dt/2)
		case r.KS-r.Band/3 > l.Tolerance && r.Verdict == judge.Biased:
			dt = min(dt, number.Step(r.Dt, -1))
		}
	}
	if math.IsInf(dt, 1) {
		return 0
	}
	return number.Floor(dt)
}

// recommend accepts a candidate that was measured directly, or that lies a
// short way along a line that two rungs agree on.
func (l Ladder) recommend(dt float64) (float64, string) {
	const thin = "the evidence is too thin for a recommendation: "
	if dt == 0 {
		return math.NaN(), thin + "no step showed a bias above the noise"
	}
	for _, r := range l.Rungs {
		if r.Dt >= dt && r.Band <= l.Tolerance && r.KS <= l.Tolerance+r.Band/3 && r.Verdict != judge.TooFew {
			note := fmt.Sprintf("bias %s, measured %s ± %s", number.Short(l.Slope*dt, 1), number.Short(r.KS, 2), number.Short(r.Band, 1))
			if r.Dt != dt {
				note += " at Δt " + number.Exact(r.Dt)
			}
			return dt, note
		}
	}
	rungs := l.resolved()
	if len(rungs) < 2 || dt < rungs[0].Dt/10 {
		return math.NaN(), thin + "the noise hides a bias this small; allow a larger tolerance"
	}
	if bend := (rungs[1].KS / rungs[1].Dt) / (rungs[0].KS / rungs[0].Dt); bend < 0.65 {
		return math.NaN(), thin + "the bias does not fall in step with Δt; is the curvature term on?"
	}
	return dt, fmt.Sprintf("extrapolated from the bias at Δt %s and above", number.Exact(rungs[0].Dt))
}
