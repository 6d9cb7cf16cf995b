// Package fits weighs the local minima of an energy, and says where those that matter differ.
package fits

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"conewalk/energy"
	"conewalk/internal/base/trait"
	"conewalk/internal/numeric/descent"
	"conewalk/internal/run/plan"
)

const (
	// leastMass is that of a fit which a run of a million independent draws would visit once.
	leastMass = 1e-6
	// A minimum whose βE is maxExcess above the lowest would need 1e11 times the room to have leastMass.
	maxExcess = 40
	// Two fits are one unless some entry differs by separation SDs. Between two wells
	// of a quartic that are so far apart, the barrier is only 5²/32.
	separation = 5
	// A fit matters if it raises the SD of some entry by a tenth.
	varianceRaised = 1.1*1.1 - 1
	// The widths are worked out if that takes less than widthWork nanoseconds.
	widthWork = 3e9
)

// Fit is a local minimum that matters, with its share of the Gibbs law.
type Fit struct {
	trait.Minimum
	Mass float64

	// The rest is zero for the heaviest fit, and compares any other with it.

	// Places names the points or cells that differ, the clearest first.
	Places []string
	// Entry differs by the most SDs. It is Value here, and Usual in the heaviest fit.
	Entry        Entry
	Value, Usual float64
	// Barrier is the rise of βE on the straight way here. The easiest way may be lower.
	Barrier float64
}

// Side places a factor, given by rows, on a scale from −1 at the heaviest fit to 1 at this one.
func (f Fit) Side(y []float64) float64 {
	return 2*(f.Entry.in(y, f.Factor.RawMatrix().Cols)-f.Usual)/(f.Value-f.Usual) - 1
}

// Weigh returns the fits that matter, the heaviest first. It also returns every minimum
// with at least the given mass, even those that blur into one fit at this β.
func Weigh(ctx context.Context, job plan.Job, heavy float64) (fits []Fit, starts []trait.Minimum) {
	tooHigh := func(m trait.Minimum) bool { return job.Beta*(m.Energy-job.Minima[0].Energy) > maxExcess }
	minima := slices.DeleteFunc(slices.Clone(job.Minima), tooHigh)
	if len(minima) < 2 {
		return nil, minima
	}
	size := float64(job.N * job.P)
	widths := float64(len(minima))*(2*size*job.StepCost()+size*size*size/6) < widthWork
	var modes []mode
	for _, m := range minima {
		if found := laplace(job, m, widths); !math.IsNaN(found.logMass) && ctx.Err() == nil {
			modes = append(modes, found)
		}
	}
	if modes == nil {
		return nil, minima[:1]
	}
	slices.SortStableFunc(modes, func(a, b mode) int { return cmp.Compare(b.logMass, a.logMass) })
	c := comparer{traits: energy.TraitsOf(job.Energy), best: modes[0]}
	c.sd = c.best.spreads(Entry{OnMap: c.traits.Map}, job.Beta)
	// Chains start in the lowest minimum, so it matters however narrow it is.
	isStart := func(m mode) bool { return m.Factor == job.Minima[0].Factor }
	var distinct []mode
	total := 0.0
	for _, m := range modes {
		if c.weight(m) >= heavy {
			starts = append(starts, m.Minimum)
		}
		if (c.weight(m) >= leastMass || isStart(m)) && !slices.ContainsFunc(distinct, func(other mode) bool { return c.changed(m, other) == nil }) {
			distinct, total = append(distinct, m), total+c.weight(m)
		}
	}
	fits = []Fit{{Minimum: c.best.Minimum, Mass: 1 / total}}
	for _, m := range distinct[1:] {
		changed := c.changed(m, c.best)
		slices.SortStableFunc(changed, func(a, b Entry) int { return cmp.Compare(c.gap(b, m, c.best), c.gap(a, m, c.best)) })
		f := Fit{Minimum: m.Minimum, Mass: c.weight(m) / total, Entry: changed[0], Value: changed[0].at(m.y), Usual: changed[0].at(c.best.y)}
		if gap := c.gap(f.Entry, m, c.best); f.Mass*gap*gap > varianceRaised || isStart(m) {
			f.Places = places(c.traits, changed, job.N)
			f.Barrier = job.Beta * (descent.Barrier(job.Energy.Eval, c.best.y, m.y) + max(m.Energy-c.best.Energy, 0))
			fits = append(fits, f)
		}
	}
	return fits, starts
}

// comparer measures modes against the heaviest, and differences in its SDs.
type comparer struct {
	traits trait.Energy
	best   mode
	sd     *mat.SymDense
}

func (c comparer) weight(m mode) float64 { return math.Exp(m.logMass - c.best.logMass) }

func (c comparer) gap(e Entry, a, b mode) float64 {
	return math.Abs(e.at(a.y)-e.at(b.y)) / c.sd.At(e.Row, e.Column)
}

// changed returns the entries that tell two modes apart.
func (c comparer) changed(a, b mode) (entries []Entry) {
	for row := range c.sd.SymmetricDim() {
		for column := range row + 1 {
			if e := (Entry{row, column, c.traits.Map}); c.gap(e, a, b) > separation {
				entries = append(entries, e)
			}
		}
	}
	return entries
}

// Entry is a cell of X or, on a map, the distance between two points.
type Entry struct {
	Row, Column int
	OnMap       bool
}

// in returns its value for a factor of rank p, given by rows.
func (e Entry) in(y []float64, p int) float64 {
	a, b := y[e.Row*p:][:p], y[e.Column*p:][:p]
	if e.OnMap {
		return floats.Distance(a, b, 2)
	}
	return floats.Dot(a, b)
}

func (e Entry) at(y *mat.Dense) float64 { return e.in(y.RawMatrix().Data, y.RawMatrix().Cols) }

// slopes stores its derivatives in its two rows of y, one after the other.
func (e Entry) slopes(to []float64, y *mat.Dense) {
	a, b, value := y.RawRowView(e.Row), y.RawRowView(e.Column), e.at(y)
	for k := range a {
		to[k], to[len(a)+k] = b[k], a[k]
		if e.OnMap {
			to[k], to[len(a)+k] = (a[k]-b[k])/value, (b[k]-a[k])/value
		}
	}
}

// longestName leaves room for several names in a message.
const longestName = 24

// Name returns the names of its two rows, or its place in X if they have none.
func (e Entry) Name(energy trait.Energy) string {
	if energy.Labels == nil && !e.OnMap {
		return fmt.Sprintf("X[%d,%d]", e.Column+1, e.Row+1)
	}
	return energy.RowName(e.Column, longestName) + "–" + energy.RowName(e.Row, longestName)
}

// places names what differs between two fits: the cells or, on a map, a few points
// that every changed distance touches. They are picked greedily.
func places(energy trait.Energy, changed []Entry, n int) (names []string) {
	for len(changed) > 0 && energy.Map {
		touches := make([]int, n)
		for _, e := range changed {
			touches[e.Row]++
			touches[e.Column]++
		}
		point := slices.Index(touches, slices.Max(touches))
		names = append(names, energy.RowName(point, longestName))
		changed = slices.DeleteFunc(changed, func(e Entry) bool { return e.Row == point || e.Column == point })
	}
	for _, e := range changed {
		names = append(names, e.Name(energy))
	}
	return names
}
