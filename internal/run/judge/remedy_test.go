package judge_test

import (
	"cmp"
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"conewalk/energy"
	"conewalk/internal/input/setting"
	"conewalk/internal/law/laws"
	"conewalk/internal/law/observable"
	"conewalk/internal/run/judge"
	"conewalk/internal/run/walk"
	"conewalk/internal/testing/testkit"
	"conewalk/model"
	"conewalk/sampler"
)

var onlyE, onlyBW = []energy.Metric{energy.Embedded}, []energy.Metric{energy.BuresWasserstein}

func target(t *testing.T, a mat.Symmetric) energy.Energy {
	t.Helper()
	e, err := energy.NewTarget(a)
	if err != nil {
		t.Fatal(err)
	}
	return e
}

// tied has one large eigenvalue and five equal ones.
func tied() *mat.SymDense {
	a := mat.NewSymDense(6, nil)
	for i := range 6 {
		for j := i; j < 6; j++ {
			a.SetSym(i, j, 0.5)
		}
		a.SetSym(i, i, 1)
	}
	return a
}

// eitherSign is fitted at rank 1 by filling its hole with 2 or with −2.
func eitherSign(t *testing.T) energy.Energy {
	t.Helper()
	e, err := energy.NewCompletion(mat.NewSymDense(2, []float64{1, math.NaN(), math.NaN(), 4}))
	if err != nil {
		t.Fatal(err)
	}
	return e
}

func TestEachCauseIsNamedAndItsRemedyWorks(t *testing.T) {
	if testing.Short() {
		t.Skip("a long statistical test")
	}
	t.Parallel()
	quadratic, twoWells := energy.Quadratic(), testkit.Formula(t, "(l-1)^2*(l-4)^2")
	for name, c := range map[string]struct {
		config  model.Config
		steps   int64
		verdict judge.Verdict
		cause   judge.Cause
		says    string
	}{
		"a large step":        {model.Config{Energy: quadratic, N: 5, P: 3, Beta: 0.4, Metrics: onlyBW, Dt: testkit.Both(0.03)}, 5e4, judge.Biased, judge.CauseStep, "lower Δt"},
		"only λp is wrong":    {model.Config{Energy: quadratic, N: 3, P: 3, Beta: 0.4, Metrics: onlyE, Dt: testkit.Both(0.03)}, 1e5, judge.Biased, judge.CauseStep, "in λp"},
		"an unstable step":    {model.Config{Energy: quadratic, N: 5, P: 3, Beta: 0.4, Metrics: onlyBW, Dt: testkit.Both(0.3)}, 1e4, judge.Diverged, judge.CauseStep, "lower Δt"},
		"rejections":          {model.Config{Energy: quadratic, N: 5, P: 3, Beta: 0.4, Metrics: onlyBW, Dt: testkit.Both(50), Method: sampler.MALA}, 1e4, judge.Stuck, judge.CauseStep, "lower Δt"},
		"BW without its term": {model.Config{Energy: quadratic, N: 5, P: 3, Beta: 0.4, Metrics: onlyBW, Curvature: sampler.CurvatureOff}, 1e5, judge.Biased, judge.CauseCurvature, "is off"},
		"E does not need its term": {
			model.Config{Energy: quadratic, N: 5, P: 3, Beta: 0.4, Metrics: onlyE, Dt: testkit.Both(0.1), Curvature: sampler.CurvatureOff}, 5e4, judge.Biased, judge.CauseStep, "lower Δt",
		},
		"a short run":   {model.Config{Energy: quadratic, N: 5, P: 3, Beta: 0.4, Metrics: onlyBW}, 2000, judge.TooFew, judge.CauseShort, "more steps"},
		"an empty well": {model.Config{Energy: twoWells, N: 5, P: 2, Beta: 40, Metrics: onlyE, Start: []float64{1}}, 1e5, judge.Stuck, judge.CauseTrapped, "at any Δt"},
		"wells that share the mass": {
			model.Config{Energy: testkit.Formula(t, "(l-1)^2*(l-20)^2/l^2"), N: 5, P: 4, Beta: 0.5, Metrics: onlyBW}, 3e5, judge.Stuck, judge.CauseTrapped, "lower β",
		},
		"such wells, before the chain has settled": {
			model.Config{Energy: testkit.Formula(t, "(l-1)^2*(l-20)^2/l^2"), N: 5, P: 4, Beta: 0.5, Metrics: onlyE}, 2e4, judge.Stuck, judge.CauseTrapped, "lower β",
		},
		"a momentum that heats": {
			model.Config{Energy: quadratic, N: 4, P: 4, Beta: 1, Metrics: onlyE, Method: sampler.Underdamped, Momentum: sampler.MomentumOf(0.99), Dt: testkit.Both(0.003)}, 1e5, judge.Biased, judge.CauseStep, "lower Δt",
		},
		"stiff scales": {
			model.Config{Energy: target(t, mat.NewDiagDense(5, []float64{1e8, 1e8, 600, 0, 0})), N: 5, P: 3, Beta: 1, Metrics: onlyBW}, 1e5, judge.TooFew, judge.CauseSlow, "hmc",
		},
		"a free direction": {model.Config{Energy: target(t, tied()), N: 6, P: 2, Beta: 1e6, Metrics: onlyE}, 1e5, judge.TooFew, judge.CauseSlow, "direction"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			r := testkit.Run(t, c.config, c.steps)[0]
			if r.Verdict != c.verdict || r.Cause != c.cause || !strings.Contains(r.Reason, c.says) {
				t.Fatalf("%s, by %s: %s", r.Verdict, r.Cause, r.Reason)
			}
			after := testkit.Follow(t, c.config, r, 0.08)
			if after.Urgency != judge.Fine {
				t.Errorf("%s; and then %s: %s", r.Reason, after.Verdict, after.Reason)
			}
		})
	}
}

