package cli

import (
	"errors"
	"math"
	"slices"
	"sync"

	"github.com/spf13/cobra"

	"conewalk/internal/export"
	"conewalk/internal/laws"
)

func newLaw() *cobra.Command {
	var o output
	var at []float64
	cmd := &cobra.Command{
		Use:   "law",
		Short: "Print the law of D: its quantiles, or its CDF at given points",
		Example: `  conewalk law
  conewalk law --preset entropy --at 1,2.5,4 --json`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			if slices.ContainsFunc(at, func(d float64) bool { return math.IsNaN(d) || math.IsInf(d, 0) }) {
				return errors.New("--at takes finite numbers, such as 1,2.5,4")
			}
			setup, err := readSetup(cmd)
			if err != nil {
				return err
			}
			found := export.Laws{Setup: setup, At: at, Laws: make([]laws.Law, len(setup.Jobs))}
			stop := showProgress(cmd, func() float64 { return 0 })
			var all sync.WaitGroup
			for i, job := range setup.Jobs {
				all.Go(func() { found.Laws[i] = laws.Find(cmd.Context(), job, nil) })
			}
			all.Wait()
			stop()
			found.Partial = cmd.Context().Err() != nil
			return o.deliver(cmd, found)
		},
	}
	addSetupFlags(cmd)
	cmd.Flags().Float64SliceVar(&at, "at", nil, "the `POINTS` at which to give the CDF, such as 1,2.5,4")
	cmd.Flags().Lookup("at").DefValue = ""
	o.addJSONFlag(cmd)
	return cmd
}
