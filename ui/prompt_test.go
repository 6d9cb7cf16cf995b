package ui

import (
	"fmt"
	"strings"
	"testing"

	tea "github.com/charmbracelet/bubbletea"

	"conewalk/internal/law/laws"
)

func TestGoldenPrompt(t *testing.T) {
	t.Parallel()
	a, s := bareStage(t, "prompt", nil)
	s.press(":", "seed 137", "left")
	a.addSizes("typing", s)
}

func TestThePrompt(t *testing.T) {
	t.Parallel()
	d := open(t, nil)
	d.press(":", "me", "tab")
	d.expect(":metric ")
	d.press("esc")
	d.set("energy l^4 + y")
	d.expect("position 7: unknown name", "l^4 + y", ":energy l^4 + y")
	d.press("backspace", "l", "enter")
	d.step(1)
	d.awaitLaws(laws.Law.Known)
	d.expect("Σ l^4 + l", "quadrature", "auto")
	d.set("p 9")
	d.expect("exceeds the size")
	d.press("esc")
	if d.Setup.P != 3 || d.overlay != nil {
		t.Errorf("a refused setting left p = %d", d.Setup.P)
	}
}

func alt(key string) tea.KeyMsg {
	msg := keyMsg(key)
	msg.Alt = true
	return msg
}

func TestAltEditsWordsInThePrompt(t *testing.T) {
	t.Parallel()
	d := open(t, nil)
	for keys, want := range map[string]string{
		"backspace": "energy l^4 + ", "b b d": "energy l^4  l", "b b b f backspace": "energy  + l",
		"b d": "energy l^4 + ", "x 5 q enter": "energy l^4 + l", "b b b b b backspace d d d d d f": "",
	} {
		d.press(":energy l^4 + l")
		for key := range strings.FieldsSeq(keys) {
			d.Update(alt(key))
		}
		if p, open := d.overlay.(*prompt); !open || p.input.Value() != want {
			t.Fatalf("Alt with %s should leave %q:\n%s", keys, want, d.screen())
		}
		d.press("esc")
	}
}

func TestAltChangesNothingOutsideThePrompt(t *testing.T) {
	t.Parallel()
	d := open(t, nil)
	d.press("2")
	state := func() string { return fmt.Sprint(d.Setup.Flags(), d.Paused, d.shown.Name, d.overlay, d.message) }
	before := state()
	for key := range strings.FieldsSeq("b f d backspace B D m left up space") {
		d.Update(alt(key))
		if d.settle(); state() != before {
			t.Fatalf("Alt+%s acted:\n%s", key, d.screen())
		}
	}
	d.Update(alt(":")) // Esc and a quick colon, whose line must not run as keys
	d.press("beta 2")
	d.expect(":beta 2")
}
