package sampler

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"conewalk/energy"
	"conewalk/internal/base/trait"
	"conewalk/internal/numeric/linalg"
)

// point is a factor Y with what the samplers on Y need to know there. Every
// force but that of a general energy is Y times a multiplier, a function of G = YᵀY.
type point struct {
	_        linalg.Fence
	spectral phi
	general  *general
	rate     float64 // of a quadratic energy
	volume   trait.VolumePowers
	// closedForm says that those functions need no eigenvalues: the rank is
	// small, the energy is quadratic or general, and the volume has one factor.
	closedForm bool

	y          *linalg.Tall
	gram       *linalg.Square
	eigen      *linalg.Eigen
	multiplier *linalg.Square
	scaled     *linalg.Square // the eigenvectors, each times its eigenvalue of the multiplier
	_          linalg.Fence
}

// newBarePoint returns a point that knows only the volume.
func newBarePoint(volume trait.VolumePowers, y *linalg.Tall) *point {
	return &point{
		volume: volume, closedForm: y.P <= linalg.Small && (volume.Determinant == 0 || volume.Pairs == 0), y: y,
		gram: linalg.NewSquare(y.P), eigen: linalg.NewEigen(y.P), multiplier: linalg.NewSquare(y.P), scaled: linalg.NewSquare(y.P),
	}
}

func newPoint(g energy.Gibbs, y *linalg.Tall) (*point, error) {
	pt := newBarePoint(volumeOf(g), y)
	pt.rate = energy.QuadraticRate(g.Energy)
	pt.spectral, pt.general = classify(g.Energy, y.N, y.P)
	pt.closedForm = pt.closedForm && (pt.general != nil || pt.rate > 0)
	return pt, pt.refresh()
}

// clone shares the workspace of a general energy, which holds its last evaluation.
func (pt *point) clone() *point {
	c := newBarePoint(pt.volume, pt.y.Clone())
	c.spectral, c.general, c.rate, c.closedForm = pt.spectral, pt.general, pt.rate, pt.closedForm
	return c
}

// refresh brings everything up to date with y.
func (pt *point) refresh() error {
	linalg.Gram(pt.gram, pt.y)
	if ready := pt.closedForm || pt.findValues() && pt.eigen.FindVectors(); !ready {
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

// weights select the multiplier  identity·I + energy·φ′(G) + volume·M(G),  where Y·M
// is the gradient in Y of the log of the metric's [trait.VolumePowers].
type weights struct{ identity, energy, volume float64 }

// setMultiplier computes pt.multiplier.
func (pt *point) setMultiplier(w weights) {
	if pt.closedForm {
		var gram, volume linalg.Sym3
		gram.Load(pt.gram)
		if w.volume != 0 {
			pt.closedFormVolume(&volume)
		}
		pt.multiplier.SetSum(w.identity, w.energy*pt.rate, &gram, w.volume, &volume)
		return
	}
	for i, l := range pt.eigen.Values {
		d := w.identity + w.volume*pt.volumeSlope(i)
		if pt.spectral != nil {
			_, slope := pt.spectral(l)
			d += w.energy * slope
		}
		scaled := pt.scaled.Row(i)
		for k, v := range pt.eigen.Vectors.Row(i) {
			scaled[k] = d * v
		}
	}
	p := pt.y.P
	pt.multiplier.Zero()
	linalg.AddMulTransposed(pt.multiplier.Rows(p), pt.scaled.Rows(p), pt.eigen.Vectors.Rows(p))
}

// volumeSlope returns eigenvalue i of M.
func (pt *point) volumeSlope(i int) (slope float64) {
	own := pt.eigen.Values[i]
	for j := 0; j < pt.y.P && pt.volume.Pairs != 0; j++ {
		if j != i {
			slope += 2 * pt.volume.Pairs / (own + pt.eigen.Values[j])
		}
	}
	return slope + 2*pt.volume.Determinant/own
}

// closedFormVolume stores M in the zero matrix m, for p ≤ 3. It returns the one
// factor of the volume, det G or Π_{i<j}(λᵢ+λⱼ), and its exponent.
func (pt *point) closedFormVolume(m *linalg.Sym3) (product, power float64) {
	var g linalg.Sym3
	g.Load(pt.gram)
	p, power := pt.y.P, pt.volume.Pairs
	switch {
	case pt.volume.Determinant != 0:
		*m, power = g, pt.volume.Determinant
		if p < 3 {
			m.ZZ = 1
		}
		if p < 2 {
			m.YY = 1
		}
		product = m.Invert()
	case p == 1:
		return 1, power
	case p == 2:
		product = g.XX + g.YY
		m.XX, m.YY = 1/product, 1/product
	default: // C = tr(G)·I − G has the eigenvalues λᵢ+λⱼ, so M ∝ tr(C⁻¹)·I − C⁻¹
		m.XX, m.YY, m.ZZ, m.XY, m.XZ, m.YZ = g.YY+g.ZZ, g.XX+g.ZZ, g.XX+g.YY, -g.XY, -g.XZ, -g.YZ
		product = m.Invert()
		m.XX, m.YY, m.ZZ, m.XY, m.XZ, m.YZ = m.YY+m.ZZ, m.XX+m.ZZ, m.XX+m.YY, -m.XY, -m.XZ, -m.YZ
	}
	m.SetScaled(m, 2*power)
	return product, power
}

func (pt *point) logVolume() (sum float64) {
	if pt.closedForm {
		var unused linalg.Sym3
		product, power := pt.closedFormVolume(&unused)
		return power * math.Log(product)
	}
	for i, l := range pt.eigen.Values {
		sum += pt.volume.Determinant * math.Log(l)
		for j := 0; j < i && pt.volume.Pairs != 0; j++ {
			sum += pt.volume.Pairs * math.Log(l+pt.eigen.Values[j])
		}
	}
	return sum
}

func (pt *point) observable() float64 { return pt.general.observable(pt.gram.SumSquares()) }

func (pt *point) energy() float64 {
	switch {
	case pt.general != nil:
		return pt.general.value
	case pt.closedForm:
		return pt.rate / 2 * pt.gram.SumSquares()
	}
	return spectralEnergy(pt.spectral, pt.eigen.Values)
}

func (pt *point) eigenvalues(dst []float64) {
	if pt.closedForm {
		pt.findValues()
	}
	copy(dst, pt.eigen.Values)
}

func (pt *point) factor(dst *mat.Dense) { pt.y.Store(dst) }
