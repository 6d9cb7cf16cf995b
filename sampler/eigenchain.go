package sampler

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"conewalk/energy"
	"conewalk/internal/base/trait"
	"conewalk/internal/numeric/gauss"
	"conewalk/internal/numeric/linalg"
)

// eigenChain is either Langevin scheme for a spectral energy, on the eigenvalues
// alone. The gradient lies in the span of U, so n enters only through the noise
// outside it. That noise is WR, for a uniformly random frame W of
// q = min(p, n−p) columns and a q×p upper triangular R, which is standard normal
// above its diagonal and has χ²(n−p−k) for the square of its entry (k, k)
// (Bartlett). The eigenvalues do not depend on W.
type eigenChain struct {
	_              linalg.Fence
	spectral       phi
	rate           float64 // of a quadratic energy, which spares the call of φ
	scheme         trait.Scheme
	n              int
	lambda, slopes []float64 // λ and φ′(λ)

	chi          []gauss.ChiSquared // the laws of R's diagonal
	normals      []float64          // for R, row after row, then for the noise along U
	m            *linalg.Tall       // Scheme BW: the next factor in the basis [U W]
	small        *linalg.Square     // the matrix whose top eigenvalues come next
	eigen        *linalg.Eigen
	bordered     linalg.Bordered
	usedBordered bool         // the last step took its eigenvalues from bordered
	frameRandom  gauss.Source // for U and W alone
	_            linalg.Fence
}

func newEigenChain(c Config, lambda []float64) *eigenChain {
	p, q, traits := c.P, min(c.P, c.N-c.P), energy.TraitsOf(c.Energy)
	k := &eigenChain{
		spectral: traits.Phi, rate: traits.Rate, scheme: c.scheme(), n: c.N,
		lambda: linalg.Floats(p), slopes: linalg.Floats(p), frameRandom: gauss.NewAside(c.Seed, c.Stream),
	}
	copy(k.lambda, lambda)
	for i := range q {
		k.chi = append(k.chi, gauss.NewChiSquared(c.N-p-i))
	}
	order, along := p+q, p*(p+1)/2
	if k.scheme == trait.SchemeBW {
		order, along, k.m = p, p*p, linalg.NewTall(p+q, p)
	}
	k.normals = linalg.Floats(q*p - q*(q-1)/2 + along)
	k.small, k.eigen = linalg.NewSquare(order), linalg.NewTopEigen(order, p)
	return k
}

func (k *eigenChain) step(f forces, random *gauss.Source) error {
	random.Fill(k.normals, 1)
	for i, l := range k.lambda {
		if k.rate > 0 {
			k.slopes[i] = k.rate * l
		} else {
			_, k.slopes[i] = k.spectral(l)
		}
	}
	if k.scheme == trait.SchemeE {
		return k.stepE(f, random)
	}
	k.setGram(f, random)
	if !k.eigen.FindValues(k.small) {
		return ErrNotFinite
	}
	for i, l := range k.eigen.Values {
		k.lambda[i] = positive(l)
	}
	return nil
}

func (k *eigenChain) stepE(f forces, random *gauss.Source) error {
	c := f.curvatureTerm(k.lambda)
	k.setBordered(f, c, random)
	k.usedBordered = len(k.lambda) <= linalg.Small && k.solveSmall(c)
	if k.usedBordered {
		return keepEigenvalues(k.lambda, k.lambda, k.n)
	}
	if !k.eigen.FindValues(k.small) {
		return ErrNotFinite
	}
	return keepEigenvalues(k.lambda, k.eigen.Values, k.n)
}

// setBordered writes Scheme E's step in the basis [U W]: the lower triangle of
// [[H, sRᵀ/√2], [sR/√2, cI]]. See [schemeE].
func (k *eigenChain) setBordered(f forces, c float64, random *gauss.Source) {
	p, normals := len(k.lambda), k.normals
	side := f.noise * (1 / math.Sqrt2)
	for i := range k.chi {
		row := k.small.Row(p + i)
		row[p+i] = c
		row = row[i:p]
		row[0] = side * math.Sqrt(k.chi[i].Draw(normals[0], random))
		for j := 1; j < len(row); j++ {
			row[j] = side * normals[j]
		}
		normals = normals[len(row):]
	}
	for i, l := range k.lambda {
		row := k.small.Row(i)
		for j, x := range normals[:i] {
			row[j] = side * x
		}
		row[i] = l + (f.noise*normals[i] - f.drift*k.slopes[i])
		normals = normals[i+1:]
	}
}

