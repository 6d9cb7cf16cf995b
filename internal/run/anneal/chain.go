package anneal

import (
	"context"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"conewalk/internal/base/task"
	"conewalk/internal/numeric/descent"
	"conewalk/internal/numeric/gauss"
	"conewalk/internal/run/plan"
	"conewalk/sampler"
)

const (
	// stages is the number of values that β takes.
	stages = 100
	// maxRetries bounds how often one chain may halve its step and take a stage again.
	maxRetries = 200
	maxShrinks = 10
	finalEvals = 4000
	// maxSweeps bounds the jumps that an eigenvalue tries in a stage.
	maxSweeps = 1000
	// nextStream gives new random numbers to a chain that is built again.
	nextStream = 1 << 32
	// sliceCost is the work between two looks at the context, in nanoseconds.
	sliceCost = 5e6
)

// cooling is what the chains of one metric share.
type cooling struct {
	*Schedule
	job   plan.Job // at the hot β, with the user's seed
	steps int64
	meter *task.Meter
}

// end is where a chain came to rest.
type end struct {
	descent.Outcome
	factor  *mat.Dense
	retries int
}

// randomStart returns a factor of independent normal entries, as large as a hot
// state, or smaller if that lies beyond a wall.
func (c cooling) randomStart(stream uint64) *mat.Dense {
	y, random := mat.NewDense(c.job.N, c.job.P, nil), gauss.New(c.job.Seed, stream)
	random.Fill(y.RawMatrix().Data, math.Sqrt(floats.Sum(c.job.Typical)/float64(c.job.N*c.job.P)))
	grad := mat.NewDense(c.job.N, c.job.P, nil)
	for shrinks := 0; shrinks < maxShrinks && !(c.job.Energy.Eval(grad, y) < math.Inf(1)); shrinks++ {
		y.Scale(0.8, y)
	}
	return y
}

// follow takes a chain from its random start through the given β, a function of
// the share of its steps, and then to the bottom of the basin that it is in. A
// stage that blows up is taken again with half the step.
func (c cooling) follow(ctx context.Context, index int, beta func(share float64) float64) end {
	if ctx.Err() != nil {
		return end{}
	}
	e, config := end{factor: c.randomStart(2 * uint64(index))}, c.job.Config
	config.Stream = 2*uint64(index) + 1
	count, stepShare, done := min(stages, c.steps), 1.0, int64(0)
	var chain *sampler.Chain
	jumps := rand.New(rand.NewPCG(config.Seed, config.Stream))
	for stage := int64(0); stage < count && e.retries < maxRetries && ctx.Err() == nil; {
		config.Beta = beta(float64(stage) / float64(max(count-1, 1)))
		config.Dt = stepShare * c.Dt(config.Beta)
		steps := (stage+1)*c.steps/count - done
		if c.wells != nil && !math.IsInf(config.Beta, 1) {
			if landed := c.wells.hop(ctx, config.Gibbs, e.factor, min(steps/2, maxSweeps), jumps); landed != nil {
				e.factor, chain = landed, nil
				config.Stream += nextStream
			}
		}
		var err error
		if chain == nil {
			chain, err = sampler.New(config, e.factor)
		} else {
			err = chain.Retune(config.Beta, config.Dt, config.Curvature)
		}
		if err != nil {
			break
		}
		chain.CarryFactor(false)
		before := chain.Energy()
		// Heat cannot explain a rise of many times the equipartition energy.
		if c.advance(ctx, chain, steps) != nil || !(chain.Energy()-before < 20*float64(c.job.Dimension())/c.Hot) {
			chain, stepShare, e.retries = nil, stepShare/2, e.retries+1
			config.Stream += nextStream
			continue
		}
		if ctx.Err() != nil {
			break
		}
		c.meter.Add(float64(steps) * c.job.StepCost())
		e.factor, stepShare, stage, done = chain.Factor(), min(1.2*stepShare, 1), stage+1, done+steps
		if math.IsInf(config.Beta, 1) && math.Abs(chain.Energy()-before) <= 1e-9*math.Abs(before) {
			break
		}
	}
	if ctx.Err() != nil {
		return e
	}
	c.meter.Add(float64(c.steps-done) * c.job.StepCost())
	e.Outcome = descent.Minimize(untilDone(ctx, c.job.Energy), e.factor, finalEvals)
	if c.phi != nil && ctx.Err() == nil {
		return c.phi.settle(e)
	}
	return e
}

func (c cooling) advance(ctx context.Context, chain *sampler.Chain, steps int64) error {
	d := make([]float64, min(steps, int64(sliceCost/c.job.StepCost())+1))
	for ; steps > 0 && ctx.Err() == nil; steps -= int64(len(d)) {
		if _, err := chain.Run(d[:min(steps, int64(len(d)))]); err != nil {
			return err
		}
	}
	return nil
}
