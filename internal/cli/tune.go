package cli

import (
	"fmt"
	"slices"
	"sync"

	"github.com/spf13/cobra"

	"conewalk/internal/report/export"
	"conewalk/internal/run/plan"
	"conewalk/internal/run/study"
)

func newTune() *cobra.Command {
	var o output
	var tolerance float64
	cmd := &cobra.Command{
		Use:   "tune",
		Short: "Find the largest Δt with a tolerable bias (for mala, the most efficient Δt)",
		Example: `  conewalk tune
  conewalk tune --preset target --tolerance 0.02 --json`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			if err := checkTolerance(tolerance); err != nil {
				return err
			}
			setup, err := readSetup(cmd)
			if err != nil {
				return err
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
	addToleranceFlag(cmd, &tolerance)
	o.addJSONFlag(cmd)
	return cmd
}

func addToleranceFlag(cmd *cobra.Command, tolerance *float64) {
	cmd.Flags().Float64Var(tolerance, "tolerance", plan.DefaultTolerance, "the largest acceptable bias, as a `KS` distance")
}

func checkTolerance(tolerance float64) error {
	if !(tolerance >= plan.MinTolerance && tolerance <= plan.MaxTolerance) {
		return fmt.Errorf("--tolerance must be a KS distance from %g to %g, not %g", plan.MinTolerance, plan.MaxTolerance, tolerance)
	}
	return nil
}
