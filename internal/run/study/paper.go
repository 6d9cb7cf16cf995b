package study

import (
	"context"
	"math"
	"runtime"
	"slices"

	"golang.org/x/sync/errgroup"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"conewalk/internal/base/task"
	"conewalk/internal/input/setting"
	"conewalk/internal/law/laws"
	"conewalk/internal/run/judge"
	"conewalk/internal/run/plan"
	"conewalk/internal/run/walk"
	"conewalk/theory"
)

const (
	paperSteps      = 6e6
	paperGridPoints = 100
	// D has a formula in every example, and the other checks need only a fair law.
	paperLawError = 0.006
	// The relaxation figure samples BW after this diffusion time.
	settleTime = 5
)

// examples lists the paper's KS tests: for E and then BW, the end of its grid
// and the value that it prints.
var examples = []struct {
	preset      string
	gridEnd, ks [2]float64
}{
	{"quadratic", [2]float64{10, 8}, [2]float64{0.0054, 0.0023}},
	{"entropy", [2]float64{15, 15}, [2]float64{0.0096, 0.0043}},
	{"entropy-wide", [2]float64{20, 15}, [2]float64{0.006, 0.0043}},
	{"target", [2]float64{10, 10}, [2]float64{0.0084, 0.0052}},
}

// Case is one of the paper's KS tests.
type Case struct {
	Preset string
	judge.Result
	// GridKS is taken as the paper takes it, at 100 points from 0 to GridEnd.
	GridEnd, GridKS, PaperKS float64
}

// Paper holds every experiment of the paper.
type Paper struct {
	Cases        []Case // E and BW of each example in turn
	Integrations []Integration
	Lanes        []Lane
	// Settled is Scheme BW in the relaxation study, long after its arrival.
	Settled judge.Result
}

// piece is some work with its cost in nanoseconds.
type piece struct {
	cost float64
	run  func() error
}

// Reproduce runs the given share of every experiment on all cores. If the
// context ends, the results are of the steps taken so far.
func Reproduce(ctx context.Context, seed string, share float64, meter *task.Meter) (*Paper, error) {
	setups := map[string]setting.Setup{}
	for _, name := range []string{"quadratic", "entropy", "entropy-wide", "target", "relaxation", "integral"} {
		s, err := setting.Build(setting.Values{setting.PresetName: name, setting.Seed: seed})
		if err != nil {
			return nil, err
		}
		setups[name] = s
	}
	paper, steps := &Paper{Cases: make([]Case, 2*len(examples))}, int64(share*paperSteps)
	var pieces []piece
	for i := range paper.Cases {
		example := examples[i/2]
		c, job := &paper.Cases[i], setups[example.preset].Jobs[i%2]
		*c = Case{Preset: example.preset, GridEnd: example.gridEnd[i%2], PaperKS: example.ks[i%2]}
		pieces = append(pieces, piece{float64(steps) * job.StepCost(), func() error {
			c.Result = runOne(ctx, job, walk.Options{BurnIn: steps / walk.BurnInShare}, steps)
			c.GridKS = c.gridKS()
			return nil
		}})
	}
	relaxation := setups["relaxation"]
	bw := relaxation.Jobs[1]
	pieces = append(pieces, piece{float64(steps) * bw.StepCost(), func() (err error) {
		paper.Lanes, err = Race(ctx, relaxation.Planned())
		burnIn := int64(settleTime / bw.Dt)
		paper.Settled = runOne(ctx, bw, walk.Options{BurnIn: burnIn}, burnIn+steps-steps/walk.BurnInShare)
		return err
	}})
	paper.Integrations = make([]Integration, len(setups["integral"].Jobs))
	for i, job := range setups["integral"].Jobs {
		runs, err := paper.Integrations[i].plan(ctx, job, share)
		if err != nil {
			return nil, err
		}
		pieces = append(pieces, runs...)
	}
	err := runAll(pieces, meter)
	for i := range paper.Integrations {
		paper.Integrations[i].conclude()
	}
	return paper, err
}

