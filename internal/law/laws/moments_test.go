package laws

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"conewalk/theory"
)

func TestMomentsAreThoseOfTheCDF(t *testing.T) {
	for name, c := range map[string]struct {
		cdf  func(float64) float64
		want Moments
	}{
		"exponential": {distuv.Exponential{Rate: 1e-3}.CDF, Moments{1e3, 1e3, 9}},
		"narrow":      {distuv.Normal{Mu: 1e6, Sigma: 1}.CDF, Moments{1e6, 1, 3}},
		"two wells": {
			func(x float64) float64 {
				return (distuv.Normal{Mu: 1, Sigma: 1e-3}.CDF(x) + distuv.Normal{Mu: 21, Sigma: 1e-3}.CDF(x)) / 2
			},
			Moments{11, 10, 1},
		},
	} {
		// The tails' check must not be swayed at the narrowest band of a long run.
		got := momentsOf(theory.Law{CDF: c.cdf})
		if math.Abs(got.Mean-c.want.Mean) > 3e-3*c.want.SD || math.Abs(got.SD/c.want.SD-1) > 3e-3 || math.Abs(got.Kurtosis/c.want.Kurtosis-1) > 0.02 {
			t.Errorf("%s: %+v", name, got)
		}
	}
	if got := momentsOf(theory.Law{CDF: distuv.Pareto{Xm: 1, Alpha: 1.5}.CDF}); got != (Moments{}) {
		t.Errorf("a law without a variance has the moments %+v", got)
	}
}

func TestAFarWellDoesNotMakeMomentsDear(t *testing.T) {
	const far, share = 1e6, 1e-4
	calls := 0
	got := momentsOf(theory.Law{CDF: func(x float64) float64 {
		calls++
		return share*min(max(x/far, 0), 1) + (1-share)*distuv.Normal{Mu: far, Sigma: 1}.CDF(x)
	}})
	if want := far * math.Sqrt(share/3); calls > 20_000 || math.Abs(got.SD/want-1) > 3e-3 {
		t.Errorf("%d calls gave an SD of %g, for %g", calls, got.SD, want)
	}
}
