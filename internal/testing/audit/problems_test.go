package audit

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"conewalk/energy"
	"conewalk/internal/numeric/number"
	"conewalk/internal/testing/testkit"
	"conewalk/model"
	"conewalk/sampler"
)

// problem is an experiment with one metric, and the way to its true laws.
type problem struct {
	model.Config
	about string
	truth func(g energy.Gibbs) truth
	// simulated, in place of truth, is the factor that the data were made from.
	simulated *mat.Dense
}

type drawer struct {
	*rand.Rand
	t *testing.T
}

func pick[T any](d drawer, choices ...T) T { return choices[d.IntN(len(choices))] }

// between draws a round number, evenly in its logarithm.
func (d drawer) between(low, high float64) float64 {
	return number.Floor(1.2 * low * math.Pow(high/low, d.Float64()))
}

func drawProblem(t *testing.T, index int) problem {
	d := drawer{rand.New(rand.NewPCG(uint64(index), 1)), t}
	scale := d.between(1e-4, 1e4)
	kinds := []func(float64) problem{
		d.oneWell, d.wells, d.barrier, d.warmTarget, d.wells, d.stiffTarget, d.oneWell, d.distances, d.wells, d.completion,
		d.highRank, d.sparseMap, d.maskedCovariance, d.sparseMap, d.maskedCovariance,
		d.powerOfX, d.probes, d.factorModel,
	}
	p := kinds[index%len(kinds)](scale)
	p.Metrics, p.Seed = []energy.Metric{pick(d, energy.Embedded, energy.BuresWasserstein)}, uint64(index)
	p.Method = cmp.Or(p.Method, pick(d, append(sampler.Methods(), sampler.Langevin)...))
	if p.simulated != nil && d.IntN(4) > 0 { // the others seldom reach a verdict there
		p.Method = sampler.HMC
	}
	p.Momentum = sampler.MomentumOf(pick(d, 0, 0.5, 0.9, 0.99))
	job := testkit.Plan(t, p.Config)[0]
	if factor := pick(d, 1.0, 1, 1, 3, 10, 30); factor > 1 {
		p.Dt = testkit.Both(number.Floor(factor * job.Dt))
	}
	if job.Method.Traits().Geometric && d.IntN(8) == 0 {
		p.Curvature = pick(d, sampler.CurvatureOff, sampler.CurvatureFlipped)
	}
	return p
}

// spectral makes a problem of φ(λ) = shape(λ/scale), whose formula is in x.
func (d drawer) spectral(formula string, shape func(x float64) float64, scale, beta float64) problem {
	formula = strings.ReplaceAll(formula, "x", fmt.Sprintf("(l/%g)", scale))
	p := 1 + d.IntN(4)
	return problem{
		Config: model.Config{Energy: testkit.Formula(d.t, formula), N: p + pick(d, 0, 0, 1, 1, 2, 8), P: p, Beta: beta},
		about:  formula,
		truth: func(g energy.Gibbs) truth {
			found, size := spectralTruth(g, func(l float64) float64 { return shape(l / scale) }, scale, d.Rand)
			if size < 5000 {
				d.t.Errorf("the truth is worth only %.0f draws", size)
			}
			return found
		},
	}
}

func (d drawer) oneWell(scale float64) problem {
	beta := d.between(0.3, 30)
	switch d.IntN(4) {
	case 0:
		return d.spectral("x^2/2", func(x float64) float64 { return x * x / 2 }, scale, beta)
	case 1:
		return d.spectral("x*log(x)", func(x float64) float64 { return x * math.Log(x) }, scale, beta)
	case 2:
		return d.spectral("x^4/4 - x^2", func(x float64) float64 { return x*x*x*x/4 - x*x }, scale, beta)
	}
	return d.spectral("abs(x - 1)", func(x float64) float64 { return math.Abs(x - 1) }, scale, beta)
}

func (d drawer) barrier(scale float64) problem {
	beta := d.between(0.5, 10)
	if d.IntN(2) == 0 {
		return d.spectral("x - log(x)", func(x float64) float64 { return x - math.Log(x) }, scale, beta)
	}
	return d.spectral("x^2 + 1/x", func(x float64) float64 { return x*x + 1/x }, scale, beta)
}

func (d drawer) wells(scale float64) problem {
	a, b := pick(d, 2.0, 3, 5, 20), pick(d, 2.0, 3)
	square := func(x float64) float64 { return x * x }
	switch d.IntN(3) {
	case 0: // β makes the barrier from 1 to 30 high
		beta := number.Floor(d.between(1, 30) / square(square((a-1)/2)))
		return d.spectral(fmt.Sprintf("(x-1)^2*(x-%g)^2", a), func(x float64) float64 { return square((x - 1) * (x - a)) }, scale, beta)
	case 1:
		beta := number.Floor(d.between(1, 30) / square(square(math.Log(a)/2)))
		return d.spectral(fmt.Sprintf("log(x)^2*log(x/%g)^2", a), func(x float64) float64 { return square(math.Log(x) * math.Log(x/a)) }, scale, beta)
	}
	beta := number.Floor(d.between(1, 30) / square(0.4*(b-1)*square(b-1)))
	return d.spectral(fmt.Sprintf("(x-1)^2*(x-%g)^2*(x-%g)^2", b, 2*b-1), func(x float64) float64 { return square((x - 1) * (x - b) * (x - 2*b + 1)) }, scale, beta)
}

