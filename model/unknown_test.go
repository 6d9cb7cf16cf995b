package model_test

import (
	"encoding/csv"
	"encoding/json"
	"math"
	"os"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"conewalk/energy"
	"conewalk/model"
	"conewalk/sampler"
)

// ofX is a program's own energy, of which the library knows nothing. It returns E
// and ∇E, or +Inf and nil outside its domain.
type ofX func(x *mat.Dense) (float64, mat.Matrix)

func (f ofX) Eval(grad, y *mat.Dense) float64 {
	value, g := f(times(y, y.T()))
	if g != nil {
		grad.Mul(g, y)
	}
	return value
}

func times(a, b mat.Matrix) *mat.Dense {
	var c mat.Dense
	c.Mul(a, b)
	return &c
}

func entries(n int, at func(i, j int) float64) *mat.Dense {
	m := mat.NewDense(n, n, nil)
	m.Apply(func(i, j int, _ float64) float64 { return at(i, j) }, m)
	return m
}

func delta(i, j int) float64 {
	if i == j {
		return 1
	}
	return 0
}

func readData(t testing.TB, name string) *mat.Dense {
	content, err := os.ReadFile("testdata/" + name + ".csv")
	rows, _ := csv.NewReader(strings.NewReader(string(content))).ReadAll()
	if err != nil || len(rows) == 0 {
		t.Fatal(name, err)
	}
	m := mat.NewDense(len(rows), len(rows[0]), nil)
	m.Apply(func(i, j int, _ float64) float64 {
		v, err := strconv.ParseFloat(rows[i][j], 64)
		if err != nil {
			t.Fatal(err)
		}
		return v
	}, m)
	return m
}

// inverse returns nil unless x is positive definite.
func inverse(x *mat.Dense) (inv *mat.SymDense, logDet float64) {
	var root mat.Cholesky
	if inv = new(mat.SymDense); !(mat.Norm(x, 1) < math.Inf(1)) || !root.Factorize(mat.NewSymDense(x.RawMatrix().Rows, x.RawMatrix().Data)) || root.InverseTo(inv) != nil {
		return nil, 0
	}
	return inv, root.LogDet()
}

// measured is Σ f(k, aₖᵀXaₖ) over the rows of a.
func measured(a, x *mat.Dense, f func(k int, m float64) (value, slope float64)) (total float64, grad *mat.Dense) {
	weighted := times(a, x)
	for k := range a.RawMatrix().Rows {
		value, slope := f(k, mat.Dot(weighted.RowView(k), a.RowView(k)))
		total += value
		for i, v := range a.RawRowView(k) {
			weighted.Set(k, i, slope*v)
		}
	}
	return total, times(a.T(), weighted)
}

func factorLikelihood(s, u *mat.Dense) ofX {
	return func(x *mat.Dense) (float64, mat.Matrix) {
		inv, logDet := inverse(entries(8, func(i, j int) float64 { return x.At(i, j) + delta(i, j)*u.At(i, 0) }))
		if inv == nil {
			return math.Inf(1), nil
		}
		ratio := times(inv, s)
		both := times(ratio, inv)
		return (logDet + mat.Trace(ratio)) / 2, entries(8, func(i, j int) float64 { return (inv.At(i, j) - both.At(i, j)) / 2 })
	}
}

func kernelFit(a, b *mat.Dense) ofX {
	return func(x *mat.Dense) (float64, mat.Matrix) {
		return measured(a, x, func(k int, m float64) (float64, float64) {
			return (m - b.At(k, 0)) * (m - b.At(k, 0)) / 2, m - b.At(k, 0)
		})
	}
}

