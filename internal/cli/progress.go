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

	"conewalk/internal/number"
)

// showProgress draws a bar on standard error, if that is a terminal, until stop is called.
func showProgress(cmd *cobra.Command, share func() float64) (stop func()) {
	out, ok := cmd.ErrOrStderr().(*os.File)
	if !ok || !term.IsTerminal(out.Fd()) {
		return func() {}
	}
	bar := progress.New(progress.WithSolidFill("#4fc3f7"), progress.WithColorProfile(lipgloss.NewRenderer(out).ColorProfile()))
	done, began := make(chan struct{}), time.Now()
	var drawing sync.WaitGroup
	drawing.Go(func() {
		for ticks := time.Tick(100 * time.Millisecond); ; {
			select {
			case <-done:
				fmt.Fprint(out, "\r", ansi.EraseEntireLine)
				return
			case <-ticks:
			}
			width, _, _ := term.GetSize(out.Fd())
			line := bar.ViewAs(share()) + "  " + time.Since(began).Round(time.Second).String()
			if share() == 0 {
				line += "  working out the law"
			}
			fmt.Fprint(out, "\r", ansi.Truncate(line, max(width-1, 20), ""), ansi.EraseLineRight)
		}
	})
	return func() {
		close(done)
		drawing.Wait()
	}
}

func warnIfLong(cmd *cobra.Command, seconds float64, advice string) {
	if seconds >= 45 { // the estimate can be a third low
		fmt.Fprintln(cmd.ErrOrStderr(), "note: this run may take about "+number.Duration(seconds)+"; "+advice+", and Ctrl+C keeps the results so far")
	}
}