// setGram writes Scheme BW's next factor M, which stacks diag(y) + sG on sR, and
// its Gram matrix. Here y is √λ after the drift and the curvature term.
func (k *eigenChain) setGram(f forces, random *gauss.Source) {
	p, rows, m, normals := len(k.lambda), k.m.N, k.m.Data(), k.normals
	for i := range k.chi {
		m[i*rows+p+i] = f.noise * math.Sqrt(k.chi[i].Draw(normals[0], random))
		for j := i + 1; j < p; j++ {
			m[j*rows+p+i] = f.noise * normals[j-i]
		}
		normals = normals[p-i:]
	}
	for i, l := range k.lambda {
		column, orbit := m[i*rows:][:p], 0.0
		for j, x := range normals[i*p:][:p] {
			column[j] = f.noise * x
			if j != i {
				orbit += 1 / (l + k.lambda[j])
			}
		}
		column[i] += math.Sqrt(l) * (1 - 2*f.drift*k.slopes[i] - f.curvature*orbit)
	}
	linalg.Gram(k.small, k.m)
}

func (k *eigenChain) observable() float64       { return math.Sqrt(linalg.Dot(k.lambda, k.lambda)) }
func (k *eigenChain) energy() float64           { return spectralEnergy(k.spectral, k.lambda) }
func (k *eigenChain) eigenvalues(dst []float64) { copy(dst, k.lambda) }
func (k *eigenChain) factor(dst *mat.Dense)     { storeFactor(dst, k.randomFrame(), k.lambda) }

// randomFrame draws U uniformly, which is its law given the eigenvalues.
func (k *eigenChain) randomFrame() *linalg.Tall {
	u := linalg.NewTall(k.n, len(k.lambda))
	k.frameRandom.Fill(u.Data(), 1)
	linalg.Orthonormalize(u.AppendCols(nil))
	return u
}

func (k *eigenChain) checkpoint() func() {
	lambda := slices.Clone(k.lambda)
	return func() { copy(k.lambda, lambda) }
}

// Up to rank 3, [linalg.Bordered] halves the cost of Scheme E on the eigenvalues.

// solveSmall tries to find the next eigenvalues from H and RᵀR alone.
func (k *eigenChain) solveSmall(c float64) bool {
	var a, s linalg.Sym3
	p, m := len(k.lambda), k.small
	a.XX = m.At(0, 0) - c
	if p > 1 {
		a.XY, a.YY = m.At(1, 0), m.At(1, 1)-c
	}
	if p > 2 {
		a.XZ, a.YZ, a.ZZ = m.At(2, 0), m.At(2, 1), m.At(2, 2)-c
	}
	for i := p; i < m.P; i++ {
		x, y, z := k.border(i)
		s.XX, s.YY, s.ZZ = s.XX+x*x, s.YY+y*y, s.ZZ+z*z
		s.XY, s.XZ, s.YZ = s.XY+x*y, s.XZ+x*z, s.YZ+y*z
	}
	if !k.bordered.FindValues(p, &a, &s) {
		return false
	}
	for i := range k.lambda {
		k.lambda[i] = k.bordered.Values[i] + c
	}
	return true
}

// border returns row i of the small matrix as far as H reaches, padded with zeros.
func (k *eigenChain) border(i int) (x, y, z float64) {
	row := k.small.Row(i)
	switch len(k.lambda) {
	case 1:
		return row[0], 0, 0
	case 2:
		return row[0], row[1], 0
	}
	return row[0], row[1], row[2]
}

// findVectors fills k.eigen.Vectors for the last step.
func (k *eigenChain) findVectors() bool {
	p := len(k.lambda)
	if !k.usedBordered {
		return k.eigen.FindVectors()
	}
	if !k.bordered.FindVectors(p) {
		return k.eigen.Solve(k.small)
	}
	for j := range p {
		row, v, over := k.eigen.Vectors.Row(j), &k.bordered.Vectors[j], 1/k.bordered.Values[j]
		for i := range row {
			if i < p {
				row[i] = v[i]
				continue
			}
			x, y, z := k.border(i)
			row[i] = over * (x*v[0] + y*v[1] + z*v[2])
		}
	}
	return true
}
