package stats

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

const (
	maxSpans   = 1024
	ringLength = 16384
	ringCount  = 7
	ringBits   = 3
	ringRatio  = 1 << ringBits
)

// Span is a stretch of a series, reduced to what a plot can show.
type Span struct{ Low, High, Mean float64 }

// Trace remembers the course of a series: its envelope from the start, and its
// latest values at strides of 1, 8, 64 and so on. The zero value is empty.
type Trace struct {
	count    int64
	spans    []Span
	spanBits uint // a span covers 2^spanBits values
	rings    [ringCount][ringLength]float64
}

// Add appends values.
func (t *Trace) Add(xs []float64) {
	for level := range t.rings {
		ring, shift := &t.rings[level], uint(ringBits*level)
		slot := (t.count + 1<<shift - 1) >> shift
		for i := slot<<shift - t.count; i < int64(len(xs)); i, slot = i+1<<shift, slot+1 {
			ring[uint64(slot)%ringLength] = xs[i]
		}
	}
	for len(xs) > 0 {
		xs = xs[t.extendEnvelope(xs):]
	}
}

// extendEnvelope takes as many values as fit in one span.
func (t *Trace) extendEnvelope(xs []float64) int {
	if t.count%(1<<t.spanBits) == 0 {
		if len(t.spans) == maxSpans {
			for i := range maxSpans / 2 {
				a, b := t.spans[2*i], t.spans[2*i+1]
				t.spans[i] = Span{min(a.Low, b.Low), max(a.High, b.High), (a.Mean + b.Mean) / 2}
			}
			t.spans = t.spans[:maxSpans/2]
			t.spanBits++
		}
		t.spans = append(t.spans, Span{Low: math.Inf(1), High: math.Inf(-1)})
	}
	filled := t.count % (1 << t.spanBits)
	xs = xs[:min(int64(len(xs)), 1<<t.spanBits-filled)]
	span := &t.spans[len(t.spans)-1]
	for _, x := range xs {
		if x < span.Low {
			span.Low = x
		}
		if x > span.High {
			span.High = x
		}
	}
	span.Mean = (span.Mean*float64(filled) + floats.Sum(xs)) / float64(filled+int64(len(xs)))
	t.count += int64(len(xs))
	return len(xs)
}

// Envelope returns a copy of the spans, and how many values each covers.
func (t *Trace) Envelope() (spans []Span, each int64) { return slices.Clone(t.spans), 1 << t.spanBits }

// Latest returns up to count of the latest values, oldest first.
func (t *Trace) Latest(count int) []float64 { return t.latest(0, int64(count)) }

func (t *Trace) latest(level int, count int64) []float64 {
	ring, stride := &t.rings[level], int64(1)<<(ringBits*level)
	end := (t.count + stride - 1) / stride
	values := make([]float64, min(count, end, ringLength))
	for i := range values {
		values[i] = ring[(end-int64(len(values)-i))%ringLength]
	}
	return values
}

// Autocorrelation returns the correlations at lags 0, stride, 2·stride, … up to
// about three times tau, from no more than the latest count values.
func (t *Trace) Autocorrelation(tau float64, count int64) (rho []float64, stride int64) {
	if !(tau > 0) {
		return nil, 1
	}
	level := 0
	for stride = 1; level < ringCount-1 && float64(4*ringRatio*stride) <= tau; level++ {
		stride *= ringRatio
	}
	values := t.latest(level, count/stride)
	floats.AddConst(-stat.Mean(values, nil), values)
	variance := floats.Dot(values, values)
	if !(variance > 0) {
		return nil, stride
	}
	lags := min(max(10, int(min(3*tau/float64(stride), 128))), len(values)/2)
	for lag := range lags + 1 {
		rho = append(rho, floats.Dot(values[:len(values)-lag], values[lag:])/variance)
	}
	return rho, stride
}
