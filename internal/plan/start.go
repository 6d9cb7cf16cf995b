package plan

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"conewalk/energy"
	"conewalk/internal/gauss"
	"conewalk/internal/linalg"
)

// Purpose separates the random streams of the things that one seed drives.
type Purpose uint64

// The purposes.
const (
	ForSampling Purpose = iota
	ForTuning
	ForReference
)

// startBit marks the stream that orients a chain's start.
const startBit = 1 << 63

// StreamOf returns the random stream of the index-th chain of a job.
func (j Job) StreamOf(purpose Purpose, index int) uint64 {
	metric := slices.Index([]energy.Metric{energy.Embedded, energy.BuresWasserstein, energy.Flat}, j.Metric)
	return uint64(purpose)<<56 | uint64(metric)<<48 | uint64(index)
}

// StartFactor returns U·√Λ, with random eigenvectors unless the energy has a
// preference.
func (j Job) StartFactor(stream uint64) *mat.Dense {
	u := linalg.NewTall(j.N, j.P)
	if j.basis != nil {
		u.Load(j.basis)
	} else {
		random := gauss.New(j.Seed, stream|startBit)
		random.Fill(u.Data(), 1)
		linalg.Orthonormalize(u.AppendCols(nil))
	}
	lambda := j.Typical
	if j.Start != nil {
		lambda = j.Start
	}
	for i, l := range lambda {
		floats.Scale(math.Sqrt(l), u.Col(i))
	}
	y := mat.NewDense(j.N, j.P, nil)
	u.Store(y)
	return y
}