func densityMatrix(a, b *mat.Dense) ofX {
	return func(x *mat.Dense) (float64, mat.Matrix) {
		tr := mat.Trace(x)
		value, g := measured(a, x, func(k int, m float64) (float64, float64) { return -b.At(k, 0) * math.Log(m/tr), -b.At(k, 0) / m })
		slope := mat.Sum(b)/tr + 400*(tr-1)
		return value + 200*(tr-1)*(tr-1), entries(4, func(i, j int) float64 { return g.At(i, j) + delta(i, j)*slope })
	}
}

func maxCut(c *mat.Dense) ofX {
	return func(x *mat.Dense) (value float64, _ mat.Matrix) {
		n, _ := c.Dims()
		g := mat.NewDense(n, n, nil)
		for i := range n {
			own := x.At(i, i)
			value += (own - 1) * (own - 1)
			slope := 2 * (own - 1)
			for j, weight := range c.RawRowView(i) {
				if weight != 0 {
					weight /= math.Sqrt(own * x.At(j, j))
					value, slope = value-weight*x.At(i, j), slope+weight*x.At(i, j)/own
					g.Set(i, j, -weight)
				}
			}
			g.Set(i, i, g.At(i, i)+slope)
		}
		return value, g
	}
}

var wishartScale = mat.NewDense(3, 3, []float64{2, 0.5, 0, 0.5, 1, -0.3, 0, -0.3, 0.5})

func wishart(k float64) ofX {
	precision, _ := inverse(wishartScale)
	return func(x *mat.Dense) (float64, mat.Matrix) {
		inv, logDet := inverse(x)
		if inv == nil {
			return math.Inf(1), nil
		}
		return mat.Trace(times(precision, x))/2 - k*logDet, entries(3, func(i, j int) float64 { return precision.At(i, j)/2 - k*inv.At(i, j) })
	}
}

func unknownEnergies(t testing.TB) map[string]model.Config {
	return map[string]model.Config{
		"factors": {Energy: factorLikelihood(readData(t, "factors-S"), readData(t, "factors-u")), N: 8, P: 2, Beta: 305},
		"probes":  {Energy: kernelFit(readData(t, "probes-A"), readData(t, "probes-b")), N: 6, P: 2, Beta: 4},
		"state":   {Energy: densityMatrix(readData(t, "state-A"), readData(t, "state-b")), N: 4, P: 2, Beta: 1},
		"maxcut":  {Energy: maxCut(readData(t, "karate-C")), N: 34, P: 3, Beta: 30},
		"wishart": {Energy: wishart(2), N: 3, P: 3, Beta: 1},
	}
}

func TestAnnealingServesAnUnknownEnergy(t *testing.T) {
	configs := unknownEnergies(t)
	for name, want := range map[string]float64{"factors": 0.6561325, "maxcut": -63.48946} {
		minima, err := model.Anneal(t.Context(), configs[name], model.AnnealOptions{Chains: 4, Steps: 1000})
		if err != nil {
			t.Fatal(err)
		}
		for _, m := range minima {
			if math.Abs(m.Energy/want-1) > 2e-7 || m.Reached < 3 {
				t.Errorf("%s, %s: the lowest is %.8g, want %.8g; the chains ended at %v", name, m.Metric, m.Energy, want, m.Energies)
			}
		}
	}
}

// moments are those of the entries of X, row after row.
type moments struct {
	Name     string
	Metric   energy.Metric
	Mean, SD []float64
}

func knownMoments(t *testing.T) (known []moments) {
	if text, err := os.ReadFile("testdata/stan.json"); err != nil || json.Unmarshal(text, &known) != nil {
		t.Fatal("no moments:", err)
	}
	const freedom = 3 + 1 + 2*2
	v := wishartScale
	mean := entries(3, func(i, j int) float64 { return freedom * v.At(i, j) })
	sd := entries(3, func(i, j int) float64 { return math.Sqrt(freedom * (v.At(i, j)*v.At(i, j) + v.At(i, i)*v.At(j, j))) })
	return append(known, moments{"wishart", energy.Embedded, mean.RawMatrix().Data, sd.RawMatrix().Data})
}

