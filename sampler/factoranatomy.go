package sampler

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"conewalk/internal/base/trait"
	"conewalk/internal/numeric/gauss"
	"conewalk/internal/numeric/linalg"
)

// move is what one term of a step adds to Y.
type move struct {
	cause trait.Cause
	by    *linalg.Tall
}

// Terms is [Chain.Dissect] for the next proposal of MALA or HMC, and for the next
// underdamped step: what each term in turn adds to the eigenvalues. It is nil for
// any other step. Its keys are of an internal type, so it is no part of the library.
func (c *Chain) Terms() map[trait.Cause][]float64 {
	var y *linalg.Tall
	var moves []move
	replay := c.random
	switch k := c.kernel.(type) {
	case *factorHMC:
		y, moves = k.current.y.Clone(), k.moves(&replay)
	case *triangular:
		y = k.current.l.Clone()
		k.ties.rotateTies(y, &replay)
		moves = k.moves(y, &replay)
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
		after := slices.Sorted(slices.Values(eigen.Values))
		slices.Reverse(after)
		changes[m.cause], before = floats.SubTo(before, after, before), after
	}
	return changes
}

// path is a leapfrog path that is about to be taken.
type path struct {
	at    *linalg.Tall // its start, which splitting moves along it
	size  float64
	count int
	leap  func(y, v, grad []float64, kick, drift float64)
	// slopes returns the two parts of the potential's gradient there, or nil.
	slopes func() (energy, volume *linalg.Tall)
}

// split follows the path with one particle for each cause. A leap is linear in
// the velocity and the force, so their displacements add up to the path's.
func (p path) split(random *gauss.Source) []move {
	zeros := func() *linalg.Tall { return linalg.NewTall(p.at.N, p.at.P) }
	moves := []move{{trait.Noise, zeros()}, {trait.Drift, zeros()}, {trait.Volume, zeros()}}
	velocities, none, start := []*linalg.Tall{zeros(), zeros(), zeros()}, zeros(), p.at.Clone()
	random.Fill(velocities[0].Data(), 1)
	kick := p.size / 2
	for range p.count {
		energy, volume := p.slopes()
		if energy == nil {
			return nil
		}
		p.at.Copy(start)
		for i, grad := range []*linalg.Tall{none, energy, volume} {
			p.leap(moves[i].by.Data(), velocities[i].Data(), grad.Data(), kick, p.size)
			linalg.AddScaled(p.at.Data(), 1, moves[i].by.Data())
		}
		kick = p.size
	}
	return moves
}

func (h *factorHMC) moves(random *gauss.Source) []move {
	at := h.proposal
	at.y.Copy(h.current.y)
	size, count := h.drawPath(random)
	leap := func(y, v, grad []float64, kick, drift float64) {
		linalg.AddScaled(v, -kick, grad)
		linalg.AddScaled(y, drift, v)
	}
	return path{at.y, size, count, leap, func() (energy, volume *linalg.Tall) {
		if at.refresh() != nil {
			return nil, nil
		}
		return at.driftMove(-at.beta).by, at.volumeMove(-1).by
	}}.split(random)
}

func (k *triangular) moves(start *linalg.Tall, random *gauss.Source) []move {
	at := k.proposal
	at.l.Copy(start)
	size, count := k.drawPath(random)
	return path{at.l, size, count, k.mass.leap, func() (energy, volume *linalg.Tall) {
		if !at.differentiate() {
			return nil, nil
		}
		volume, multiplier := at.grad.Clone(), linalg.NewSquare(start.P)
		k.coordinates.differentiate(at, multiplier)
		linalg.MulAdd(at.grad, at.l, multiplier)
		linalg.AddScaled(volume.Data(), -1, at.grad.Data())
		return at.grad, volume
	}}.split(random)
}

func (k *underdamped) moves(f forces, random *gauss.Source) []move {
	s := f.noise
	k.setMultiplier(weights{energy: -2 * f.beta * s, volume: s})
	if !k.moving || k.growth(s) > maxGrowth {
		return nil
	}
	reach, inertia := s*(1+k.kept)/2, linalg.NewTall(k.y.N, k.y.P)
	linalg.AddScaled(inertia.Data(), reach, k.velocity.Data())
	return []move{k.driftMove(reach * s * f.beta), k.volumeMove(reach * s), {trait.Inertia, inertia}, k.noiseMove(s*k.renewed/2, random)}
}

func (pt *point) driftMove(weight float64) move {
	by := linalg.NewTall(pt.y.N, pt.y.P)
	pt.setMultiplier(weights{energy: -2 * weight})
	accelerate(by, pt, -2*weight)
	return move{trait.Drift, by}
}

func (pt *point) volumeMove(weight float64) move {
	by := linalg.NewTall(pt.y.N, pt.y.P)
	pt.setMultiplier(weights{volume: weight})
	accelerate(by, pt, 0)
	return move{trait.Volume, by}
}

func (pt *point) noiseMove(size float64, random *gauss.Source) move {
	by := linalg.NewTall(pt.y.N, pt.y.P)
	random.Fill(by.Data(), size)
	return move{trait.Noise, by}
}
