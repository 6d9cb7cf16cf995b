package lesson

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"strings"

	"conewalk/energy"
	"conewalk/internal/law/laws"
	"conewalk/internal/law/observable"
	"conewalk/internal/live"
	"conewalk/internal/live/cloud"
	"conewalk/internal/numeric/number"
	"conewalk/internal/run/judge"
	"conewalk/internal/run/study"
	"conewalk/internal/run/walk"
	"conewalk/sampler"
	"conewalk/theory"
)

// Verb says what a step of a test does.
type Verb string

// The verbs. All but Claim are spelled so.
const (
	Press Verb = "press"
	Type  Verb = "type"
	Run   Verb = "run"
	Flow  Verb = "flow"
	Tune  Verb = "tune"
	Race  Verb = "race"
	Claim Verb = "claim"
)

// Step is an action, or a claim such as "bw ks > 0.3".
type Step struct {
	Change // its line, and the settings to type
	Text   string
	Verb   Verb

	Keys  []string // to press
	Count int64    // of steps to run or to flow

	Metric   energy.Metric
	Quantity Quantity
	// The quantity should be the Word, or else lie on one side of the Bound.
	Word  string
	Bound float64
	Above bool
}

// Keys are those that a test may press. None of them writes a file, opens a
// dialogue or leaves the lesson.
var Keys = strings.Fields("b B d D up down left right tab c m space . < > r R e o f k a x z u [ ] t T enter 1 2 3 4 5 6 7")

var words = map[Quantity][]string{
	verdict: {string(judge.Consistent), string(judge.Biased), string(judge.TooFew), string(judge.Stuck), string(judge.Diverged), string(judge.NoLaw)},
	cause: {
		string(judge.CauseStep), string(judge.CauseTrapped), string(judge.CauseSlow),
		string(judge.CauseCurvature), string(judge.CauseShort), string(judge.CauseEnergy),
	},
}

// Quantity is what a claim is about.
type Quantity string

// These two are words, and the others numbers.
const verdict, cause Quantity = "verdict", "cause"

// Figures are the numbers in Geometry's pictures of the cone. One that is not shown is NaN.
type Figures struct{ TipVolume, RimDistance, Shortcut, Landing, SectionRadius, OrbitKS float64 }

// Evidence is what the explorer holds about one metric. What it lacks is nil.
type Evidence struct {
	Chain   *live.Snapshot
	Ladder  *study.Ladder
	Lane    *study.Lane
	Cloud   *cloud.State
	Figures *Figures
}

func (e Evidence) chain() *live.Snapshot { return cmp.Or(e.Chain, new(live.Snapshot)) }

// A measure returns NaN if there is no such value, and may then say why.
type measure func(Evidence) (value float64, why string)

func measureOf[Part any](part func(Evidence) *Part, why string) func(func(*Part) float64) measure {
	return func(value func(*Part) float64) measure {
		return func(e Evidence) (float64, string) {
			if p := part(e); p != nil {
				return value(p), ""
			}
			return math.NaN(), why
		}
	}
}

var (
	ofChain   = measureOf(func(e Evidence) *live.Snapshot { return e.Chain }, noChain)
	ofLadder  = measureOf(func(e Evidence) *study.Ladder { return e.Ladder }, "Tune has no trial runs for that metric")
	ofLane    = measureOf(func(e Evidence) *study.Lane { return e.Lane }, "that metric is not in the race")
	ofCloud   = measureOf(func(e Evidence) *cloud.State { return e.Cloud }, "that metric has no cloud")
	ofCooling = measureOf(func(e Evidence) *live.Cooling { return e.chain().Cooling }, "that chain has not been cooled")
	ofAnatomy = measureOf(func(e Evidence) *sampler.Anatomy { return e.chain().Anatomy }, "Geometry has seen no Langevin step of that chain")
	ofCone    = measureOf(func(e Evidence) *Figures { return e.Figures }, "the Geometry view does not show that metric on the cone")
)

const noChain = "no chain has that metric"

