package ui

import (
	"strings"
	"testing"

	tea "github.com/charmbracelet/bubbletea"

	"conewalk/internal/report/chart"
)

func TestFastTypingIsSplitAndAPasteIsIgnored(t *testing.T) {
	t.Parallel()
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
	t.Parallel()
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
	d.expect("the half plane of y")
}
