package sampler

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"os"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distuv"

	"conewalk/energy"
	"conewalk/internal/numeric/gauss"
	"conewalk/internal/numeric/linalg"
)

// checkCDF compares the share of draws up to a value with what it should be.
func checkCDF(draws []float64, at, want float64) error {
	below := make([]float64, len(draws))
	for i, d := range draws {
		if d <= at {
			below[i] = 1
		}
	}
	s := summarize(below)
	if !(s.ESS > 300 && math.Abs(s.Mean-want) < 4.5*math.Sqrt(want*(1-want)/s.ESS)) {
		return fmt.Errorf("P(D ≤ %.5g) is %.4f from an ESS of %.0f, want %g", at, s.Mean, s.ESS, want)
	}
	return nil
}

func checkChiSquared(d []float64, beta, freedom float64) (err error) {
	for _, level := range []float64{0.05, 0.5, 0.95} {
		err = errors.Join(err, checkCDF(d, math.Sqrt(distuv.ChiSquared{K: freedom}.Quantile(level)/beta), level))
	}
	return err
}

// checkMean compares the mean of draws with a value that has the given error itself.
func checkMean(name string, draws []float64, want, ownError float64) error {
	s := summarize(draws)
	if se := math.Hypot(s.SD/math.Sqrt(s.ESS), ownError); !(s.ESS > 300 && math.Abs(s.Mean-want) < 4.5*se) {
		return fmt.Errorf("the mean of %s is %.6g ± %.2g from an ESS of %.0f, want %.6g", name, s.Mean, se, s.ESS, want)
	}
	return nil
}

func dropJacobian(chain *Chain) *Chain {
	k := chain.kernel.(*hamiltonian)
	clear(k.powers)
	_ = k.evaluate()
	return chain
}

type stanCase struct {
	File, Kind       string
	P                int
	Beta, Mean, MCSE float64
	Metric           energy.Metric
	CDF, At          []float64
	MeanX, SDX       [][]float64
}

func (s stanCase) check(r record) error {
	err := checkMean("D", r.d, s.Mean, s.MCSE)
	for i, at := range s.At {
		err = errors.Join(err, checkCDF(r.d, at, s.CDF[i]))
	}
	for i := range s.MeanX {
		for j, draws := range r.x[i] {
			got, mean, sd := summarize(draws), s.MeanX[i][j], s.SDX[i][j]
			if !(math.Abs(got.Mean-mean) < 0.1*sd && math.Abs(got.SD/sd-1) < 0.1) {
				err = errors.Join(err, fmt.Errorf("X(%d,%d) is %g ± %g, want %g ± %g", i+1, j+1, got.Mean, got.SD, mean, sd))
			}
		}
	}
	return err
}

func TestHMCAgreesWithStan(t *testing.T) {
	var cases []stanCase
	text, err := os.ReadFile("testdata/stan.json")
	if err := errors.Join(err, json.Unmarshal(text, &cases)); err != nil || len(cases) == 0 {
		t.Fatal("no cases:", err)
	}
	for _, s := range cases {
		a := readMatrix(t, s.File)
		f := fit{p: s.P, beta: s.Beta}
		switch s.Kind {
		case "completion":
			f.energy = must(energy.NewCompletion(a))
		case "distances":
			f.energy = must(energy.NewDistances(a))
		default:
			f.energy = targetOf(a)
		}
		if err := s.check(run(t, mustNew(t, f.config(s.Metric), f.start()), 12_000)); err != nil {
			t.Errorf("%s, %s: %v", s.File, s.Metric, err)
		}
	}
}

// At A = 0 the fit is the quadratic energy, whose law is known. It is also where
// the coordinates are at their worst, and where their Jacobian matters most.
func TestHMCHasTheLawOfAZeroTargetOnlyWithTheJacobian(t *testing.T) {
	for _, shape := range [][2]int{{2, 2}, {5, 3}, {4, 4}, {9, 5}} {
		zero := mat.NewSymDense(shape[0], nil)
		for _, e := range []energy.Energy{targetOf(zero), must(energy.NewCompletion(zero))} {
			for i, metric := range manifolds {
				c, start := fit{energy: e, p: shape[1], beta: 0.4}.config(metric), randomDense(shape[0], shape[1], 1)
				freedom := float64(c.Dimension()) / float64(1+i)
				if err := checkChiSquared(run(t, mustNew(t, c, start), 4000).d, c.Beta, freedom); err != nil {
					t.Errorf("%v %v, %s: %v", e, shape, metric, err)
				}
				if c.P == 3 && checkChiSquared(run(t, dropJacobian(mustNew(t, c, start)), 4000).d, c.Beta, freedom) == nil {
					t.Errorf("%v %v, %s: the test passes without the Jacobian", e, shape, metric)
				}
			}
		}
	}
}

