package walk

import (
	"cmp"
	"errors"
	"math"

	"conewalk/internal/base/task"
	"conewalk/internal/law/observable"
	"conewalk/internal/numeric/stats"
	"conewalk/internal/run/plan"
	"conewalk/theory"
)

// Tally is what the chains of one job have shown. What is unknown is NaN.
type Tally struct {
	Job plan.Job
	stats.Summary
	Err error // why a chain diverged
	// Continued says that the chain went on from other settings, and not from the job's start.
	Continued bool

	Steps      int64   // of all chains, with the burn-in
	BurnIn     int64   // the steps of a chain before its draws are numbered
	LeftOut    int64   // the steps of a chain that the statistics leave out
	Seconds    float64 // of all chains
	Dt         float64 // the job's, or the equivalent of HMC's own choice
	Leapfrogs  int
	Proposed   int64 // after the burn-in
	Acceptance float64
	Integral   *Estimate
	Kept       []Kept // by chain

	// Noise is the KS distance of D that chance explains.
	Noise float64
	// Others holds the other observables.
	Others []Series
	// States holds an even sample of each chain, by which to tell its basins: the
	// eigenvalues under a spectral energy, and otherwise Y if there may be several minima.
	States []Thinned
	// Errs says for each chain why it diverged, if it did.
	Errs []error
}

// FalseAlarms is the chance that some observable of a right sampler exceeds its noise.
const FalseAlarms = 0.01

// Series is what the chains have shown of one observable.
type Series struct {
	Observable observable.Name
	stats.Summary
	Noise float64
}

// All returns the series of D and those of the others.
func (r Tally) All() []Series {
	return append([]Series{{observable.D, r.Summary, r.Noise}}, r.Others...)
}

// Estimate is a Monte Carlo integral, as a multiple of its exact value.
type Estimate struct {
	Ratio, StandardError float64
	LogExact             float64
	FiniteVariance       bool
}

// Pool tallies the walkers of one job.
func Pool(walkers ...*Walker) Tally { return pool(nil, walkers) }

// Glance is Pool at a fraction of the cost: it rescales the noise of a slightly
// earlier tally of the same walker.
func Glance(earlier Tally, w *Walker) Tally { return pool(earlier.All(), []*Walker{w}) }

func pool(earlier []Series, walkers []*Walker) Tally {
	first := walkers[0]
	r := Tally{Job: first.Job, Continued: first.continued, Acceptance: math.NaN(), BurnIn: first.options.BurnIn}
	names := append([]observable.Name{observable.D}, first.observers.names...)
	streams := make([][]*stats.Stream, len(names))
	var accepted int64
	for _, w := range walkers {
		w.mu.Lock()
		defer w.mu.Unlock()
		for i, stream := range append([]*stats.Stream{w.stream}, w.observers.streams...) {
			streams[i] = append(streams[i], stream)
		}
		r.Kept, r.States = append(r.Kept, w.kept), append(r.States, w.states.After(w.leftOut-r.BurnIn))
		r.Steps, r.Seconds, r.LeftOut = r.Steps+w.steps, r.Seconds+w.busy.Seconds(), max(r.LeftOut, w.leftOut)
		accepted, r.Proposed = accepted+w.progress.Accepted-w.acceptedInBurnIn, r.Proposed+max(w.steps-r.BurnIn, 0)
		err := w.err
		if errors.Is(err, task.ErrStopped) { // an interrupt is no fault of the chain
			err = nil
		}
		r.Err, r.Errs = cmp.Or(r.Err, err), append(r.Errs, err)
	}
	r.Dt, r.Leapfrogs = first.progress.Dt, first.progress.Leapfrogs
	if r.Job.Method.Exact() {
		r.Acceptance = float64(accepted) / float64(r.Proposed)
	}
	all := make([]Series, len(names))
	for i, name := range names {
		s := Series{Observable: name, Summary: stats.Summarize(streams[i]...)}
		if r.Job.Descends() || r.Frozen() { // only rounding varies
			s.ESS, s.RHat = math.NaN(), math.NaN()
		}
		if i < len(earlier) && !math.IsNaN(earlier[i].Noise) {
			s.Noise = earlier[i].Noise * math.Sqrt(float64(earlier[i].Draws)/float64(s.Draws))
		} else {
			s.Noise = stats.Band(FalseAlarms/float64(len(names)), s.Summary, streams[i]...)
		}
		all[i] = s
	}
	r.Summary, r.Noise, r.Others = all[0].Summary, all[0].Noise, all[1:]
	r.Integral = r.estimate(streams[0])
	return r
}

