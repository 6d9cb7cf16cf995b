package cloud

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"conewalk/energy"
	"conewalk/internal/numeric/avx"
	"conewalk/sampler"
)

// withAndWithoutLanes holds both kinds of members to one test.
func withAndWithoutLanes(t *testing.T, test func(*testing.T)) {
	if avx.On {
		t.Run("lanes", test)
		avx.On = false
		defer func() { avx.On = true }()
	}
	t.Run("chains", test)
}

func bothKinds(tb testing.TB, c sampler.Config, count int) (*lanes, *chains) {
	if !avx.On {
		tb.Skip("this processor has no AVX2")
	}
	start := []float64{4, 3, 2, 1, 0.5}[5-c.P:]
	plain, err := newChains(c, count, func(c sampler.Config) (*sampler.Chain, error) { return sampler.NewAtSpectrum(c, start) })
	if err != nil {
		tb.Fatal(err)
	}
	return newLanes(c, start, count), plain
}

// gapInLaw returns the largest two-sample KS distance over the eigenvalues, in
// units of its noise. Samples of one law pass 2.5 once in 130,000 times.
func gapInLaw(wide *lanes, plain *chains) (gap float64) {
	p := len(wide.batches[0].lambda)
	got, want := make([][]float64, p), make([][]float64, p)
	for _, b := range wide.batches {
		for lane, dead := range b.dead {
			var lambda []float64
			for i := 0; i < p && !dead; i++ {
				lambda = append(lambda, -b.lambda[i][lane])
			}
			slices.Sort(lambda)
			for i, l := range lambda {
				got[i] = append(got[i], -l)
			}
		}
	}
	for _, chain := range plain.alive {
		for i, l := range chain.AppendEigenvalues(nil) {
			want[i] = append(want[i], l)
		}
	}
	for i := range p {
		slices.Sort(got[i])
		slices.Sort(want[i])
		gap = max(gap, stat.KolmogorovSmirnov(got[i], nil, want[i], nil)*math.Sqrt(float64(len(want[i]))/2))
	}
	return gap
}

func TestLanesAgreeWithChainsInLaw(t *testing.T) {
	for i, shape := range [][2]int{{3, 1}, {3, 3}, {4, 3}, {5, 3}, {10, 2}, {9, 4}} {
		for _, metric := range manifolds {
			c := quadratic(metric, shape[0], shape[1], 0.1, 0.02)
			c.Energy = []energy.Energy{energy.Entropy(), energy.Quadratic()}[i%2]
			wide, plain := bothKinds(t, c, 3000)
			wide.step(4)
			plain.step(4)
			if gap := gapInLaw(wide, plain); gap > 2.5 {
				t.Errorf("%+v: KS is %.1f times its noise", c, gap)
			}
			if c.P < 3 || c.N == c.P {
				continue
			}
			c.Curvature = sampler.CurvatureOff
			wrong := newLanes(c, []float64{4, 3, 2, 1, 0.5}[5-c.P:], 3000)
			wrong.step(4)
			if gap := gapInLaw(wrong, plain); gap < 2.5 {
				t.Errorf("%+v: passed without the curvature term, at %.1f", c, gap)
			}
		}
	}
}

func TestLanesDescendAsChainsDo(t *testing.T) {
	for _, metric := range manifolds {
		for _, n := range []int{3, 5, 40} {
			wide, plain := bothKinds(t, quadratic(metric, n, 3, math.Inf(1), 0.1), 3)
			for _, steps := range []int{5, 3000} { // the second reaches the floor under E
				wide.step(steps)
				plain.step(steps)
				if got, want := wide.appendD(nil), plain.appendD(nil); len(got) != 3 || !floats.EqualApprox(floats.DivTo(make([]float64, 3), got, want), []float64{1, 1, 1}, 1e-10) {
					t.Errorf("%s n=%d: D is %v, want %v", metric, n, got, want)
				}
			}
		}
	}
}

// BenchmarkStep reports the time of one step of one member.
func BenchmarkStep(b *testing.B) {
	const count, steps = 2048, 8
	for _, metric := range manifolds {
		for _, shape := range [][2]int{{5, 3}, {10, 2}, {8, 4}, {20, 5}} {
			for kind, name := range []string{"lanes", "chains"} {
				b.Run(fmt.Sprintf("%s/n=%d,p=%d/%s", metric, shape[0], shape[1], name), func(b *testing.B) {
					wide, plain := bothKinds(b, quadratic(metric, shape[0], shape[1], 0.4, 1e-3), count)
					m := []members{wide, plain}[kind]
					b.ResetTimer()
					for left := b.N; left > 0; left -= count * steps {
						m.step(steps)
					}
				})
			}
		}
	}
}
