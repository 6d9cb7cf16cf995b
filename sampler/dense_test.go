package sampler

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"conewalk/energy"
)

// This file transcribes the schemes with dense n×n matrices and no shortcuts.

// problem is an energy with its n×n gradient.
type problem struct {
	name     string
	energy   energy.Energy
	gradient func(x *mat.Dense, p int) *mat.Dense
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

// mapTop applies f to the top p eigenvalues of x and drops the rest.
func mapTop(x *mat.Dense, p int, f func(float64) float64) *mat.Dense {
	values, u := topEigen(x, p)
	for i, l := range values {
		values[i] = f(l)
	}
	return product(u, mat.NewDiagDense(p, values), u.T())
}

func denseStepE(pr problem, f forces, u *mat.Dense, lambda []float64, g *mat.Dense) *mat.Dense {
	n, p := u.Dims()
	x := product(u, mat.NewDiagDense(p, lambda), u.T())
	along := product(u, u.T())
	across := sum(identity(n), scaled(-1, along))
	grad := pr.gradient(x, p)
	riemannian := sum(grad, scaled(-1, product(across, grad, across)))
	b := scaled(0.5, sum(product(u.T(), g), product(g.T(), u)))
	side := scaled(1/math.Sqrt2, product(across, g, u.T()))
	noise := sum(product(u, b, u.T()), side, side.T())
	c := 0.0
	for _, l := range lambda {
		c += f.curvature / l
	}
	return mapTop(sum(x, scaled(-f.drift, riemannian), scaled(f.noise, noise), scaled(c, across)), p, math.Abs)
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
	next := sum(y,
		scaled(-2*f.drift, product(pr.gradient(product(y, y.T()), p), y)),
		scaled(-f.curvature, product(y, v, orbit, v.T())),
		scaled(f.noise, g))
	return product(next, next.T())
}