func runAll(pieces []piece, meter *task.Meter) error {
	for _, t := range pieces {
		meter.Expect(t.cost)
	}
	var all errgroup.Group
	all.SetLimit(runtime.GOMAXPROCS(0))
	for _, t := range pieces {
		all.Go(func() error {
			defer meter.Add(t.cost)
			return t.run()
		})
	}
	return all.Wait()
}

func runOne(ctx context.Context, job plan.Job, options walk.Options, steps int64) judge.Result {
	job.Integrand = nil
	w := walk.New(job, options)
	w.Advance(ctx, steps)
	return judge.Measure(laws.Find(ctx, job.Gibbs, laws.Within(paperLawError)), w)
}

// Grid returns the paper's points for this case.
func (c Case) Grid() []float64 { return floats.Span(make([]float64, paperGridPoints), 0, c.GridEnd) }

func (c Case) gridKS() (ks float64) {
	if !c.Law.Known() {
		return math.NaN()
	}
	for _, d := range c.Grid() {
		ks = max(ks, math.Abs(c.ECDF.At(d)-c.Law.CDF(d)))
	}
	return ks
}

const (
	// IntegrationRuns is the number of independent runs of the integration study.
	IntegrationRuns  = 12
	integrationDraws = 1e6
	// A run is cut into this many stretches, which are then joined in pairs.
	stretches = 128
	// integrationBurnIn is a diffusion time, ten times that of relaxation.
	integrationBurnIn = 10
)

// Integration is the paper's integration study under one metric. What is
// unknown is NaN.
type Integration struct {
	Job plan.Job
	// Estimate is the mean of the runs, with the standard error that their spread gives.
	Exact, Estimate, StandardError float64
	// Errors holds the mean absolute relative error of an estimate from each
	// number of Draws, over all the disjoint stretches of that length in the runs.
	// Slope is that of its logarithm against theirs.
	Draws, Errors []float64
	Slope         float64

	length int64     // of a stretch
	ratios []float64 // estimate over exact, by run and then stretch
}

func (in *Integration) plan(ctx context.Context, job plan.Job, share float64) ([]piece, error) {
	integral, err := theory.NewIntegral(*job.Integrand, job.Gibbs)
	if err != nil {
		return nil, err
	}
	logExact := integral.LogExact()
	*in = Integration{
		Job: job, Exact: math.Exp(logExact), length: int64(math.Ceil(share * integrationDraws / stretches)),
		ratios: slices.Repeat([]float64{math.NaN()}, IntegrationRuns*stretches),
	}
	var pieces []piece
	for run := range IntegrationRuns {
		pieces = append(pieces, piece{share * integrationDraws * job.StepCost(), func() error {
			w, sum := walk.New(job, walk.Options{Index: run, BurnIn: math.MaxInt64}), 0.0
			w.Advance(ctx, int64(integrationBurnIn/job.Dt))
			w.Watch = func(ds []float64) {
				for _, d := range ds {
					sum += math.Exp(integral.LogWeight(d) - logExact)
				}
			}
			for i := range stretches {
				sum = 0
				w.Advance(ctx, in.length)
				if ctx.Err() == nil && w.Chain() != nil {
					in.ratios[run*stretches+i] = sum / float64(in.length)
				}
			}
			return nil
		}})
	}
	return pieces, nil
}

func (in *Integration) conclude() {
	var logDraws, logErrors, estimates []float64
	for joined := 1; joined <= stretches; joined *= 2 {
		total := 0.0
		estimates = nil
		for part := range slices.Chunk(in.ratios, joined) {
			estimates = append(estimates, stat.Mean(part, nil))
			total += math.Abs(stat.Mean(part, nil) - 1)
		}
		draws, meanError := float64(int64(joined)*in.length), total/float64(len(estimates))
		in.Draws, in.Errors = append(in.Draws, draws), append(in.Errors, meanError)
		logDraws, logErrors = append(logDraws, math.Log(draws)), append(logErrors, math.Log(meanError))
	}
	_, in.Slope = stat.LinearRegression(logDraws, logErrors, nil, false)
	mean, sd := stat.MeanStdDev(estimates, nil) // of the whole runs
	in.Estimate, in.StandardError = in.Exact*mean, in.Exact*sd/math.Sqrt(IntegrationRuns)
}
