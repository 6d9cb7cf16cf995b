package linalg

import "gonum.org/v1/gonum/floats"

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

// MulAdd adds y·m to dst, which must not be y.
func MulAdd(dst, y *Tall, m *Square) {
	if y.P > Small {
		for j := range y.P {
			for k := range y.P {
				AddScaled(dst.Col(j), m.At(k, j), y.Col(k))
			}
		}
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
		for i := range y.P {
			for j := range i + 1 {
				dst.SetSym(i, j, Dot(y.Col(i), y.Col(j)))
			}
		}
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
		for i := range x.P {
			for j := range x.P {
				dst.Set(i, j, Dot(x.Col(i), y.Col(j)))
			}
		}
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