func TestForDataALowerBetaIsNoRemedy(t *testing.T) {
	t.Parallel()
	r := testkit.Run(t, model.Config{Energy: eitherSign(t), N: 2, P: 1, Beta: 100, Metrics: onlyBW, Method: sampler.HMC}, 2e3)[0]
	if r.Cause != judge.CauseTrapped || r.Remedy != (judge.Remedy{}) || !strings.Contains(r.Reason, "50% of the probability: X[1,2] is") {
		t.Errorf("%s, by %s: %s", r.Verdict, r.Cause, r.Reason)
	}
}

func TestAHighMomentumIsRightAtItsAutomaticStep(t *testing.T) {
	if testing.Short() {
		t.Skip("a long statistical test")
	}
	t.Parallel()
	for _, n := range []int{2, 10} {
		c := model.Config{Energy: energy.Quadratic(), N: n, P: n, Beta: 1, Method: sampler.Underdamped, Momentum: sampler.MomentumOf(0.99)}
		for _, r := range testkit.Run(t, c, 2e5) {
			if !(r.KS < farBeyond*r.Band && r.Band < 0.05) {
				t.Errorf("n = %d, %s: %s", n, r.Job.Metric, r.Reason)
			}
		}
	}
}

func TestManyShallowWellsAreSlowAndNoTrap(t *testing.T) {
	if testing.Short() {
		t.Skip("a long statistical test")
	}
	t.Parallel()
	c := model.Config{Energy: testkit.Formula(t, "l/3+3*sin(5*l)"), N: 3, P: 2, Beta: 0.3, Metrics: onlyE}
	r := testkit.Run(t, c, 3e5)[0]
	r.Steps, r.Draws = 1000*r.Steps, 1000*r.Draws // as if a long run had got no further
	if r = r.Plain(); r.Cause != judge.CauseSlow || r.Remedy.Method != sampler.HMC {
		t.Errorf("%s, by %s: %s", r.Verdict, r.Cause, r.Reason)
	}
}

func TestAHarmlessBiasIsFoundAndIsNoFault(t *testing.T) {
	if testing.Short() {
		t.Skip("a long statistical test")
	}
	t.Parallel()
	c := testkit.ExampleI(0.01) // BW's bias in D is 0.029
	c.Metrics = onlyBW
	r := testkit.Run(t, c, 4e5)[0]
	if r.Urgency != judge.Wrong || !(r.BiasLow < 0.029 && 0.029 < r.BiasHigh) || r.BiasHigh-r.BiasLow > 0.03 {
		t.Errorf("against the default tolerance: %s", r.Reason)
	}
	r.Job.Tolerance = 0.05
	if r = r.Plain(); !r.Tolerable() || r.Verdict != judge.Biased || r.Remedy != (judge.Remedy{}) {
		t.Errorf("against a wide one: %s", r.Reason)
	}
}

// Rare spikes move the SD by far, and the CDF by next to nothing.
func TestSpikesAreNotConsistent(t *testing.T) {
	t.Parallel()
	c := testkit.ExampleI(0.001)
	c.Metrics = onlyBW
	r := testkit.Run(t, c, 1e5)[0]
	if r.Verdict != judge.Consistent {
		t.Fatal(r.Reason)
	}
	r.SD *= 1.5
	if r = r.Plain(); r.Verdict != judge.Biased || r.Urgency != judge.Wrong || !strings.Contains(r.Reason, "wrong tails in D") {
		t.Errorf("%s: %s", r.Verdict, r.Reason)
	}
}

