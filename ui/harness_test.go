package ui

import (
	"slices"
	"strings"
	"testing"
	"time"

	tea "github.com/charmbracelet/bubbletea"
	"github.com/charmbracelet/x/ansi"
	"github.com/muesli/termenv"
	"go.uber.org/goleak"

	"conewalk/energy"
	"conewalk/internal/input/setting"
	"conewalk/internal/law/laws"
	"conewalk/internal/live"
	"conewalk/ui/internal/kit"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

var namedKeys = map[string]tea.KeyType{
	"enter": tea.KeyEnter, "esc": tea.KeyEsc, "tab": tea.KeyTab, "space": tea.KeySpace, "backspace": tea.KeyBackspace,
	"up": tea.KeyUp, "down": tea.KeyDown, "left": tea.KeyLeft, "right": tea.KeyRight, "pgup": tea.KeyPgUp, "pgdown": tea.KeyPgDown,
}

// driver plays an app without a terminal.
type driver struct {
	*app
	t testing.TB
}

// open returns an explorer whose chains move only when they are told to, so
// that what it shows depends on the seed alone.
func open(t testing.TB, values setting.Values) driver {
	t.Helper()
	setup, err := setting.Build(values)
	if err != nil {
		t.Fatal(err)
	}
	d := driver{newApp(t.Context(), kit.NewTheme(termenv.TrueColor, true)), t}
	d.paces = make([]float64, len(paces))
	d.adopt(setup)
	t.Cleanup(func() {
		if err := d.close(); err != nil {
			t.Error(err)
		}
	})
	d.resize(80, 24)
	d.settle()
	return d
}

func (d driver) resize(width, height int) { d.Update(tea.WindowSizeMsg{Width: width, Height: height}) }

func keyMsg(key string) tea.KeyMsg {
	if named, ok := namedKeys[key]; ok {
		return tea.KeyMsg{Type: named, Runes: []rune(map[string]string{"space": " "}[key])}
	}
	return tea.KeyMsg{Type: tea.KeyRunes, Runes: []rune(key)}
}

func (d driver) press(keys ...string) {
	for _, key := range keys {
		d.Update(keyMsg(key))
		d.settle()
	}
}

func (d driver) set(line string) { d.press(":", line, "enter") }

func (d driver) await(what string, done func() bool) {
	d.t.Helper()
	for deadline := time.Now().Add(5 * time.Minute); !done(); time.Sleep(time.Millisecond) {
		if time.Now().After(deadline) {
			d.t.Fatalf("gave up waiting for %s:\n%s", what, d.screen())
		}
	}
	d.reconcile(0)
}

func (d driver) settle() { d.await("the chains", d.session.Settled) }

// run takes the steps, and waits for the laws.
func (d driver) run(steps int64) {
	d.session.Step(steps)
	d.settle()
	d.awaitLaws(func(law laws.Law) bool { return law.Final })
}

func (d driver) awaitLaws(good func(laws.Law) bool) {
	for i := range d.Chains {
		d.await("the law", func() bool { return good(d.session.Snapshots()[i].Law) })
	}
}

func (d driver) chain(metric energy.Metric) *live.Snapshot {
	for _, c := range d.Chains {
		if c.Job.Metric == metric {
			return c
		}
	}
	d.t.Fatalf("there is no chain %q", metric)
	return nil
}

func (d driver) screen() string { return ansi.Strip(d.View()) }

func (d driver) expect(texts ...string) {
	d.t.Helper()
	for _, text := range texts {
		if screen := d.screen(); !strings.Contains(screen, text) {
			d.t.Errorf("the screen lacks %q:\n%s", text, screen)
		}
	}
}

// viewOf returns the explorer's view of a type.
func viewOf[V kit.View](d driver) V {
	i := slices.IndexFunc(d.tabs, func(t *tab) bool { _, ok := t.view.(V); return ok })
	return d.tabs[i].view.(V)
}
