package sampler

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"conewalk/energy"
	"conewalk/internal/numeric/gauss"
	"conewalk/internal/numeric/linalg"
)

// fitChart serves a fit whose axes are not known beforehand. It takes them from
// the chain as that settles, so they suit whichever minimum the chain is in. Q is
// a product of p reflections, and costs O(np²) to apply.
type fitChart struct {
	general    *general
	beta, push float64
	mirrors    *linalg.Tall // their unit normals

	y, spare, none *linalg.Tall
	turn           *linalg.Square
	eigen          *linalg.Eigen
	probes         gauss.Source
}

// newFitChart anchors a chart at y, and replaces y by its L.
func newFitChart(g energy.Gibbs, y *linalg.Tall) *fitChart {
	n, p := g.N, g.P
	c := &fitChart{
		beta: g.Beta, mirrors: linalg.NewTall(n, p), y: y.Clone(), spare: linalg.NewTall(n, p), none: linalg.NewTall(n, p),
		turn: linalg.NewSquare(p), eigen: linalg.NewEigen(p), probes: gauss.New(0, 0),
	}
	c.push = 2 * volumeOf(g).Determinant
	_, c.general = classify(g.Energy, n, p)
	c.anchor(y)
	return c
}

// anchor makes the axes of c.y the first columns of Q, and stores its L in l.
func (c *fitChart) anchor(l *linalg.Tall) {
	linalg.Gram(c.turn, c.y)
	if !c.eigen.Solve(c.turn) {
		return
	}
	for i := range l.P {
		for j := range l.P {
			c.turn.Set(i, j, c.eigen.Vectors.At(j, i))
		}
	}
	l.Copy(c.none)
	linalg.MulAdd(l, c.y, c.turn)
	for j := range l.P {
		normal := c.mirrors.Col(j)[j:]
		copy(normal, l.Col(j)[j:])
		normal[0] += math.Copysign(floats.Norm(normal, 2), normal[0])
		if length := floats.Norm(normal, 2); length > 0 {
			floats.Scale(1/length, normal)
		}
		c.reflect(l, j)
	}
	triangularize(l)
}

func (c *fitChart) reflect(m *linalg.Tall, mirror int) {
	normal := c.mirrors.Col(mirror)
	for j := range m.P {
		linalg.AddScaled(m.Col(j), -2*linalg.Dot(normal, m.Col(j)), normal)
	}
}

// lift stores QL in c.y.
func (c *fitChart) lift(l *linalg.Tall) {
	c.y.Copy(l)
	for j := l.P - 1; j >= 0; j-- {
		c.reflect(c.y, j)
	}
}

// gradient stores that of βE in dst.
func (c *fitChart) gradient(dst, l *linalg.Tall) {
	c.lift(l)
	_ = c.general.evalAt(c.y) // a value that is not finite is a rejection
	dst.Copy(c.none)
	linalg.AddScaled(dst.Data(), 2*c.beta, c.general.grad.Data())
	for j := range l.P {
		c.reflect(dst, j)
	}
}

func (c *fitChart) differentiate(at *site, _ *linalg.Square) { c.gradient(at.grad, at.l) }
func (c *fitChart) excess(*site) float64                     { return c.general.value }
func (c *fitChart) floor() float64                           { return 0 }
func (c *fitChart) stir(*linalg.Tall, *gauss.Source) bool    { return false }
func (c *fitChart) stirred() *linalg.Tall                    { return c.none }

func (c *fitChart) factor(dst *mat.Dense, l *linalg.Tall) {
	c.lift(l)
	c.y.Store(dst)
}

// survey anchors the chart anew, and gives each column the curvature that a
// small random change of it meets.
func (c *fitChart) survey(stiffness *linalg.Tall, at *site, _ *gauss.Source) {
	l := at.l
	c.lift(l)
	c.anchor(l)
	c.gradient(at.grad, l)
	for j := range l.P {
		column, change := l.Col(j)[j:], c.spare.Col(j)[j:]
		length := linalg.Dot(column, column) + tiny
		c.spare.Copy(c.none)
		c.probes.Fill(change, 1e-4*math.Sqrt(length/float64(l.N)))
		size := floats.Norm(change, 2)
		floats.Add(c.spare.Data(), l.Data())
		c.gradient(c.spare, c.spare)
		curvature := floats.Distance(change, at.grad.Col(j)[j:], 2)/size + (c.push+1)/length
		for i := range column {
			stiffness.Col(j)[j+i] = curvature
		}
	}
}
