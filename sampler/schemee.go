package sampler

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"conewalk/energy"
	"conewalk/internal/base/trait"
	"conewalk/internal/numeric/gauss"
	"conewalk/internal/numeric/linalg"
)

// schemeE is the Langevin scheme of the embedded metric, on X = UΛUᵀ, for an
// energy that is not spectral.
//
// With T = ∇E·U and a standard normal n×p matrix G, a step goes to the top p
// eigenpairs of
//
//	U H Uᵀ + K Uᵀ + U Kᵀ + c (I − UUᵀ)
//
// where H = Λ − Δt UᵀT + s sym(UᵀG), K = (I − UUᵀ)(−Δt T + sG/√2) and
// c is [forces.curvatureTerm]. UᵀG is independent of (I − UUᵀ)G, so one G serves both.
type schemeE struct {
	_       linalg.Fence
	general *general

	u      *linalg.Tall
	lambda []float64
	age    int // steps since U was restored

	along *linalg.Square // −UᵀT; the rest of T is in general.grad
	z     *linalg.Tall   // the step before its projection: K = (I − UUᵀ)Z
	h     *linalg.Square
	next  *linalg.Tall
	retraction
	_ linalg.Fence
}

func newSchemeE(e energy.Energy, y *linalg.Tall) (*schemeE, error) {
	n, p := y.N, y.P
	k := &schemeE{
		along: linalg.NewSquare(p),
		z:     y, h: linalg.NewSquare(p), next: linalg.NewTall(n, p),
		retraction: newRetraction(n, p),
	}
	_, k.general = classify(e, n, p)
	var err error
	if k.u, k.lambda, err = splitFactor(y, trait.SchemeE); err != nil {
		return nil, err
	}
	return k, k.differentiate()
}

// differentiate splits T = ∇E·U into its parts along U and across it.
func (k *schemeE) differentiate() error {
	y := k.next
	for j, l := range k.lambda {
		floats.ScaleTo(y.Col(j), math.Sqrt(l), k.u.Col(j))
	}
	if err := k.general.evalAt(y); err != nil {
		return err
	}
	t := k.general.grad
	for j, l := range k.lambda {
		floats.Scale(1/math.Sqrt(l), t.Col(j))
	}
	linalg.Cross(k.along, k.u, t)
	k.along.Scale(-1)
	linalg.MulAdd(t, k.u, k.along)
	return nil
}

// curvatureTerm returns Scheme E's curvature term, (Δt/β) Σ 1/λᵢ, capped in size at s.
// Uncapped, it makes a huge eigenvalue of one that comes near zero. It is O(Δt)
// and s is O(√Δt), so the cap leaves the limit alone.
func (f forces) curvatureTerm(lambda []float64) (c float64) {
	for _, l := range lambda {
		c += f.curvature / l
	}
	if math.Abs(c) > f.noise {
		return math.Copysign(f.noise, c)
	}
	return c
}

// keepEigenvalues stores the eigenvalues that Scheme E's retraction kept.
func keepEigenvalues(lambda, kept []float64, n int) error {
	for i, l := range kept {
		// For n < 2p a negative one is reflected at the boundary, as by the paper's SVD.
		if l <= 0 && (l == 0 || n >= 2*len(kept)) {
			return ErrLostRank
		}
		lambda[i] = positive(l)
	}
	return nil
}

func (k *schemeE) step(f forces, random *gauss.Source) error {
	random.Fill(k.z.Data(), f.noise/math.Sqrt2)
	linalg.AddScaled(k.z.Data(), -f.drift, k.general.grad.Data())
	linalg.Cross(k.overlap, k.u, k.z)
	c := f.curvatureTerm(k.lambda)
	for i, l := range k.lambda {
		for j := range i + 1 {
			noise := (k.overlap.At(i, j) + k.overlap.At(j, i)) * (1 / math.Sqrt2)
			k.h.SetSym(i, j, noise+f.drift*k.along.At(i, j))
		}
		k.h.Set(i, i, k.h.At(i, i)+l)
	}
	clear(k.next.Data())
	if !k.retractSmall(c) && !k.retract(c) {
		return ErrNotFinite
	}
	k.u, k.next = k.next, k.u
	if err := keepEigenvalues(k.lambda, k.lambda, k.u.N); err != nil {
		return err
	}
	k.age++
	if k.age == orthonormalizeEvery {
		k.age = 0
		linalg.Orthonormalize(k.u.AppendCols(k.basis[:0]))
	}
	return k.differentiate()
}

func (k *schemeE) observable() float64 {
	return k.general.observable(linalg.Dot(k.lambda, k.lambda))
}