func TestTheTailsAreRightWhereTheyOnceSpiked(t *testing.T) {
	if testing.Short() {
		t.Skip("a long statistical test")
	}
	t.Parallel()
	for sd, c := range map[float64]model.Config{
		1.088: {Energy: energy.Quadratic(), N: 3, P: 2, Beta: 0.4, Metrics: onlyE, Seed: 5},
		1.85:  {Energy: testkit.Formula(t, "l - log(l)"), N: 3, P: 3, Beta: 1, Metrics: onlyBW, Seed: 3},
	} {
		r := testkit.Run(t, c, 2e6)[0]
		// The SD of an SD is under SD/√ESS at a kurtosis under 5.
		if math.Abs(r.SD/sd-1) > 4/math.Sqrt(r.ESS)+0.01 || math.Abs(r.Law.Moments.SD/sd-1) > 0.01 || r.Urgency != judge.Fine {
			t.Errorf("%v: SD %g by the draws and %g by the law: %s", c.Energy, r.SD, r.Law.Moments.SD, r.Reason)
		}
	}
}

func TestTheWordsHoldStillAtTheBandsEdge(t *testing.T) {
	t.Parallel()
	c := testkit.ExampleI(0.001)
	c.Metrics = onlyBW
	base := testkit.Run(t, c, 1e5)[0]
	worst := base.Worst()
	// changes counts those of the headline as one check moves through shares of its band.
	changes := func(shares ...float64) (count int) {
		var r judge.Result
		for _, share := range shares {
			tally, law := base.Tally, base.Law
			tally.Others, law.Others = nil, nil
			tally.Summary, tally.Noise = worst.Summary, worst.Gap()/share
			law.Law, law.Moments, law.Error = worst.Law.Law, worst.Law.Moments, 0
			next := r.Then(law, tally)
			if want := map[bool]judge.Verdict{true: judge.Biased, false: judge.Consistent}[share > 1]; next.Verdict != want {
				t.Errorf("at %g of the band the verdict is %s", share, next.Verdict)
			}
			if next.Headline != cmp.Or(r.Headline, next.Headline) {
				count++
			}
			r = next
		}
		return count
	}
	if got := changes(0.95, 1.05, 0.9, 1.1, 0.98, 1.02); got != 1 {
		t.Errorf("the words changed %d times around the edge", got)
	}
	if got := changes(0.95, 1.05, 1.5, 0.5); got != 3 {
		t.Errorf("the words changed %d times on the way out and back", got)
	}
}

func TestEachProblemHasItsChecks(t *testing.T) {
	t.Parallel()
	for want, c := range map[string]model.Config{
		"d largest smallest":           {Energy: energy.Quadratic(), N: 4, P: 2},
		"d":                            {Energy: energy.Quadratic(), N: 4, P: 1},
		"d largest direction":          {Energy: target(t, tied()), N: 6, P: 1},
		"d largest smallest direction": {Energy: target(t, tied()), N: 6, P: 6},
	} {
		c.Beta, c.Metrics = 1, onlyE
		var names []string
		for _, name := range observable.Of(testkit.Plan(t, c)[0].Gibbs) {
			names = append(names, string(name))
		}
		if got := strings.Join(names, " "); got != want {
			t.Errorf("%s, not %s", got, want)
		}
	}
}

func TestAFoldedMapIsNotVouchedFor(t *testing.T) {
	if testing.Short() {
		t.Skip("a long statistical test")
	}
	t.Parallel()
	setup, err := setting.Build(setting.Values{setting.PresetName: "cities", setting.Beta: "auto", setting.Method: "hmc", setting.Metric: "bw"})
	if err != nil {
		t.Fatal(err)
	}
	job := setup.Jobs[0]
	law, minima := laws.Find(t.Context(), job.Gibbs, laws.Within(0.02)), energy.TraitsOf(job.Energy).Minima(job.P)
	if len(minima) < 2 {
		t.Fatal("the search found no folded map")
	}
	for i, want := range []judge.Cause{"", judge.CauseTrapped} {
		w := walk.New(job.At(minima[i]), walk.Options{BurnIn: 1000})
		w.Advance(t.Context(), 4000)
		if r := judge.Measure(law, w); r.Cause != want || r.Remedy.AutoStart != (i > 0) || (r.Verdict == judge.Consistent) != (i == 0) {
			t.Errorf("from the energy %g: %s", minima[i].Energy, r.Reason)
		}
	}

	folded := walk.New(job.At(minima[1]), walk.Options{}).Continue(job, walk.Options{BurnIn: 1000})
	folded.Advance(t.Context(), 4000)
	tally := walk.Pool(folded)
	if r := judge.Against(law, tally); !r.Remedy.AutoStart {
		t.Errorf("carried on from other settings: %s", r.Reason)
	}
	tally.Continued = false
	if r := judge.Against(law, tally); r.Cause != judge.CauseTrapped || r.Remedy != (judge.Remedy{}) {
		t.Errorf("from the automatic start itself: %s", r.Reason)
	}
}
