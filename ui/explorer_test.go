package ui

import (
	"math"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/muesli/termenv"
	"gonum.org/v1/gonum/mat"

	"conewalk/energy"
	"conewalk/internal/base/trait"
	"conewalk/internal/input/setting"
	"conewalk/internal/run/judge"
	"conewalk/model"
)

const e, bw = energy.Embedded, energy.BuresWasserstein

func TestAChangeKeepsTheChainAndRestartsItsStatistics(t *testing.T) {
	t.Parallel()
	d := open(t, nil)
	d.run(240_000)
	d.expect("Scheme E", "Scheme BW", "exact law", "mean 5.", "mean 3.", "noise band", "consistent with the exact law")
	if c := d.chain(bw); c.LeftOut < 40_000 || c.LeftOut > 43_000 {
		t.Errorf("%d of 240,000 steps were left out", c.LeftOut)
	}
	before := d.chain(bw).Eigenvalues
	d.press("tab", "tab", "D")
	if c := d.chain(bw); c.Dt != 0.0015 || c.Steps != 0 || !slices.Equal(c.Eigenvalues, before) || d.chain(e).Steps != 240_000 {
		t.Errorf("BW is at Δt %g after %d steps, and E after %d", c.Dt, c.Steps, d.chain(e).Steps)
	}
	d.press("up", "m")
	if c := d.chain(bw); c.Job.Beta != 0.5 || math.Abs(c.Eigenvalues[0]-before[0]) > 1e-12 || d.chain(e).Steps != 0 {
		t.Errorf("after a new β and method the eigenvalues are %v, not %v", c.Eigenvalues, before)
	}
	d.resize(120, 55)
	d.expect("running KS", "MALA on BW")
	d.Expand("earlier")
	d.expect("Earlier settings", "0.4  0.001")
	d.press("R")
	if math.Abs(d.chain(bw).Eigenvalues[0]-before[0]) < 1e-6 {
		t.Error("R did not restart the chain")
	}
}

func TestHoldingDAndComingBack(t *testing.T) {
	if testing.Short() {
		t.Skip("a long statistical test")
	}
	t.Parallel()
	for _, preset := range []string{"quadratic", "entropy", "target"} {
		t.Run(preset, func(t *testing.T) {
			t.Parallel()
			d := open(t, setting.Values{setting.PresetName: preset, setting.Dt: "auto"})
			for i, key := range slices.Concat(slices.Repeat([]string{"D"}, 40), slices.Repeat([]string{"d"}, 40)) {
				d.press(key)
				if i == 39 {
					d.run(1000)
					d.expect("✗ diverged", "lower Δt")
				}
				d.run(300)
			}
			d.run(200_000)
			for _, c := range d.Chains {
				if c.Verdict != judge.Consistent {
					t.Errorf("%s: %s", c.Job.Metric, c.Reason)
				}
			}
		})
	}
}

func TestOneChainDivergesWhileTheOtherRunsOn(t *testing.T) {
	t.Parallel()
	d := open(t, rankOne(setting.Values{setting.Dt: "e=0.01,bw=0.3"}))
	d.run(30_000)
	d.expect("✗ diverged", "consistent with the exact law")
}

// fragile is the quadratic energy until it is told to panic. Its slice makes it incomparable.
type fragile struct {
	broken *atomic.Bool
	_      []int
}

func (f fragile) Eval(grad, y *mat.Dense) float64 {
	if f.broken.Load() {
		panic("broken \x1b[2J")
	}
	return energy.Quadratic().Eval(grad, y)
}

func TestAPanicInAnEnergyIsShown(t *testing.T) {
	t.Parallel()
	d, own := open(t, nil), fragile{broken: new(atomic.Bool)}
	setup, err := setting.OfProblem(model.Config{Energy: &trait.Described{Name: setting.EnergyName(own), Func: own.Eval, Traits: energy.TraitsOf(own)}, N: 2, P: 1, Beta: 1})
	if err != nil {
		t.Fatal(err)
	}
	d.adopt(setup)
	d.press("D", ".")
	own.broken.Store(true)
	d.press(".")
	d.expect("custom", "panic: broken", "?[2J")
	d.press("b")
	d.expect("panic: broken")
}

func TestWithoutColourThereAreNoColours(t *testing.T) {
	t.Parallel()
	d := open(t, rankOne(setting.Values{}))
	d.useProfile(termenv.Ascii)
	d.run(5000)
	for _, key := range []string{"1", "2", "4", "6"} {
		d.press(key)
		if strings.Contains(d.View(), "38;") || strings.Contains(d.View(), "48;") {
			t.Errorf("view %s has colour", key)
		}
	}
	d.resize(50, 10)
	d.expect("too small")
}
