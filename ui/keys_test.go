package ui

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/muesli/termenv"

	"conewalk/energy"
	"conewalk/internal/input/setting"
	"conewalk/internal/report/chart"
	"conewalk/internal/run/judge"
	"conewalk/sampler"
	"conewalk/ui/internal/kit"
)

func TestFFollowsTheRemedy(t *testing.T) {
	t.Parallel()
	for name, values := range map[string]setting.Values{
		"lower Δt":   {setting.Dt: "0.03"},
		"diverged":   {setting.Dt: "0.3"},
		"start auto": {setting.Energy: "(l-1)^2*(l-4)^2", setting.Beta: "5", setting.Start: "1"},
	} {
		t.Run(name, func(t *testing.T) {
			values[setting.Metric] = "bw"
			d := open(t, rankOne(values))
			d.resize(200, 24)
			d.run(100_000)
			d.expect("✗ ", name, "f applies it")
			d.press("f")
			d.run(100_000)
			if c := d.chain(bw); c.Verdict != judge.Consistent && !c.Tolerable() {
				t.Errorf("after f: %s", c.Reason)
			}
			d.press("f")
			d.expect("There is no remedy to apply")
		})
	}
}

func TestFLeavesAHealthyChainRunning(t *testing.T) {
	t.Parallel()
	d := open(t, rankOne(setting.Values{setting.Dt: "e=0.01,bw=0.3"}))
	d.run(1000)
	d.press("f")
	if d.chain(e).Steps != 1000 || d.chain(bw).Err != nil {
		t.Errorf("E has %d steps, and BW the error %v", d.chain(e).Steps, d.chain(bw).Err)
	}
}

func TestMGoesRoundWithoutCarryingAnUnstableStep(t *testing.T) {
	t.Parallel()
	d := open(t, rankOne(setting.Values{setting.Dt: "e=0.3,bw=0.002"}))
	for _, method := range []sampler.Method{sampler.MALA, sampler.HMC, sampler.Underdamped, sampler.Langevin} {
		d.press("m")
		d.run(1500)
		for _, c := range d.Chains {
			if c.Job.Method != method || c.Urgency == judge.Wrong {
				t.Errorf("%s is under %s: %s", c.Job.Metric, c.Job.Method, c.Reason)
			}
		}
		if method == sampler.Underdamped {
			d.expect("underdamped μ 0.5")
		}
	}
	if dt := d.chain(bw).Dt; dt != 0.002 {
		t.Errorf("BW's stable step became %g", dt)
	}
}

func TestKPinsReplacesAndUnpins(t *testing.T) {
	t.Parallel()
	d := open(t, rankOne(setting.Values{}))
	d.resize(120, 36)
	d.press("k")
	d.expect("no draws to pin")
	for _, want := range []string{"pinned β 0.5", "pinned β 0.7"} {
		d.press("B")
		d.run(500)
		d.press("k")
		d.expect(want)
	}
	if d.press("k"); d.Pinned != nil {
		t.Error("k did not unpin")
	}
}

func TestEachRoleHasItsOwnOf16Colours(t *testing.T) {
	t.Parallel()
	for _, dark := range []bool{true, false} {
		theme, seen := kit.NewTheme(termenv.ANSI, dark), []string{}
		for _, c := range []chart.Color{theme.Metric(energy.Embedded), theme.Metric(energy.BuresWasserstein), theme.Metric(energy.Flat), theme.Good, theme.Bad, theme.Accent, theme.Ink, theme.Label, theme.Axis} {
			canvas := chart.NewCanvas(termenv.ANSI)
			canvas.Begin(1, 1).Fill('x', c.Ink())
			if slices.Contains(seen, canvas.String()) {
				t.Errorf("two roles are drawn as %q", canvas.String())
			}
			seen = append(seen, canvas.String())
		}
	}
}

func TestAStepAndItsOppositeReturnToTheStart(t *testing.T) {
	t.Parallel()
	for _, values := range []setting.Values{
		{setting.Dt: "e=0.0012,bw=auto"}, {setting.PresetName: "cars", setting.Method: "langevin"},
	} {
		d := open(t, values)
		state := func() string {
			return fmt.Sprint(d.Setup.Flags(), d.Setup.AutoBeta, d.Setup.Jobs[0].AutoDt, d.Setup.Jobs[1].AutoDt)
		}
		start := state()
		for _, keys := range []string{"B b", "b b B B", "D d", "d d d D D D", "6 A a"} {
			if keys == "6 A a" {
				start = fmt.Sprint(d.Setup.Integrand)
				state = func() string { return fmt.Sprint(d.Setup.Integrand) }
			}
			d.press("1")
			if d.press(strings.Fields(keys)...); state() != start {
				t.Errorf("%s led from %s to %s", keys, start, state())
			}
		}
	}
}