var measures = map[Quantity]measure{
	"D":              ofChain(lastD),
	"mean":           ofChain(func(c *live.Snapshot) float64 { return c.Mean }),
	"sd":             ofChain(func(c *live.Snapshot) float64 { return c.SD }),
	"ks":             ofChain(func(c *live.Snapshot) float64 { return c.KS }),
	"band":           ofChain(func(c *live.Snapshot) float64 { return c.Band }),
	"worst-ks":       ofChain(func(c *live.Snapshot) float64 { return c.Worst().KS }),
	"ess":            ofChain(func(c *live.Snapshot) float64 { return c.ESS }),
	"tau":            ofChain(func(c *live.Snapshot) float64 { return c.Tau() }),
	"dt":             ofChain(func(c *live.Snapshot) float64 { return c.Dt }),
	"acceptance":     ofChain(func(c *live.Snapshot) float64 { return c.Acceptance }),
	"largest":        ofChain(func(c *live.Snapshot) float64 { return meanOf(c, observable.Largest) }),
	"smallest":       ofChain(func(c *live.Snapshot) float64 { return meanOf(c, observable.Smallest) }),
	"frozen":         ofCooling(func(c *live.Cooling) float64 { return c.Minimum }),
	"least":          ofChain(leastEigenvalue),
	"drift":          ofAnatomy(func(a *sampler.Anatomy) float64 { return a.Drift[0] }),
	"curvature":      ofAnatomy(func(a *sampler.Anatomy) float64 { return a.Curvature[0] }),
	"cone-gap":       ofChain(coneGap),
	"landing":        ofCone(func(f *Figures) float64 { return f.Landing }),
	"tip-volume":     ofCone(func(f *Figures) float64 { return f.TipVolume }),
	"rim-distance":   ofCone(func(f *Figures) float64 { return f.RimDistance }),
	"shortcut":       ofCone(func(f *Figures) float64 { return f.Shortcut }),
	"section-radius": ofCone(func(f *Figures) float64 { return f.SectionRadius }),
	"orbit-ks":       ofCone(func(f *Figures) float64 { return f.OrbitKS }),
	"tuned":          ofLadder(func(l *study.Ladder) float64 { return l.Dt }),
	"arrival":        ofLane(func(l *study.Lane) float64 { return l.Arrival }),
	"at-one":         ofLane(func(l *study.Lane) float64 { return l.DAt(1) }),
	"cloud-ks":       ofCloud(func(c *cloud.State) float64 { return c.KS }),
	"cloud-D":        ofCloud(func(c *cloud.State) float64 { return c.Quantile(0.5) }),
}

// Quantities lists what a claim may be about.
func Quantities() []string {
	names := []string{string(verdict), string(cause)}
	for _, q := range slices.Sorted(maps.Keys(measures)) {
		names = append(names, string(q))
	}
	return names
}

// CanUse reports whether no later stage of a law could change the claim's outcome.
func (s Step) CanUse(law laws.Law) bool {
	switch s.Quantity {
	case verdict, cause, "band", "worst-ks":
		return law.Final
	case "ks", "cloud-ks":
		return law.Final || law.Known() && law.Kind != theory.Reference
	}
	return true
}

// Awaits returns the work that must be done before a claim is judged, if any.
func (s Step) Awaits() Verb {
	return map[Quantity]Verb{"tuned": Tune, "arrival": Race, "at-one": Race, "cloud-ks": Flow, "cloud-D": Flow}[s.Quantity]
}

// Judge reports whether a claim holds, and what was found.
func (s Step) Judge(e Evidence) (holds bool, found string) {
	if s.Word == "" {
		value, why := measures[s.Quantity](e)
		if math.IsNaN(value) {
			return false, cmp.Or(why, "it has no value here")
		}
		return s.Above && value > s.Bound || !s.Above && value < s.Bound, "it is " + number.Short(value, 4)
	}
	if e.Chain == nil {
		return false, noChain
	}
	// The screen's verdict leans on earlier ones, and so on when it looked.
	plain := e.Chain.Plain()
	word := string(plain.Verdict)
	if s.Quantity == cause {
		word = cmp.Or(string(plain.Cause), "none")
	}
	return word == s.Word, "it is " + word + ": " + plain.Reason
}

func lastD(c *live.Snapshot) float64 {
	if len(c.Recent) == 0 || c.Err != nil {
		return math.NaN()
	}
	return c.Recent[len(c.Recent)-1]
}

func meanOf(c *live.Snapshot, name observable.Name) float64 {
	if check := c.Check(name); check.Observable == name.Distinct(c.Job.Gibbs) {
		return check.Mean
	}
	return math.NaN()
}

func leastEigenvalue(c *live.Snapshot) float64 {
	var all []float64
	for _, kept := range c.Kept {
		for i := range kept.Draws.Rows() {
			all = append(all, kept.Draws.Row(i)[walk.FirstEigenvalue:]...)
		}
	}
	if all == nil {
		return math.NaN()
	}
	return slices.Min(all)
}

// coneGap is how far X's top-left 2×2 block is from rank 1.
func coneGap(c *live.Snapshot) float64 {
	if len(c.Trail) == 0 {
		return math.NaN()
	}
	at := c.Trail[len(c.Trail)-1]
	return math.Abs(math.Hypot(at.XX-at.YY, 2*at.XY) - at.XX - at.YY)
}
