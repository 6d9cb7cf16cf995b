package cli

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"conewalk/internal/input/lesson"
	"conewalk/internal/input/setting"
	"conewalk/internal/report/export"
	"conewalk/ui"
)

func newExplorer() *cobra.Command {
	var out string
	cmd := &cobra.Command{
		Use:   "conewalk",
		Short: "Watch Langevin samplers on the PSD matrices of fixed rank",
		Long: `Conewalk runs Riemannian Langevin Monte Carlo on the n×n PSD matrices of rank p,
under the embedded and the Bures-Wasserstein metric, and shows the draws against
their exact laws while you change β and Δt. Press ? inside for the keys.

Each flag overrides the preset. If one changes its energy, size or β and there
is no --dt, the step is chosen for you.`,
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
	cmd.Flags().StringVar(&out, "out", "", "save into `DIR` on s and on leaving; later saves go to DIR-2 and so on")
	return cmd
}

func explore(cmd *cobra.Command, setup setting.Setup, first *lesson.Lesson, out string) error {
	err := ui.Explore(cmd.Context(), setup, first, out)
	if errors.Is(err, ui.ErrNoTerminal) {
		return fmt.Errorf("%w; without one, use conewalk run:\n  %s", err, setup.Command("run"))
	}
	return failed(err)
}
