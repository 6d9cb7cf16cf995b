package sampler

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"conewalk/internal/base/trait"
	"conewalk/internal/numeric/gauss"
	"conewalk/internal/numeric/linalg"
)

const (
	// minPivot bounds how nearly dependent the columns of a draw for W may be.
	minPivot = 1e-3
	// maxErosion is the error of UᵀU that is left until its turn: about 50 roundings.
	maxErosion = 1e-14
)

// carrier is an [eigenChain] that also moves U, to [U W]·V for the new
// eigenvectors V. The eigenvalues take no notice of it.
//
// W is never formed. With Z a standard normal matrix less its part along U, and
// ZᵀZ = LLᵀ, it is ZL⁻ᵀ, and L⁻ᵀ goes into V.
type carrier struct {
	_ linalg.Fence
	*eigenChain
	now, next *frame
	age       int // steps since U was restored

	vectors *linalg.Tall // of the small matrix
	v       *linalg.Tall // the same for Scheme E, and M's left singular vectors for BW
	overlap *linalg.Tall
	lower   *linalg.Tall // row i of L in column i, with the diagonal inverted
	_       linalg.Fence
}

// frame is the matrix [U Z] and its parts.
type frame struct {
	whole, u, z *linalg.Tall
	columns     [][]float64 // of U
}

func newFrame(n, p, q int) *frame {
	whole := linalg.NewTall(n, p+q)
	u := whole.Cols(0, p)
	return &frame{whole, u, whole.Cols(p, q), u.AppendCols(nil)}
}

func newCarrierAt(c Config, y *linalg.Tall) (*carrier, error) {
	u, lambda, err := splitFactor(y, c.scheme())
	if err != nil {
		return nil, err
	}
	return newCarrier(newEigenChain(c, lambda), u), nil
}

func newCarrier(k *eigenChain, u *linalg.Tall) *carrier {
	n, p, q := u.N, u.P, len(k.chi)
	c := &carrier{
		eigenChain: k, now: newFrame(n, p, q), next: newFrame(n, p, q),
		vectors: k.eigen.Vectors.Rows(p), overlap: linalg.NewTall(p, q), lower: linalg.NewTall(q, q),
	}
	c.v = c.vectors
	if k.scheme == trait.SchemeBW {
		c.v = linalg.NewTall(p+q, p)
	}
	c.now.u.Copy(u)
	return c
}

func (k *carrier) step(f forces, random *gauss.Source) error {
	// W is independent of L, so drawing again does not bias it.
	for !k.drawComplement() {
		continue
	}
	if err := k.eigenChain.step(f, random); err != nil {
		return err
	}
	if !k.findVectors() {
		return ErrNotFinite
	}
	if k.scheme == trait.SchemeBW {
		for j, l := range k.lambda {
			floats.Scale(1/math.Sqrt(l), k.vectors.Col(j))
		}
		linalg.Mul(k.v, k.m, k.vectors)
	}
	k.divideByLower()
	linalg.Mul(k.next.u, k.now.whole, k.v)
	k.now, k.next = k.next, k.now

	// A long step or a tiny eigenvalue can erode UᵀU = I at once.
	p, entries := float64(len(k.lambda)), k.now.u.Data()
	k.age++
	if k.age == orthonormalizeEvery || !(math.Abs(linalg.Dot(entries, entries)-p) < maxErosion*p) {
		k.age = 0
		linalg.Orthonormalize(k.now.columns)
	}
	return nil
}

// drawComplement draws Z and sets L. It reports whether L is safe to divide by.
func (k *carrier) drawComplement() bool {
	u, z := k.now.u, k.now.z
	q := z.P
	if q == 0 {
		return true
	}
	k.frameRandom.Fill(z.Data(), 1)
	linalg.Inner(k.overlap, u, z)
	linalg.SubMul(z, u, k.overlap)
	linalg.Inner(k.lower, z, z)
	lower := k.lower.Data()
	for i := range q {
		row := lower[i*q:][:i+1]
		pivot := row[i]
		for j := range i {
			x, above := row[j], lower[j*q:][:j+1]
			for m, l := range row[:j] {
				x -= l * above[m]
			}
			x *= above[j]
			row[j], pivot = x, pivot-x*x
		}
		if pivot < minPivot {
			return false
		}
		row[i] = math.Sqrt(pivot) * (1 / pivot)
	}
	return true
}

// divideByLower multiplies the last q rows of V by L⁻ᵀ.
func (k *carrier) divideByLower() {
	p, q, lower := k.v.P, k.lower.P, k.lower.Data()
	for j := range p {
		x := k.v.Col(j)[p:]
		for i := q - 1; i >= 0; i-- {
			row := lower[i*q:][:i+1]
			xi := x[i] * row[i]
			x[i] = xi
			for m, l := range row[:i] {
				x[m] -= l * xi
			}
		}
	}
}

func (k *carrier) factor(dst *mat.Dense) { storeFactor(dst, k.now.u, k.lambda) }
