package sampler

import (
	"math"

	"conewalk/internal/numeric/gauss"
	"conewalk/internal/numeric/linalg"
)

// turner rotates X in the planes of two eigenvectors of a diagonal target. Where
// their eigenvalues are tied or nearly so, the law is a thin ring that no path
// can follow far. A rotation keeps the volume and the eigenvalues of X, and the
// law of its angle is known, so the angle is drawn afresh: a Metropolis move that
// is always accepted.
type turner struct {
	a    []float64
	beta float64
	// partners[j] lists the rows beyond the cut that row j turns with.
	partners [][]int
}

// newTurner pairs row j with the rows from p up to reach[j].
func newTurner(a []float64, beta float64, reach []int) turner {
	t := turner{a: a, beta: beta, partners: make([][]int, len(reach))}
	for j, end := range reach {
		for i := len(reach); i < end; i++ {
			t.partners[j] = append(t.partners[j], i)
		}
	}
	return t
}

// turnTies turns every pair once, and reports whether there is any.
func (t *turner) turnTies(l *linalg.Tall, random *gauss.Source) (turned bool) {
	for j, rows := range t.partners {
		// In a fixed order each row would only hand its weight to the next.
		for k := range rows {
			other := k + min(int(random.Uniform()*float64(len(rows)-k)), len(rows)-k-1)
			rows[k], rows[other] = rows[other], rows[k]
			t.turn(l, j, rows[k], random)
			turned = true
		}
	}
	if turned {
		triangularize(l)
	}
	return turned
}

// turnAll turns the top rows with all others, which aligns any start with A.
func (t *turner) turnAll(l *linalg.Tall, random *gauss.Source) {
	for j := range l.P {
		for i := j + 1; i < l.N; i++ {
			t.turn(l, j, i, random)
		}
	}
	triangularize(l)
}

// turn rotates the rows j < i. The density is exp(β(aⱼ − aᵢ) X_jj) in the angle,
// and X_jj is greatest on the major axis of the 2×2 block of X.
func (t *turner) turn(l *linalg.Tall, j, i int, random *gauss.Source) {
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
		// The chance is w·exp(1−w), which is at least w(2−w). A NaN ends the loop too.
		if u := random.Uniform(); u <= w*(2-w) || !(u > w*math.Exp(1-w)) {
			return x, y
		}
	}
}
