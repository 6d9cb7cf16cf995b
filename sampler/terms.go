package sampler

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"conewalk/internal/base/trait"
	"conewalk/internal/numeric/gauss"
	"conewalk/internal/numeric/linalg"
)

// move is what one term of a step adds to the factor.
type move struct {
	cause trait.Cause
	by    *linalg.Tall
}

// Terms is [Chain.Dissect] for the next proposal of MALA or HMC, and for the next
// underdamped step. It returns what each term in turn adds to the eigenvalues, and
// leaves the chain as it is. The keys are 1 for the energy's gradient, 2 for the
// noise, 4 for the metric's volume and 5 for the underdamped velocity. It returns nil
// for Langevin, for a step that diverges, and for an underdamped step that is the
// first or whose force is capped.
func (c *Chain) Terms() map[trait.Cause][]float64 {
	var y *linalg.Tall
	var moves []move
	replay := c.random
	switch k := c.kernel.(type) {
	case *hamiltonian:
		y, moves = k.moves(&replay)
	case *underdamped:
		y, moves = k.y.Clone(), k.moves(c.forces, &replay)
	}
	if moves == nil || c.err != nil {
		return nil
	}
	gram, eigen := linalg.NewSquare(y.P), linalg.NewEigen(y.P)
	before, changes := c.AppendEigenvalues(nil), map[trait.Cause][]float64{}
	for _, m := range moves {
		linalg.AddScaled(y.Data(), 1, m.by.Data())
		if linalg.Gram(gram, y); !eigen.FindValues(gram) {
			return nil
		}
		changes[m.cause], before = floats.SubTo(before, eigen.Values, before), slices.Clone(eigen.Values)
	}
	return changes
}

// moves follows the next path with one particle for each cause. A leapfrog step is
// linear in the velocity and the force, so their displacements add up to the path's.
func (k *hamiltonian) moves(random *gauss.Source) (start *linalg.Tall, moves []move) {
	start, at, ties := k.current.y.Clone(), k.proposal, tieRotator{a: k.ties.a, beta: k.ties.beta}
	for _, rows := range k.ties.partners { // rotateTies shuffles them
		ties.partners = append(ties.partners, slices.Clone(rows))
	}
	rotated := ties.rotateTies(start, random)
	size, count := k.drawPath(random)

	zeros := func() *linalg.Tall { return linalg.NewTall(start.N, start.P) }
	moves = []move{{trait.Noise, zeros()}, {trait.Drift, zeros()}, {trait.Volume, zeros()}}
	velocities, none := []*linalg.Tall{zeros(), zeros(), zeros()}, zeros()
	random.Fill(velocities[0].Data(), 1)
	at.y.Copy(start)
	for step, kick := 0, size/2; step < count; step, kick = step+1, size {
		if !k.differentiate(at) {
			return nil, nil
		}
		volume := at.grad.Clone()  // the whole gradient, until the energy's part is taken out
		if step == 0 && !rotated { // the path starts with this one, which a warm-up may have left stale
			volume.Copy(k.current.grad)
		}
		at.setMultiplier(weights{energy: 2 * k.beta})
		k.coordinates.differentiate(at)
		linalg.MulAdd(at.grad, at.y, at.multiplier)
		floats.Sub(volume.Data(), at.grad.Data())
		at.y.Copy(start)
		for i, grad := range []*linalg.Tall{none, at.grad, volume} {
			k.mass.leap(moves[i].by.Data(), velocities[i].Data(), grad.Data(), kick, size)
			floats.Add(at.y.Data(), moves[i].by.Data())
		}
	}
	return start, moves
}

func (k *underdamped) moves(f forces, random *gauss.Source) []move {
	s, zeros := f.noise, func() *linalg.Tall { return linalg.NewTall(k.y.N, k.y.P) }
	k.setMultiplier(weights{energy: -2 * f.beta * s, volume: s})
	if !k.moving || k.growth(s) > maxGrowth {
		return nil
	}
	drift, volume, inertia, noise := zeros(), zeros(), zeros(), zeros()
	reach := s * (1 + k.kept) / 2 // how far a unit of velocity moves Y
	k.setMultiplier(weights{energy: -2 * f.beta * s * reach})
	linalg.MulAdd(drift, k.y, k.multiplier)
	if k.general != nil {
		linalg.AddScaled(drift.Data(), -2*f.beta*s*reach, k.general.grad.Data())
	}
	k.setMultiplier(weights{volume: s * reach})
	linalg.MulAdd(volume, k.y, k.multiplier)
	linalg.AddScaled(inertia.Data(), reach, k.velocity.Data())
	random.Fill(noise.Data(), s*k.renewed/2)
	return []move{{trait.Drift, drift}, {trait.Volume, volume}, {trait.Inertia, inertia}, {trait.Noise, noise}}
}