func (k *schemeE) energy() float64           { return k.general.value }
func (k *schemeE) eigenvalues(dst []float64) { copy(dst, k.lambda) }
func (k *schemeE) factor(dst *mat.Dense)     { storeFactor(dst, k.u, k.lambda) }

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

// retraction is the workspace in which Scheme E returns to the manifold. Both
// routes read u, z, h and overlap, and write next and lambda.
type retraction struct {
	overlap *linalg.Square // UᵀZ

	gram, fromU, fromZ *linalg.Square
	bordered           linalg.Bordered

	basis [][]float64 // the columns of [U W]
	coef  []float64
	small *linalg.Square // [[H, Rᵀ], [R, cI]]
	eigen *linalg.Eigen
	spare *linalg.Tall
}

func newRetraction(n, p int) retraction {
	order := min(n, 2*p)
	return retraction{
		overlap: linalg.NewSquare(p),
		gram:    linalg.NewSquare(p), fromU: linalg.NewSquare(p), fromZ: linalg.NewSquare(p),
		basis: make([][]float64, 0, max(order, 8)), coef: linalg.Floats(order),
		small: linalg.NewSquare(order), eigen: linalg.NewTopEigen(order, p), spare: linalg.NewTall(n, p),
	}
}

// retract works at any rank. With K = WR, the step lies in the span of [U W]
// but for c·I on the rest, and by interlacing the top p eigenvalues are inside.
func (k *schemeE) retract(c float64) bool {
	p, order := k.u.P, k.small.P
	k.small.Zero()
	basis := k.u.AppendCols(k.basis[:0])
	for j := range p {
		for i := range j + 1 {
			k.small.SetSym(i, j, k.h.At(i, j))
		}
		clear(k.coef)
		column := k.z.Col(j)
		if length := linalg.Orthogonalize(column, basis, k.coef); length > 0 && len(basis) < order {
			k.coef[len(basis)] = length
			basis = append(basis, column)
		}
		for i := p; i < len(basis); i++ {
			k.small.SetSym(i, j, k.coef[i])
		}
	}
	for j := 0; len(basis) < order; j++ { // K is rank-deficient
		linalg.Complete(k.spare.Col(j), basis)
		basis = append(basis, k.spare.Col(j))
	}
	for i := p; i < order; i++ {
		k.small.Set(i, i, c)
	}
	if !k.eigen.Solve(k.small) {
		return false
	}
	for j := range p {
		for i, v := range k.eigen.Vectors.Row(j) {
			linalg.AddScaled(k.next.Col(j), v, basis[i])
		}
	}
	copy(k.lambda, k.eigen.Values)
	return true
}

// retractSmall is the same map for p ≤ 3, without forming K or W. It declines
// the rare step that it cannot verify.
func (k *schemeE) retractSmall(c float64) bool {
	p := k.u.P
	if p > linalg.Small {
		return false
	}
	// KᵀK = ZᵀZ − (UᵀZ)ᵀ(UᵀZ)
	linalg.Gram(k.gram, k.z)
	var a, s linalg.Sym3
	a.Load(k.h)
	s.Load(k.gram)
	// Dividing by a μ smaller than this would magnify the rounding in KᵀK and UᵀU.
	minMuSquared := (s.XX+s.YY+s.ZZ)/100 + k.overlap.SumSquares()
	for i := range p {
		x, y, z := k.overlap.At(i, 0), k.overlap.At(i, 1), k.overlap.At(i, 2)
		s.XX, s.YY, s.ZZ = s.XX-x*x, s.YY-y*y, s.ZZ-z*z
		s.XY, s.XZ, s.YZ = s.XY-x*y, s.XZ-x*z, s.YZ-y*z
	}
	a.XX, a.YY, a.ZZ = a.XX-c, a.YY-c, a.ZZ-c
	if !k.bordered.FindValues(p, &a, &s) || !k.bordered.FindVectors(p) {
		return false
	}
	// The new column is Uv + Kv/μ = U(v − UᵀZv/μ) + Zv/μ.
	for j := range p {
		mu, v := k.bordered.Values[j], &k.bordered.Vectors[j]
		if mu*mu < minMuSquared {
			return false
		}
		over := 1 / mu
		x, y, z := over*v[0], over*v[1], over*v[2]
		for i := range p {
			k.fromZ.Set(i, j, over*v[i])
			k.fromU.Set(i, j, v[i]-k.overlap.At(i, 0)*x-k.overlap.At(i, 1)*y-k.overlap.At(i, 2)*z)
		}
	}
	linalg.MulAdd(k.next, k.u, k.fromU)
	linalg.MulAdd(k.next, k.z, k.fromZ)
	for j := range p {
		k.lambda[j] = k.bordered.Values[j] + c
	}
	return true
}
