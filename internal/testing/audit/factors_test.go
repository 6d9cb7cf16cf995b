package audit

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"conewalk/energy"
	"conewalk/internal/law/observable"
	"conewalk/sampler"
)

// residual is D² as a function of the entries of X.
type residual func(x func(i, j int) float64) float64

func (r residual) at(y *mat.Dense) float64 {
	return r(func(i, j int) float64 { return floats.Dot(y.RawRowView(i), y.RawRowView(j)) })
}

// walkOnFactors is random-walk Metropolis on Y for a rank up to 2. Beside small
// moves of one row it reflects a row, which unfolds a map, and turns two rows into
// each other, which frees a tie.
func walkOnFactors(g energy.Gibbs, squared residual, start *mat.Dense, random *rand.Rand) (draws []*mat.Dense) {
	const count, sweepsEach, warmUp = 12_000, 24, 400
	logDensity := func(y *mat.Dense) float64 {
		var a, b, c float64 // YᵀY
		for i := range g.N {
			row := y.RawRowView(i)
			a, b, c = a+row[0]*row[0], b+row[0]*row[g.P-1], c+row[g.P-1]*row[g.P-1]
		}
		volume := 0.0
		switch embedded := g.Metric == energy.Embedded; {
		case embedded && g.P == 1:
			volume = float64(g.N) / 2 * math.Log(a)
		case embedded:
			volume = float64(g.N-1) / 2 * math.Log(a*c-b*b)
		case g.P == 2:
			volume = -math.Log(a+c) / 2
		}
		return volume - g.Beta*squared.at(y)/2
	}
	y, tried := mat.DenseCopyOf(start), mat.DenseCopyOf(start)
	current, reach := logDensity(y), mat.Norm(y, 2)/10
	for sweep := range (warmUp + count) * sweepsEach {
		for move := range g.N + 1 {
			tried.Copy(y)
			row, other := tried.RawRowView(random.IntN(g.N)), tried.RawRowView(random.IntN(g.N))
			sin, cos := math.Sincos(2 * math.Pi * random.Float64())
			switch {
			case move < g.N:
				for k := range row {
					row[k] += reach * random.NormFloat64()
				}
			case &row[0] != &other[0]:
				for k := range row {
					row[k], other[k] = cos*row[k]+sin*other[k], cos*other[k]-sin*row[k]
				}
			case g.P == 1:
				row[0] = -row[0]
			default:
				row[0], row[1] = cos*row[0]+sin*row[1], sin*row[0]-cos*row[1]
			}
			proposed := logDensity(tried)
			accepted := math.Log(random.Float64()) < proposed-current
			if accepted {
				y, tried, current = tried, y, proposed
			}
			if sweep < warmUp*sweepsEach && move < g.N {
				reach *= map[bool]float64{true: 1.006, false: 0.996}[accepted]
			}
		}
		if sweep >= warmUp*sweepsEach && sweep%sweepsEach == 0 {
			draws = append(draws, mat.DenseCopyOf(y))
		}
	}
	return draws
}

// projectNoise draws the rank-p part of A plus symmetric noise. That is the law
// under both metrics if A has rank p, and eigenvalues far above the noise.
func projectNoise(g energy.Gibbs, a *mat.SymDense, random *rand.Rand) (draws []*mat.Dense) {
	const count = 12_000
	noisy := mat.NewSymDense(g.N, nil)
	var eigen mat.EigenSym
	var vectors mat.Dense
	for range count {
		for i := range g.N {
			noisy.SetSym(i, i, a.At(i, i)+random.NormFloat64()/math.Sqrt(g.Beta))
			for j := range i {
				noisy.SetSym(i, j, a.At(i, j)+random.NormFloat64()/math.Sqrt(2*g.Beta))
			}
		}
		eigen.Factorize(noisy, true)
		eigen.VectorsTo(&vectors)
		values, y := eigen.Values(nil), mat.NewDense(g.N, g.P, nil)
		y.Apply(func(i, k int, _ float64) float64 { return vectors.At(i, g.N-1-k) * math.Sqrt(values[g.N-1-k]) }, y)
		draws = append(draws, y)
	}
	return draws
}

// observe turns draws of Y into a truth. It takes only the definition of the
// direction from the product.
func observe(t *testing.T, g energy.Gibbs, squared residual, draws []*mat.Dense) truth {
	found, compass := truth{}, observable.NewCompass(g.N, g.P)
	var svd mat.SVD
	for _, y := range draws {
		svd.Factorize(y, mat.SVDNone)
		singular := svd.Values(nil)
		found.add(observable.D, math.Sqrt(squared.at(y)), 1)
		found.add(observable.Largest, singular[0]*singular[0], 1)
		found.add(observable.Smallest, singular[g.P-1]*singular[g.P-1], 1)
		g.Metric = energy.BuresWasserstein // whose chain holds Y as it is
		chain, err := sampler.New(sampler.Config{Gibbs: g, Dt: 1}, y)
		if err != nil {
			t.Fatal(err)
		}
		found.add(observable.Direction, compass.Read(chain.WorkingFactor), 1)
	}
	return found
}
