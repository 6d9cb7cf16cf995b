package stats

import (
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"sort"
	"testing"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
)

var marginal = distuv.Normal{Mu: 10, Sigma: 1}

// ar1 returns a stationary series with the given lag-one correlation.
func ar1(phi float64, n int, seed uint64) []float64 {
	random := rand.New(rand.NewPCG(seed, 9))
	xs, x := make([]float64, n), random.NormFloat64()
	for i := range xs {
		x = phi*x + math.Sqrt(1-phi*phi)*random.NormFloat64()
		xs[i] = marginal.Mu + x
	}
	return xs
}

func streamOf(xs []float64, chains int) *Stream {
	s := NewStream(chains)
	s.Add(xs)
	return s
}

func TestESSMatchesAR1Theory(t *testing.T) {
	const n, seeds = 300_000, 12
	for _, phi := range []float64{-0.6, -0.3, 0, 0.5, 0.9, 0.99} {
		for _, chains := range []int{1, 4} {
			var ratios []float64
			for seed := range seeds {
				var streams []*Stream
				for c := range chains {
					streams = append(streams, streamOf(ar1(phi, n/chains, uint64(10*seed+c)), chains))
				}
				ratios = append(ratios, Summarize(streams...).ESS/(n*(1-phi)/(1+phi)))
			}
			// One estimate has a relative error near √(12/ESS) (Madras and Sokal), where
			// the blocks bound the ESS. Geyer's truncation errs low by a few percent.
			noise := math.Sqrt(12 / min(n*(1-phi)/(1+phi), blockBudget/4))
			mean, sd := stat.MeanStdDev(ratios, nil)
			if margin := 4 * noise / math.Sqrt(seeds); mean > 1+margin || mean < 0.97-margin {
				t.Errorf("φ = %g, %d chains: ESS is %.3f ± %.3f of the theory", phi, chains, mean, sd)
			}
		}
	}
}

func TestBandHoldsItsLevelAndHasPower(t *testing.T) {
	const seeds = 200
	for _, c := range []struct {
		phi float64
		n   int
	}{{0.98, 15_000}, {0.9, 20_000}, {-0.5, 1000}} {
		alarms, caught := 0, 0
		for seed := range uint64(seeds) {
			stream := streamOf(ar1(c.phi, c.n, seed), 1)
			s := Summarize(stream)
			band := Band(0.01, s, stream)
			shifted := distuv.Normal{Mu: marginal.Mu + 6/math.Sqrt(min(s.ESS, float64(c.n))), Sigma: 1}
			if s.ECDF.KS(marginal.CDF) > band {
				alarms++
			}
			if s.ECDF.KS(shifted.CDF) > band || math.IsNaN(band) {
				caught++
			}
		}
		t.Logf("%+v: %d false alarms, %d shifts caught", c, alarms, caught)
		// At a true rate of 1.5%, more than 9 in 200 has probability 0.001.
		if alarms > 9 || caught < 0.9*seeds {
			t.Errorf("%+v: %d false alarms and %d shifts caught in %d", c, alarms, caught, seeds)
		}
	}
}

func TestTooLittleIsUnknown(t *testing.T) {
	for n := range 5 {
		stream := streamOf(ar1(0, n, 1), 1)
		if s := Summarize(stream); !math.IsNaN(s.ESS) || !math.IsNaN(Band(0.01, s, stream)) || s.Draws != int64(n) {
			t.Errorf("%d draws: %+v", n, s)
		}
	}
	for _, value := range []float64{0, 0.1, 1e100} {
		if s := Summarize(streamOf(slices.Repeat([]float64{value}, 9999), 1)); !s.Constant || !math.IsNaN(s.ESS) {
			t.Errorf("the constant %g has ESS %g", value, s.ESS)
		}
	}
}

func TestRHatSeesChainsThatDisagree(t *testing.T) {
	a, b := ar1(0.5, 5000, 1), ar1(0.5, 5000, 2)
	if s := Summarize(streamOf(a, 2), streamOf(b, 2)); s.RHat > 1.01 {
		t.Errorf("agreeing chains have R-hat %g", s.RHat)
	}
	for i := range b {
		b[i] += 2
	}
	// The four half-chain means have variance 4/3, and each half has variance 1.
	if s := Summarize(streamOf(a, 2), streamOf(b, 2)); math.Abs(s.RHat-math.Sqrt(1+4.0/3)) > 0.1 || s.ESS > 20 {
		t.Errorf("separate chains have R-hat %g and ESS %g", s.RHat, s.ESS)
	}
	if s := Summarize(streamOf(slices.Concat(a, b), 1)); s.RHat < 1.5 {
		t.Errorf("a chain that jumps has R-hat %g", s.RHat)
	}
}

