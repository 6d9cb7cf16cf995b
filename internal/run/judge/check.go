package judge

import (
	"math"

	"conewalk/internal/law/laws"
	"conewalk/internal/numeric/stats"
	"conewalk/internal/run/walk"
)

// maxRHat is the split R-hat above which a chain is not in equilibrium.
const maxRHat = 1.1

// Check compares one observable with its law. What is unknown is NaN.
type Check struct {
	walk.Series
	Law laws.Law
	// Band is the KS distance that noise explains. All the checks of a right
	// sampler stay within theirs 99% of the time.
	KS, Band float64
	// Stray is how far the mean or the SD is off, on the scale of KS. Rare spikes
	// show here and not in KS.
	Stray   float64
	Verdict Verdict
}

// newCheck judges a series. Slack, from 0 to 1, eases the demands for evidence.
func newCheck(s walk.Series, law laws.Law, slack float64) Check {
	c := Check{Series: s, Law: law, KS: math.NaN(), Band: math.NaN(), Verdict: NoLaw}
	if !law.Known() {
		return c
	}
	c.KS, c.Stray, c.Verdict = s.ECDF.KS(law.CDF), stray(s.Summary, law.Moments), TooFew
	if !c.enough(slack) {
		return c
	}
	c.Band = law.Widen(s.Noise)
	switch {
	case math.IsNaN(c.Band) || s.RHat > maxRHat:
	case c.excess() > 1:
		c.Verdict = Biased
	default:
		c.Verdict = Consistent
	}
	return c
}

func (c Check) enough(slack float64) bool { return c.Effective() >= stats.MinESS*(1-slack) }

// stray measures the errors of the mean and the SD in units that come from the
// law, because spikes inflate the draws' own. A band is near 1/√ESS, so a stray
// of one band is about five standard errors.
func stray(s stats.Summary, m laws.Moments) float64 {
	const errors, usualKurtosis = 5, 9
	if !(m.SD > 0 && s.SD >= 0) {
		return 0
	}
	// Where a rare excursion carries the moments, a few more of them than usual
	// move these far beyond what their standard errors suggest.
	leeway := errors * max(1, m.Kurtosis/usualKurtosis)
	ofSD := math.Sqrt(max(m.Kurtosis-1, 1) / 4)
	return max(math.Abs(s.Mean-m.Mean), math.Abs(s.SD-m.SD)/ofSD) / m.SD / leeway
}

// Gap returns the larger of KS and Stray.
func (c Check) Gap() float64 { return max(c.KS, c.Stray) }

// excess is above 1 for a check that fails.
func (c Check) excess() float64 { return c.Gap() / c.Band }

// spiky reports whether the check fails by its tails, far more than by its bulk.
func (c Check) spiky() bool { return c.Stray > c.Band && (c.KS <= c.Band || c.Stray > 2*c.KS) }
