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
	"conewalk/internal/report/export"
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
