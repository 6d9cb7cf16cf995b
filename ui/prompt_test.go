package ui

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	tea "github.com/charmbracelet/bubbletea"

	"conewalk/internal/input/setting"
	"conewalk/internal/law/laws"
	"conewalk/ui/internal/kit"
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
	d.press(":", "me", "tab", "r", "tab")
	d.expect(":metric ")
	d.press("esc")
	d.set("energy l^4 + y")
	d.expect("position 7: unknown name", "l^4 + y", ":energy l^4 + y")
	d.press("backspace", "l", "enter")
	d.step(1)
	d.awaitLaws(laws.Law.Known)
	d.expect("l^4 + l", "exact law", "auto")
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

func writeMatrices(t *testing.T) (dir string) {
	dir = t.TempDir() + string(filepath.Separator)
	for name, content := range map[string]string{
		"cov one.csv": "4,1,0\n1,3,1\n0,1,2\n", "cov two.csv": "4,1,\n1,3,1\n,1,2\n", "roads.csv": "0,3,4\n3,0,5\n4,5,0\n",
	} {
		if err := os.WriteFile(dir+name, []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	return dir
}

func TestThePromptDoesWhatWasMeant(t *testing.T) {
	t.Parallel()
	dir, d := writeMatrices(t), open(t, nil)
	for _, c := range []struct{ line, flags string }{
		{"E = l^4", "--energy l^4"}, {"e(X)=l^6", "--energy l^6"}, {"l^2 + l", "--energy l^2 + l"},
		{"E = norm(X)^4", "norm(X)^4"}, {"tr(X @ X @ X) - tr(X)", "- tr(X)"}, {"E = norm(X - A)^4 :data A=" + dir + "roads.csv", "--data A="}, {"mala", "--method mala"}, {"cone", "--preset cone"}, {":beta 3", "--beta 3"},
		{dir + "cov one.csv", "one.csv -p 3 --beta auto"}, {"open " + dir + "roads.csv", "--distances"},
		{"target " + dir + "roads.csv :distances", "--distances"}, {"load " + dir + "cov one.csv", "--method hmc"}, {"open " + dir + "roads.csv :target", "--target"},
	} {
		if d.set(c.line); d.overlay != nil || !strings.Contains(strings.Join(d.Setup.Flags(), " "), c.flags) {
			t.Fatalf("%s gave %v:\n%s", c.line, d.Setup.Flags(), d.screen())
		}
	}
	d.resize(200, 30)
	for line, advice := range map[string]string{"open": "open cov.csv", "nothing.csv": "nothing.csv", "frobnicate": "E = l^4"} {
		if d.set(line); !d.message.isError || !strings.Contains(d.message.text, advice) {
			t.Errorf("%s gave %q", line, d.message.text)
		}
		d.press("esc")
	}
}

func TestAdviceOnAFileWorksAsItIsSpelled(t *testing.T) {
	t.Parallel()
	dir, d := writeMatrices(t), open(t, nil)
	d.resize(200, 30)
	d.press(":", "open "+dir+"c", "tab")
	d.expect("cov one.csv · cov two.csv")
	d.press("t", "tab", "enter")
	d.expect(":complete", "add that to the end of the line")
	if d.press(":complete", "enter"); d.Setup.FileSettings()[setting.Complete] == "" {
		t.Errorf("the holes are not filled in:\n%s", d.screen())
	}
	d.set("beta 1e-4")
	d.expect("try :beta auto")
	if d.set("open " + dir + "cov two.csv :complete :missing -1"); d.Setup.FileSettings()[setting.Missing] != "-1" {
		t.Errorf("the code for unknown pairs was not taken:\n%s", d.screen())
	}
}

func TestOnlySettingsAreRespelled(t *testing.T) {
	t.Parallel()
	for advice, want := range map[string]string{
		"try --beta auto (3)": "try :beta auto (3)", "a--n.csv, --nothing": "a--n.csv, --nothing",
		"use --method hmc, or conewalk run --beta 2": "use :method hmc, or conewalk run --beta 2",
	} {
		if got := kit.Respell(advice); got != want {
			t.Errorf("%q became %q", advice, got)
		}
	}
}
