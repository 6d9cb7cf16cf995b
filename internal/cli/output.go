package cli

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"syscall"

	"github.com/spf13/cobra"

	"conewalk/internal/base/text"
	"conewalk/internal/report/export"
)

// report is the outcome of a headless command.
type report interface {
	WriteText(io.Writer) error
	WriteJSON(io.Writer) error
}

// output is where a headless command's outcome goes.
type output struct {
	json, force bool
	dir         string
	folder      export.Folder
}

func (o *output) addJSONFlag(cmd *cobra.Command) {
	cmd.Flags().BoolVar(&o.json, "json", false, "print JSON instead of a table")
}

func (o *output) addFileFlags(cmd *cobra.Command, what string) {
	o.addJSONFlag(cmd)
	cmd.Flags().StringVar(&o.dir, "out", "", "write "+what+" into `DIR`")
	cmd.Flags().BoolVar(&o.force, "force", false, "let --out replace all the files of an earlier run")
	_ = cmd.MarkFlagDirname("out") // the flag exists
}

// reserve refuses a place that the files cannot go to, before any work is done.
func (o *output) reserve(cmd *cobra.Command, files []export.File) (err error) {
	if o.dir == "" && cmd.Flags().Changed("out") {
		return errors.New("--out is empty: name a directory")
	} else if o.dir != "" {
		o.folder, err = export.OpenFolder(o.dir, export.Names(files), o.force)
		// An earlier run's file may be this one's input.
		_, _ = givenValues(cmd).MapPaths(func(_, path string) (string, error) {
			o.folder.Spare(path)
			return path, nil
		})
	}
	return err
}

// deliver writes the report's files and prints it. Neither is lost to a failure of the other.
func (o *output) deliver(cmd *cobra.Command, r report, files ...export.File) error {
	var summary []byte
	var fileErr, printErr error
	if o.dir != "" {
		summary, fileErr = o.folder.Save(files)
	}
	if err := o.show(cmd.OutOrStdout(), r, summary); err != nil && !errors.Is(err, syscall.EPIPE) && cmd.Context().Err() == nil {
		printErr = fmt.Errorf("cannot print the results: %w", err)
	}
	if o.dir != "" && fileErr == nil {
		fmt.Fprintln(cmd.ErrOrStderr(), "Saved in", text.Line(o.folder.Path()))
	}
	return failed(cmp.Or(fileErr, printErr))
}

// show prints as JSON the very summary that was saved, if one was.
func (o *output) show(w io.Writer, r report, summary []byte) error {
	switch {
	case !o.json:
		return r.WriteText(w)
	case summary == nil:
		return r.WriteJSON(w)
	}
	_, err := w.Write(summary)
	return err
}
