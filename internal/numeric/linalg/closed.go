package linalg

import "math"

// closedRoots stores the eigenvalues of a, descending, if its order is at most 3
// and a formula gives them accurately.
func closedRoots(roots []float64, a *Square) bool {
	if a.P > Small {
		return false
	}
	w := a.nine()
	switch len(roots) {
	case 1:
		roots[0] = w[0]
		return w[0]*w[0] <= math.MaxFloat64
	case 2:
		roots[0], roots[1] = quadraticRoots(w[0], w[4], w[3]*w[3])
		gap := roots[0] - roots[1]
		return gap*gap <= math.MaxFloat64 && gap > 1e-140
	}
	xy, xz, yz := w[3], w[6], w[7]
	return cubicRoots((*[3]float64)(roots), w[0], w[4], w[8], xy*xy, xz*xz, yz*yz, xy*xz*yz)
}

// quadraticRoots returns the eigenvalues of [[x, b], [b, y]], given b². Each is a
// diagonal entry and a correction, so a small one keeps its digits.
func quadraticRoots(x, y, bb float64) (high, low float64) {
	half := math.Abs(x-y) / 2
	push := bb / (half + math.Sqrt(half*half+bb) + math.SmallestNonzeroFloat64)
	if x < y {
		x, y = y, x
	}
	return x + push, y - push
}

// cubicRoots stores the eigenvalues of a 3×3 matrix, given its diagonal and the
// squares and the product of the other entries. It declines when two are close or
// one is tiny, where the formula loses digits.
func cubicRoots(roots *[3]float64, x, y, z, xy2, xz2, yz2, product float64) bool {
	mean := (x + y + z) * (1.0 / 3)
	x, y, z = x-mean, y-mean, z-mean
	variance := ((x*x+y*y)+z*z)*(1.0/6) + (xy2+xz2+yz2)*(1.0/3)
	det := (x*y*z + 2*product) - (x*yz2 + y*xz2 + z*xy2)
	spread := math.Sqrt(variance)
	// In units of ±spread from the mean the roots solve t³ − 3t = 2r. The largest
	// is 2cos(arccos(r)/3): a Chebyshev fit to 1e-5, then one step of Halley's.
	r := math.Abs(det) / (2 * variance * variance) * spread
	rr := r * r
	t := (1.7320609 + 0.3328234*r) + rr*((-0.0918439+0.0350244*r)-0.0080708*rr)
	tt := t * t
	miss, slope := t*(tt-3)-2*r, tt-1
	t -= miss * slope / (3*slope*slope - t*miss)
	apart := 3 - 0.75*t*t // the others are −t/2 ± √apart
	signed := math.Copysign(spread, det)
	lone, middle, half := mean+signed*t, mean-signed*t/2, signed*math.Sqrt(apart)
	far := middle - half
	first := 2 * (math.Float64bits(det) >> 63) // a branch here would be a coin toss
	roots[first], roots[1], roots[2-first] = lone, middle+half, far
	tiny := 1e-4 * spread
	return apart > 1e-4 && spread > 1e-6*math.Abs(mean) && spread > 1e-60 && spread < 1e60 &&
		math.Abs(lone) > tiny && math.Abs(middle+half) > tiny && math.Abs(far) > tiny
}

// closedVectors stores the eigenvectors for the roots of [closedRoots].
func closedVectors(vectors, a *Square, roots []float64) {
	w, v := a.nine(), vectors.nine()
	switch len(roots) {
	case 1:
		v[0] = 1
	case 2:
		half := (w[0] - w[4]) / 2
		x, y := math.Abs(half)+math.Sqrt(half*half+w[3]*w[3]), w[3]
		if half < 0 {
			x, y = y, x
		}
		unit := 1 / math.Sqrt(x*x+y*y)
		v[0], v[1], v[3], v[4] = unit*x, unit*y, -unit*y, unit*x
	default:
		ax, ay, az := nullVector(w, roots[0])
		cx, cy, cz := nullVector(w, roots[2])
		skew := ax*cx + ay*cy + az*cz
		cx, cy, cz = cx-skew*ax, cy-skew*ay, cz-skew*az
		v[0], v[1], v[2] = ax, ay, az
		v[3], v[4], v[5] = cy*az-cz*ay, cz*ax-cx*az, cx*ay-cy*ax
		v[6], v[7], v[8] = cx, cy, cz
	}
}

// nullVector returns the unit eigenvector of the largest or smallest root of a
// 3×3 matrix. Each column of the adjugate of A − root·I is a multiple of it.
func nullVector(w *[9]float64, root float64) (x, y, z float64) {
	xx, yy, zz, xy, xz, yz := w[0]-root, w[4]-root, w[8]-root, w[3], w[6], w[7]
	xx, yy, zz, xy, xz, yz = yy*zz-yz*yz, xx*zz-xz*xz, xx*yy-xy*xy, xz*yz-xy*zz, xy*yz-xz*yy, xy*xz-yz*xx
	switch {
	case xx >= yy && xx >= zz:
		x, y, z = xx, xy, xz
	case yy >= zz:
		x, y, z = xy, yy, yz
	default:
		x, y, z = xz, yz, zz
	}
	unit := 1 / math.Sqrt(x*x+y*y+z*z)
	return unit * x, unit * y, unit * z
}
