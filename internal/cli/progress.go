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

// warnIfLong says that work will take over a minute: at once if it is planned
// to, and otherwise as soon as its progress shows it, until stop is called.
func warnIfLong(cmd *cobra.Command, plannedSeconds float64, share func() float64, advice string) (stop func()) {
	const evidence = 10 * time.Second
	var once sync.Once
	warn := func(length string) {
		once.Do(func() {
			note := "note: this run may take " + length + "; " + advice + ", and Ctrl+C keeps the results so far"
			if _, ok := errorTerminal(cmd); ok {
				note = eraseBar + note
			}
			fmt.Fprintln(cmd.ErrOrStderr(), note)
		})
	}
	if plannedSeconds >= 45 { // the estimate can be a third low
		warn("about " + number.Duration(plannedSeconds))
	}
	return every(time.Second, func(elapsed time.Duration) {
		if elapsed >= evidence && share() < elapsed.Minutes() {
			warn("over a minute")
		}
	})
}