// entrywise is ‖X − A‖² over the entries of A that are not NaN.
func entrywise(a *mat.SymDense) residual {
	return func(x func(i, j int) float64) (sum float64) {
		for i := range a.SymmetricDim() {
			for j := range i + 1 {
				if gap := x(i, j) - a.At(i, j); !math.IsNaN(gap) {
					sum += gap * gap * float64(1+min(i-j, 1))
				}
			}
		}
		return sum
	}
}

func (d drawer) normal(n, p int, size float64) *mat.Dense {
	y := mat.NewDense(n, p, nil)
	y.Apply(func(int, int, float64) float64 { return size * d.NormFloat64() }, y)
	return y
}

func (d drawer) walked(about string, e energy.Energy, err error, squared residual, start *mat.Dense, beta float64) problem {
	if err != nil {
		d.t.Fatal(err)
	}
	n, p := start.Dims()
	return problem{Config: model.Config{Energy: e, N: n, P: p, Beta: beta}, about: about, truth: func(g energy.Gibbs) truth {
		return observe(d.t, g, squared, walkOnFactors(g, squared, start, d.Rand))
	}}
}

// warmTarget has eigenvalues near the noise, often tied, and sometimes negative.
func (d drawer) warmTarget(scale float64) problem {
	p := 1 + d.IntN(2)
	n := p + d.IntN(3)
	a, values := mat.NewSymDense(n, nil), make([]float64, n)
	for i := range n {
		values[i] = scale * pick(d, 2.0, 1, 1, 1, 0, -0.5)
		a.SetSym(i, i, values[i])
	}
	e, err := energy.NewTarget(a)
	return d.walked(fmt.Sprint("a target of ", values), e, err, entrywise(a), d.normal(n, p, math.Sqrt(scale)), number.Floor(d.between(1, 100)/(scale*scale)))
}

// stiffTarget has rank p, and eigenvalues over up to eight decades.
func (d drawer) stiffTarget(scale float64) problem {
	p := 2 + d.IntN(2)
	n, values := p+d.IntN(3), make([]float64, p)
	floats.LogSpan(values, scale*pick(d, 2, 1e2, 1e5, 1e8), scale)
	var qr mat.QR
	var q mat.Dense
	qr.Factorize(d.normal(n, n, 1))
	qr.QTo(&q)
	a := mat.NewSymDense(n, nil)
	for k, l := range values {
		a.SymRankOne(a, l, q.ColView(k))
	}
	e, err := energy.NewTarget(a)
	if err != nil {
		d.t.Fatal(err)
	}
	return problem{Config: model.Config{Energy: e, N: n, P: p, Beta: number.Floor(1e7 / (scale * scale))}, about: fmt.Sprintf("a target of %.3g", values), truth: func(g energy.Gibbs) truth {
		return observe(d.t, g, entrywise(a), projectNoise(g, a, d.Rand))
	}}
}

func (d drawer) completion(scale float64) problem {
	n, y := 4, d.normal(4, 1+d.IntN(2), math.Sqrt(scale))
	a := mat.NewSymDense(n, nil)
	a.SymOuterK(1, y)
	for range 2 {
		i := 1 + d.IntN(n-1)
		a.SetSym(i, d.IntN(i), math.NaN())
	}
	e, err := energy.NewCompletion(a)
	return d.walked(fmt.Sprintf("a completion at the scale %g", scale), e, err, entrywise(a), y, number.Floor(d.between(1, 20)/(scale*scale)))
}

func (d drawer) distances(scale float64) problem {
	n, p := 4, 1+d.IntN(2)
	points, table := d.normal(n, p, scale), mat.NewSymDense(n, nil)
	for i := range n {
		for j := range i {
			table.SetSym(i, j, floats.Distance(points.RawRowView(i), points.RawRowView(j), 2)*math.Exp(0.1*d.NormFloat64()))
		}
	}
	if d.IntN(2) == 0 {
		table.SetSym(0, 1, math.NaN())
	}
	e, err := energy.NewDistances(table)
	return d.walked(fmt.Sprintf("distances at the scale %g", scale), e, err, func(x func(i, j int) float64) (sum float64) {
		for i := range n {
			sum += x(i, i) / float64(n)
			for j := range i {
				sum += 2 * x(i, j) / float64(n)
				if gap := math.Sqrt(max(x(i, i)+x(j, j)-2*x(i, j), 0)) - table.At(i, j); !math.IsNaN(gap) {
					sum += gap * gap
				}
			}
		}
		return sum
	}, points, number.Floor(d.between(0.5, 8)/(scale*scale)))
}
