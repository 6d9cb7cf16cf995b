// Package judge compares a job's draws with its laws, and says what to do about a difference.
package judge

import (
	"math"
	"slices"

	"conewalk/internal/law/laws"
	"conewalk/internal/law/observable"
	"conewalk/internal/numeric/stats"
	"conewalk/internal/run/walk"
)

// Result is a tally and its verdict. What is unknown is NaN.
type Result struct {
	walk.Tally
	Law laws.Law
	// KS and Band are those of D, the first of the Checks.
	KS, Band float64
	Checks   []Check
	// The largest bias of any observable, as a KS distance, lies between these.
	BiasLow, BiasHigh float64

	Finding
	// Edge says that the result is too near its band for a screen to say which
	// side it is on, without flickering. Only [Result.Then] sets it.
	Edge bool
}

// Measure pools the walkers of one job and judges them against the law.
func Measure(law laws.Law, walkers ...*walk.Walker) Result {
	return Against(law, walk.Pool(walkers...))
}

// Against judges a tally.
func Against(law laws.Law, t walk.Tally) Result { return judge(law, t, Result{}) }

// margin is how far a running result must go back over a threshold that it has
// crossed, before its words change again.
const margin = 0.25

// Then judges a later tally of the same chains. Near a threshold it leans to
// what was said before.
func (r Result) Then(law laws.Law, t walk.Tally) Result { return judge(law, t, r) }

func judge(law laws.Law, t walk.Tally, earlier Result) Result {
	r := Result{Tally: t, Law: law, BiasLow: math.NaN(), BiasHigh: math.NaN()}
	slack := 0.0
	if earlier.compared() {
		slack = margin
	}
	for _, s := range t.All() {
		c := newCheck(s, law.Of(s.Observable), slack)
		if law.Known() && c.Verdict == NoLaw && !c.Constant && !c.enough(slack) { // it takes no law to see that
			c.Verdict = TooFew
		}
		r.Checks = append(r.Checks, c)
	}
	r.KS, r.Band = r.Checks[0].KS, r.Checks[0].Band
	if !r.has(TooFew) && law.Known() {
		r.BiasLow = r.largest(func(c Check) float64 { return c.KS - c.Band })
		r.BiasHigh = r.largest(func(c Check) float64 { return min(c.KS+c.Band, 1) })
	}
	r.Finding = r.find(earlier.Finding)
	if r.compared() && earlier.compared() {
		excess := r.Excess()
		r.Edge = (earlier.Edge || earlier.Verdict != r.Verdict) && excess > 1-margin && excess < 1+margin
	}
	if r.Edge {
		r.Finding = r.atTheEdge()
	}
	return r
}

// compared reports whether there was evidence enough to compare the draws with a law.
func (r Result) compared() bool { return r.Verdict == Consistent || r.Verdict == Biased }

func (r Result) has(v Verdict) bool {
	return slices.ContainsFunc(r.Checks, func(c Check) bool { return c.Verdict == v })
}

// largest returns the largest value of any check, and at least 0. It skips what is unknown.
func (r Result) largest(value func(Check) float64) (most float64) {
	for _, c := range r.Checks {
		if v := value(c); v > most {
			most = v
		}
	}
	return most
}

// Worst returns the check that is furthest beyond its band or, if none fails,
// nearest to it. If none has a band, that is D's.
func (r Result) Worst() Check {
	rank := func(c Check) float64 {
		if c.excess() > 1 {
			return 1 + c.Gap() - c.Band
		}
		return c.excess()
	}
	worst := r.Check(observable.D)
	for _, c := range r.Checks {
		if rank(c) > rank(worst) || math.IsNaN(worst.Band) && !math.IsNaN(c.Band) {
			worst = c
		}
	}
	return worst
}

// Excess returns the largest gap of any check, in its own bands.
func (r Result) Excess() float64 { return r.largest(Check.excess) }

// Slowest returns the check with the fewest independent draws.
func (r Result) Slowest() Check {
	slowest := r.Check(observable.D)
	for _, c := range r.Checks {
		if !c.Constant && c.Effective() < slowest.Effective() {
			slowest = c
		}
	}
	return slowest
}

// Check returns the check of an observable, or that of D if the job has no such observable.
func (r Result) Check(name observable.Name) Check {
	for _, wanted := range []observable.Name{name.Distinct(r.Job.Gibbs), observable.D} {
		if i := slices.IndexFunc(r.Checks, func(c Check) bool { return c.Observable == wanted }); i >= 0 {
			return r.Checks[i]
		}
	}
	return Check{Series: r.All()[0], Law: r.Law, KS: r.KS, Band: r.Band, Verdict: r.Verdict}
}

// Plain returns the result as it is judged without regard to earlier ones.
func (r Result) Plain() Result { return Against(r.Law, r.Tally) }

// Focus returns the result with an observable in the place of D, for drawing.
func (r Result) Focus(name observable.Name) Result {
	c := r.Check(name)
	r.Summary, r.Noise, r.Law, r.KS, r.Band = c.Summary, c.Noise, c.Law, c.KS, c.Band
	return r
}

// Range returns an interval of D that shows the law and the bulk of the draws.
// With a law it grows only by whole quarters, so that an axis does not jitter.
func (r Result) Range() (low, high float64) {
	const bulkTail, padShare = 0.01, 30
	low, high = r.Law.Low, r.Law.High
	switch quarter := (high - low) / 4; {
	case r.Law.Known() && r.ECDF.Empty():
	case r.Law.Known():
		if below := low - r.ECDF.Quantile(bulkTail); below > 0 {
			low -= quarter * math.Ceil(below/quarter)
		}
		if above := r.ECDF.Quantile(1-bulkTail) - high; above > 0 {
			high += quarter * math.Ceil(above/quarter)
		}
	case r.ECDF.Empty():
		return 0, 1
	default:
		low, high = r.ECDF.Quantile(laws.Tail), r.ECDF.Quantile(1-laws.Tail)
	}
	pad := max((high-low)/padShare, 1e-9*high, 1e-290) // the ends must differ in print, and not underflow
	if low < 8*pad {                                   // within about a quarter of the width, zero is worth showing
		return 0, high + pad
	}
	return low - pad, high + pad
}

// Density returns the mean density of a CDF over a window around d, cut at zero.
func Density(cdf func(float64) float64, d, window float64) float64 {
	from := max(d-window/2, 0)
	return (cdf(from+window) - cdf(from)) / window
}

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
// the law, because spikes inflate the draws' own. A band is near 1.4/√ESS, so an
// error of one band is about seven standard errors.
func momentError(s stats.Summary, m laws.Moments) float64 {
	const sdsPerKS = 5 // the error of the mean, in SDs, that counts as a KS of 1
	if !(m.SD > 0 && s.SD >= 0) {
		return 0
	}
	// With tails heavier than an exponential law's, rare excursions carry the moments,
	// and a few more than usual move them far beyond their standard errors.
	const exponentialKurtosis = 9
	allowed := sdsPerKS * max(1, m.Kurtosis/exponentialKurtosis)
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
