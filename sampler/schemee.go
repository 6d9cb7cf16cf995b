package sampler

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"conewalk/energy"
	"conewalk/internal/gauss"
	"conewalk/internal/linalg"
)

const (
	// restoreEvery is the number of steps after which UᵀU = I is restored.
	restoreEvery = 64
	// descentFloor is where an eigenvalue rests when gradient descent takes it
	// towards zero, short of underflow.
	descentFloor = 1e-100
)

// schemeE is the Langevin scheme of the embedded metric, on X = UΛUᵀ.
//
// With T = ∇E·U and a standard normal n×p matrix G, a step goes to the top p
// eigenpairs of
//
//	U H Uᵀ + K Uᵀ + U Kᵀ + c (I − UUᵀ)
//
// where H = Λ − Δt UᵀT + s sym(UᵀG), K = (I − UUᵀ)(−Δt T + sG/√2) and
// c = (Δt/β) Σ 1/λᵢ. UᵀG is independent of (I − UUᵀ)G, so one G serves both.
type schemeE struct {
	_        linalg.Fence
	spectral phi
	general  *general

	u      *linalg.Tall
	lambda []float64
	age    int // steps since U was restored

	along *linalg.Square // UᵀT; the rest of T is in general.grad
	z     *linalg.Tall   // the step before its projection: K = (I − UUᵀ)Z
	h     *linalg.Square
	next  *linalg.Tall
	retraction
	_ linalg.Fence
}

func newSchemeE(e energy.Energy, y *linalg.Tall) (*schemeE, error) {
	n, p := y.N, y.P
	k := &schemeE{
		u: linalg.NewTall(n, p), along: linalg.NewSquare(p),
		z: y, h: linalg.NewSquare(p), next: linalg.NewTall(n, p),
		retraction: newRetraction(n, p),
	}
	k.spectral, k.general = classify(e, n, p)
	gram, eigen := linalg.NewSquare(p), linalg.NewEigen(p)
	linalg.Gram(gram, y)
	if !eigen.Solve(gram) {
		return nil, ErrNotFinite
	}
	k.lambda = eigen.Values
	if k.lambda[p-1] <= 0 {
		return nil, ErrLostRank
	}
	for j, l := range k.lambda {
		for i, v := range eigen.Vectors.Row(j) {
			linalg.AddScaled(k.u.Col(j), v/math.Sqrt(l), y.Col(i))
		}
	}
	linalg.Orthonormalize(k.u.AppendCols(nil))
	return k, k.differentiate()
}

// differentiate splits T = ∇E·U into its parts along U and across it.
func (k *schemeE) differentiate() error {
	if k.spectral != nil {
		for i, l := range k.lambda {
			_, slope := k.spectral(l)
			k.along.Set(i, i, slope)
		}
		return nil
	}
	k.factor(k.general.y)
	if err := k.general.eval(); err != nil {
		return err
	}
	t := k.general.grad
	for j, l := range k.lambda {
		floats.Scale(1/math.Sqrt(l), t.Col(j))
	}
	linalg.Cross(k.along, k.u, t)
	k.along.Scale(-1)
	linalg.MulAdd(t, k.u, k.along)
	k.along.Scale(-1)
	return nil
}

func (k *schemeE) step(f forces, random *gauss.Source) error {
	random.Fill(k.z.Data(), f.noise/math.Sqrt2)
	if k.general != nil {
		linalg.AddScaled(k.z.Data(), -f.drift, k.general.grad.Data())
	}
	linalg.Cross(k.overlap, k.u, k.z)
	c := 0.0
	for i, l := range k.lambda {
		c += f.curvature / l
		for j := range i + 1 {
			noise := (k.overlap.At(i, j) + k.overlap.At(j, i)) * (1 / math.Sqrt2)
			k.h.SetSym(i, j, noise-f.drift*k.along.At(i, j))
		}
		k.h.Set(i, i, k.h.At(i, i)+l)
	}
	clear(k.next.Data())
	if !k.retractSmall(c) && !k.retract(c) {
		return ErrNotFinite
	}
	k.u, k.next = k.next, k.u
	for i, l := range k.lambda {
		if k.u.N < 2*k.u.P {
			l = math.Abs(l) // reflects the chain at the boundary, as the paper's SVD does
		}
		if l <= 0 {
			return ErrLostRank
		}
		k.lambda[i] = max(l, descentFloor)
	}
	k.age++
	if k.age == restoreEvery {
		k.age = 0
		linalg.Orthonormalize(k.u.AppendCols(k.basis[:0]))
	}
	return k.differentiate()
}

func (k *schemeE) observable() float64 {
	return k.general.observable(linalg.Dot(k.lambda, k.lambda))
}

func (k *schemeE) energy() float64 {
	if k.general != nil {
		return k.general.value
	}
	return spectralEnergy(k.spectral, k.lambda)
}

func (k *schemeE) eigenvalues(dst []float64) { copy(dst, k.lambda) }

func (k *schemeE) factor(dst *mat.Dense) {
	raw := dst.RawMatrix()
	for j, l := range k.lambda {
		root := math.Sqrt(l)
		for i, u := range k.u.Col(j) {
			raw.Data[i*raw.Stride+j] = root * u
		}
	}
}

func (k *schemeE) checkpoint() func() {
	u, lambda, age := k.u.Clone(), slices.Clone(k.lambda), k.age
	return func() {
		k.u.Copy(u)
		k.next.Copy(u)
		copy(k.lambda, lambda)
		k.age = age
		_ = k.differentiate() // it succeeded at this state before
	}
}
