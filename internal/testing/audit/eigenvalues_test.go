package audit

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"conewalk/energy"
	"conewalk/internal/law/observable"
	"conewalk/internal/testing/testkit"
	"conewalk/model"
	"conewalk/sampler"
)

// highRank has one well and a rank from 5 to 10, where importance sampling fails.
func (d drawer) highRank(scale float64) problem {
	p, power := 5+d.IntN(6), pick(d, 1.0, 2, 4)
	formula := fmt.Sprintf("(l/%g)^%g", scale, power)
	c := model.Config{Energy: testkit.Formula(d.t, formula), N: p + pick(d, 0, 0, 1, 2, 8), P: p, Beta: d.between(0.3, 30)}
	c.Method = pick(d, "", sampler.Underdamped)
	return problem{Config: c, about: formula, truth: func(g energy.Gibbs) truth { return powerTruth(g, power, scale, d.Rand) }}
}

// powerTruth samples the eigenvalues under φ = (λ/scale)^power, by a random walk on each
// logarithm. Their common scale is drawn exactly, because βΣφ has a gamma law.
func powerTruth(g energy.Gibbs, power, scale float64, random *rand.Rand) truth {
	const draws, sweepsEach, warmUp = 15_000, 8, 200
	own, degree := float64(g.N-g.P+1), float64(g.N*g.P-g.P*(g.P-1)/2)
	bures := g.Metric == energy.BuresWasserstein
	if bures {
		own, degree = own/2, degree/2
	}
	lambda, found := floats.Span(make([]float64, g.P+1), 1, 2)[1:], truth{}
	logDensity := func(i int, l float64) float64 {
		pairs := 1.0
		for j, other := range lambda {
			if j != i && bures {
				pairs /= math.Sqrt(l + other)
			}
			if j != i {
				pairs *= math.Abs(l - other)
			}
		}
		return math.Log(pairs) + own*math.Log(l) - g.Beta*math.Pow(l, power)
	}
	for draw := range warmUp + draws {
		for move := range sweepsEach * g.P {
			i, reach := move%g.P, math.Pow(30, -random.Float64())*2
			if tried := lambda[i] * math.Exp(reach*random.NormFloat64()); math.Log(random.Float64()) < logDensity(i, tried)-logDensity(i, lambda[i]) {
				lambda[i] = tried
			}
		}
		total := distuv.Gamma{Alpha: degree / power, Beta: g.Beta, Src: random}.Rand()
		floats.Scale(math.Pow(total, 1/power)/floats.Norm(lambda, power), lambda)
		if draw >= warmUp {
			found.add(observable.D, scale*floats.Norm(lambda, 2), 1)
			found.add(observable.Largest, scale*slices.Max(lambda), 1)
			found.add(observable.Smallest, scale*slices.Min(lambda), 1)
		}
	}
	return found
}
