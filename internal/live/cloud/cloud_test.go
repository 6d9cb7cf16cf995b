package cloud_test

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"conewalk/internal/input/setting"
	"conewalk/internal/law/laws"
	"conewalk/internal/live/cloud"
)

func order(t *testing.T, values setting.Values, steps int64) cloud.Order {
	t.Helper()
	setup, err := setting.Build(values)
	if err != nil {
		t.Fatal(err)
	}
	o := cloud.Order{Jobs: setup.Jobs, Steps: steps}
	for _, job := range setup.Jobs {
		o.Laws = append(o.Laws, laws.Find(t.Context(), job.Gibbs, laws.Goal{Enough: laws.Law.Known}))
	}
	return o
}

// Under the flat metric X is an Ornstein-Uhlenbeck process, so D² over its
// variance is a noncentral χ² at every time: a Poisson mixture of central ones.
func TestTheCloudSolvesTheFokkerPlanckEquation(t *testing.T) {
	const beta, dt, dimension, startSquared = 0.4, 0.002, 25, 3 * 8 * 8
	lawAt := func(time float64) func(float64) float64 {
		variance := -math.Expm1(-2*time) / beta
		mixture := distuv.Poisson{Lambda: startSquared * math.Exp(-2*time) / variance / 2}
		return func(d float64) (p float64) {
			for k := max(math.Floor(mixture.Lambda-6*mixture.StdDev()), 0); k < mixture.Lambda+6*mixture.StdDev()+6; k++ {
				p += mixture.Prob(k) * distuv.ChiSquared{K: dimension + 2*k}.CDF(d*d/variance)
			}
			return p
		}
	}
	f, o := new(cloud.Set), order(t, setting.Values{setting.Metric: "flat", setting.Start: "8", setting.Dt: "0.002"}, 150)
	for range 3 {
		frame := f.Advance(t.Context(), o)
		c, time := frame.Clouds[0], dt*float64(frame.Steps)
		right, late := cloud.Distance(c.D, lawAt(time)), cloud.Distance(c.D, lawAt(1.2*time))
		if right > c.Noise || late < c.Noise || c.Arrived {
			t.Errorf("at time %g KS is %g from that time's law and %g from a later one, with the noise %g", time, right, late, c.Noise)
		}
	}
}

func TestTheSameCloudFlowsToEachNewLaw(t *testing.T) {
	f, values := new(cloud.Set), setting.Values{setting.Dt: "e=0.01,bw=0.001"}
	before := f.Advance(t.Context(), order(t, values, 0))
	if e, bw := before.Clouds[0].D, before.Clouds[1].D; before.Count < 2000 || e[0] != e[len(e)-1] || math.Abs(e[0]-bw[len(bw)-1]) > 1e-9 {
		t.Fatalf("%d chains start at D = %g and %g", before.Count, e[0], bw[0])
	}
	for _, beta := range []string{"0.4", "1"} {
		values[setting.Beta] = beta
		first := f.Advance(t.Context(), order(t, values, 0))
		last := f.Advance(t.Context(), order(t, values, 400))
		for i, c := range last.Clouds {
			if from := first.Clouds[i]; !slices.Equal(from.D, before.Clouds[i].D) || from.KS < 0.5 || from.Arrived || !c.Arrived {
				t.Errorf("β %s, %s: KS goes from %g to %g, with the noise %g", beta, c.Job.Metric, from.KS, c.KS, c.Noise)
			}
		}
		before = last
	}
}

func TestAWrongSamplerDoesNotArrive(t *testing.T) {
	c := new(cloud.Set).Advance(t.Context(), order(t, setting.Values{setting.Metric: "bw", setting.Curvature: "off"}, 400)).Clouds[0]
	if c.Arrived || math.Abs(c.KS-0.17) > c.Noise {
		t.Errorf("without the curvature term KS is %g", c.KS)
	}
}

func TestLostChainsAreReleasedAgain(t *testing.T) {
	f := new(cloud.Set)
	lost := f.Advance(t.Context(), order(t, setting.Values{setting.Metric: "bw", setting.Dt: "0.3"}, 50))
	again := f.Advance(t.Context(), order(t, setting.Values{setting.Metric: "bw"}, 1))
	if len(lost.Clouds[0].D) == lost.Count || len(again.Clouds[0].D) != again.Count {
		t.Errorf("%d chains are left, and then %d", len(lost.Clouds[0].D), len(again.Clouds[0].D))
	}
}

func TestExpensiveStepsShrinkTheCloud(t *testing.T) {
	for _, c := range []struct {
		values      setting.Values
		least, most int
	}{
		{setting.Values{setting.Size: "1e9"}, 2000, 2000},
		{setting.Values{setting.Method: "hmc"}, 2000, 2000},
		{setting.Values{setting.Size: "100", setting.Rank: "20"}, 20, 500},
		{setting.Values{setting.Size: "2000", setting.Metric: "flat"}, 0, 0},
	} {
		setup, err := setting.Build(c.values)
		if err != nil {
			t.Fatal(err)
		}
		count := cloud.Count(setup.Jobs)
		if count < c.least || count > c.most || count == 0 && !errors.Is(new(cloud.Set).Advance(t.Context(), cloud.Order{Jobs: setup.Jobs}).Err, cloud.ErrTooExpensive) {
			t.Errorf("%v: %d chains", c.values, count)
		}
	}
}

func TestDistanceSkipsNothingThatMatters(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for size := 1; size < 300; size++ {
		sample, want := make([]float64, size), 0.0
		for i := range sample {
			sample[i] = math.Round(40*random.NormFloat64()+float64(size%7)) / 40
		}
		slices.Sort(sample)
		for i, x := range sample {
			p := distuv.UnitNormal.CDF(x)
			want = max(want, p-float64(i)/float64(size), float64(i+1)/float64(size)-p)
		}
		if got := cloud.Distance(sample, distuv.UnitNormal.CDF); got != want {
			t.Fatalf("%d draws: KS is %g, not %g", size, got, want)
		}
	}
}

func TestTheFormerLawIsTheOneThatTheCloudLeft(t *testing.T) {
	set := new(cloud.Set)
	for _, c := range []struct {
		beta   string
		steps  int64
		former float64
	}{
		{"0.4", 600, 0},
		{"1", 1, 0.4},
		{"3", 600, 0.4}, // it never arrived at β = 1
		{"5", 1, 3},
	} {
		o := order(t, setting.Values{setting.Metric: "e", setting.Dt: "0.01", setting.Beta: c.beta}, c.steps)
		if state := set.Advance(t.Context(), o).Clouds[0]; state.FormerBeta != c.former {
			t.Errorf("at β = %s the former law has β = %g, want %g", c.beta, state.FormerBeta, c.former)
		}
	}
}
