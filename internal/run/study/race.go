package study

import (
	"cmp"
	"context"
	"math"
	"slices"

	"conewalk/energy"
	"conewalk/internal/law/laws"
	"conewalk/internal/numeric/number"
	"conewalk/internal/run/judge"
	"conewalk/internal/run/plan"
	"conewalk/internal/run/walk"
	"conewalk/model"
	"conewalk/sampler"
)

const (
	marksPerDecade = 60
	maxDecades     = 24
	// laneBudget is the work that one lane may take, in nanoseconds. One that has
	// arrived only keeps the others company, and may take less.
	laneBudget, arrivedBudget = 2e9, 2e8
	// A lane shows its equilibrium until linger times its arrival.
	linger = 5
	// gentleShare is the share of a stable step at which a fall is a smooth curve.
	gentleShare = 0.03
)

// Lane is the path of one geometry from a far start.
type Lane struct {
	Job      plan.Job
	Law      laws.Law
	Times, D []float64
	// Arrival is the diffusion time at which D first lay in its equilibrium
	// range, or NaN.
	Arrival float64
	Err     error

	walker     *walk.Walker
	now, spent float64
	share      float64 // of a stable step, until it arrives
}

// DAt interpolates D at a time, or returns NaN if the path does not span it.
func (l *Lane) DAt(time float64) float64 {
	i, _ := slices.BinarySearch(l.Times, time)
	if i == 0 || i == len(l.Times) {
		return math.NaN()
	}
	return l.D[i-1] + (l.D[i]-l.D[i-1])*(time-l.Times[i-1])/(l.Times[i]-l.Times[i-1])
}

// Race lets E, BW and, for a quadratic energy, the flat baseline relax from the
// problem's start, or from a far one if it names none. If the context ends, the
// lanes stop short.
func Race(ctx context.Context, p model.Config) ([]Lane, error) { return race(ctx, p, 1) }

// GentleRace is [Race] with short steps where a lane is stiff. A step that is
// merely stable there takes most of the fall at once.
func GentleRace(ctx context.Context, p model.Config) ([]Lane, error) {
	return race(ctx, p, gentleShare)
}

func race(ctx context.Context, p model.Config, share float64) ([]Lane, error) {
	jobs, err := raceJobs(p)
	if err != nil {
		return nil, err
	}
	lanes, first := make([]Lane, len(jobs)), math.Inf(1)
	for i, job := range jobs {
		lanes[i] = Lane{Job: job, Law: laws.Find(ctx, job.Gibbs, laws.Goal{Enough: laws.Law.Known}), Arrival: math.NaN(), share: share, walker: walk.New(job, walk.Options{BurnIn: math.MaxInt64})}
		first = min(first, job.Dt, share*job.StableDt(job.Start[0]))
	}
	for mark, running := -marksPerDecade/3, true; running && mark <= maxDecades*marksPerDecade; mark++ {
		until := first * math.Pow(10, float64(mark)/marksPerDecade)
		running = false
		for i := range lanes {
			// Go on a while after the last arrival, to show the equilibrium.
			running = lanes[i].advance(ctx, until) && !(until > linger*lanes[i].Arrival && mark > 2*marksPerDecade) || running
		}
	}
	return lanes, nil
}

func raceJobs(p model.Config) ([]plan.Job, error) {
	p.Method, p.Metrics = sampler.Langevin, []energy.Metric{energy.Embedded, energy.BuresWasserstein}
	if energy.QuadraticRate(p.Energy) > 0 && p.N <= 100 {
		p.Metrics = append(p.Metrics, energy.Flat)
	}
	jobs, err := p.Plan()
	if err != nil || jobs[0].Start != nil {
		return jobs, err
	}
	bw, far := jobs[1], 300.0
	for far > 2 && !(bw.StableDt(far*bw.Typical[0]) > 1e-4*bw.StableDt(bw.Typical[0])) { // a steep wall
		far /= 2
	}
	for i := range jobs {
		jobs[i].Start = slices.Repeat([]float64{number.Floor(far * jobs[0].Typical[0])}, p.P)
	}
	return jobs, nil
}

// advance takes the whole steps up to a time, and reports whether the lane can go on.
func (l *Lane) advance(ctx context.Context, until float64) bool {
	chain, budget := l.walker.Chain(), laneBudget
	if l.now > linger*l.Arrival {
		budget = arrivedBudget
	}
	if chain == nil || l.spent > budget || ctx.Err() != nil {
		return false
	}
	dt := l.Job.Dt
	if lambda := chain.AppendEigenvalues(nil); len(lambda) > 0 && l.share*l.Job.StableDt(lambda[0]) < dt {
		dt = l.share * l.Job.StableDt(lambda[0])
	}
	l.Err = chain.Retune(l.Job.Beta, dt, l.Job.Curvature)
	if l.Err != nil {
		return false
	}
	l.walker.Watch = func(ds []float64) {
		for _, d := range ds {
			l.now += dt
			if math.IsNaN(l.Arrival) && l.Law.Low <= d && d <= l.Law.High {
				l.Arrival, l.share = l.now, 1
			}
		}
	}
	steps := min((until-l.now)/dt+1e-6, laneBudget/l.walker.StepCost()+1)
	l.walker.Advance(ctx, int64(steps))
	l.spent += math.Floor(steps) * l.walker.StepCost()
	if l.walker.Chain() == nil {
		l.Err = judge.Measure(l.Law, l.walker).Err
		return false
	}
	if steps >= 1 || l.now == 0 {
		l.Times, l.D = append(l.Times, cmp.Or(l.now, until)), append(l.D, chain.D())
	}
	return true
}