// Length returns the steps of one chain.
func (r Tally) Length() int64 { return r.Steps / int64(max(len(r.Kept), 1)) }

// Frozen reports whether the noise of a step is lost in the rounding of the state.
func (r Tally) Frozen() bool {
	size := r.Job.Typical[0]
	if r.Job.OnFactor() {
		size = math.Sqrt(size)
	}
	return !r.Job.Descends() && math.Sqrt(2*r.Dt/r.Job.Beta) < 1e-14*size
}

func (r Tally) estimate(streams []*stats.Stream) *Estimate {
	if r.Job.Integrand == nil {
		return nil
	}
	integral, err := theory.NewIntegral(*r.Job.Integrand, r.Job.Gibbs)
	if err != nil {
		return nil
	}
	e := &Estimate{LogExact: integral.LogExact(), FiniteVariance: integral.FiniteVariance()}
	e.Ratio, e.StandardError = stats.Expect(func(d float64) float64 {
		return math.Exp(integral.LogWeight(d) - e.LogExact)
	}, r.Summary, streams...)
	if !e.FiniteVariance {
		e.StandardError = math.NaN()
	}
	return e
}

// Sample returns what was kept of the draws that count, with the chains cut to
// one length.
func (r Tally) Sample() []Kept {
	sample := make([]Kept, len(r.Kept))
	draws, factors := math.MaxInt, math.MaxInt
	for i, k := range r.Kept {
		sample[i] = Kept{k.Draws.After(r.LeftOut - r.BurnIn), k.Factors.After(r.LeftOut - r.BurnIn)}
		draws, factors = min(draws, sample[i].Draws.Rows()), min(factors, sample[i].Factors.Rows())
	}
	for i := range sample {
		k := &sample[i]
		k.Draws.Data, k.Factors.Data = k.Draws.Data[:draws*k.Draws.Width], k.Factors.Data[:factors*k.Factors.Width]
	}
	return sample
}

// Thinned holds a row of numbers for every so many draws. Rows are never
// changed once written, so a copy of the struct is a snapshot.
type Thinned struct {
	Every int64 // row i is draw First + i·Every, counted from 1 after the burn-in
	First int64
	Width int
	Data  []float64

	MaxRows int // at which every other row is dropped; 0 for never
}

func newThinned(every int64, width, maxRows int) Thinned {
	return Thinned{Every: every, First: every, Width: width, MaxRows: maxRows}
}

// Rows returns the number of rows.
func (t Thinned) Rows() int { return len(t.Data) / max(t.Width, 1) }

// Row returns row i.
func (t Thinned) Row(i int) []float64 { return t.Data[i*t.Width : (i+1)*t.Width] }

// Draw returns the number of the draw in row i.
func (t Thinned) Draw(i int) int64 { return t.First + int64(i)*t.Every }

// After returns the rows of the draws after the given one.
func (t Thinned) After(draw int64) Thinned {
	if t.Width > 0 && draw >= t.First {
		skip := min(int((draw-t.First)/t.Every)+1, t.Rows())
		t.First, t.Data = t.Draw(skip), t.Data[skip*t.Width:]
	}
	return t
}

// wants reports whether the draw belongs in the sample.
func (t Thinned) wants(draw int64) bool { return t.Width > 0 && draw%t.Every == 0 }

// until returns the steps from a draw to the next that belongs in the sample.
func (t Thinned) until(draw int64) int64 {
	if t.Width == 0 {
		return math.MaxInt64
	}
	return t.Every - draw%t.Every
}

// add appends a row, and halves a sample that is then full, into new memory.
func (t *Thinned) add(row []float64) {
	t.Data = append(t.Data, row...)
	if t.MaxRows == 0 || t.Rows() < t.MaxRows {
		return
	}
	half := make([]float64, 0, len(t.Data))
	for i := 1; i < t.Rows(); i += 2 {
		half = append(half, t.Row(i)...)
	}
	t.Data, t.Every, t.First = half, 2*t.Every, 2*t.Every
}

// Kept is what is saved of one chain.
type Kept struct {
	Draws   Thinned // D, the energy, and the eigenvalues, descending
	Factors Thinned // Y by rows
}

// The columns of Kept.Draws.
const (
	ColumnD = iota
	ColumnEnergy
	FirstEigenvalue
)

const (
	// KeptDraws is about how many draws a chain keeps by default.
	KeptDraws = 10_000
	// FactorBudget is how many numbers the factors of one metric may take.
	FactorBudget = 1 << 20
)
