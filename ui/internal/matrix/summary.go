package matrix

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"conewalk/energy"
	"conewalk/internal/base/trait"
	"conewalk/internal/live"
	"conewalk/internal/run/average"
	"conewalk/ui/internal/kit"
)

const (
	// blockSide is the most rows that are worked out, which is more than any window shows.
	blockSide = 128
	// A zoomed block moves by this many rows at a time.
	blockStep = 32
	// The draws of a summary are limited to about this many multiplications.
	summaryCost           = 4e7
	leastDraws, mostDraws = 128, 4096
)

// problem is what a picture is of.
type problem struct {
	energy energy.Energy
	n, p   int
}

func problemOf(s kit.Scene) problem { return problem{s.Setup.Energy, s.Setup.N, s.Setup.P} }

// request names a block of a chain's X: evenly spaced rows, or if zoomed those from a corner on.
type request struct {
	chain  *live.Snapshot
	zoomed bool
	corner entry
}

func newRequest(c *live.Snapshot, cursor entry, zoomed bool) request {
	if !zoomed || c.Job.N <= blockSide {
		return request{chain: c}
	}
	first := func(at int) int {
		return min(max(at-at%blockStep-(blockSide-blockStep)/2, 0), c.Job.N-blockSide)
	}
	return request{c, true, entry{first(cursor.row), first(cursor.column)}}
}

func (r request) indices(first int) []int {
	if !r.zoomed {
		return average.Spaced(r.chain.Job.N, blockSide)
	}
	indices := make([]int, blockSide)
	for k := range indices {
		indices[k] = first + k
	}
	return indices
}

// summary is all that the view shows of one snapshot.
type summary struct {
	problem
	average.Picture
	sample average.Sample
	// latest is the last state, for an energy without data.
	latest      average.Layer
	eigenvalues []float64
	labels      []string
	holes       bool
}

func (r request) summarize() *summary {
	c, job := r.chain, r.chain.Job
	rows, columns, traits := r.indices(r.corner.row), r.indices(r.corner.column), energy.TraitsOf(job.Energy)
	draws := min(max(int(summaryCost/float64(len(rows)*len(columns)*(job.P+2))), leastDraws), mostDraws)
	s := &summary{problem: problem{job.Energy, job.N, job.P}, sample: average.Of(c.Tally, draws), eigenvalues: c.Eigenvalues, labels: traits.Labels}
	s.Picture = s.sample.Picture(job.Energy, rows, columns)
	if traits.Data != nil {
		s.holes = slices.ContainsFunc(s.Data.Values.RawMatrix().Data, isHole)
		return s
	}
	x := mat.NewDense(len(rows), len(columns), nil)
	x.Apply(func(i, j int, _ float64) float64 {
		if c.Rows == nil {
			return math.NaN()
		}
		return average.Product(c.Rows[rows[i]], c.Rows[columns[j]])
	}, x)
	// One scale serves X and its mean, and it comes from the law so that it holds still.
	var reach mat.Dense
	reach.Apply(func(i, j int, mean float64) float64 { return math.Abs(mean) + 1.5*s.SD.Values.At(i, j) }, s.Mean.Values)
	s.latest = average.Layer{Name: "X now", Values: x, Scale: average.LinearScale(&reach)}
	if len(s.sample.Draws) < leastDraws/2 {
		s.latest.Scale = average.LinearScale(x)
	}
	s.latest.Scale.Signed = true
	s.Mean.Scale = s.latest.Scale
	return s
}

func isHole(v float64) bool { return math.IsNaN(v) }

// label names a row by the file's word for it, or else by its number.
func (s *summary) label(i int) string {
	const longest = 200 // no more could be shown
	return trait.Energy{Labels: s.labels}.RowName(i, longest)
}

type layerKind int

const (
	dataLayer layerKind = iota
	latestLayer
	meanLayer
	sdLayer
	residualLayer
)

type layer struct {
	average.Layer
	kind layerKind
}

func (s *summary) layers() []layer {
	if s.Data.Values == nil {
		return []layer{{s.latest, latestLayer}, {s.Mean, meanLayer}, {s.SD, sdLayer}}
	}
	return []layer{{s.Data, dataLayer}, {s.Mean, meanLayer}, {s.SD, sdLayer}, {s.Residual, residualLayer}}
}
