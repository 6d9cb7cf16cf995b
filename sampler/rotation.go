package sampler

import (
	"math"

	"conewalk/internal/numeric/gauss"
	"conewalk/internal/numeric/linalg"
)

// tieRotator rotates X in the planes of two eigenvectors of a diagonal target. Where
// their eigenvalues are tied or nearly so, the law is a thin ring that no path
// can follow far. A rotation keeps the volume and the eigenvalues of X, and the
// law of its angle is known, so the angle is drawn afresh: a Gibbs step.
type tieRotator struct {
	a    []float64
	beta float64
	// partners[j] lists the rows beyond the cut that row j rotates with.
	partners [][]int
	// minMass is the least mass of each entry that the rotations move, and 0 elsewhere.
	minMass *linalg.Tall
}

// tie pairs row j with the rows from p up to end. The rotations then find the
// direction of column j, and paths only its length, which has the given curvature.
func (t *tieRotator) tie(j, end int, curvature float64) {
	for i := j; i < end; i++ {
		t.minMass.Col(j)[i] = curvature
		if i >= t.minMass.P {
			t.partners[j] = append(t.partners[j], i)
		}
	}
}

// rotateTies rotates every pair once, and reports whether there is any.
func (t *tieRotator) rotateTies(l *linalg.Tall, random *gauss.Source) (rotated bool) {
	for j, rows := range t.partners {
		// In a fixed order each row would only hand its weight to the next.
		for k := range rows {
			other := k + min(int(random.Uniform()*float64(len(rows)-k)), len(rows)-k-1)
			rows[k], rows[other] = rows[other], rows[k]
			t.rotate(l, j, rows[k], random)
			rotated = true
		}
	}
	if rotated {
		triangularize(l)
	}
	return rotated
}

// rotateAll rotates the top rows with all others, which aligns any start with A.
func (t *tieRotator) rotateAll(l *linalg.Tall, random *gauss.Source) {
	for j := range l.P {
		for i := j + 1; i < l.N; i++ {
			t.rotate(l, j, i, random)
		}
	}
	triangularize(l)
}

// rotate rotates the rows j < i. The density is exp(β(aⱼ − aᵢ) X_jj) in the angle,
// and X_jj is greatest on the major axis of the 2×2 block of X.
func (t *tieRotator) rotate(l *linalg.Tall, j, i int, random *gauss.Source) {
	data, n := l.Data(), l.N
	var half, cross float64
	for k := 0; k < len(data); k += n {
		x, y := data[k+j], data[k+i]
		half, cross = half+(x-y)*(x+y)/2, cross+x*y
	}
	radius := math.Sqrt(half*half + cross*cross)
	axisX, axisY := radius+half, cross
	if half < 0 {
		axisX, axisY = cross, radius-half
	}
	x, y := drawBingham(2*t.beta*(t.a[j]-t.a[i])*radius, random)
	cos, sin := axisX*x-axisY*y, axisY*x+axisX*y
	length := math.Sqrt(cos*cos + sin*sin)
	if !(length > tiny && finite(length)) {
		return
	}
	cos, sin = cos/length, sin/length
	for k := 0; k < len(data); k += n {
		x, y := data[k+j], data[k+i]
		data[k+j], data[k+i] = cos*x+sin*y, cos*y-sin*x
	}
}

// drawBingham returns a vector whose angle θ has the density exp(−κ sin²θ). It
// proposes the direction of a flattened Gaussian, and keeps two in three or more
// (Kent, Ganeiber and Mardia, 2018). Any b in (0, 2] is right; this one is near the best.
func drawBingham(kappa float64, random *gauss.Source) (x, y float64) {
	b := 1 + 1/(1+2*kappa)
	flatten := math.Sqrt(b / (b + 2*kappa))
	var z [2]float64
	for {
		random.Fill(z[:], 1)
		x, y = z[0], z[1]*flatten
		w := b/2 + kappa*y*y/(x*x+y*y)
		// It is accepted with probability w·exp(1−w), which is at least w(2−w). A NaN ends the loop too.
		if u := random.Uniform(); u <= w*(2-w) || !(u > w*math.Exp(1-w)) {
			return x, y
		}
	}
}
