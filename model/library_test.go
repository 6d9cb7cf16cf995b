package model_test

import (
	"context"
	"errors"
	"math"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"go.uber.org/goleak"
	"gonum.org/v1/gonum/mat"

	"conewalk/energy"
	"conewalk/model"
	"conewalk/sampler"
)

// counted is E = Tr X. It counts its calls, and acts at one of them.
type counted struct {
	calls *atomic.Int64
	at    int64
	act   func()
}

func (e counted) Eval(grad, y *mat.Dense) float64 {
	if e.calls.Add(1) == e.at {
		e.act()
	}
	return trace{math.Inf(1)}.Eval(grad, y)
}

func TestAnEndedContextEndsTheCallsAtOnce(t *testing.T) {
	defer goleak.VerifyNone(t)
	for _, at := range []int64{1, 50, 30_000, 300_000} { // in the plan, the law and the steps
		ctx, cancel := context.WithCancel(t.Context())
		var calls, atCancel atomic.Int64
		e := counted{&calls, at, func() { cancel(); atCancel.Store(calls.Load()) }}
		results, err := model.Run(ctx, model.Config{Energy: e, N: 3, P: 2, Beta: 2, Method: sampler.HMC}, model.Options{Steps: 1e9})
		const goroutines = 2 * 7 // a chain and six reference chains a metric, each of which may have begun a call
		if late := calls.Load() - atCancel.Load(); !errors.Is(err, context.Canceled) || late > goroutines {
			t.Errorf("cancelled at call %d: %d more calls, and the error %v", at, late, err)
		}
		if slices.ContainsFunc(results, func(r model.Result) bool { return r.Verdict == model.Diverged || r.Chains[0].Err != nil }) {
			t.Errorf("cancelled at call %d: the interrupt counts as a divergence", at)
		}
	}
}

func TestSkippingTheLawSparesItsCalls(t *testing.T) {
	const steps, planning = 20_000, 10_000
	var calls atomic.Int64
	var shares []float64
	results, err := model.Run(t.Context(),
		model.Config{Energy: counted{calls: &calls}, N: 3, P: 1, Beta: 2, Metrics: []energy.Metric{energy.BuresWasserstein}},
		model.Options{Steps: steps, SkipLaw: true, Progress: model.ReportFunc(func(share float64) { shares = append(shares, share) })})
	if err != nil || results[0].Verdict != model.NoLaw || calls.Load() > steps+planning {
		t.Fatalf("%d calls, the error %v", calls.Load(), err)
	}
	if !slices.IsSorted(shares) || shares[len(shares)-1] != 1 {
		t.Errorf("the progress was %v", shares)
	}
}

func TestDrawsTellTheirStrides(t *testing.T) {
	results, err := model.Run(t.Context(), model.Config{Energy: energy.Quadratic(), N: 300, P: 2, Beta: 1}, model.Options{Steps: 6000, Thin: 2, SkipLaw: true})
	if err != nil {
		t.Fatal(err)
	}
	draws := results[0].Chains[0]
	if draws.Thin != 2 || draws.FactorThin <= draws.Thin {
		t.Fatalf("the strides are %d and %d", draws.Thin, draws.FactorThin)
	}
	for i, y := range draws.Factors {
		var gram mat.Dense
		gram.Mul(y.T(), y)
		if d := draws.D[int64(i+1)*draws.FactorThin/draws.Thin-1]; math.Abs(mat.Norm(&gram, 2)-d) > 1e-9*d {
			t.Fatalf("factor %d has the norm %g, and its draw %g", i, mat.Norm(&gram, 2), d)
		}
	}
}

func TestEachChainTellsItsError(t *testing.T) {
	c := model.Config{Energy: energy.Quadratic(), N: 5, P: 3, Beta: 0.4, Dt: map[energy.Metric]float64{energy.BuresWasserstein: 1}}
	results, err := model.Run(t.Context(), c, model.Options{Steps: 1000, Chains: 2, SkipLaw: true})
	if err != nil || results[0].Chains[1].Err != nil || !errors.Is(results[1].Chains[1].Err, sampler.ErrNotFinite) {
		t.Errorf("%v, with the chains' errors %v and %v", err, results[0].Chains[1].Err, results[1].Chains[1].Err)
	}
}

func TestAStepForAnUnknownMetricIsRefused(t *testing.T) {
	c := model.Config{Energy: energy.Quadratic(), N: 2, P: 1, Beta: 1, Dt: map[energy.Metric]float64{"BW": 0.1}}
	if _, err := model.Run(t.Context(), c, model.Options{Steps: 10}); err == nil || !strings.Contains(err.Error(), `"BW"`) {
		t.Errorf("got %v", err)
	}
}
