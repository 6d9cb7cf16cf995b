// Package cli holds the commands and their flags.
package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"syscall"

	"github.com/spf13/cobra"

	"conewalk/internal/base/task"
	"conewalk/internal/base/text"
	"conewalk/internal/input/lesson"
	"conewalk/internal/input/setting"
	"conewalk/internal/report/export"
	"conewalk/ui"
)

// The exit codes.
const (
	exitDone        = 0
	exitFailed      = 1
	exitUsage       = 2
	exitInterrupted = 130
)

// failure is an error of the run itself. Any other is one of usage or input.
type failure struct{ error }

func (f failure) Unwrap() error { return f.error }

func failed(err error) error {
	if err == nil {
		return nil
	}
	return failure{err}
}

// Execute runs the command that the arguments name, and returns the exit code.
func Execute(ctx context.Context, args []string, stdout, stderr io.Writer) int {
	root := newExplorer()
	root.AddCommand(newLearn(), newRun(), newTune(), newLaw(), newAnneal(), newReproduce())
	root.Version, root.SilenceErrors, root.SilenceUsage = export.Version(), true, true
	root.SetVersionTemplate("conewalk {{.Version}}\n")
	root.SetFlagErrorFunc(func(cmd *cobra.Command, err error) error {
		return fmt.Errorf("%w: see '%s --help'", err, cmd.CommandPath())
	})
	root.SetArgs(args)
	root.SetOut(stdout)
	root.SetErr(stderr)

	err := root.ExecuteContext(ctx)
	_, isFailure := errors.AsType[failure](err)
	switch {
	case err == nil && ctx.Err() != nil || errors.Is(err, context.Canceled):
		return exitInterrupted
	case err == nil || errors.Is(err, syscall.EPIPE): // the reader has what it wanted
		return exitDone
	}
	fmt.Fprintln(stderr, "conewalk:", text.Lines(err.Error()))
	if isFailure || errors.Is(err, task.ErrPanic) {
		return exitFailed
	}
	return exitUsage
}

func newExplorer() *cobra.Command {
	var out string
	cmd := &cobra.Command{
		Use:   "conewalk",
		Short: "Watch Langevin samplers on the PSD matrices of fixed rank",
		Long: `Conewalk runs Riemannian Langevin Monte Carlo on the n×n PSD matrices of rank p,
under the embedded and the Bures-Wasserstein metric. It compares the draws with
their exact law while you change the inverse temperature β and the step size Δt.
Press ? in the explorer for help.

Flags override the preset. If you change the energy, the size or β and give no
--dt, the step size is chosen automatically.`,
		Example: `  conewalk
  conewalk --preset cone
  conewalk --energy 'l^4/4 - l^2' -n 4 -p 2 --beta 1
  conewalk --target covariance.csv -p 2 --beta 50`,
		RunE: func(cmd *cobra.Command, _ []string) error {
			setup, err := readSetup(cmd)
			if err == nil && out != "" {
				_, err = export.OpenFolder(out, nil, false)
			}
			if err != nil {
				return err
			}
			return explore(cmd, setup, nil, out)
		},
	}
	addSetupFlags(cmd)
	cmd.Flags().StringVar(&out, "out", "", "save into `DIR` when you press s or quit; later saves go to DIR-2 and so on")
	return cmd
}

func explore(cmd *cobra.Command, setup setting.Setup, first *lesson.Lesson, out string) error {
	err := ui.Explore(cmd.Context(), setup, first, out)
	if errors.Is(err, ui.ErrNoTerminal) {
		return fmt.Errorf("%w; without one, use conewalk run:\n  %s", err, setup.Command("run"))
	}
	return failed(err)
}
