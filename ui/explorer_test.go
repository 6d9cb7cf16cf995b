package ui

import (
	"math"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	tea "github.com/charmbracelet/bubbletea"
	"github.com/muesli/termenv"
	"gonum.org/v1/gonum/mat"

	"conewalk/energy"
	"conewalk/internal/chart"
	"conewalk/internal/judge"
	"conewalk/internal/setting"
	"conewalk/model"
	"conewalk/ui/internal/kit"
)

const e, bw = energy.Embedded, energy.BuresWasserstein

func TestAChangeKeepsTheChainAndRestartsItsStatistics(t *testing.T) {
	d := open(t, nil)
	d.run(240_000)
	d.expect("Scheme E", "Scheme BW", "closed-form", "CDF", "99% noise band", "consistent with the exact law")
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
	d.resize(120, 36)
	d.expect("Earlier settings", "0.4  0.001", "KS as the draws grow", "MALA on BW")
	if d.press("R"); math.Abs(d.chain(bw).Eigenvalues[0]-before[0]) < 1e-6 {
		t.Error("R did not restart the chain")
	}
}

func TestHoldingDAndComingBack(t *testing.T) {
	if testing.Short() {
		t.Skip("a long statistical test")
	}
	for _, preset := range []string{"quadratic", "entropy", "target"} {
		d := open(t, setting.Values{setting.PresetName: preset, setting.Dt: "auto"})
		for i, key := range slices.Concat(slices.Repeat([]string{"D"}, 40), slices.Repeat([]string{"d"}, 40)) {
			if d.press(key); i == 39 {
				d.run(1000)
				d.expect("✗ diverged", "lower Δt")
			}
			d.run(300)
		}
		d.run(200_000)
		for _, c := range d.Chains {
			if c.Verdict != judge.Consistent {
				t.Errorf("%s, %s: %s", preset, c.Job.Metric, c.Reason)
			}
		}
	}
}

func TestOneChainDivergesWhileTheOtherRunsOn(t *testing.T) {
	d := open(t, setting.Values{setting.Dt: "e=0.01,bw=0.3"})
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
	d, own := open(t, nil), fragile{broken: new(atomic.Bool)}
	setup, err := setting.OfProblem(model.Config{Energy: &ownEnergy{own}, N: 2, P: 1, Beta: 1})
	if err != nil {
		t.Fatal(err)
	}
	d.adopt(setup)
	d.press("D", ".")
	own.broken.Store(true)
	d.press(".")
	d.expect("custom", "panic: broken ?[2J")
	d.press("b")
	d.expect("panic: broken")
}

func TestThePrompt(t *testing.T) {
	d := open(t, nil)
	d.press(":", "me", "tab")
	d.expect(":metric ")
	d.press("esc")
	d.set("energy l^4 + y")
	d.expect("position 7: unknown name", "l^4 + y", ":energy l^4 + y")
	d.press("backspace", "l", "enter")
	d.run(1)
	d.expect("Σ l^4 + l", "quadrature", "auto")
	d.set("p 9")
	d.expect("exceeds the size")
	if d.press("esc"); d.Setup.P != 3 || d.overlay != nil {
		t.Errorf("a refused setting left p = %d", d.Setup.P)
	}
}

func TestFastTypingIsSplitAndAPasteIsIgnored(t *testing.T) {
	d := open(t, nil)
	d.press("DDD:n 7", "enter")
	d.Update(tea.KeyMsg{Type: tea.KeyRunes, Runes: []rune("DDq"), Paste: true})
	if d.Setup.Jobs[0].Dt != 0.003 || d.Setup.N != 7 {
		t.Errorf("Δt %g, n %d", d.Setup.Jobs[0].Dt, d.Setup.N)
	}
}

func (d driver) point(text string, button tea.MouseButton) {
	d.t.Helper()
	for y, line := range strings.Split(d.screen(), "\n") {
		if i := strings.LastIndex(line, text); i >= 0 {
			d.Update(tea.MouseMsg{X: chart.Width(chart.Span{Text: line[:i]}), Y: y, Button: button})
			return
		}
	}
	d.t.Fatalf("the screen lacks %q:\n%s", text, d.screen())
}

func TestTheMouse(t *testing.T) {
	d := open(t, nil)
	d.point("Mixing", tea.MouseButtonLeft)
	d.point("β 0.4", tea.MouseButtonWheelDown)
	d.point("Δt 0.001", tea.MouseButtonWheelUp)
	if jobs := d.Setup.Jobs; d.shown.Name != "Mixing" || d.Setup.Beta != 0.3 || jobs[0].Dt != 0.001 || jobs[1].Dt != 0.0015 {
		t.Errorf("view %s, β %g, Δt %g and %g", d.shown.Name, d.Setup.Beta, jobs[0].Dt, jobs[1].Dt)
	}
	d.press("p")
	d.point("cone  ", tea.MouseButtonLeft)
	d.settle()
	d.expect("The cone of rank 1")
}

func TestMixingWarningsSayWhatToDo(t *testing.T) {
	for want, values := range map[string]setting.Values{
		"near the stability limit, about 0.1: lower Δt": {setting.Dt: "0.05"},
		"not yet in equilibrium: wait":                  {setting.Dt: "1e-6"},
		"stuck, as steps vanish in rounding: raise Δt":  {setting.Dt: "1e-300"},
		"stuck, as proposals are rejected: lower Δt":    {setting.Dt: "10", setting.Method: "mala"},
		"mixing well": {setting.Method: "hmc"},
	} {
		values[setting.Metric] = "bw"
		d := open(t, values)
		d.press("2")
		d.run(3000)
		d.expect(want, "trace of D", "eigenvalues", "autocorrelation", "R-hat", "ESS/step")
	}
}

func TestTuningCanBeCancelled(t *testing.T) {
	d := open(t, nil)
	d.press("3")
	d.await("a rung", func() bool { return strings.Count(d.screen(), "ESS per step") == 2 })
	d.press("esc", "enter")
	d.await("the end", func() bool {
		return strings.Count(d.screen(), "Stopped")+strings.Count(d.screen(), "no recommendation") > 0
	})
	if d.tuning().Running() || d.Setup.Jobs[0].Dt != 0.001 {
		t.Error("the search went on, or was adopted")
	}
}

func TestTheIntegralView(t *testing.T) {
	if testing.Short() {
		t.Skip("a long statistical test")
	}
	d := open(t, setting.Values{setting.PresetName: "integral", setting.Dt: "e=0.005,bw=0.0005"})
	d.press("6")
	d.run(400_000)
	d.expect("exact 0.00255", "exact 0.05049", "1/√m", "standard error")
	for _, c := range d.Chains {
		if math.Abs(c.Integral.Ratio-1) > 4*c.Integral.StandardError {
			t.Errorf("%s: %+v", c.Job.Metric, c.Integral)
		}
	}
	d.set("alpha 0.2")
	d.expect("infinite variance")
	d.set("energy entropy")
	d.expect("No estimate")
}

func TestWithoutColourThereAreNoColours(t *testing.T) {
	d := open(t, nil)
	d.Theme, d.canvas = kit.NewTheme(termenv.Ascii, true), chart.NewCanvas(termenv.Ascii)
	d.run(5000)
	for _, key := range []string{"1", "2", "4", "6"} {
		if d.press(key); strings.Contains(d.View(), "38;") || strings.Contains(d.View(), "48;") {
			t.Errorf("view %s has colour", key)
		}
	}
	d.resize(50, 10)
	d.expect("too small")
}
