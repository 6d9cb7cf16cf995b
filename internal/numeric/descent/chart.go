package descent

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"conewalk/internal/numeric/gauss"
)

// Axes returns the decomposition Y = U·√Λ·Vᵀ, with the eigenvalues of X descending.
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

// chart maps coordinates that are orthonormal in a metric to changes of Y. For
// the metric of Y itself that is the identity. For the embedded one, Z stands
// for δX = U·H·Uᵀ + (K·Uᵀ + U·Kᵀ)/√2 with H = sym(UᵀZ) and K = (I − UUᵀ)Z, and
// the least δY that gives this is (U·(H∘W) + K/√(2Λ))·Vᵀ, with Wᵢⱼ = √λⱼ/(λᵢ+λⱼ).
type chart struct {
	size float64 // of a move that changes Y a good deal

	u, v                *mat.Dense // nil for the identity
	lambda, across      []float64  // Λ and 1/√(2Λ)
	tall, along, square *mat.Dense // scratch
}

func newChart(y *mat.Dense, embedded bool) chart {
	norm := mat.Norm(y, 2)
	if !embedded || !(norm > 1e-60) {
		return chart{size: norm}
	}
	n, p := y.Dims()
	c := chart{tall: mat.NewDense(n, p, nil), along: mat.NewDense(p, p, nil), square: mat.NewDense(p, p, nil)}
	c.u, c.lambda, c.v = Axes(y)
	for i, l := range c.lambda {
		c.lambda[i] = max(l, 1e-24*c.lambda[0])
		c.across = append(c.across, 1/math.Sqrt(2*c.lambda[i]))
	}
	c.size = c.lambda[p-1]
	return c
}

func (c *chart) weight(i, j int) float64 {
	return math.Sqrt2 * c.lambda[j] * c.across[j] / (c.lambda[i] + c.lambda[j])
}

// push stores the change of Y that z stands for.
func (c *chart) push(dst, z *mat.Dense) {
	if c.u == nil {
		dst.Copy(z)
		return
	}
	c.along.Mul(c.u.T(), z)
	c.combine(c.tall, z, func(i, j int) float64 { return c.weight(i, j) * (c.along.At(i, j) + c.along.At(j, i)) / 2 })
	dst.Mul(c.tall, c.v.T())
}

// pull is the transpose of push: it turns a gradient in Y into one in z.
func (c *chart) pull(dst, grad *mat.Dense) {
	if c.u == nil {
		dst.Copy(grad)
		return
	}
	c.tall.Mul(grad, c.v)
	c.along.Mul(c.u.T(), c.tall)
	c.combine(dst, c.tall, func(i, j int) float64 {
		return (c.weight(i, j)*c.along.At(i, j) + c.weight(j, i)*c.along.At(j, i)) / 2
	})
}

// combine stores U·inner + (I − UUᵀ)Z/√(2Λ), given UᵀZ in along.
func (c *chart) combine(dst, z *mat.Dense, inner func(i, j int) float64) {
	c.square.Apply(func(i, j int, a float64) float64 { return inner(i, j) - a*c.across[j] }, c.along)
	dst.Mul(c.u, c.square)
	for i := range dst.RawMatrix().Rows {
		row := dst.RawRowView(i)
		for j, v := range z.RawRowView(i) {
			row[j] += v * c.across[j]
		}
	}
}

// Stiffness estimates the largest curvature of f at y, in the embedded metric
// or in that of Y, by power iteration on differences of the gradient.
func Stiffness(f Func, y *mat.Dense, embedded bool) (rate float64) {
	const iterations = 12
	n, p := y.Dims()
	c, random := newChart(y, embedded), gauss.New(0, 0)
	z, moved, here, there := mat.NewDense(n, p, nil), mat.NewDense(n, p, nil), mat.NewDense(n, p, nil), mat.NewDense(n, p, nil)
	random.Fill(z.RawMatrix().Data, 1)
	f(here, y)
	for range iterations {
		z.Scale(1/mat.Norm(z, 2), z)
		c.push(moved, z)
		h := 1e-7 * mat.Norm(y, 2) / mat.Norm(moved, 2)
		moved.Scale(h, moved)
		moved.Add(moved, y)
		f(there, moved)
		there.Sub(there, here)
		c.pull(z, there)
		next := 2 * mat.Norm(z, 2) / h
		if !(next > 0) {
			break
		}
		rate = max(rate, next)
	}
	return rate
}