func TestHMCHasTheLawOfASharpTarget(t *testing.T) {
	f := fit{energy: targetOf(withSpectrum(6, 2e8, 1e8, 1e4, 0)), p: 3, beta: 0.4}
	for _, metric := range manifolds {
		c := f.config(metric)
		if err := checkChiSquared(run(t, mustNew(t, c, f.start()), 5000).d, c.Beta, float64(c.Dimension())); err != nil {
			t.Errorf("%s: %v", metric, err)
		}
	}
}

// The reference runs on Y, with no triangular factor, rotations or eigenbasis.
func TestHMCAgreesWithThePlainFactor(t *testing.T) {
	f := fit{energy: targetOf(withSpectrum(5, 3, 1.2, 1, 0.7, -1)), p: 3, beta: 3}
	for _, metric := range manifolds {
		c := f.config(metric)
		own := c
		own.Energy = struct{ energy.Energy }{c.Energy}
		plain, y := mustNew(t, own, f.start()), linalg.NewTall(c.N, c.P)
		y.Load(f.start())
		plain.kernel, _ = newFactorHMC(own, y, true)
		want := run(t, plain, 10_000)
		check := func(r record) (err error) {
			compare := func(name string, got, want []float64) {
				s := summarize(want)
				err = errors.Join(err, checkMean(name, got, s.Mean, s.SD/math.Sqrt(s.ESS)))
			}
			compare("λ1", r.largest, want.largest)
			compare("λp", r.smallest, want.smallest)
			for i, row := range r.x {
				for j, draws := range row {
					compare(fmt.Sprintf("X(%d,%d)", i+1, j+1), draws, want.x[i][j])
				}
			}
			return err
		}
		if err := check(run(t, mustNew(t, c, f.start()), 10_000)); err != nil {
			t.Errorf("%s: %v", metric, err)
		}
		if check(run(t, dropJacobian(mustNew(t, c, f.start())), 10_000)) == nil {
			t.Errorf("%s: the test passes without the Jacobian", metric)
		}
	}
}

func TestHMCTurnsFreelyAmongTiedEigenvalues(t *testing.T) {
	f := fit{energy: targetOf(equicorrelated()), p: 2, beta: 1e6}
	check := func(chain *Chain) (err error) {
		for i, row := range run(t, chain, 3000).x {
			err = errors.Join(err, checkMean("a diagonal entry", row[i], 2.0/3, 0))
		}
		return err
	}
	for _, metric := range manifolds {
		if err := check(mustNew(t, f.config(metric), f.start())); err != nil {
			t.Errorf("%s: %v", metric, err)
		}
		still := mustNew(t, f.config(metric), f.start())
		still.kernel.(*hamiltonian).ties.partners = nil
		if check(still) == nil {
			t.Errorf("%s: the test passes without the turns", metric)
		}
	}
}

func TestTheAngleOfATurnHasItsLaw(t *testing.T) {
	random := gauss.New(1, 1)
	for _, kappa := range []float64{0, 0.3, 2, 10, 1e4} {
		var moment, total float64
		for theta := 0.0; theta < math.Pi; theta += math.Pi / 2048 {
			square := math.Sin(theta) * math.Sin(theta)
			moment, total = moment+square*math.Exp(-kappa*square), total+math.Exp(-kappa*square)
		}
		squares := make([]float64, 40_000)
		for i := range squares {
			x, y := drawBingham(kappa, &random)
			squares[i] = y * y / (x*x + y*y)
		}
		if err := checkMean("sin²θ", squares, moment/total, 0); err != nil {
			t.Errorf("κ = %g: %v", kappa, err)
		}
	}
}

