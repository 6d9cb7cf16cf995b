package cli

import (
	"fmt"
	"slices"
	"sync"

	"github.com/spf13/cobra"

	"conewalk/internal/export"
	"conewalk/internal/study"
)

func newTune() *cobra.Command {
	var o output
	var tolerance float64
	cmd := &cobra.Command{
		Use:   "tune",
		Short: "Find the largest Δt whose bias stays under a tolerance",
		Example: `  conewalk tune
  conewalk tune --preset target --tolerance 0.02 --json`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			if !(tolerance >= study.MinTolerance && tolerance <= study.MaxTolerance) {
				return fmt.Errorf("--tolerance is a KS distance from %g to %g, not %g", study.MinTolerance, study.MaxTolerance, tolerance)
			}
			setup, err := readSetup(cmd)
			if err != nil {
				return err
			}
			if setup.Method.Exact() {
				return fmt.Errorf("%s has no step-size bias to tune: leave out --method", setup.Method)
			}
			var mu sync.Mutex
			shares := make([]float64, len(setup.Jobs))
			stop := showProgress(cmd, func() float64 {
				mu.Lock()
				defer mu.Unlock()
				return slices.Min(shares)
			})
			ladders, err := study.TuneAll(cmd.Context(), setup.Config, tolerance, func(i int, l study.Ladder) {
				mu.Lock()
				defer mu.Unlock()
				shares[i] = l.Progress
			})
			stop()
			if err != nil {
				return err
			}
			return o.deliver(cmd, export.Tuning{Setup: setup, Ladders: ladders, Partial: cmd.Context().Err() != nil})
		},
	}
	addSetupFlags(cmd)
	cmd.Flags().Float64Var(&tolerance, "tolerance", study.DefaultTolerance, "the bias to allow, as a `KS` distance")
	o.addJSONFlag(cmd)
	return cmd
}
