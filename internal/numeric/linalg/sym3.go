package linalg

// Sym3 is a symmetric 3×3 matrix with rows and columns x, y and z.
type Sym3 struct{ XX, YY, ZZ, XY, XZ, YZ float64 }

// Load sets m to a symmetric matrix of order up to [Small], padded with zeros.
// Like the other methods it sets each field: copying a struct that was just
// written stalls the CPU.
func (m *Sym3) Load(s *Square) {
	w := s.nine()
	m.XX, m.YY, m.ZZ, m.XY, m.XZ, m.YZ = w[0], w[4], w[8], w[1], w[2], w[5]
}

// SetSum stores shift·I + α·a + β·b in s, of order up to [Small].
func (s *Square) SetSum(shift, alpha float64, a *Sym3, beta float64, b *Sym3) {
	w := s.nine()
	w[0] = shift + alpha*a.XX + beta*b.XX
	if s.P > 1 {
		xy := alpha*a.XY + beta*b.XY
		w[1], w[3], w[4] = xy, xy, shift+alpha*a.YY+beta*b.YY
	}
	if s.P > 2 {
		xz, yz := alpha*a.XZ+beta*b.XZ, alpha*a.YZ+beta*b.YZ
		w[2], w[6], w[5], w[7], w[8] = xz, xz, yz, yz, shift+alpha*a.ZZ+beta*b.ZZ
	}
}

// Invert replaces a positive definite m by its inverse and returns its
// determinant. It factors m as LDLᵀ: cofactors would cancel when one
// eigenvalue dwarfs the others.
func (m *Sym3) Invert() (det float64) {
	rx := 1 / m.XX
	lyx, lzx := m.XY*rx, m.XZ*rx
	dy, yz := m.YY-lyx*m.XY, m.YZ-lzx*m.XY
	ry := 1 / dy
	lzy := yz * ry
	dz := m.ZZ - lzx*m.XZ - lzy*yz
	rz := 1 / dz
	corner := lyx*lzy - lzx
	det = m.XX * dy * dz
	m.XX, m.YY, m.ZZ = rx+lyx*lyx*ry+corner*corner*rz, ry+lzy*lzy*rz, rz
	m.XY, m.XZ, m.YZ = -lyx*ry-corner*lzy*rz, corner*rz, -lzy*rz
	return det
}

// SetScaled stores f·a in m.
func (m *Sym3) SetScaled(a *Sym3, f float64) {
	m.XX, m.YY, m.ZZ, m.XY, m.XZ, m.YZ = f*a.XX, f*a.YY, f*a.ZZ, f*a.XY, f*a.XZ, f*a.YZ
}

// setCycled stores a with its coordinates in the order y, z, x.
func (m *Sym3) setCycled(a *Sym3) {
	m.XX, m.YY, m.ZZ, m.XY, m.XZ, m.YZ = a.YY, a.ZZ, a.XX, a.YZ, a.XY, a.XZ
}
