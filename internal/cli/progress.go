package cli

import (
	"fmt"
	"os"
	"sync"
	"time"

	"github.com/charmbracelet/bubbles/progress"
	"github.com/charmbracelet/lipgloss"
	"github.com/charmbracelet/x/ansi"
	"github.com/charmbracelet/x/term"
	"github.com/spf13/cobra"

	"conewalk/internal/base/task"
	"conewalk/internal/numeric/number"
)

// showProgress draws a bar on standard error, if that is a terminal, until stop is called.
func showProgress(cmd *cobra.Command, share func() float64) (stop func()) {
	out, ok := errorTerminal(cmd)
	if !ok {
		return func() {}
	}
	bar := progress.New(progress.WithSolidFill("#4fc3f7"), progress.WithColorProfile(lipgloss.NewRenderer(out).ColorProfile()))
	stopDrawing := every(100*time.Millisecond, func(elapsed time.Duration) {
		width, _, _ := term.GetSize(out.Fd())
		line := bar.ViewAs(share()) + "  " + elapsed.Round(time.Second).String()
		if share() == 0 {
			line += "  working out the law"
		}
		fmt.Fprint(out, "\r", ansi.Truncate(line, max(width-1, 20), ""), ansi.EraseLineRight)
	})
	return func() {
		stopDrawing()
		fmt.Fprint(out, eraseBar)
	}
}

const eraseBar = "\r" + ansi.EraseEntireLine

func errorTerminal(cmd *cobra.Command) (out *os.File, ok bool) {
	out, ok = cmd.ErrOrStderr().(*os.File)
	return out, ok && term.IsTerminal(out.Fd())
}

// every calls tick on another goroutine until stop is called.
func every(interval time.Duration, tick func(elapsed time.Duration)) (stop func()) {
	done, began := make(chan struct{}), time.Now()
	var ticking sync.WaitGroup
	ticking.Go(func() {
		for ticks := time.Tick(interval); ; {
			select {
			case <-done:
				return
			case <-ticks:
				tick(time.Since(began))
			}
		}
	})
	return func() {
		close(done)
		ticking.Wait()
	}
}

const (
	// longRun is worth a note. It is under a minute, because an estimate can be low.
	longRun = 45 * time.Second
	// paceWindow is how long the pace of a run is measured for its estimate.
	paceWindow = 3 * time.Second
	// longWait is how long a run may go on without an estimate before it says so.
	longWait = 20 * time.Second
)

// slowSetup is longer than the search for minima takes on an ordinary problem.
const slowSetup = 3 * time.Second

// explainSlowSetup tells a user at a terminal why nothing has appeared yet, unless stop is called soon.
func explainSlowSetup(cmd *cobra.Command) (stop func()) {
	if _, ok := errorTerminal(cmd); !ok {
		return func() {}
	}
	say := sync.OnceFunc(func() {
		printNotes(cmd, []string{"still reading the input or searching for a starting point; Ctrl+C stops this"})
	})
	return every(slowSetup, func(time.Duration) { say() })
}

// warnIfLong says how long the work will take if that is long, until stop is called.
// It measures the pace, which no model predicts on every machine.
func warnIfLong(cmd *cobra.Command, meter *task.Meter, advice string) (stop func()) {
	note := func(length string) {
		line := "note: " + length + "; " + advice + "; Ctrl+C stops it and keeps the results so far"
		if _, ok := errorTerminal(cmd); ok {
			line = eraseBar + line
		}
		fmt.Fprintln(cmd.ErrOrStderr(), line)
	}
	sayUnknown := sync.OnceFunc(func() { note("this run is slow to start, and its length is not known yet") })
	var since time.Duration
	var doneBefore, promised float64
	return every(time.Second, func(elapsed time.Duration) {
		switch done, left, known := meter.Work(); {
		case !known:
			if elapsed >= longWait {
				sayUnknown()
			}
		case since == 0:
			since, doneBefore = elapsed, done
		case elapsed-since >= paceWindow && done > doneBefore:
			seconds := elapsed.Seconds() + (elapsed-since).Seconds()*left/(done-doneBefore)
			if seconds > max(longRun.Seconds(), 2*promised) {
				note("this run will take about " + number.Duration(seconds))
				promised = seconds
			}
		}
	})
}
