package cli

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"conewalk/internal/base/text"
	"conewalk/internal/input/lesson"
	"conewalk/internal/input/setting"
	"conewalk/ui"
)

// checkLimit bounds what counted steps do not: planning, laws and searches.
const checkLimit = 2 * time.Minute

func newLearn() *cobra.Command {
	var check bool
	cmd := &cobra.Command{
		Use:   "learn [LESSON | FILE]",
		Short: "List the guided lessons, or open one of them or your own",
		Long: `Learn lists the guided lessons, or opens one in the explorer: a built-in one by
its number or name, or your own from a text file. In the explorer, w writes what
is on the screen as a new page. docs/lessons.md describes the format.

With --check it runs the lesson's test: lines without a screen. It exits with 0
if every claim holds, 1 if one is false, and 2 if the file is malformed.`,
		Example: "  conewalk learn\n  conewalk learn 0\n  conewalk learn curvature\n  conewalk learn --check week3.txt",
		Args:    cobra.MaximumNArgs(1),
		ValidArgsFunction: func(_ *cobra.Command, _ []string, typed string) (names []string, _ cobra.ShellCompDirective) {
			for _, l := range lesson.All() {
				if strings.HasPrefix(l.Name, typed) {
					names = append(names, l.Name+"\t"+l.Title)
				}
			}
			return names, cobra.ShellCompDirectiveDefault
		},
		RunE: func(cmd *cobra.Command, args []string) error {
			switch {
			case len(args) == 0 && check:
				return errors.New("there is no lesson to check: write conewalk learn --check FILE")
			case len(args) == 0:
				return listLessons(cmd)
			}
			l, err := lesson.Find(args[0])
			switch {
			case err != nil:
				return err
			case check:
				return checkLesson(cmd, l)
			}
			return openLesson(cmd, l)
		},
	}
	cmd.Flags().BoolVar(&check, "check", false, "run the lesson's tests, and say whether its claims hold")
	return cmd
}

func openLesson(cmd *cobra.Command, l *lesson.Lesson) error {
	if l.Path != "" {
		if err := ui.CheckLesson(cmd.Context(), l, nil); err != nil {
			return err
		}
	}
	setup, err := setting.Build(nil)
	if err != nil {
		return err
	}
	return explore(cmd, setup, l, "")
}

func checkLesson(cmd *cobra.Command, l *lesson.Lesson) error {
	ctx, cancel := context.WithTimeoutCause(cmd.Context(), checkLimit,
		fmt.Errorf("the tests exceeded their limit of %.0f minutes: use smaller problems, or split the lesson", checkLimit.Minutes()))
	defer cancel()
	claims, wrong := 0, 0
	err := ui.CheckLesson(ctx, l, func(claim lesson.Step, holds bool, found string) {
		outcome := "holds"
		claims++
		if !holds {
			outcome, wrong = "FALSE", wrong+1
		}
		fmt.Fprintln(cmd.OutOrStdout(), text.Line(fmt.Sprintf("%s  line %d: %s (%s)", outcome, claim.Line, claim.Text, found)))
	})
	switch {
	case cmd.Context().Err() != nil:
		return context.Canceled
	case err != nil:
		return err
	case wrong > 0:
		return failed(fmt.Errorf("%s: false claims: %d of %d", l.Name, wrong, claims))
	}
	_, err = fmt.Fprintln(cmd.OutOrStdout(), text.Line(fmt.Sprintf("%s: pages %d, claims %d, none false", l.Name, len(l.Pages), claims)))
	return failed(err)
}

func listLessons(cmd *cobra.Command) error {
	var list strings.Builder
	for _, l := range lesson.All() {
		list.WriteString(map[int]string{0: "The course, about an hour\n", lesson.CourseLength: "\nFurther topics\n"}[l.Number])
		fmt.Fprintf(&list, "%2d  %-11s %s\n%16s%s\n", l.Number, l.Name, l.Title, "", l.About)
	}
	_, err := fmt.Fprintln(cmd.OutOrStdout(), list.String()+"\nOpen one by number or name, or your own by its file: conewalk learn 0")
	return failed(err)
}