// Each problem starts once from far outside its law and once from far inside, in
// a random direction, and the two runs must agree.
func TestHMCMixesAtEveryScaleFromAnyStart(t *testing.T) {
	for i, f := range hardTargets(t) {
		c := f.config(manifolds[i%2])
		c.WarmUp = 500
		var runs []record
		for _, size := range []float64{1e3, 1e-6} {
			c.Stream++
			r := run(t, mustNew(t, c, scaled(size*mat.Norm(f.start(), 2), randomDense(c.N, c.P, 2))), 2000)
			if d, smallest, entry := r.efficiency(); !(min(d, smallest, entry) >= 0.03) {
				t.Errorf("%s from %g: ESS a gradient of D %.3f, of λp %.3f, of X %.3f", f.name, size, d, smallest, entry)
			}
			runs = append(runs, r)
		}
		s := summarize(runs[1].d)
		if err := checkMean("D", runs[0].d, s.Mean, s.SD/math.Sqrt(s.ESS)); err != nil {
			t.Errorf("%s: %v", f.name, err)
		}
	}
}

func TestHMCMixesAlongHolesAndMaps(t *testing.T) {
	cars, cities := readMatrix(t, "cars-covariance.csv"), must(energy.NewDistances(readMatrix(t, "us-cities.csv")))
	cars.SetSym(0, 1, math.NaN())
	cars.SetSym(4, 7, math.NaN())
	for i, f := range []fit{
		{"cars with holes", must(energy.NewCompletion(cars)), 3, 9},
		{"cities", cities, 2, 0.02},
		{"cities with two spare dimensions", cities, 4, 10},
	} {
		r := run(t, mustNew(t, f.config(manifolds[i%2]), f.start()), 2000)
		if d, smallest, entry := r.efficiency(); !(min(d, smallest, entry) >= 0.03) {
			t.Errorf("%s: ESS a gradient of D %.3f, of λp %.3f, of X %.3f", f.name, d, smallest, entry)
		}
	}
}

// This start has full rank, but no weight at all on A's leading eigenvectors.
func TestHMCLeavesThePoleOfItsCoordinates(t *testing.T) {
	f := fit{energy: targetOf(mat.NewDiagDense(4, []float64{9, 5, 0, 0})), p: 2, beta: 1e4}
	c := f.config(energy.Embedded)
	r := run(t, mustNew(t, c, mat.NewDense(4, 2, []float64{0, 0, 0, 0, 1, 0, 0, 1})), 3000)
	if err := checkChiSquared(r.d, c.Beta, float64(c.Dimension())); err != nil {
		t.Error(err)
	}
}

func TestTriangularHMCAllocatesNothingAndStopsAdapting(t *testing.T) {
	holes := readMatrix(t, "holes-harman.csv")
	for _, f := range []fit{{"holes", must(energy.NewCompletion(holes)), 2, 200}, {"tied", targetOf(equicorrelated()), 4, 1e6}} {
		for _, warmUp := range []int{0, 1, 3, 400} {
			c := f.config(energy.BuresWasserstein)
			c.WarmUp = warmUp
			chain, d := mustNew(t, c, f.start()), make([]float64, 100)
			if allocs := testing.AllocsPerRun(3, func() { _, _ = chain.Run(d) }); allocs > 0 {
				t.Errorf("%s: %g allocations", f.name, allocs)
			}
			tuned := chain.Progress()
			_, err := chain.Run(d)
			if later := chain.Progress(); err != nil || later.Dt != tuned.Dt || later.Leapfrogs != tuned.Leapfrogs || warmUp == 400 && later.Accepted < tuned.Accepted+60 {
				t.Errorf("%s: after a warm-up of %d %+v, later %+v, %v", f.name, warmUp, tuned, later, err)
			}
		}
	}
}

// BenchmarkHMC reports effective draws of D, after the warm-up.
func BenchmarkHMC(b *testing.B) {
	for _, f := range append(hardTargets(b)[:4], fit{"returns100", targetOf(returns(100)), 5, 0}) {
		for _, metric := range manifolds {
			b.Run(fmt.Sprintf("%s/%s", f.name, metric), func(b *testing.B) {
				c := f.config(metric)
				chain, d := mustNew(b, c, f.start()), make([]float64, b.N)
				_, _ = chain.Run(make([]float64, c.WarmUp))
				b.ResetTimer()
				if _, err := chain.Run(d); err != nil {
					b.Fatal(err)
				}
				b.StopTimer()
				ess := summarize(d).ESS
				b.ReportMetric(ess/float64(b.N*chain.Progress().Leapfrogs), "ESS/gradient")
				b.ReportMetric(ess/b.Elapsed().Seconds(), "ESS/s")
			})
		}
	}
}
