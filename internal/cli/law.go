package cli

import (
	"context"
	"errors"
	"math"
	"slices"
	"sync"

	"github.com/spf13/cobra"

	"conewalk/energy"
	"conewalk/internal/law/laws"
	"conewalk/internal/law/observable"
	"conewalk/internal/report/export"
)

func newLaw() *cobra.Command {
	var o output
	var at []float64
	var word string
	cmd := &cobra.Command{
		Use:   "law",
		Short: "Print the law of D, λ1 or λp: its quantiles, or its CDF at given points",
		Example: `  conewalk law
  conewalk law --preset entropy --at 1,2.5,4 --json
  conewalk law --energy '(l-1)^2*(l-4)^2' --beta 5 --observable smallest`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			if slices.ContainsFunc(at, func(d float64) bool { return math.IsNaN(d) || math.IsInf(d, 0) }) {
				return errors.New("--at takes finite numbers, such as 1,2.5,4")
			}
			name, err := observable.Parse(word)
			if err != nil {
				return err
			}
			setup, err := readSetup(cmd)
			if err != nil {
				return err
			}
			found := export.Laws{Setup: setup, Observable: name, At: at, Laws: make([]laws.Law, len(setup.Jobs))}
			stop := showProgress(cmd, func() float64 { return 0 })
			var all sync.WaitGroup
			for i, job := range setup.Jobs {
				all.Go(func() { found.Laws[i] = lawOf(cmd.Context(), job.Gibbs, name) })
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
	cmd.Flags().StringVar(&word, "observable", string(observable.D), "the `NAME` of the observable: d, largest (λ1) or smallest (λp)")
	names := []string{string(observable.D), string(observable.Largest), string(observable.Smallest)}
	_ = cmd.RegisterFlagCompletionFunc("observable", cobra.FixedCompletions(names, cobra.ShellCompDirectiveNoFileComp)) // the flag exists
	o.addJSONFlag(cmd)
	return cmd
}

func lawOf(ctx context.Context, g energy.Gibbs, name observable.Name) laws.Law {
	if g.Metric == energy.Flat && name != observable.D {
		return laws.Law{Missing: errors.New("the flat baseline has no real eigenvalues: use the metrics e,bw"), Final: true}
	}
	name = name.Distinct(g)
	law := laws.Find(ctx, g, laws.BestOf(name)).Of(name)
	if law.Pending() {
		law.Missing = laws.ErrInterrupted
	}
	return law
}
