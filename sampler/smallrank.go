package sampler

import "conewalk/internal/numeric/linalg"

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
