package sampler

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"conewalk/energy"
	"conewalk/internal/base/trait"
	"conewalk/internal/numeric/gauss"
	"conewalk/internal/numeric/linalg"
)

// targetChart is a diagonal target as a function of L. With G = LᵀL and the p
// levels bⱼ = max(aⱼ, 0),
//
//	D² = ‖G − diag b‖² + 2 Σ (bⱼ − aᵢ) L_ij² + the best fit's D²
//
// As L_ij is 0 unless aᵢ ≤ aⱼ, no term is negative, and nothing cancels.
type targetChart struct {
	a, levels []float64
	beta      float64
	best      float64      // the lowest E
	springs   *linalg.Tall // 2β(bⱼ − aᵢ)
	// push is the power of λ by which the volume lifts an eigenvalue.
	push float64

	// soft is the gap in A below which column j turns more than it wobbles, and
	// radial is the stiffness of that column's length.
	soft, radial []float64
	least        *linalg.Tall
	turner       turner
}

// Two eigenvalues of A count as tied if their gap is within so many soft gaps, or
// within such a share of the eigenvalue of X. The choice bears on speed alone.
const tieSoftGaps, tieShare = 1.5, 0.25

func newTargetChart(g energy.Gibbs, a []float64) *targetChart {
	n, p := g.N, g.P
	c := &targetChart{
		a: a, levels: make([]float64, p), beta: g.Beta, best: linalg.Dot(a[p:], a[p:]) / 2, springs: linalg.NewTall(n, p),
		soft: make([]float64, p), radial: make([]float64, p), least: linalg.NewTall(n, p),
	}
	c.push = 2 * volumeOf(g).Determinant
	power, pairDegree := trait.MetricOf(g.Metric).EigenvaluePowers(n, p)
	crowd := (power + pairDegree*float64(p-1)) / g.Beta
	reach := make([]int, p)
	for j := range p {
		c.levels[j] = max(a[j], 0)
		c.best += (a[j] - c.levels[j]) * (a[j] - c.levels[j]) / 2
		// The volume lifts the eigenvalue to the root of λ(λ − a) = crowd.
		root := math.Sqrt(a[j]*a[j] + 4*crowd)
		lambda := (a[j] + root) / 2
		if a[j] < 0 {
			lambda = 2 * crowd / (root - a[j])
		}
		c.soft[j] = max(math.Sqrt(crowd), crowd/lambda)
		c.radial[j] = 2*g.Beta*(3*lambda-a[j]) + c.push/lambda
		for i := j; i < n; i++ {
			c.springs.Col(j)[i] = 2 * g.Beta * (c.levels[j] - a[i])
			if a[j]-a[i] < max(tieSoftGaps*c.soft[j], tieShare*lambda) {
				reach[j] = i + 1
			}
		}
		if reach[j] > p {
			// The turns find the direction of this column, and paths only its length.
			for i := j; i < reach[j]; i++ {
				c.least.Col(j)[i] = c.radial[j]
			}
		}
	}
	c.turner = newTurner(a, g.Beta, reach)
	return c
}

func (c *targetChart) differentiate(at *site, pull *linalg.Square) {
	springs := c.springs.Data()
	l, grad := at.l.Data()[:len(springs)], at.grad.Data()[:len(springs)]
	for i, k := range springs {
		grad[i] = k * l[i]
	}
	for i, level := range c.levels {
		row := pull.Row(i)
		for j, g := range at.gram.Row(i) {
			if i == j {
				g -= level
			}
			row[j] += 2 * c.beta * g
		}
	}
}

func (c *targetChart) excess(at *site) float64 {
	stretch, misfit := 0.0, 0.0
	springs := c.springs.Data()
	for i, x := range at.l.Data()[:len(springs)] {
		stretch += springs[i] * x * x
	}
	for i, level := range c.levels {
		for j, g := range at.gram.Row(i) {
			if i == j {
				g -= level
			}
			misfit += g * g
		}
	}
	return (misfit + stretch/c.beta) / 2
}

func (c *targetChart) floor() float64                        { return c.best }
func (c *targetChart) factor(dst *mat.Dense, l *linalg.Tall) { l.Store(dst) }
func (c *targetChart) stirred() *linalg.Tall                 { return c.least }

func (c *targetChart) stir(l *linalg.Tall, random *gauss.Source) bool {
	return c.turner.turnTies(l, random)
}

// survey gives the diagonal of the Hessian, 2β(G_jj − aᵢ + X_ii + L_ij²), with a
// floor under the gap. Near the best fit that is 2β(λⱼ − aᵢ) below the top rows.
func (c *targetChart) survey(stiffness *linalg.Tall, at *site, random *gauss.Source) {
	l := at.l
	if random != nil {
		c.turner.turnAll(l, random)
	}
	for j := range l.P {
		length := linalg.Dot(l.Col(j), l.Col(j))
		for i := j; i < l.N; i++ {
			own := l.Col(j)[i] * l.Col(j)[i]
			for k := range l.P {
				own += l.Col(k)[i] * l.Col(k)[i]
			}
			gap := max(math.Abs(length-c.a[i]), c.soft[j])
			stiffness.Col(j)[i] = max(2*c.beta*(gap+own)+c.push/(length+tiny), c.least.Col(j)[i])
		}
	}
}
