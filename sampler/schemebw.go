package sampler

import (
	"conewalk/energy"
	"conewalk/internal/numeric/gauss"
	"conewalk/internal/numeric/linalg"
)

// schemeBW is the Langevin scheme of the Bures-Wasserstein metric, on the factor:
//
//	Y′ = Y − 2Δt ∇E·Y − (Δt/β) ∇S + sG
//
// The paper prints the third term with a plus; its own SDE has the minus.
type schemeBW struct {
	_ linalg.Fence
	*point
	next *linalg.Tall
	_    linalg.Fence
}

func newSchemeBW(g energy.Gibbs, y *linalg.Tall) (*schemeBW, error) {
	pt, err := newPoint(g, y)
	return &schemeBW{point: pt, next: linalg.NewTall(y.N, y.P)}, err
}

func (k *schemeBW) step(f forces, random *gauss.Source) error {
	k.setMultiplier(weights{identity: 1, energy: -2 * f.drift, volume: f.curvature})
	random.Fill(k.next.Data(), f.noise)
	if k.general != nil {
		linalg.AddScaled(k.next.Data(), -2*f.drift, k.general.grad.Data())
	}
	linalg.MulAdd(k.next, k.y, k.multiplier)
	k.y, k.next = k.next, k.y
	return k.refresh()
}

func (k *schemeBW) checkpoint() func() {
	y := k.y.Clone()
	return func() {
		k.y.Copy(y)
		k.next.Copy(y)
		_ = k.refresh() // it succeeded at this state before
	}
}