// The density matrix has a false minimum, 246 higher, in which a chain would fail this.
func TestHMCHasTheMomentsOfAnUnknownEnergy(t *testing.T) { checkMoments(t, unknownEnergies(t)) }

func checkMoments(t *testing.T, configs map[string]model.Config) {
	for _, want := range knownMoments(t) {
		c := configs[want.Name]
		c.Method, c.Metrics = sampler.HMC, []energy.Metric{want.Metric}
		results, err := model.Run(t.Context(), c, model.Options{Steps: 8000, SkipLaw: true})
		if err != nil {
			t.Fatal(err)
		}
		mean, sd, err := results[0].MeanX()
		if err != nil {
			t.Fatal(err)
		}
		for k, spread := range want.SD {
			if m, s := mean.At(k/c.N, k%c.N), sd.At(k/c.N, k%c.N); math.Abs(m-want.Mean[k]) > 0.1*spread || math.Abs(s/spread-1) > 0.1 {
				t.Errorf("%s, %s: entry %d is %g ± %g, want %g ± %g", want.Name, want.Metric, k, m, s, want.Mean[k], spread)
			}
		}
	}
}

func TestAnUnknownEnergyGetsAVerdict(t *testing.T) {
	if testing.Short() {
		t.Skip("it runs five reference laws")
	}
	for name, c := range unknownEnergies(t) {
		c.Method, c.Metrics = sampler.HMC, []energy.Metric{energy.Embedded}
		if results, err := model.Run(t.Context(), c, model.Options{Steps: 6000}); err != nil || results[0].Verdict != model.Consistent {
			t.Errorf("%s: %+v, %v", name, results[0].Reason, err)
		}
	}
}

// walled is slope·tr X − barrier·log(1 − tr X), and +Inf from tr X = 1 on.
func walled(slope, barrier float64) ofX {
	return func(x *mat.Dense) (float64, mat.Matrix) {
		room := 1 - mat.Trace(x)
		if !(room > 0) {
			return math.Inf(1), nil
		}
		return slope*(1-room) - barrier*math.Log(room), entries(3, func(i, j int) float64 { return delta(i, j) * (slope + barrier/room) })
	}
}

// Under the embedded metric t = tr X has the density t^(N−1)·exp(−βE), with N = 5.
func TestEveryMethodStaysInTheDomain(t *testing.T) {
	for _, wall := range []struct{ slope, barrier float64 }{{0, 1}, {0, 0}, {-5, 0}} {
		var moment, total float64
		for x := 0.0005; x < 1; x += 0.001 {
			density := math.Pow(x, 4) * math.Exp(-wall.slope*x) * math.Pow(1-x, wall.barrier)
			moment, total = moment+x*density, total+density
		}
		for _, method := range sampler.Methods() {
			c := model.Config{Energy: walled(wall.slope, wall.barrier), N: 3, P: 2, Beta: 1, Method: method, Metrics: []energy.Metric{energy.Embedded}}
			results, err := model.Run(t.Context(), c, model.Options{Steps: 30_000, Chains: 2, SkipLaw: true})
			if err != nil {
				t.Fatal(err)
			}
			r := results[0]
			mean, _, err := r.MeanX()
			if err != nil {
				t.Fatal(wall, method, r.Reason, err)
			}
			// The methods without a Metropolis test have a bias at a wall, which is allowed for.
			const sd, bias = 0.16, 0.03 // of t, at most
			allowed := 4 * sd / math.Sqrt(r.ESS)
			if !method.Exact() {
				allowed += bias
			}
			if got := mat.Trace(mean); r.Verdict != model.NoLaw || !(r.ESS > 30 && math.Abs(got-moment/total) < allowed) {
				t.Errorf("%v, %s: the mean trace is %g from an ESS of %.0f, want %g: %s", wall, method, got, r.ESS, moment/total, r.Reason)
			}
		}
	}
}
