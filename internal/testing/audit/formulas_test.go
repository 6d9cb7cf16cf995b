package audit

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"

	"conewalk/energy"
	"conewalk/model"
)

func (d drawer) formula(source string, data map[string]mat.Matrix) energy.Energy {
	e, err := energy.MatrixFormula(source, data)
	if err != nil {
		d.t.Fatal(err)
	}
	return e
}

// powerOfX is spectral, but written so that the product cannot tell.
func (d drawer) powerOfX(scale float64) problem {
	p, power := 1+d.IntN(4), pick(d, 1.0, 2, 4)
	source := map[float64]string{1: "tr(X)/%g", 2: "(norm(X)/%g)^2", 4: "(norm(X @ X)/%g^2)^2"}[power]
	source = fmt.Sprintf(source, scale)
	c := model.Config{Energy: d.formula(source, nil), N: p + pick(d, 0, 1, 3), P: p, Beta: d.between(0.3, 30)}
	return problem{Config: c, about: source, truth: func(g energy.Gibbs) truth { return powerTruth(g, power, scale, d.Rand) }}
}

// probes measures aᵀXa with noise, for two to four times as many vectors a as X has parameters.
func (d drawer) probes(scale float64) problem {
	n, p, noise := 4+d.IntN(5), 1+d.IntN(2), 0.2*scale
	y, a := d.normal(n, p, math.Sqrt(scale)), d.normal(n*p*(2+d.IntN(3)), n, 1)
	var images mat.Dense
	images.Mul(a, y)
	b := d.normal(a.RawMatrix().Rows, 1, noise)
	b.Apply(func(i, _ int, v float64) float64 { return v + mat.Dot(images.RowView(i), images.RowView(i)) }, b)
	e := d.formula("sum((diag(A @ X @ A') - b)^2)/2", map[string]mat.Matrix{"A": a, "b": b})
	return d.simulation(fmt.Sprintf("probes at the scale %g", scale), e, nil, y, noise)
}

// factorModel has a sample covariance, and its likelihood, in which β counts the observations.
func (d drawer) factorModel(scale float64) problem {
	n, p, count := 6+d.IntN(5), 1+d.IntN(2), pick(d, 300, 1000, 5000)
	y := d.normal(n, p, math.Sqrt(scale))
	var observed, covariance mat.Dense
	observed.Mul(y, d.normal(p, count, 1))
	observed.Add(&observed, d.normal(n, count, math.Sqrt(scale)))
	covariance.Mul(&observed, observed.T())
	covariance.Scale(1/float64(count), &covariance)
	e := d.formula(fmt.Sprintf("(logdet(X + %g*I) + tr(inv(X + %[1]g*I) @ S))/2", scale), map[string]mat.Matrix{"S": &covariance})
	return d.simulation(fmt.Sprintf("a factor model at the scale %g", scale), e, nil, y, 1/math.Sqrt(float64(count)))
}
