package average

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"conewalk/energy"
	"conewalk/internal/numeric/stats"
	"conewalk/internal/run/judge"
)

// Layer is a matrix to be drawn as a heatmap.
type Layer struct {
	Name   string
	Values *mat.Dense
	Scale  Scale
}

// Picture is what the screen and the figures show of a block of the matrix.
// An energy without data has only a Mean and an SD.
type Picture struct {
	Rows, Columns            []int
	Data, Mean, SD, Residual Layer
	MeanError, SDError       *mat.Dense
}

// Picture sets the sample beside the energy's data, where the rows and columns cross.
func (s Sample) Picture(e energy.Energy, rows, columns []int) Picture {
	traits, m := energy.TraitsOf(e), s.Block(Fitted(e), rows, columns)
	p := Picture{Rows: rows, Columns: columns, Mean: Layer{"mean of X", m.Mean, LinearScale(m.Mean)}, SD: Layer{"SD of X", m.SD, LinearScale(m.SD)}}
	p.MeanError, p.SDError = m.MeanError, m.SDError
	if traits.Data == nil {
		return p
	}
	data, residual := mat.NewDense(len(rows), len(columns), nil), new(mat.Dense)
	data.Apply(func(r, c int, _ float64) float64 { return traits.Data.At(rows[r], columns[c]) }, data)
	residual.Sub(data, m.Mean)
	p.Data, p.Residual = Layer{"A", data, ScaleFor(data)}, Layer{"A − mean", residual, LinearScale(residual)}
	p.Data.Scale.Signed = p.Data.Scale.Signed || p.Mean.Scale.Signed
	p.Mean.Scale, p.Residual.Scale.Signed = p.Data.Scale, true
	if traits.Map {
		p.Data.Name, p.Mean.Name, p.SD.Name, p.Residual.Name = "given distance", "mean on the map", "its SD", "given − mean"
	}
	return p
}

// Warning says that the SD may be too small, if the lack of a law keeps the verdict from saying so.
func Warning(r judge.Result) string {
	if r.Verdict != judge.NoLaw || r.Job.Descends() || r.Slowest().Effective() >= stats.MinESS {
		return ""
	}
	return "too few independent draws for an SD"
}

// Unknown reports whether the data have a hole at a place of the block.
func (p Picture) Unknown(r, c int) bool {
	return p.Data.Values != nil && math.IsNaN(p.Data.Values.At(r, c))
}
