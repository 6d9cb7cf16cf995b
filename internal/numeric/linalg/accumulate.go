package linalg

// View returns the n×p matrix whose columns lie one after another in data. It
// has no padding, like the result of [Tall.Cols].
func View(n, p int, data []float64) *Tall { return &Tall{N: n, P: p, stride: n, data: data[:n*p]} }

// AddMul adds y·m to dst, for any shapes that fit.
func AddMul(dst, y, m *Tall) { mul(dst, y, m.data, 1, m.stride, 1, true) }

// AddMulTransposed adds y·mᵀ to dst, for any shapes that fit.
func AddMulTransposed(dst, y, m *Tall) { mul(dst, y, m.data, m.stride, 1, 1, true) }
