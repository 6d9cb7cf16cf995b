package anneal_test

import (
	"context"
	"errors"
	"math"
	"reflect"
	"runtime"
	"testing"

	"gonum.org/v1/gonum/mat"

	"conewalk/energy"
	"conewalk/internal/base/task"
	"conewalk/internal/input/setting"
	"conewalk/internal/run/anneal"
	"conewalk/internal/testing/testkit"
)

func bothLaws(e energy.Energy, n, p int) []energy.Gibbs {
	return []energy.Gibbs{{Energy: e, N: n, P: p, Metric: energy.Embedded}, {Energy: e, N: n, P: p, Metric: energy.BuresWasserstein}}
}

func preset(t testing.TB, name string, p int) []energy.Gibbs {
	t.Helper()
	s, err := setting.Build(setting.Values{setting.PresetName: name})
	if err != nil {
		t.Fatal(err)
	}
	return bothLaws(s.Energy, s.N, p)
}

func search(t testing.TB, laws []energy.Gibbs, chains int, steps int64) []anneal.Result {
	t.Helper()
	results, err := anneal.Run(t.Context(), laws, anneal.Options{Chains: chains, Steps: steps, Seed: 1}, new(task.Meter))
	if err != nil {
		t.Fatal(err)
	}
	return results
}

// With chances of 0.9 and 0.02, either count is out of bounds less than once in 400 seeds.
func TestCoolingOrdersTheCitiesOnALineWhereDescentDoesNot(t *testing.T) {
	for _, r := range search(t, preset(t, "cities", 1), 20, anneal.DefaultSteps) {
		if math.Abs(r.Lowest/1616903.6-1) > 1e-7 || r.Reached < 13 || r.DescentsReached > 3 || r.Retries > 0 {
			t.Errorf("%s: %.9g, by %d chains and %d descents, with %d retries", r.Metric, r.Lowest, r.Reached, r.DescentsReached, r.Retries)
		}
	}
}

// shifted is ½‖X − 100·I‖², as a program would write it.
type shifted struct{ *energy.Target }

func TestEveryKindOfEnergyEndsAtItsMinimum(t *testing.T) {
	diagonal := func(values ...float64) *energy.Target {
		target, err := energy.NewTarget(mat.NewDiagDense(len(values), values))
		if err != nil {
			t.Fatal(err)
		}
		return target
	}
	for name, c := range map[string]struct {
		laws []energy.Gibbs
		want float64
	}{
		"cities":      {preset(t, "cities", 2), 160.34077},
		"cars":        {preset(t, "cars", 3), 36 / (2 * 9.45554)},
		"ten decades": {bothLaws(diagonal(1e8, 1e4, 1, 0.1, 0.01), 5, 3), 0.0101 / 2},
		"tiny":        {bothLaws(diagonal(3e-12, 2e-12, 1e-12), 3, 2), 0.5e-24},
		"lower rank":  {bothLaws(diagonal(2, -1, -1), 3, 2), 1},
		"entropy":     {bothLaws(energy.Entropy(), 5, 3), -3 / math.E},
		"two wells":   {bothLaws(testkit.Formula(t, "1 + (l-300)^2 * ((l/100-1)^2 + 0.1)/1e4"), 4, 2), 2},
		"a barrier":   {bothLaws(testkit.Formula(t, "l + 1/l"), 3, 3), 6},
		"its own":     {bothLaws(shifted{diagonal(100, 100, 100)}, 3, 2), 5000},
	} {
		for _, r := range search(t, c.laws, 4, 2000) {
			value := c.laws[0].Energy.Eval(mat.DenseCopyOf(r.Best), r.Best)
			if math.Abs(r.Lowest/c.want-1) > 2e-6 || math.Abs(value/r.Lowest-1) > 1e-6 || r.Reached == 0 {
				t.Errorf("%s under %s: %.9g by %d chains, and %.9g at the best factor; want %.9g", name, r.Metric, r.Lowest, r.Reached, value, c.want)
			}
		}
	}
}

// falling is −Tr X.
type falling struct{}

func (falling) Eval(grad, y *mat.Dense) float64 {
	grad.Scale(-1, y)
	return -math.Pow(mat.Norm(y, 2), 2)
}

func TestAnEnergyWithNoMinimumIsRefused(t *testing.T) {
	energies := []energy.Energy{falling{}}
	for _, formula := range []string{"-l", "log(l)", "exp(-l)", "1/l", "l^2 - 1/l", "l^2 - l^3/1000"} {
		energies = append(energies, testkit.Formula(t, formula))
	}
	for _, e := range energies {
		if _, err := anneal.Run(t.Context(), bothLaws(e, 3, 2), anneal.Options{Chains: 1, Steps: 100}, new(task.Meter)); !errors.Is(err, anneal.ErrNoMinimum) {
			t.Errorf("%v: %v", e, err)
		}
	}
}

func TestTheLowestKnownMinimumIsReportedEvenIfNoChainReachesIt(t *testing.T) {
	laws := preset(t, "cities", 1)[1:]
	r := search(t, laws, 1, 1)[0]
	value := laws[0].Energy.Eval(mat.DenseCopyOf(r.Best), r.Best)
	if math.Abs(r.Lowest/1616903.6-1) > 1e-7 || math.Abs(value/r.Lowest-1) > 1e-9 || r.Reached+r.DescentsReached > 0 {
		t.Errorf("one step ended at %v; the lowest is given as %g, and its factor has %g", r.Energies, r.Lowest, value)
	}
}

func TestASeedGivesOneResultOnAnyNumberOfCores(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	one := search(t, preset(t, "cities", 2), 8, 200)
	runtime.GOMAXPROCS(4)
	for i, r := range search(t, preset(t, "cities", 2), 8, 200) {
		if !reflect.DeepEqual(r.Energies, one[i].Energies) || !mat.Equal(r.Best, one[i].Best) {
			t.Errorf("%v became %v", one[i].Energies, r.Energies)
		}
	}
}

func TestAnInterruptKeepsTheChainsThatFinished(t *testing.T) {
	ctx, stop := context.WithCancel(t.Context())
	var meter task.Meter
	go func() {
		for meter.Share() < 0.002 && ctx.Err() == nil {
			runtime.Gosched()
		}
		stop()
	}()
	results, err := anneal.Run(ctx, preset(t, "cities", 2), anneal.Options{Chains: anneal.MaxChains, Steps: 100}, &meter)
	if err != nil {
		t.Fatal(err)
	}
	if r := results[0]; len(r.Energies) == 0 || len(r.Energies) == anneal.MaxChains || len(r.Descents) != len(r.Energies) {
		t.Errorf("%d chains and %d descents finished", len(r.Energies), len(r.Descents))
	}
}

func BenchmarkAHundredChainsOnTheCities(b *testing.B) {
	for b.Loop() {
		search(b, preset(b, "cities", 2), anneal.DefaultChains, anneal.DefaultSteps)
	}
}
