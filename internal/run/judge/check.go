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
	// MomentError is how far the mean or the SD is off, on the scale of KS. Rare spikes
	// show here and not in KS.
	MomentError float64
	Verdict     Verdict
}

// newCheck judges a series. Slack, from 0 to 1, eases the demands for evidence.
func newCheck(s walk.Series, law laws.Law, slack float64) Check {
	c := Check{Series: s, Law: law, KS: math.NaN(), Band: math.NaN(), Verdict: NoLaw}
	if !law.Known() {
		return c
	}
	c.KS, c.MomentError, c.Verdict = s.ECDF.KS(law.CDF), momentError(s.Summary, law.Moments), TooFew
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

// momentError measures the errors of the mean and the SD in units that come from
// the law, because spikes inflate the draws' own. A band is near 1/√ESS, so an
// error of one band is about five standard errors.
func momentError(s stats.Summary, m laws.Moments) float64 {
	const standardErrors = 5
	if !(m.SD > 0 && s.SD >= 0) {
		return 0
	}
	// With tails heavier than an exponential law's, rare excursions carry the moments,
	// and a few more than usual move them far beyond their standard errors.
	const exponentialKurtosis = 9
	allowed := standardErrors * max(1, m.Kurtosis/exponentialKurtosis)
	errorOfSD := math.Sqrt(max(m.Kurtosis-1, 1) / 4) // over that of the mean
	return max(math.Abs(s.Mean-m.Mean), math.Abs(s.SD-m.SD)/errorOfSD) / m.SD / allowed
}

// Gap returns the larger of KS and MomentError.
func (c Check) Gap() float64 { return max(c.KS, c.MomentError) }

// excess is above 1 for a check that fails.
func (c Check) excess() float64 { return c.Gap() / c.Band }

// failsInTails reports whether the check fails by its tails, far more than by its bulk.
func (c Check) failsInTails() bool {
	return c.MomentError > c.Band && (c.KS <= c.Band || c.MomentError > 2*c.KS)
}
