package linalg

import "math"

// tridiagonal is the form QᵀAQ/norm of a symmetric matrix, where Q is a product
// of Householder reflections I − τuuᵀ.
type tridiagonal struct {
	norm           float64   // a power of two, above the Frobenius norm of A
	diagonal, side []float64 // side[k] joins k and k+1
	tau            []float64
	up, down       []float64 // workspace
}

func newTridiagonal(order int) tridiagonal {
	return tridiagonal{
		diagonal: Floats(order), side: Floats(order), tau: Floats(order),
		up: Floats(order), down: Floats(order),
	}
}

// reduce takes the lower triangle of given to tridiagonal form, and reports
// whether it is finite. It leaves the u of reflection i in row i of a.
func (t *tridiagonal) reduce(a, given *Square) bool {
	copy(a.data, given.data)
	data, stride := a.data, a.stride
	squares := 0.0
	for i := a.P - 1; i > 0; i-- {
		u := data[i*stride:][:i]
		last, rest := u[i-1], 0.0
		for _, x := range u[:i-1] {
			rest += x * x
		}
		d, length := data[i*stride+i], rest+last*last
		squares += d*d + 2*length
		t.diagonal[i], t.side[i-1], t.tau[i] = d, last, 0
		if rest < 1e-290 {
			continue
		}
		side := math.Copysign(math.Sqrt(length), -last)
		tau := 1 / (length - last*side)
		t.side[i-1], t.tau[i], u[i-1] = side, tau, last-side
		reflect(data, stride, u, t.up, tau)
	}
	t.diagonal[0] = data[0]
	squares += data[0] * data[0]
	if !(squares <= 1e305) {
		return false
	}
	const bias = 1023
	exponent := (math.Float64bits(squares)>>52+bias)/2 + 1
	t.norm = math.Float64frombits(exponent << 52)
	shrink := math.Float64frombits((2*bias - exponent) << 52)
	side := t.side[:len(t.diagonal)]
	for i := range t.diagonal {
		t.diagonal[i] *= shrink
		side[i] *= shrink
	}
	return true
}

// reflect applies I − τuuᵀ to both sides of the leading lower triangle of a.
func reflect(a []float64, stride int, u, w []float64, tau float64) {
	w = w[:len(u)]
	form := 0.0 // τuᵀAu
	for j, uj := range u {
		row := a[j*stride:][:j+1]
		u, w, sum := u[:j], w[:j], 0.0
		for k, x := range row[:j] {
			sum += x * u[k]
			w[k] += x * uj
		}
		whole := sum + row[j]*uj
		w[:j+1][j] = whole
		form += tau * uj * (sum + whole)
	}
	half := form / 2
	for j, uj := range u {
		wj := tau * (w[j] - half*uj)
		w[j] = wj
		row := a[j*stride:][:j+1]
		u, w := u[:len(row)], w[:len(row)]
		for k := range row {
			row[k] -= uj*w[k] + wj*u[k]
		}
	}
}

// findRoots stores the eigenvalues of A, descending, and reports whether the QR
// iteration converged.
func (t *tridiagonal) findRoots(d []float64) bool {
	b := t.down[:len(d)] // the squares of the side
	for i, e := range t.side[:len(d)] {
		d[i], b[i] = t.diagonal[i], e*e
	}
	const negligible = 0x1p-106
	sweeps := 0
	for last := len(d) - 1; last > 0; last-- {
		if last == 2 && b[1] > negligible {
			var roots [3]float64
			if cubicRoots(&roots, d[0], d[1], d[2], b[0], 0, b[1], 0) {
				d[0], d[1], d[2] = roots[0], roots[1], roots[2]
				break
			}
		}
		if last == 1 {
			d[0], d[1] = quadraticRoots(d[0], d[1], b[0])
			break
		}
		// Dropping b moves the root by b over its gap to the others.
		for gap := 0.0; b[last-1] > negligible+epsilon*gap; {
			sweeps++
			if sweeps > maxSweeps*len(d) {
				return false
			}
			gap = sweep(d[:last+1], b)
		}
	}
	for i, root := range d {
		root *= t.norm
		for ; i > 0 && d[i-1] < root; i-- {
			d[i] = d[i-1]
		}
		d[i] = root
	}
	return true
}

// sweep takes one QR step, with Wilkinson's shift, on the diagonal d and the
// squared side b. It is the root-free step of Pal, Walker and Kahan, rewritten in
// the leading minors of T − shift·I, so that no division waits for the one before.
//
// It returns the product of the shift's distances to the roots of the leading block.
// None is much above 1, so that bounds its distance to all but one root of T.
func sweep(d, b []float64) (gap float64) {
	last := len(d) - 1
	b = b[:last]
	half := (d[last-1] - d[last]) / 2
	shift := d[last] - b[last-1]/(half+math.Copysign(math.Sqrt(half*half+b[last-1]), half))

	before, minor := 1.0, d[0]-shift
	volume, over := 1.0, 1.0 // the squared determinant of R so far, and its inverse
	gamma, sine, rescaled := minor, 0.0, false
	for i, bi := range b {
		bi += 0x1p-200 // keeps the volume positive where the matrix splits
		if volume < 0x1p-400 {
			before, minor, volume, over = before*0x1p200, minor*0x1p200, volume*0x1p400, over*0x1p-400
			rescaled = true
		}
		below, part := d[i+1], bi*volume
		volume = minor*minor + part
		if i > 0 {
			b[i-1] = sine * (volume * over)
		}
		over = 1 / volume
		sine = part * over
		before, minor = minor, (below-shift)*minor-bi*before
		next := before * minor * over
		d[i], gamma = gamma+(below-next), next
	}
	b[last-1], d[last] = sine*(minor*minor*over), shift+gamma
	if rescaled {
		return 0
	}
	return math.Abs(before)
}
