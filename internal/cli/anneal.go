package cli

import (
	"strings"

	"github.com/spf13/cobra"

	"conewalk/energy"
	"conewalk/internal/base/task"
	"conewalk/internal/input/setting"
	"conewalk/internal/report/export"
	"conewalk/internal/run/anneal"
)

// unusedInAnnealing are accepted, so that the flags of any run can be annealed.
var unusedInAnnealing = []setting.Name{
	setting.Beta, setting.Dt, setting.Method, setting.Momentum, setting.Curvature, setting.Start, setting.Power, setting.Exponent, setting.Alpha,
}

type annealOptions struct {
	output
	steps, chains count
}

func newAnneal() *cobra.Command {
	o := annealOptions{steps: anneal.DefaultSteps, chains: anneal.DefaultChains}
	cmd := &cobra.Command{
		Use:   "anneal",
		Short: "Search for the lowest energy by simulated annealing",
		Example: `  conewalk anneal --preset cities -p 1
  conewalk anneal --distances miles.csv --chains 20 --out best`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error { return o.run(cmd) },
	}
	addSetupFlags(cmd)
	for _, name := range unusedInAnnealing {
		cmd.Flags().Lookup(string(name)).Hidden = true
	}
	cmd.Flags().Var(&o.chains, "chains", "the number of chains per metric")
	cmd.Flags().Var(&o.steps, "steps", "the number of steps over which each chain is cooled")
	o.addFileFlags(cmd, "the summary, the best X and its factor")
	return cmd
}

// annealingSetup reads the problem alone, and says what it leaves out.
func annealingSetup(cmd *cobra.Command) (setting.Setup, error) {
	values := givenValues(cmd)
	var unused []string
	for _, name := range unusedInAnnealing {
		if _, given := values[name]; given && (name != setting.Start || values.StartFile() == "") { // a file may hold a lower minimum
			unused = append(unused, name.Flag())
			delete(values, name)
		}
	}
	setup, err := buildSetup(cmd, values)
	if err != nil {
		return setup, err
	}
	setup.Notes = setup.DataNotes()
	if unused != nil {
		setup.Notes = append(setup.Notes, "annealing chooses its own temperatures, steps and starts, and ignores "+strings.Join(unused, ", "))
	}
	printNotes(cmd, setup.Notes)
	return setup, nil
}

func (o *annealOptions) run(cmd *cobra.Command) error {
	setup, err := annealingSetup(cmd)
	if err != nil {
		return err
	}
	report := export.Annealing{Setup: setup, Options: anneal.Options{Chains: o.chains.int(), Steps: int64(o.steps), Seed: setup.Seed}}
	if err := report.Options.Check(setup.N, setup.P); err != nil {
		return err
	}
	var laws []energy.Gibbs
	for _, job := range setup.Jobs {
		if job.Metric != energy.Flat || cmd.Flags().Changed(string(setting.Metric)) { // a preset's baseline is not asked for
			laws = append(laws, job.Gibbs)
		}
	}
	if err := o.reserve(cmd, report.Files()); err != nil {
		return err
	}
	var meter task.Meter
	stopWarning := warnIfLong(cmd, &meter, "use fewer --chains or --steps to finish sooner")
	stop := showProgress(cmd, func() float64 { return max(meter.Share(), 1e-9) }) // at 0 the bar speaks of a law
	report.Results, err = anneal.Run(cmd.Context(), laws, report.Options, &meter)
	stopWarning()
	stop()
	if err != nil {
		return err
	}
	report.Partial = cmd.Context().Err() != nil
	return o.deliver(cmd, report, report.Files()...)
}
