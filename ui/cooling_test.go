package ui

import (
	"math"
	"slices"
	"strings"
	"testing"

	"conewalk/internal/input/setting"
	"conewalk/internal/run/anneal"
	"conewalk/internal/run/judge"
	"conewalk/internal/run/plan"
	"conewalk/sampler"
)

func (d driver) step(steps int64) {
	d.session.Step(steps)
	d.settle()
	d.settle() // for a change that those steps brought about
}

func TestCoolingMeltsTheMapAndFreezesItAgain(t *testing.T) {
	t.Parallel()
	d := open(t, setting.Values{setting.PresetName: "cities", setting.Rank: "1", setting.Method: "hmc"})
	d.press("a")
	hot := d.Setup.Beta
	d.step(anneal.DefaultSteps / 2)
	d.expect("cooling 49%", "Cooling")
	for _, c := range d.Chains {
		if c.Verdict != judge.NoLaw || c.Job.Beta < 20*hot || c.Cooling.Path[5].Energy < 5e6 {
			t.Errorf("halfway, %s is %s at β = %g, after the energy %g", c.Job.Metric, c.Verdict, c.Job.Beta, c.Cooling.Path[5].Energy)
		}
	}
	d.step(anneal.DefaultSteps/2 + 200)
	d.expect("1.6169e6 for E", "1.6169e6 for BW")
	for _, c := range d.Chains {
		if !c.Cooling.Over || c.Job.Method != sampler.HMC || c.Job.Beta != d.Setup.Beta || c.Job.Beta < 1000*hot {
			t.Errorf("at the end, %s runs %s at β = %g", c.Job.Metric, c.Job.Method, c.Job.Beta)
		}
	}
}

func TestCoolingIsStableAtEveryScale(t *testing.T) {
	t.Parallel()
	problems := []setting.Values{{setting.Size: "1e8"}, {setting.Energy: "l^4/4 - l^2", setting.Beta: "inf", setting.Curvature: "off"}}
	for _, name := range []string{"entropy", "target", "relaxation", "cars"} {
		problems = append(problems, setting.Values{setting.PresetName: name})
	}
	for _, values := range problems {
		d := open(t, values)
		d.press("a")
		d.step(anneal.DefaultSteps - 100)
		for _, c := range d.Chains {
			if c.Err != nil || c.Cooling == nil || c.Cooling.Share < 0.95 {
				t.Fatalf("%v under %s: %s; %s", values, c.Job.Metric, c.Reason, d.message.text)
			}
			path := c.Cooling.Path
			if first, last := path[len(path)/10].Energy, path[len(path)-1].Energy; !(last < first) {
				t.Errorf("%v under %s: the energy went from %g to %g", values, c.Job.Metric, first, last)
			}
		}
	}
}

func TestAnyChangeStopsTheCooling(t *testing.T) {
	t.Parallel()
	for _, key := range []string{"a", "esc", "b", "d", "m"} {
		d := open(t, setting.Values{setting.PresetName: "cone", setting.Method: "mala"})
		own := d.paces
		d.press("4", "a")
		d.step(3000)
		reached := d.Setup.Beta
		d.press(key)
		d.step(500)
		if d.session.Cooling() || &d.paces[0] != &own[0] || d.shown.Name != "Geometry" || math.Abs(math.Log(d.Setup.Beta/reached)) > 0.6 {
			t.Errorf("after %s, β went from %g to %g:\n%s", key, reached, d.Setup.Beta, d.screen())
		}
		for _, c := range d.Chains {
			if c.Job.Beta != d.Setup.Beta || c.Job.Method != d.Setup.Method || !c.Job.Method.Exact() {
				t.Errorf("after %s, a chain runs %s at β = %g", key, c.Job.Method, c.Job.Beta)
			}
		}
	}
}

func TestAnEnergyWithoutAMinimumIsNotCooled(t *testing.T) {
	t.Parallel()
	d := open(t, setting.Values{setting.Energy: "l^2 + log(l)"})
	before := d.Setup.Jobs
	d.press("a")
	if d.expect("cannot cool: the energy has no minimum"); d.session.Cooling() || !slices.EqualFunc(before, d.Setup.Jobs, plan.Job.SameChain) {
		t.Error("the chains were changed")
	}
}

func TestAFoldedMapIsNamedAndCanBeUnfolded(t *testing.T) {
	t.Parallel()
	// On a line most orders of the cities are minima, and a quench of a melted map freezes in one.
	d := open(t, setting.Values{setting.PresetName: "cities", setting.Rank: "1"})
	hot, coolers, err := planCooling(d.Setup)
	if err != nil {
		t.Fatal(err)
	}
	d.press("a")
	d.step(anneal.DefaultSteps / 10)
	for i := range coolers {
		coolers[i].Steps = 2
	}
	d.cooling.begin(d.app, hot, coolers)
	d.step(10)
	d.expect("ended in a higher local minimum", "R to restart")
	d.press("esc")
	d.await("the map", func() bool { d.reconcile(0); return strings.Contains(d.screen(), "Seattle") })
	d.expect("in a worse fit", "R restarts")
	d.press("R")
	if d.step(200); strings.Contains(d.screen(), "folded") || d.chain(e).Mean > 1900 || d.chain(bw).Mean > 1900 {
		t.Errorf("the means of D are %g and %g:\n%s", d.chain(e).Mean, d.chain(bw).Mean, d.screen())
	}
}
