package sampler

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"conewalk/internal/gauss"
	"conewalk/internal/linalg"
	"conewalk/internal/trait"
)

// move is what one term of a step adds to Y.
type move struct {
	cause trait.Cause
	by    *linalg.Tall
}

// Terms is [Chain.Dissect] for MALA's next proposal and for the next underdamped
// step: what each term in turn adds to the eigenvalues. It is nil for any other
// step. Its keys are of an internal type, so it is no part of the library.
func (c *Chain) Terms() map[trait.Cause][]float64 {
	var at *point
	var moves []move
	replay := c.random
	switch k := c.kernel.(type) {
	case *hamiltonian:
		at, moves = k.point, k.moves(&replay)
	case *underdamped:
		at, moves = k.point, k.moves(c.forces, &replay)
	}
	if moves == nil || c.err != nil {
		return nil
	}
	y, gram, eigen := at.y.Clone(), linalg.NewSquare(at.y.P), linalg.NewEigen(at.y.P)
	before, changes := c.AppendEigenvalues(nil), map[trait.Cause][]float64{}
	for _, m := range moves {
		linalg.AddScaled(y.Data(), 1, m.by.Data())
		if linalg.Gram(gram, y); !eigen.FindValues(gram) {
			return nil
		}
		after := slices.Sorted(slices.Values(eigen.Values))
		slices.Reverse(after)
		changes[m.cause], before = floats.SubTo(before, after, before), after
	}
	return changes
}

func (h *hamiltonian) moves(random *gauss.Source) []move {
	if h.jitter { // a path is no sum of terms
		return nil
	}
	weight := h.stepSize * h.stepSize / 2
	return []move{h.driftMove(weight * h.beta), h.noiseMove(h.stepSize, random), h.volumeMove(weight, h.embedded)}
}

func (k *underdamped) moves(f forces, random *gauss.Source) []move {
	s := f.noise
	k.setPullBy(weights{energy: -2 * f.beta * s, volume: s, embedded: k.embedded})
	if !k.moving || k.throw(s) > maxThrow {
		return nil
	}
	reach, inertia := s*(1+k.kept)/2, linalg.NewTall(k.y.N, k.y.P)
	linalg.AddScaled(inertia.Data(), reach, k.velocity.Data())
	return []move{k.driftMove(reach * s * f.beta), k.volumeMove(reach*s, k.embedded), {trait.Inertia, inertia}, k.noiseMove(s*k.renewed/2, random)}
}

// throw is the most that the pull which is set throws Y outward in a step, as a multiple of Y.
func (k *underdamped) throw(s float64) (most float64) {
	for i := range k.y.P {
		most = max(most, s*k.pull.At(i, i))
	}
	return most
}

func (pt *point) driftMove(weight float64) move {
	by := linalg.NewTall(pt.y.N, pt.y.P)
	pt.setPullBy(weights{energy: -2 * weight})
	accelerate(by, pt, -2*weight)
	return move{trait.Drift, by}
}

func (pt *point) volumeMove(weight float64, embedded bool) move {
	by := linalg.NewTall(pt.y.N, pt.y.P)
	pt.setPullBy(weights{volume: weight, embedded: embedded})
	accelerate(by, pt, 0)
	return move{trait.Volume, by}
}

func (pt *point) noiseMove(size float64, random *gauss.Source) move {
	by := linalg.NewTall(pt.y.N, pt.y.P)
	random.Fill(by.Data(), size)
	return move{trait.Noise, by}
}
