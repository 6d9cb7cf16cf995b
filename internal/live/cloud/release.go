package cloud

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"conewalk/energy"
	"conewalk/internal/law/laws"
	"conewalk/internal/numeric/number"
	"conewalk/internal/run/plan"
	"conewalk/sampler"
)

const (
	// FullCount is the size of a cloud whose steps are cheap, and leastCount that of any.
	FullCount, leastCount = 2000, 20
	// stepBudget is the nanoseconds that one step of all the clouds should take, which
	// leaves room for a few in a frame. The smallest clouds may take up to stepLimit.
	stepBudget, stepLimit = 7e6, 1e8
	memoryBudget          = 128 << 20
	// edge is the quantile of the law at which a cloud is released.
	edge = 0.997
)

// Cost estimates the nanoseconds in which count chains of each job take a step.
func Cost(jobs []plan.Job, count int) (cost float64) {
	for _, job := range jobs {
		cost += float64(count) * job.TransitionCost()
	}
	return cost
}

// Count returns how many chains of each job fit in time and memory, or 0 if too few do.
func Count(jobs []plan.Job) int {
	bytes := 0.0
	for _, job := range jobs {
		n, p := float64(job.N), float64(job.P)
		bytes += 4096 + 320*p*p
		if job.Metric == energy.Flat {
			bytes += 24 * n * n
		} else if !job.OnSpectrum() {
			bytes += 160 * n * p
		}
	}
	if Cost(jobs, leastCount) > stepLimit || leastCount*bytes > memoryBudget {
		return 0
	}
	return int(max(number.Floor(min(FullCount, stepBudget/Cost(jobs, 1), memoryBudget/bytes)), leastCount))
}

// starts returns where each cloud is released: at the user's start, at the best
// fit of a matrix, or else at the upper edge of the law. Laws that lie near each
// other share the first one's point.
func starts(ctx context.Context, jobs []plan.Job) (all []start) {
	stream := jobs[0].StreamOf(plan.ForExploring, 0)
	var shared []float64
	for _, job := range jobs {
		if job.Start == nil && energy.TraitsOf(job.Energy).Phi != nil {
			job.Start = beyondTheBulk(ctx, job, shared)
			if shared == nil {
				shared = job.Start
			}
		}
		switch {
		case job.N == 2 && job.P == 1 && energy.TraitsOf(job.Energy).Phi != nil: // on the side of the cone that is drawn in front
			all = append(all, at(sampler.New, mat.NewDense(2, 1, []float64{0, math.Sqrt(job.StartEigenvalues(stream)[0])})))
		case job.OnSpectrum():
			all = append(all, at(sampler.NewAtSpectrum, job.StartEigenvalues(stream)))
		default:
			all = append(all, at(sampler.New, job.StartFactor(stream)))
		}
	}
	return all
}

func beyondTheBulk(ctx context.Context, job plan.Job, shared []float64) []float64 {
	law, factor := laws.Find(ctx, job.Gibbs, laws.Goal{Enough: laws.Law.Known}), 1.0
	if law.Known() {
		d, top := floats.Norm(shared, 2), law.Quantile(edge)
		if d >= top && d < top+law.High-law.Low && job.Dt < job.StableDt(shared[0]) {
			return shared
		}
		factor = top / floats.Norm(job.Typical, 2)
	}
	for factor > 1.01 && !(min(job.Dt, job.SafeDt) < job.StableDt(factor*job.Typical[0])) { // a steep wall
		factor = (1 + factor) / 2
	}
	return floats.ScaleTo(make([]float64, job.P), factor, job.Typical)
}
