package plan

import (
	"math"
	"slices"
)

// SearchDt returns a step that is stable wherever the chain is likely to go. It
// ignores the bias, so it suits a search for a minimum and not a law.
func (s Scale) SearchDt() float64 {
	dt := stepFor(2, s.rate(s.highest, false))
	for _, l := range slices.Concat(s.states()...) {
		dt = min(dt, stepFor(0.5, s.rate(l, true)))
	}
	if math.IsInf(dt, 1) {
		return s.SafeDt
	}
	return dt
}
