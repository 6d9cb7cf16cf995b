package cli

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"conewalk/internal/base/task"
	"conewalk/internal/input/setting"
	"conewalk/internal/report/export"
	"conewalk/internal/run/batch"
	"conewalk/internal/run/judge"
	"conewalk/internal/run/plan"
	"conewalk/internal/run/walk"
	"conewalk/theory"
)

type runOptions struct {
	output
	steps                stepCount
	burnIn, chains, thin count
	band, tolerance      float64
}

// stepCount is a count, or auto.
type stepCount struct {
	count
	auto bool
}

func (s *stepCount) Set(value string) error {
	s.count, s.auto = 0, strings.EqualFold(strings.TrimSpace(value), "auto")
	if s.auto {
		return nil
	}
	return s.count.Set(value)
}

func newRun() *cobra.Command {
	o := runOptions{steps: stepCount{count: 6e6}, chains: 1}
	cmd := &cobra.Command{
		Use:   "run",
		Short: "Run the samplers, and check the draws against their law",
		Example: `  conewalk run
  conewalk run -n 50 -p 5 --steps auto
  conewalk run --dt 0.02 --steps 1e6 --json
  conewalk run --method hmc --steps 1e5 --chains 4 --out results`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error { return o.run(cmd) },
	}
	addSetupFlags(cmd)
	cmd.Flags().Var(&o.steps, "steps", "the number of steps per chain, including the burn-in; auto runs until the verdict is clear")
	cmd.Flags().Float64Var(&o.band, "band", batch.DefaultBand, "with --steps auto, stop once the noise band is below this `KS` distance")
	addToleranceFlag(cmd, &o.tolerance)
	cmd.Flags().Var(&o.burnIn, "burn-in", "the number of initial steps to discard (default a sixth of the steps)")
	cmd.Flags().Var(&o.chains, "chains", "the number of chains per metric")
	cmd.Flags().Var(&o.thin, "thin", "save one draw in this many (by default about 10,000 per chain are saved)")
	o.addFileFlags(cmd, "the summary, draws, factors and figure")
	return cmd
}

func (o *runOptions) length(cmd *cobra.Command, setup setting.Setup) (batch.Length, error) {
	length := batch.Length{Steps: int64(o.steps.count), BurnIn: int64(o.burnIn), Chains: o.chains.int(), Keep: o.dir != "", Thin: int64(o.thin)}
	switch {
	case o.steps.auto && o.band == 0:
		return length, fmt.Errorf("the noise band must be a KS distance from %g to %g, not 0", batch.MinBand, batch.MaxBand)
	case o.steps.auto:
		length.Band = o.band
	case cmd.Flags().Changed("band"):
		return length, errors.New("--band applies only to --steps auto: add --steps auto, or remove --band")
	}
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
	if err := checkTolerance(o.tolerance); err != nil {
		return err
	}
	for i := range setup.Jobs {
		setup.Jobs[i].Tolerance = o.tolerance
	}
	length, err := o.length(cmd, setup)
	if err != nil {
		return err
	}
	run := export.Run{Setup: setup, Length: &length}
	if err := o.reserve(cmd, run.Files()); err != nil {
		return err
	}
	if length.Keep && slices.ContainsFunc(setup.Jobs, func(j plan.Job) bool { return j.OnSpectrum() && !j.HasFactor() }) {
		fmt.Fprintln(cmd.ErrOrStderr(), "note: the draws are saved without their factors, because", plan.ErrNoFactor)
	}
	var meter task.Meter
	stopWarning := warnIfLong(cmd, &meter, shorterRun(length))
	stop := showProgress(cmd, meter.Share)
	run.Results = batch.Run(cmd.Context(), setup.Jobs, length, &meter)
	run.Partial = cmd.Context().Err() != nil
	stopWarning()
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

func shorterRun(length batch.Length) string {
	if length.Auto() {
		return "a wider --band or a larger Δt gives a verdict sooner"
	}
	return "--steps auto stops as soon as there is a verdict"
}
