package sampler

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"conewalk/energy"
	"conewalk/internal/numeric/linalg"
)

// This file transcribes the schemes with dense n×n matrices and no shortcuts.

// problem is an energy with its n×n gradient.
type problem struct {
	name     string
	energy   energy.Energy
	gradient func(u *mat.Dense, lambda []float64) *mat.Dense // at X = UΛUᵀ
}

// plainQuadratic is ½‖X‖² that does not say it is spectral, so that the schemes
// take it through the whole n×p noise.
type plainQuadratic struct{}

func (plainQuadratic) Eval(grad, y *mat.Dense) (value float64) {
	n, _ := y.Dims()
	grad.Zero()
	for i := range n {
		for j := range n {
			x := linalg.Dot(y.RawRowView(i), y.RawRowView(j))
			linalg.AddScaled(grad.RawRowView(i), x, y.RawRowView(j))
			value += x * x / 2
		}
	}
	return value
}

func product(factors ...mat.Matrix) *mat.Dense {
	var m mat.Dense
	m.Product(factors...)
	return &m
}

func scaled(f float64, a mat.Matrix) *mat.Dense {
	var m mat.Dense
	m.Scale(f, a)
	return &m
}

func sum(first mat.Matrix, rest ...mat.Matrix) *mat.Dense {
	m := mat.DenseCopyOf(first)
	for _, term := range rest {
		m.Add(m, term)
	}
	return m
}

func identity(n int) mat.Matrix { return mat.NewDiagDense(n, slices.Repeat([]float64{1}, n)) }

// topEigen returns the p largest eigenvalues, ascending, and their vectors.
func topEigen(x *mat.Dense, p int) ([]float64, *mat.Dense) {
	n, _ := x.Dims()
	var eigen mat.EigenSym
	if !eigen.Factorize(mat.NewSymDense(n, mat.DenseCopyOf(x).RawMatrix().Data), true) {
		panic("no eigendecomposition")
	}
	var v mat.Dense
	eigen.VectorsTo(&v)
	return eigen.Values(nil)[n-p:], mat.DenseCopyOf(v.Slice(0, n, n-p, n))
}

// mapped returns U f(Λ) Uᵀ.
func mapped(u *mat.Dense, lambda []float64, f func(float64) float64) *mat.Dense {
	diagonal := mat.NewDiagDense(len(lambda), nil)
	for i, l := range lambda {
		diagonal.SetDiag(i, f(l))
	}
	return product(u, diagonal, u.T())
}

func denseStepE(pr problem, f forces, u *mat.Dense, lambda []float64, g *mat.Dense) *mat.Dense {
	n, p := u.Dims()
	x := mapped(u, lambda, math.Abs)
	along := product(u, u.T())
	across := sum(identity(n), scaled(-1, along))
	across = product(across, across) // or a large c would magnify its rounding
	grad := pr.gradient(u, lambda)
	riemannian := sum(grad, scaled(-1, product(across, grad, across)))
	b := scaled(0.5, sum(product(u.T(), g), product(g.T(), u)))
	side := scaled(1/math.Sqrt2, product(across, g, u.T()))
	noise := sum(product(u, b, u.T()), side, side.T())
	c := 0.0
	for _, l := range lambda {
		c += f.curvature / l
	}
	c = max(-f.noise, min(c, f.noise))
	lambda, u = topEigen(sum(x, scaled(-f.drift, riemannian), scaled(f.noise, noise), scaled(c, across)), p)
	return mapped(u, lambda, math.Abs)
}

func denseStepBW(pr problem, f forces, y, g *mat.Dense) *mat.Dense {
	_, p := y.Dims()
	lambda, v := topEigen(product(y.T(), y), p)
	orbit := mat.NewDiagDense(p, nil)
	for i := range p {
		for j := range p {
			if j != i {
				orbit.SetDiag(i, orbit.At(i, i)+1/(lambda[i]+lambda[j]))
			}
		}
	}
	_, u := topEigen(product(y, y.T()), p)
	next := sum(y,
		scaled(-2*f.drift, product(pr.gradient(u, lambda), y)),
		scaled(-f.curvature, product(y, v, orbit, v.T())),
		scaled(f.noise, g))
	return product(next, next.T())
}
