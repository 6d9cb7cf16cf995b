package study

import (
	"context"
	"math"
	"runtime"

	"golang.org/x/sync/errgroup"
	"gonum.org/v1/gonum/floats"

	"conewalk/internal/base/task"
	"conewalk/internal/input/setting"
	"conewalk/internal/law/laws"
	"conewalk/internal/run/judge"
	"conewalk/internal/run/plan"
	"conewalk/internal/run/walk"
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
	for _, name := range setting.PresetNames() {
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