func TestSummaryIsExactOnWhatIsKept(t *testing.T) {
	xs := ar1(0.7, 100_003, 4)
	xs[0], xs[50_000] = 1e30, 1e4 // a far start and an outlier
	stream, random := NewStream(1), rand.New(rand.NewPCG(1, 1))
	var gone int64
	for done := 0; done < len(xs); {
		next := min(len(xs), done+random.IntN(900))
		stream.Add(xs[done:next])
		done, gone = next, stream.Forget(int64(next/6))
	}
	kept := slices.Sorted(slices.Values(xs[gone:]))
	s := Summarize(stream)
	mean, sd := stat.MeanStdDev(kept, nil)
	if share := float64(gone) / float64(len(xs)); share < 1.0/6-1e-4 || share > 0.18 || s.Draws != int64(len(kept)) ||
		math.Abs(s.Mean-mean) > 1e-10 || math.Abs(s.SD-sd) > 1e-9 {
		t.Errorf("left out %d: mean %g (%g), sd %g (%g)", gone, s.Mean, mean, s.SD, sd)
	}
	for i, edge := range s.ECDF.edges {
		if want := float64(sort.SearchFloat64s(kept, edge)) / float64(len(kept)); s.ECDF.below[i] != want {
			t.Fatalf("ECDF(%g) = %g, want %g", edge, s.ECDF.below[i], want)
		}
	}
	if inBulk := sort.SearchFloat64s(s.ECDF.edges, 13) - sort.SearchFloat64s(s.ECDF.edges, 7); inBulk < 100 {
		t.Errorf("only %d bins cover the bulk", inBulk)
	}
}

func TestChunksDoNotMatterAndMemoryIsBounded(t *testing.T) {
	xs := ar1(0.9, 500_000, 5)
	chunked := NewStream(1)
	for part := range slices.Chunk(xs, 777) {
		chunked.Add(part)
	}
	if !reflect.DeepEqual(Summarize(chunked), Summarize(streamOf(xs, 1))) {
		t.Error("the summary depends on the chunks")
	}
	if len(chunked.batches) > batchBudget || cap(chunked.blocks) > blockBudget {
		t.Error("the stream outgrew its budget")
	}
}

func TestExpectMatchesThePlainMean(t *testing.T) {
	xs := ar1(0.5, 100_000, 6)
	f := func(x float64) float64 { return math.Exp(-x / 2) }
	values := make([]float64, len(xs))
	for i, x := range xs {
		values[i] = f(x)
	}
	stream := streamOf(xs, 1)
	mean, standardError := Expect(f, Summarize(stream), stream)
	want, sd := stat.MeanStdDev(values, nil)
	// τ is about 3, and an error from 32 groups is itself uncertain by 13%.
	if ratio := standardError / (sd * math.Sqrt(3.0/100_000)); math.Abs(mean/want-1) > 1e-4 || math.Abs(ratio-1) > 0.4 {
		t.Errorf("mean %g, want %g; the error is %g of the theory", mean, want, ratio)
	}
}

func TestTraceKeepsSpikesAndCorrelations(t *testing.T) {
	const phi = 0.99
	xs := ar1(phi, 400_000, 7)
	xs[1234] = 99
	var trace Trace
	for part := range slices.Chunk(xs, 333) {
		trace.Add(part)
	}
	if spans, each := trace.Envelope(); spans[1234/each].High != 99 || len(spans) > maxSpans {
		t.Error("the envelope lost the spike")
	}
	if !slices.Equal(trace.Latest(50), xs[len(xs)-50:]) {
		t.Error("the latest values are wrong")
	}
	const tau = (1 + phi) / (1 - phi)
	rho, stride := trace.Autocorrelation(tau, 300_000)
	for lag, got := range rho {
		if want := math.Pow(phi, float64(int64(lag)*stride)); math.Abs(got-want) > 4*math.Sqrt(tau/2/float64(ringLength*stride)) {
			t.Errorf("ρ(%d) = %g, want %g", int64(lag)*stride, got, want)
		}
	}
	if float64(int64(len(rho))*stride) < 2*tau {
		t.Errorf("only %d lags of %d", len(rho), stride)
	}
}
