package cli

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"conewalk/internal/batch"
	"conewalk/internal/export"
	"conewalk/internal/judge"
	"conewalk/internal/setting"
	"conewalk/internal/task"
	"conewalk/internal/walk"
	"conewalk/theory"
)

type runOptions struct {
	output
	steps, burnIn, chains, thin count
}

func newRun() *cobra.Command {
	o := runOptions{steps: 6e6, chains: 1}
	cmd := &cobra.Command{
		Use:   "run",
		Short: "Take a fixed number of steps, and judge the draws against their law",
		Example: `  conewalk run
  conewalk run --dt 0.02 --steps 1e6 --json
  conewalk run --method hmc --steps 1e5 --chains 4 --out results`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error { return o.run(cmd) },
	}
	addSetupFlags(cmd)
	cmd.Flags().Var(&o.steps, "steps", "the steps of each chain, burn-in included; 6e6 is a valid spelling")
	cmd.Flags().Var(&o.burnIn, "burn-in", "the first steps, which are left out (default a sixth)")
	cmd.Flags().Var(&o.chains, "chains", "the chains of each metric")
	cmd.Flags().Var(&o.thin, "thin", "keep every so many draws in the files (default about 10,000 a chain)")
	o.addFileFlags(cmd, "the summary, draws, factors and figure")
	return cmd
}

func (o *runOptions) length(cmd *cobra.Command, setup setting.Setup) (batch.Length, error) {
	length := batch.Length{Steps: int64(o.steps), BurnIn: int64(o.burnIn), Chains: int(min(o.chains, 1e9)), Keep: o.dir != "", Thin: int64(o.thin)}
	if !cmd.Flags().Changed("burn-in") {
		length.BurnIn = length.Steps / walk.BurnInShare
	}
	if cmd.Flags().Changed("thin") && o.thin == 0 {
		return length, errors.New("--thin must be at least 1, which keeps every draw")
	}
	for _, job := range setup.Jobs {
		if _, err := theory.NewIntegral(setup.Integrand, job.Gibbs); err != nil && setup.Integrate {
			return length, fmt.Errorf("%s: %w", setting.ShortName(job.Metric), err)
		}
	}
	return length, length.Check(setup.Jobs)
}

func (o *runOptions) run(cmd *cobra.Command) error {
	setup, err := readSetup(cmd)
	if err != nil {
		return err
	}
	length, err := o.length(cmd, setup)
	if err != nil {
		return err
	}
	run := export.Run{Setup: setup, Length: &length}
	if err := o.reserve(cmd, run.Files()); err != nil {
		return err
	}
	var meter task.Meter
	stop := showProgress(cmd, meter.Share)
	run.Results = batch.Run(cmd.Context(), setup.Jobs, length, &meter)
	run.Partial = cmd.Context().Err() != nil
	stop()
	if err := o.deliver(cmd, run, run.Files()...); err != nil || run.Partial {
		return err
	}
	for _, r := range run.Results {
		if r.Verdict == judge.Diverged {
			return failed(fmt.Errorf("%s diverged: %s", setting.SchemeName(r.Job), r.Reason))
		}
	}
	return nil
}
