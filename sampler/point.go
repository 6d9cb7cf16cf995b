package sampler

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"conewalk/energy"
	"conewalk/internal/numeric/linalg"
)

// point is a factor Y with what the samplers on Y need to know there. Every
// force but that of a general energy is Y times a function of G = YᵀY.
type point struct {
	_        linalg.Fence
	spectral phi
	general  *general
	rate     float64 // of a quadratic energy
	// rational says that those functions need no eigenvalues: the rank is
	// small, and the energy is quadratic or general.
	rational bool

	y      *linalg.Tall
	gram   *linalg.Square
	eigen  *linalg.Eigen
	pull   *linalg.Square
	scaled *linalg.Square // the eigenvectors, each times its eigenvalue of the pull
	_      linalg.Fence
}

func newPoint(e energy.Energy, y *linalg.Tall) (*point, error) {
	pt := &point{
		rate: energy.QuadraticRate(e), y: y,
		gram: linalg.NewSquare(y.P), eigen: linalg.NewEigen(y.P), pull: linalg.NewSquare(y.P), scaled: linalg.NewSquare(y.P),
	}
	pt.spectral, pt.general = classify(e, y.N, y.P)
	pt.rational = y.P <= linalg.Small && (pt.general != nil || pt.rate > 0)
	return pt, pt.refresh()
}

// refresh brings everything up to date with y.
func (pt *point) refresh() error {
	linalg.Gram(pt.gram, pt.y)
	if ready := pt.rational || pt.findValues() && pt.eigen.FindVectors(); !ready {
		return ErrNotFinite
	}
	if pt.general == nil {
		return nil
	}
	return pt.general.evalAt(pt.y)
}

func (pt *point) findValues() bool {
	ok := pt.eigen.FindValues(pt.gram)
	// G is PSD, but rounding can carry a tiny eigenvalue across zero.
	for i, l := range pt.eigen.Values {
		pt.eigen.Values[i] = positive(l)
	}
	return ok
}

// weights select the pull  identity·I + energy·φ′(G) + volume·M(G),  where Y·M
// is the gradient in Y of the log volume of the metric:
//
//	embedded:           (n−p+1)/2 · log det G
//	Bures-Wasserstein:  −S = −½ Σ_{i<j} log(λᵢ+λⱼ)
type weights struct {
	identity, energy, volume float64
	embedded                 bool
}

// setPullBy computes pt.pull.
func (pt *point) setPullBy(w weights) {
	if pt.rational {
		var gram, volume linalg.Sym3
		gram.Load(pt.gram)
		if w.volume != 0 {
			pt.rationalVolume(&volume, w.embedded)
		}
		pt.pull.SetSum(w.identity, w.energy*pt.rate, &gram, w.volume, &volume)
		return
	}
	for i, l := range pt.eigen.Values {
		d := w.identity + w.volume*pt.volumeSlope(i, w.embedded)
		if pt.spectral != nil {
			_, slope := pt.spectral(l)
			d += w.energy * slope
		}
		scaled := pt.scaled.Row(i)
		for k, v := range pt.eigen.Vectors.Row(i) {
			scaled[k] = d * v
		}
	}
	linalg.SumOuter(pt.pull, pt.eigen.Vectors, pt.scaled)
}

// volumeSlope returns eigenvalue i of M.
func (pt *point) volumeSlope(i int, embedded bool) (slope float64) {
	lambda := pt.eigen.Values
	if embedded {
		return pt.codimension() / lambda[i]
	}
	for j, l := range lambda {
		if j != i {
			slope -= 1 / (lambda[i] + l)
		}
	}
	return slope
}

func (pt *point) codimension() float64 { return float64(pt.y.N - pt.y.P + 1) }

// rationalVolume stores M in the zero matrix m, for p ≤ 3, and returns det G
// (embedded) or Π_{i<j}(λᵢ+λⱼ).
func (pt *point) rationalVolume(m *linalg.Sym3, embedded bool) (product float64) {
	var g linalg.Sym3
	g.Load(pt.gram)
	p := pt.y.P
	switch {
	case embedded:
		m.Load(pt.gram)
		if p < 3 {
			m.ZZ = 1
		}
		if p < 2 {
			m.YY = 1
		}
		product = m.Invert()
		m.Scale(pt.codimension())
		return product
	case p == 1:
		return 1
	case p == 2:
		m.XX = -1 / (g.XX + g.YY)
		m.YY = m.XX
		return g.XX + g.YY
	}
	// C = tr(G)·I − G has the eigenvalues λᵢ+λⱼ, so M = C⁻¹ − tr(C⁻¹)·I.
	m.XX, m.YY, m.ZZ, m.XY, m.XZ, m.YZ = g.YY+g.ZZ, g.XX+g.ZZ, g.XX+g.YY, -g.XY, -g.XZ, -g.YZ
	product = m.Invert()
	m.XX, m.YY, m.ZZ = -m.YY-m.ZZ, -m.XX-m.ZZ, -m.XX-m.YY
	return product
}

// logVolume returns the log volume that [weights] defines.
func (pt *point) logVolume(embedded bool) float64 {
	sum := 0.0
	if pt.rational {
		var unused linalg.Sym3
		sum = math.Log(pt.rationalVolume(&unused, embedded))
	} else {
		for i, l := range pt.eigen.Values {
			if embedded {
				sum += math.Log(l)
				continue
			}
			for _, other := range pt.eigen.Values[:i] {
				sum += math.Log(l + other)
			}
		}
	}
	if embedded {
		return pt.codimension() / 2 * sum
	}
	return -sum / 2
}

func (pt *point) observable() float64 { return pt.general.observable(pt.gram.SumSquares()) }

func (pt *point) energy() float64 {
	switch {
	case pt.general != nil:
		return pt.general.value
	case pt.rational:
		return pt.rate / 2 * pt.gram.SumSquares()
	}
	return spectralEnergy(pt.spectral, pt.eigen.Values)
}

func (pt *point) eigenvalues(dst []float64) {
	if pt.rational {
		pt.findValues()
	}
	copy(dst, pt.eigen.Values)
}

func (pt *point) factor(dst *mat.Dense) { pt.y.Store(dst) }
