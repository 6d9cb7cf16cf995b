package ui

import "testing"

func TestGoldenPrompt(t *testing.T) {
	a, s := bareStage(t, "prompt", nil)
	s.press(":", "seed 137", "left")
	a.addSizes("typing", s)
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
	d.press("esc")
	if d.Setup.P != 3 || d.overlay != nil {
		t.Errorf("a refused setting left p = %d", d.Setup.P)
	}
}
