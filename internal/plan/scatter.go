package plan

import (
	"math"

	"conewalk/energy"
	"conewalk/internal/gauss"
)

// Scattered returns the job with the index-th of count starts that are far
// apart, so that the chains disagree if the energy has several basins.
func (j Job) Scattered(index, count int) Job {
	if energy.TraitsOf(j.Energy).Nearest != nil { // it has one
		return j
	}
	const scatter = 0.7 // between neighbours, in log λ
	random := gauss.New(0, uint64(index))
	j.basis, j.Start = nil, make([]float64, j.P)
	random.Fill(j.Start, scatter/3)
	for k, l := range j.Typical {
		j.Start[k] = l * math.Exp(j.Start[k]+scatter*(float64(index)-float64(count-1)/2))
	}
	return j
}
