package descent

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"conewalk/internal/numeric/gauss"
)

// Axes returns the decomposition Y = U·√Λ·Vᵀ with Λ descending, or zeros if Y is not finite.
func Axes(y *mat.Dense) (u *mat.Dense, lambda []float64, v *mat.Dense) {
	n, p := y.Dims()
	u, lambda, v = mat.NewDense(n, p, nil), make([]float64, p), mat.NewDense(p, p, nil)
	var svd mat.SVD
	if !(mat.Norm(y, 1) <= math.MaxFloat64) || !svd.Factorize(y, mat.SVDThin) {
		return u, lambda, v
	}
	svd.UTo(u)
	svd.VTo(v)
	for i, s := range svd.Values(lambda) {
		lambda[i] = s * s
	}
	return u, lambda, v
}

// Factor returns U·√Λ, with zeros for the negative eigenvalues.
func Factor(u *mat.Dense, lambda []float64) *mat.Dense {
	var y mat.Dense
	y.Apply(func(_, j int, v float64) float64 { return v * math.Sqrt(max(lambda[j], 0)) }, u)
	return &y
}

// Geometry says how a change of X is measured.
type Geometry int

// The geometries.
const (
	OfFactor Geometry = iota // by the change of Y
	OfMatrix                 // by that of X: the embedded metric
)

const (
	// Under minNorm, the eigenvalues of a factor are too small to divide by.
	minNorm = 1e-60
	// minRatio is the least λ/λ₁ that a factor resolves: the square of 1e-12.
	minRatio = 1e-24
)

// coordinates are orthonormal in a geometry, and map to changes of Y. For
// that of Y itself the map is the identity. For the embedded one, Z stands
// for δX = U·H·Uᵀ + (K·Uᵀ + U·Kᵀ)/√2 with H = sym(UᵀZ) and K = (I − UUᵀ)Z, and
// the least δY that gives this is (U·(H∘W) + K/√(2Λ))·Vᵀ, with Wᵢⱼ = √λⱼ/(λᵢ+λⱼ).
type coordinates struct {
	size float64 // of a move that changes Y a good deal

	u, v                *mat.Dense // nil for the identity
	lambda, across      []float64  // Λ and 1/√(2Λ)
	tall, along, square *mat.Dense // scratch
}

func newCoordinates(y *mat.Dense, g Geometry) coordinates {
	norm := mat.Norm(y, 2)
	if g == OfFactor || !(norm > minNorm) {
		return coordinates{size: norm}
	}
	n, p := y.Dims()
	c := coordinates{tall: mat.NewDense(n, p, nil), along: mat.NewDense(p, p, nil), square: mat.NewDense(p, p, nil)}
	c.u, c.lambda, c.v = Axes(y)
	for i, l := range c.lambda {
		c.lambda[i] = max(l, minRatio*c.lambda[0])
		c.across = append(c.across, 1/math.Sqrt(2*c.lambda[i]))
	}
	c.size = c.lambda[p-1]
	return c
}

func (c *coordinates) weight(i, j int) float64 {
	return math.Sqrt2 * c.lambda[j] * c.across[j] / (c.lambda[i] + c.lambda[j])
}

// pushForward stores the change of Y that z stands for.
func (c *coordinates) pushForward(dst, z *mat.Dense) {
	if c.u == nil {
		copy(dst.RawMatrix().Data, z.RawMatrix().Data)
		return
	}
	c.along.Mul(c.u.T(), z)
	c.combine(c.tall, z, func(i, j int) float64 { return c.weight(i, j) * (c.along.At(i, j) + c.along.At(j, i)) / 2 })
	dst.Mul(c.tall, c.v.T())
}

// pullBack is the transpose of pushForward: it turns a gradient in Y into one in z.
func (c *coordinates) pullBack(dst, grad *mat.Dense) {
	if c.u == nil {
		copy(dst.RawMatrix().Data, grad.RawMatrix().Data)
		return
	}
	c.tall.Mul(grad, c.v)
	c.along.Mul(c.u.T(), c.tall)
	c.combine(dst, c.tall, func(i, j int) float64 {
		return (c.weight(i, j)*c.along.At(i, j) + c.weight(j, i)*c.along.At(j, i)) / 2
	})
}

// combine stores U·inner + (I − UUᵀ)Z/√(2Λ), given UᵀZ in along.
func (c *coordinates) combine(dst, z *mat.Dense, inner func(i, j int) float64) {
	c.square.Apply(func(i, j int, a float64) float64 { return inner(i, j) - a*c.across[j] }, c.along)
	dst.Mul(c.u, c.square)
	for i := range dst.RawMatrix().Rows {
		row := dst.RawRowView(i)
		for j, v := range z.RawRowView(i) {
			row[j] += v * c.across[j]
		}
	}
}

// Stiffness estimates the largest curvature of f at y, by power iteration on differences of the gradient.
func Stiffness(f Func, y *mat.Dense, g Geometry) (rate float64) {
	const iterations = 12   // a step size needs only the first digit
	const difference = 1e-7 // relative to Y: near the square root of the rounding error
	n, p := y.Dims()
	c, random := newCoordinates(y, g), gauss.New(0, 0)
	z, moved, here, there := mat.NewDense(n, p, nil), mat.NewDense(n, p, nil), mat.NewDense(n, p, nil), mat.NewDense(n, p, nil)
	random.Fill(z.RawMatrix().Data, 1)
	f(here, y)
	for range iterations {
		z.Scale(1/mat.Norm(z, 2), z)
		c.pushForward(moved, z)
		h := difference * mat.Norm(y, 2) / mat.Norm(moved, 2)
		moved.Scale(h, moved)
		moved.Add(moved, y)
		f(there, moved)
		there.Sub(there, here)
		c.pullBack(z, there)
		next := 2 * mat.Norm(z, 2) / h
		if !(next > 0) {
			break
		}
		rate = max(rate, next)
	}
	return rate
}

// Aligned rotates and mirrors y to lie as near r as it can: by UVᵀ, where
// YᵀR = UΣVᵀ (Schönemann, 1966). A y that is not finite stays as it is.
func Aligned(y, r *mat.Dense) *mat.Dense {
	var cross, rotation, aligned mat.Dense
	cross.Mul(y.T(), r)
	u, lambda, v := Axes(&cross)
	if lambda[0] == 0 {
		return y
	}
	rotation.Mul(u, v.T())
	aligned.Mul(y, &rotation)
	return &aligned
}

// Barrier returns how far f rises above both ends on the shortest line between
// two matrices, given by their factors. The easiest way over may be lower.
func Barrier(f Func, from, to *mat.Dense) float64 {
	const points = 64
	to = Aligned(to, from)
	at, grad := mat.DenseCopyOf(from), mat.DenseCopyOf(from)
	ends, top := max(f(grad, from), f(grad, to)), math.Inf(-1)
	for k := range points + 1 {
		share := float64(k) / points
		at.Apply(func(i, j int, v float64) float64 { return v + share*(to.At(i, j)-v) }, from)
		top = max(top, f(grad, at))
	}
	return top - ends
}
