package sampler

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"conewalk/internal/numeric/linalg"
)

// mass is the mass matrix of HMC. Velocities are kept in the
// units in which it is the identity.
type mass struct {
	diagonal *linalg.Tall
	// spread is 1/√diagonal, and 0 above the diagonal of a triangular L, where nothing moves.
	spread  *linalg.Tall
	largest float64
	// axes correct the diagonal along a few orthonormal directions, in its units.
	axes []axis
	work []float64
}

type axis struct {
	direction []float64
	spread    float64
}

// newMass returns a unit mass.
func newMass(n, p int) mass {
	m := mass{diagonal: linalg.NewTall(n, p), spread: linalg.NewTall(n, p), axes: make([]axis, 0, min(n*p, maxLowRankDimension)), work: linalg.Floats(n * p)}
	floats.AddConst(1, m.spread.Data())
	m.largest = 1
	return m
}

// refresh follows a change of the diagonal, for a triangular L. It replaces what is not a mass by 1.
func (m *mass) refresh() {
	m.largest = 0
	for j := range m.diagonal.P {
		diagonal, spread := m.diagonal.Col(j), m.spread.Col(j)
		clear(spread[:j])
		for i := j; i < len(diagonal); i++ {
			if !(diagonal[i] > 0 && finite(diagonal[i])) {
				diagonal[i] = 1
			}
			spread[i], m.largest = 1/math.Sqrt(diagonal[i]), max(m.largest, diagonal[i])
		}
	}
}

// leap lets the gradient act on v for the time kick, and then v on l for the time drift.
func (m *mass) leap(l, v, grad []float64, kick, drift float64) {
	spread := m.spread.Data()
	l, v, grad = l[:len(spread)], v[:len(spread)], grad[:len(spread)]
	if len(m.axes) == 0 {
		for i, s := range spread {
			v[i] -= kick * s * grad[i]
			l[i] += drift * s * v[i]
		}
		return
	}
	floats.MulTo(m.work, spread, grad)
	m.stretch(m.work)
	linalg.AddScaled(v, -kick, m.work)
	copy(m.work, v)
	m.stretch(m.work)
	for i, s := range spread {
		l[i] += drift * s * m.work[i]
	}
}

// stretch multiplies x by the spread along each axis, and shrink undoes that.
func (m *mass) stretch(x []float64) {
	for _, a := range m.axes {
		linalg.AddScaled(x, (a.spread-1)*linalg.Dot(a.direction, x), a.direction)
	}
}

func (m *mass) shrink(x []float64) {
	for _, a := range m.axes {
		linalg.AddScaled(x, (1/a.spread-1)*linalg.Dot(a.direction, x), a.direction)
	}
}
