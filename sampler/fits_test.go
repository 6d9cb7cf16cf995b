package sampler

import (
	"encoding/csv"
	"math"
	"os"
	"slices"
	"strconv"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"conewalk/energy"
	"conewalk/internal/numeric/stats"
)

// readMatrix reads a table of testdata with its labels. An empty cell is NaN.
func readMatrix(t testing.TB, name string) *mat.SymDense {
	t.Helper()
	file, err := os.Open("testdata/" + name)
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = file.Close() }()
	rows, err := csv.NewReader(file).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	a := mat.NewSymDense(len(rows)-1, nil)
	for i, row := range rows[1:] {
		for j, cell := range row[1:] {
			v, err := strconv.ParseFloat(cell, 64)
			if err != nil {
				v = math.NaN()
			}
			a.SetSym(i, j, v)
		}
	}
	return a
}

// withSpectrum returns an n×n matrix with random eigenvectors and the given
// eigenvalues, of which the last is repeated as needed.
func withSpectrum(n int, values ...float64) *mat.SymDense {
	var qr mat.QR
	var q mat.Dense
	qr.Factorize(randomDense(n, n, 11))
	qr.QTo(&q)
	values = append(values, slices.Repeat(values[len(values)-1:], n-len(values))...)
	return mat.NewSymDense(n, product(&q, mat.NewDiagDense(n, values), q.T()).RawMatrix().Data)
}

// returns is the covariance of 250 days of n stocks that share eight factors.
func returns(n int) *mat.SymDense {
	const days = 250
	loadings := randomDense(8, n, 12)
	loadings.Apply(func(i, _ int, v float64) float64 { return v / float64(1+i) }, loadings)
	var a mat.SymDense
	a.SymOuterK(1e-4/days, sum(product(randomDense(days, 8, 13), loadings), randomDense(days, n, 14)).T())
	return &a
}

// equicorrelated has the eigenvalue 3.5, and 0.5 five times.
func equicorrelated() *mat.SymDense {
	a := mat.NewSymDense(6, slices.Repeat([]float64{0.5}, 36))
	for i := range 6 {
		a.SetSym(i, i, 1)
	}
	return a
}

func must[E energy.Energy](e E, err error) energy.Energy {
	if err != nil {
		panic(err)
	}
	return e
}

func targetOf(a mat.Symmetric) energy.Energy { return must(energy.NewTarget(a)) }

// fit is a problem with data. A β of 0 is the one that its residual implies.
type fit struct {
	name   string
	energy energy.Energy
	p      int
	beta   float64
}

func (f fit) config(metric energy.Metric) Config {
	traits := energy.TraitsOf(f.energy)
	g := energy.Gibbs{Energy: f.energy, N: traits.Data.Size(), P: f.p, Beta: f.beta, Metric: metric}
	if g.Beta == 0 {
		g.Beta = traits.AutoBeta(f.p).Beta
	}
	return Config{Gibbs: g, Method: HMC, Dt: 1e-3, WarmUp: 600}
}

// start is the best fit, moved a little so that it has full rank.
func (f fit) start() *mat.Dense {
	y := energy.TraitsOf(f.energy).Minima(f.p)[0].Factor
	n, p := y.Dims()
	return sum(y, scaled(1e-6*(1+mat.Norm(y, 2)), randomDense(n, p, 15)))
}

// record holds the draws of a chain after its warm-up.
type record struct {
	d, largest, smallest []float64
	// x[i][j] is entry (i, j) of X, for j ≤ i, in the first rows.
	x         [][][]float64
	gradients float64
}

func run(t testing.TB, chain *Chain, draws int) record {
	t.Helper()
	c := chain.config
	if _, err := chain.Run(make([]float64, c.WarmUp)); err != nil {
		t.Fatal(err)
	}
	r := record{d: make([]float64, draws), x: make([][][]float64, min(c.N, 11))}
	for i := range r.x {
		for range i + 1 {
			r.x[i] = append(r.x[i], make([]float64, draws))
		}
	}
	var lambda []float64
	for k := range draws {
		if _, err := chain.Run(r.d[k : k+1]); err != nil {
			t.Fatal(err)
		}
		lambda = chain.AppendEigenvalues(lambda[:0])
		r.largest, r.smallest = append(r.largest, lambda[0]), append(r.smallest, lambda[c.P-1])
		y := chain.Factor()
		for i, row := range r.x {
			for j := range row {
				row[j][k] = floats.Dot(y.RawRowView(i), y.RawRowView(j))
			}
		}
	}
	r.gradients = float64(draws * max(chain.Progress().Leapfrogs, 1))
	return r
}

func summarize(draws []float64) stats.Summary {
	stream := stats.NewStream(1)
	stream.Add(draws)
	return stats.Summarize(stream)
}

// efficiency returns the ESS a gradient of D, of λp, and of the slowest entry on
// the diagonal of X or in its first column.
func (r record) efficiency() (d, smallest, entry float64) {
	entry = math.Inf(1)
	for i, row := range r.x {
		entry = min(entry, summarize(row[0]).ESS, summarize(row[i]).ESS)
	}
	return summarize(r.d).ESS / r.gradients, summarize(r.smallest).ESS / r.gradients, entry / r.gradients
}

// hardTargets are the scales and shapes that HMC must take in its stride.
func hardTargets(t testing.TB) []fit {
	cars, harman := targetOf(readMatrix(t, "cars-covariance.csv")), targetOf(readMatrix(t, "harman-r.csv"))
	stiff := targetOf(mat.NewDiagDense(5, []float64{1e8, 1e8, 600, 0, 0}))
	return []fit{
		{"cars", cars, 3, 9.456},
		{"ten decades", targetOf(withSpectrum(8, floats.LogSpan(make([]float64, 8), 1e7, 1e-3)...)), 3, 0},
		{"stiff", stiff, 3, 1},
		{"returns", targetOf(returns(95)), 5, 0},
		{"drowned", harman, 3, 1e-3},
		{"half drowned", cars, 5, 0.4},
		{"above the rank", targetOf(withSpectrum(12, 1e6, 4, 0)), 5, 100},
		{"indefinite", targetOf(withSpectrum(5, 3, 1, -0.5, -40, -900)), 4, 50},
		{"negative", targetOf(withSpectrum(6, -5)), 2, 1e4},
		{"n = p", harman, 8, 30},
		{"n = p, drowned", harman, 8, 0.01},
		{"n = p = 1", targetOf(withSpectrum(1, 0.5)), 1, 1},
		{"tied", targetOf(equicorrelated()), 2, 1e6},
		{"all tied", targetOf(withSpectrum(7, 1)), 3, 1e8},
		{"nearly tied", targetOf(withSpectrum(6, 3, 1.004, 1.001, 1, 0.997, 0.9)), 2, 1e6},
		{"tied, and close above", targetOf(withSpectrum(20, 1.05, 1)), 3, 1e6},
	}
}
