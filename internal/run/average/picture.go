package average

import (
	"cmp"
	"math"
	"slices"
	"strconv"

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

const (
	// A linear scale would leave most entries blank if the largest were more than
	// this many times the median.
	widestLinear = 25
	mostDecades  = 8
)

// Scale turns entries into shades from −1 to 1.
type Scale struct {
	Top float64
	// Floor, if set, makes the shade logarithmic in the size, from there to Top.
	Floor float64
	// Signed says that some entries are negative.
	Signed bool
}

// LinearScale covers a matrix, with a round top that holds still while the entries change a little.
func LinearScale(m *mat.Dense) (s Scale) {
	for _, v := range m.RawMatrix().Data {
		if size := math.Abs(v); size <= math.MaxFloat64 {
			s.Top, s.Signed = max(s.Top, size), s.Signed || v < 0
		}
	}
	s.Top = roundUp(cmp.Or(s.Top, 1))
	return s
}

func roundUp(x float64) float64 {
	exponent := strconv.Itoa(int(math.Floor(math.Log10(x))))
	for _, mantissa := range []string{"1", "1.2", "1.5", "2", "2.5", "3", "4", "5", "6", "8", "10"} {
		if round, err := strconv.ParseFloat(mantissa+"e"+exponent, 64); err == nil && round >= x {
			return round
		}
	}
	return x
}

// ScaleFor is logarithmic if the sizes of the entries span decades, and else linear.
func ScaleFor(m *mat.Dense) Scale {
	s := LinearScale(m)
	var sizes []float64
	for _, v := range m.RawMatrix().Data {
		if size := math.Abs(v); size > s.Top*1e-14 && size <= s.Top {
			sizes = append(sizes, size)
		}
	}
	slices.Sort(sizes)
	if n := len(sizes); n > 0 && sizes[n-1] > widestLinear*sizes[(n-1)/2] {
		s.Floor = math.Pow10(int(math.Floor(math.Log10(max(sizes[n/20], s.Top*math.Pow10(-mostDecades))))))
	}
	return s
}

// Shade is NaN for NaN.
func (s Scale) Shade(v float64) float64 {
	share := math.Abs(v) / s.Top
	if s.Floor > 0 {
		share = max(math.Log(math.Abs(v)/s.Floor)/math.Log(s.Top/s.Floor), 0)
	}
	return math.Copysign(min(share, 1), v)
}

// Least returns the lowest shade in use: −1 or 0.
func (s Scale) Least() float64 {
	if s.Signed {
		return -1
	}
	return 0
}
