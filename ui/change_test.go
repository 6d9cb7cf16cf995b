package ui

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"conewalk/internal/input/setting"
)

// impatient returns an explorer to which every change is a slow one.
func impatient(t *testing.T) driver {
	d := open(t, nil)
	d.changes.patience = time.Nanosecond
	return d
}

// stall begins a change to n = 7 that is planned once it is released.
func (d driver) stall() (release func()) {
	gate := make(chan struct{})
	d.replan(func(s setting.Setup) (setting.Setup, error) {
		<-gate
		return s.With(setting.Values{setting.Size: "7"})
	}, d.showError)
	return func() { close(gate) }
}

func (d driver) awaitChanges(done func() bool) {
	d.t.Helper()
	d.await("the changes", func() bool {
		d.advanceChanges()
		return done()
	})
}

func TestKeysWaitTheirTurnBehindASlowChange(t *testing.T) {
	t.Parallel()
	quick, slow := open(t, nil), impatient(t)
	quick.set("n 7")
	release := slow.stall()
	for _, d := range []driver{quick, slow} {
		d.press("BBDmm:p 2", "enter", "d2")
	}
	slow.expect(planningNotice, "n=5")
	if slow.shown != slow.tabs[1] {
		t.Error("the view waited too")
	}
	release()
	slow.awaitChanges(slow.upToDate)
	if got, want := slow.Setup.Command(), quick.Setup.Command(); got != want || strings.Contains(slow.screen(), planningNotice) {
		t.Errorf("got %s, not %s:\n%s", got, want, slow.screen())
	}
}

func TestEscCancelsASlowChangeAndWhatWaitsForIt(t *testing.T) {
	t.Parallel()
	d := impatient(t)
	release := d.stall()
	d.press("B", "esc", "b")
	release()
	d.awaitChanges(d.upToDate)
	d.expect("n=5", "β 0.3")
}

func TestLeavingALessonAfterCancellingBringsBackTheSetup(t *testing.T) {
	t.Parallel()
	d := impatient(t)
	release := d.stall()
	d.press("0", "esc", "esc", "esc")
	release()
	d.awaitChanges(d.upToDate)
	if d.expect("n=5", "Scheme BW"); d.lesson != nil {
		t.Errorf("the lesson is still open:\n%s", d.screen())
	}
}

func TestASlowMistakeReturnsToThePrompt(t *testing.T) {
	t.Parallel()
	d := impatient(t)
	d.set("p 9")
	d.awaitChanges(d.upToDate)
	d.expect("exceeds the size", ":p 9")
}

func TestAPanicWhilePlanningIsShown(t *testing.T) {
	t.Parallel()
	d := open(t, nil)
	d.replan(func(setting.Setup) (setting.Setup, error) { panic("broken") }, d.showError)
	d.expect("panic: broken")
}

func TestATildeInThePrompt(t *testing.T) {
	home := t.TempDir()
	t.Setenv("HOME", home)
	t.Setenv("USERPROFILE", home)
	if err := os.WriteFile(filepath.Join(home, "m.csv"), []byte("2,0\n0,1\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	d := open(t, nil)
	d.set("target ~/m.csv")
	d.expect("n=2")
}
