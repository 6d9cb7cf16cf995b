package audit

import (
	"math"
	"math/rand/v2"
	"slices"
	"sort"

	"gonum.org/v1/gonum/floats"

	"conewalk/energy"
	"conewalk/internal/law/observable"
)

// spectralTruth weighs independent draws of the eigenvalues, so no barrier can
// hold it back. Each is drawn from a table over log λ, which learns their marginal
// density in a few rounds. It also returns the effective size of the sample.
func spectralTruth(g energy.Gibbs, phi func(float64) float64, scale float64, random *rand.Rand) (truth, float64) {
	const cells, wanted, round, mostRounds = 6000, 4e4, 30_000, 60
	from, width := math.Log(scale)-24, 32.0/cells
	power, bures := float64(g.N-g.P+1), g.Metric == energy.BuresWasserstein
	if bures {
		power /= 2
	}
	single := func(u float64) float64 { return power*u - g.Beta*phi(math.Exp(u)) }

	// The first table mixes flatter copies, tilted as far as the repulsions could.
	broad := make([]float64, cells)
	for _, flatten := range []float64{1, 4, 16} {
		for _, tilt := range []float64{0, float64(g.P-1) / 2, float64(g.P - 1)} {
			copied := make([]float64, cells)
			for i := range copied {
				u := from + (float64(i)+0.5)*width
				copied[i] = (single(u) + tilt*u) / flatten
			}
			total := floats.LogSumExp(copied)
			for i, v := range copied {
				broad[i] += math.Exp(v-total) / 9
			}
		}
	}
	table, lambda, chosen := slices.Clone(broad), make([]float64, g.P), make([]int, g.P)
	found, sum, squares, offset := truth{}, 0.0, 0.0, math.NaN()
	for i := 0; i < mostRounds && !(sum*sum > wanted*squares); i++ {
		learning := i < 3
		cumulative, seen := floats.CumSum(make([]float64, cells), table), make([]float64, cells)
		logWeights, spectra, places := make([]float64, round), make([]float64, 0, round*g.P), make([]int, 0, round*g.P)
		for k := range logWeights {
			pairs := 1.0
			for j := range lambda {
				chosen[j] = min(sort.SearchFloat64s(cumulative, random.Float64()*cumulative[cells-1]), cells-1)
				u := from + (float64(chosen[j])+random.Float64())*width
				lambda[j] = math.Exp(u)
				logWeights[k] += single(u) - math.Log(table[chosen[j]])
				for _, other := range lambda[:j] {
					pairs *= math.Abs(lambda[j] - other)
					if bures {
						pairs /= math.Sqrt(lambda[j] + other)
					}
				}
			}
			logWeights[k] += math.Log(pairs)
			spectra, places = append(spectra, lambda...), append(places, chosen...)
		}
		if i <= 3 {
			offset = slices.Max(logWeights)
		}
		for k, logWeight := range logWeights {
			weight, spectrum := math.Exp(logWeight-offset), spectra[k*g.P:][:g.P]
			if learning {
				for _, cell := range places[k*g.P:][:g.P] {
					for near := max(cell-3, 0); near <= min(cell+3, cells-1); near++ {
						seen[near] += weight
					}
				}
			} else if weight > 1e-7 {
				sum, squares = sum+weight, squares+weight*weight
				found.add(observable.D, floats.Norm(spectrum, 2), weight)
				found.add(observable.Largest, slices.Max(spectrum), weight)
				found.add(observable.Smallest, slices.Min(spectrum), weight)
			}
		}
		if learning {
			floats.AddScaledTo(table, floats.ScaleTo(table, 0.2, broad), 0.8/floats.Sum(seen), seen)
		}
	}
	return found, sum * sum / squares
}
