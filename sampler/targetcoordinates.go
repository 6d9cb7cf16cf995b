package sampler

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"conewalk/energy"
	"conewalk/internal/base/trait"
	"conewalk/internal/numeric/gauss"
	"conewalk/internal/numeric/linalg"
)

// targetCoordinates give a diagonal target as a function of L. With G = LᵀL and the p
// levels bⱼ = max(aⱼ, 0),
//
//	D² = ‖G − diag b‖² + 2 Σ (bⱼ − aᵢ) L_ij² + the best fit's D²
//
// As L_ij is 0 unless aᵢ ≤ aⱼ, no term is negative, and nothing cancels.
type targetCoordinates struct {
	a, levels []float64
	beta      float64
	best      float64      // the lowest E
	stiffness *linalg.Tall // 2β(bⱼ − aᵢ)
	// detPower is the power of λ by which the volume lifts an eigenvalue.
	detPower float64

	// thermalGap is the gap in A below which the heat rotates column j freely.
	thermalGap []float64
	ties       *tieRotator
}

// Two eigenvalues of A count as tied if their gap is within so many thermal gaps, or
// within such a share of the eigenvalue of X. The choice bears on speed alone.
const tieGaps, tieShare = 1.5, 0.25

func newTargetCoordinates(g energy.Gibbs, a []float64, ties *tieRotator) *targetCoordinates {
	n, p := g.N, g.P
	c := &targetCoordinates{
		a: a, levels: make([]float64, p), beta: g.Beta, best: linalg.Dot(a[p:], a[p:]) / 2, stiffness: linalg.NewTall(n, p),
		thermalGap: make([]float64, p), detPower: 2 * volumeOf(g).Determinant,
		ties: ties,
	}
	ties.a, ties.beta, ties.partners = a, g.Beta, make([][]int, p)
	power, pairDegree := trait.MetricOf(g.Metric).EigenvaluePowers(n, p)
	repulsion := (power + pairDegree*float64(p-1)) / g.Beta
	for j := range p {
		c.levels[j] = max(a[j], 0)
		c.best += (a[j] - c.levels[j]) * (a[j] - c.levels[j]) / 2
		// The volume lifts the eigenvalue to the root of λ(λ − a) = repulsion.
		root := math.Sqrt(a[j]*a[j] + 4*repulsion)
		lambda := (a[j] + root) / 2
		if a[j] < 0 {
			lambda = 2 * repulsion / (root - a[j])
		}
		c.thermalGap[j] = max(math.Sqrt(repulsion), repulsion/lambda)
		tied := 0 // the rows up to here are tied with row j
		for i := j; i < n; i++ {
			c.stiffness.Col(j)[i] = 2 * g.Beta * (c.levels[j] - a[i])
			if a[j]-a[i] < max(tieGaps*c.thermalGap[j], tieShare*lambda) {
				tied = i + 1
			}
		}
		if tied > p {
			c.ties.tie(j, tied, 2*g.Beta*(3*lambda-a[j])+c.detPower/lambda)
		}
	}
	return c
}

func (c *targetCoordinates) differentiate(at *state) bool {
	stiffness := c.stiffness.Data()
	l, grad := at.y.Data()[:len(stiffness)], at.grad.Data()[:len(stiffness)]
	for i, k := range stiffness {
		grad[i] = k * l[i]
	}
	for i, level := range c.levels {
		row := at.multiplier.Row(i)
		for j, g := range at.gram.Row(i) {
			if i == j {
				g -= level
			}
			row[j] += 2 * c.beta * g
		}
	}
	return true
}

func (c *targetCoordinates) energy(at *state) (constant, excess float64) {
	stretch, misfit := 0.0, 0.0
	stiffness := c.stiffness.Data()
	for i, x := range at.y.Data()[:len(stiffness)] {
		stretch += stiffness[i] * x * x
	}
	for i, level := range c.levels {
		for j, g := range at.gram.Row(i) {
			if i == j {
				g -= level
			}
			misfit += g * g
		}
	}
	return c.best, (misfit + stretch/c.beta) / 2
}

func (c *targetCoordinates) factor(dst *mat.Dense, l *linalg.Tall) { l.Store(dst) }

// estimateMass gives the diagonal of the Hessian, 2β(G_jj − aᵢ + X_ii + L_ij²), with a
// floor under the gap. Near the best fit that is 2β(λⱼ − aᵢ) below the top rows.
func (c *targetCoordinates) estimateMass(mass, l *linalg.Tall, random *gauss.Source) {
	if random != nil {
		c.ties.rotateAll(l, random)
	}
	for j := range l.P {
		length := linalg.Dot(l.Col(j), l.Col(j))
		for i := j; i < l.N; i++ {
			own := l.Col(j)[i] * l.Col(j)[i]
			for k := range l.P {
				own += l.Col(k)[i] * l.Col(k)[i]
			}
			gap := max(math.Abs(length-c.a[i]), c.thermalGap[j])
			mass.Col(j)[i] = max(2*c.beta*(gap+own)+c.detPower/(length+tiny), c.ties.minMass.Col(j)[i])
		}
	}
}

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
