package sampler

import "conewalk/internal/numeric/linalg"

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
