package plan

import (
	"math"

	"conewalk/energy"
	"conewalk/internal/base/trait"
	"conewalk/internal/numeric/descent"
	"conewalk/internal/numeric/gauss"
)

// negligibleExcess is the excess of βE at which a local minimum holds no mass that counts.
const negligibleExcess = 12

// uninformedStarts serve an energy that tells nothing of its basins. Their sizes span
// four decades.
const uninformedStarts = 6

// Overdispersed returns the job with at least count starts that are far apart, so
// that chains from them disagree if the law has several modes.
func (j Job) Overdispersed(count int) []Job {
	var jobs []Job
	switch e := energy.TraitsOf(j.Energy); {
	case e.Nearest != nil: // it has one basin
		jobs = []Job{j}
	case e.Minima != nil:
		minima := e.Minima(j.P)
		for _, m := range minima {
			if j.Beta*(m.Energy-minima[0].Energy) < negligibleExcess {
				jobs = append(jobs, j.At(m))
			}
		}
	default:
		count = max(count, uninformedStarts)
		for i := range count {
			jobs = append(jobs, j.randomStart(i, count))
		}
	}
	for i := 0; len(jobs) < count; i++ {
		jobs = append(jobs, jobs[i])
	}
	return jobs
}

// At returns the job with its start in a local minimum.
func (j Job) At(m trait.Minimum) Job {
	j.basis, j.Start, _ = descent.Axes(j.StartNear(m))
	return j
}

// randomStart starts in a random direction, at the index-th of count sizes.
func (j Job) randomStart(index, count int) Job {
	const scatter = 1.8 // between neighbours, in log λ
	random := gauss.New(0, uint64(index))
	j.basis, j.Start = nil, make([]float64, j.P)
	random.Fill(j.Start, scatter/3)
	for k, l := range j.Typical {
		j.Start[k] = l * math.Exp(j.Start[k]+scatter*(float64(index)-float64(count-1)/2))
	}
	return j
}
