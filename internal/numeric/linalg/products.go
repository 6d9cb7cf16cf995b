package linalg

import (
	"gonum.org/v1/gonum/floats"

	"conewalk/internal/numeric/avx"
)

// shortVector is the length under which a plain loop beats a call to assembly.
const shortVector = 16

// Dot returns xᵀy.
func Dot(x, y []float64) (sum float64) {
	if len(x) >= shortVector {
		return floats.Dot(x, y)
	}
	y = y[:len(x)]
	for i, v := range x {
		sum += v * y[i]
	}
	return sum
}

// AddScaled adds a·x to dst.
func AddScaled(dst []float64, a float64, x []float64) {
	if len(x) >= shortVector {
		floats.AddScaled(dst, a, x)
		return
	}
	dst = dst[:len(x)]
	for i, v := range x {
		dst[i] += a * v
	}
}

// Mul stores y·m in dst, for any shapes that fit. They must not overlap.
func Mul(dst, y, m *Tall) { mul(dst, y, m.data, 1, m.stride, 1, false) }

// SubMul is [Mul], but takes the product from dst.
func SubMul(dst, y, m *Tall) { mul(dst, y, m.data, 1, m.stride, -1, true) }

// mul stores α·y·m in dst or adds it, where entry (k, j) of m is m[k·down + j·across].
func mul(dst, y *Tall, m []float64, down, across int, alpha float64, add bool) {
	if dst.N != y.N || (y.P-1)*down+(dst.P-1)*across >= len(m) {
		panic("linalg: the shapes of a product do not fit")
	}
	if avx.On {
		keep := int64(0)
		if add {
			keep = -1
		}
		avx.Mul(&dst.data[0], dst.stride, &y.data[0], y.stride, &m[0], down, across, y.N, y.P, dst.P, alpha, keep)
		return
	}
	for j := range dst.P {
		out, weights, k := dst.Col(j), m[j*across:], 0
		if !add {
			clear(out)
		}
		for ; k+2 < y.P; k += 3 {
			a, b, c := alpha*weights[k*down], alpha*weights[(k+1)*down], alpha*weights[(k+2)*down]
			y0, y1, y2 := y.Col(k)[:len(out)], y.Col(k + 1)[:len(out)], y.Col(k + 2)[:len(out)]
			for i := range out {
				out[i] += a*y0[i] + b*y1[i] + c*y2[i]
			}
		}
		for ; k < y.P; k++ {
			AddScaled(out, alpha*weights[k*down], y.Col(k))
		}
	}
}

// Inner stores xᵀy in dst, for any shapes that fit.
func Inner(dst, x, y *Tall) {
	if x.N != y.N || (y.P-1)*dst.stride+x.P > len(dst.data) {
		panic("linalg: the shapes of a product do not fit")
	}
	if avx.On {
		avx.Cross(&dst.data[0], dst.stride, &x.data[0], x.stride, &y.data[0], y.stride, x.N, x.P, y.P)
		return
	}
	for j := range y.P {
		for i := range x.P {
			if x == y && i < j {
				dst.data[j*dst.stride+i] = dst.data[i*dst.stride+j]
			} else {
				dst.data[j*dst.stride+i] = Dot(x.Col(i), y.Col(j))
			}
		}
	}
}

// MulAdd adds y·m to dst, which must not be y.
func MulAdd(dst, y *Tall, m *Square) {
	if y.P > Small {
		mul(dst, y, m.data, m.stride, 1, 1, true)
		return
	}
	w := m.nine()
	y0, y1, y2 := y.three()
	d0, d1, d2 := dst.three()
	d0, d1, d2 = d0[:len(y0)], d1[:len(y0)], d2[:len(y0)]
	if y.P < Small {
		w00, w01, w10, w11 := w[0], w[1], w[3], w[4]
		for i, a := range y0 {
			b := y1[i]
			d0[i] += a*w00 + b*w10
			d1[i] += a*w01 + b*w11
		}
		return
	}
	for i, a := range y0 {
		b, c := y1[i], y2[i]
		d0[i] += a*w[0] + b*w[3] + c*w[6]
		d1[i] += a*w[1] + b*w[4] + c*w[7]
		d2[i] += a*w[2] + b*w[5] + c*w[8]
	}
}

// Gram stores yᵀy in dst.
func Gram(dst *Square, y *Tall) {
	if y.P > Small {
		Cross(dst, y, y)
		return
	}
	var aa, ab, ac, bb, bc, cc float64
	y0, y1, y2 := y.three()
	for i, a := range y0 {
		b := y1[i]
		aa, ab, bb = aa+a*a, ab+a*b, bb+b*b
	}
	if y.P == Small {
		for i, c := range y2 {
			ac, bc, cc = ac+y0[i]*c, bc+y1[i]*c, cc+c*c
		}
	}
	w := dst.nine()
	w[0], w[1], w[2], w[3], w[4], w[5], w[6], w[7], w[8] = aa, ab, ac, ab, bb, bc, ac, bc, cc
}

// Cross stores xᵀy in dst.
func Cross(dst *Square, x, y *Tall) {
	if x.P > Small {
		Inner(dst.Rows(x.P), y, x)
		return
	}
	w := dst.nine()
	y0, y1, y2 := y.three()
	for k := range x.P {
		var a, b, c float64
		for i, v := range x.Col(k)[:len(y0)] {
			a, b, c = a+v*y0[i], b+v*y1[i], c+v*y2[i]
		}
		w[3*k], w[3*k+1], w[3*k+2] = a, b, c
	}
}

// View returns the n×p matrix whose columns lie one after another in data. It
// has no padding, like the result of [Tall.Cols].
func View(n, p int, data []float64) *Tall { return &Tall{N: n, P: p, stride: n, data: data[:n*p]} }

// AddMul adds y·m to dst, for any shapes that fit.
func AddMul(dst, y, m *Tall) { mul(dst, y, m.data, 1, m.stride, 1, true) }

// AddMulTransposed adds y·mᵀ to dst, for any shapes that fit.
func AddMulTransposed(dst, y, m *Tall) { mul(dst, y, m.data, m.stride, 1, 1, true) }
