package average

import (
	"cmp"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/mat"
)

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
