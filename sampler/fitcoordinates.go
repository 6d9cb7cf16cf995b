package sampler

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"conewalk/energy"
	"conewalk/internal/numeric/gauss"
	"conewalk/internal/numeric/linalg"
)

// probeSize is the relative change of a column from which its curvature is taken.
const probeSize = 1e-4

// fitCoordinates serve an energy whose axes are not known beforehand. They take them from
// the chain early in its warm-up, so they suit whichever minimum the chain is in. Q is
// a product of p Householder reflections, and costs O(np²) to apply.
//
// A map gets one more reflection, which makes its centre row p of L. The centre is
// held about n times more loosely than any point, so it needs a mass of its own.
type fitCoordinates struct {
	general        *general
	beta, detPower float64
	reflectors     *linalg.Tall // their unit normals

	y, here, spare *linalg.Tall
	rotation       *linalg.Square
	eigen          *linalg.Eigen
	random         gauss.Source
}

// newFitCoordinates aligns the coordinates with y, and replaces y by its L.
func newFitCoordinates(g energy.Gibbs, y *linalg.Tall) *fitCoordinates {
	n, p := g.N, g.P
	reflections := p
	if energy.TraitsOf(g.Energy).Map && n > p {
		reflections++
	}
	c := &fitCoordinates{
		beta: g.Beta, detPower: 2 * volumeOf(g).Determinant,
		reflectors: linalg.NewTall(n, reflections), y: y.Clone(), here: linalg.NewTall(n, p), spare: linalg.NewTall(n, p),
		rotation: linalg.NewSquare(p), eigen: linalg.NewEigen(p), random: gauss.New(0, 0),
	}
	_, c.general = classify(g.Energy, n, p)
	c.align(y)
	return c
}

// align makes the axes of c.y the first columns of Q, and stores its L in l.
func (c *fitCoordinates) align(l *linalg.Tall) {
	linalg.Gram(c.rotation, c.y)
	if !c.eigen.Solve(c.rotation) {
		return
	}
	for i := range l.P {
		for j := range l.P {
			c.rotation.Set(i, j, c.eigen.Vectors.At(j, i))
		}
	}
	clear(l.Data())
	linalg.MulAdd(l, c.y, c.rotation)
	for j := range l.P {
		c.setReflector(j, l.Col(j))
		c.reflect(l, j)
	}
	if c.reflectors.P > l.P {
		ones := c.spare.Cols(0, 1)
		clear(ones.Data())
		floats.AddConst(1, ones.Data())
		for j := range l.P {
			c.reflect(ones, j)
		}
		c.setReflector(l.P, ones.Data())
	}
	triangularize(l)
}

// setReflector chooses the reflection that clears the entries of x after the j-th.
func (c *fitCoordinates) setReflector(j int, x []float64) {
	normal := c.reflectors.Col(j)[j:]
	copy(normal, x[j:])
	normal[0] += math.Copysign(floats.Norm(normal, 2), normal[0])
	if length := floats.Norm(normal, 2); length > 0 {
		floats.Scale(1/length, normal)
	}
}

func (c *fitCoordinates) reflect(m *linalg.Tall, reflector int) {
	normal := c.reflectors.Col(reflector)
	for j := range m.P {
		linalg.AddScaled(m.Col(j), -2*linalg.Dot(normal, m.Col(j)), normal)
	}
}

// setFactor stores QL in c.y.
func (c *fitCoordinates) setFactor(l *linalg.Tall) {
	c.y.Copy(l)
	for j := c.reflectors.P - 1; j >= 0; j-- {
		c.reflect(c.y, j)
	}
}

// gradient stores that of βE in dst.
func (c *fitCoordinates) gradient(dst, l *linalg.Tall) {
	c.setFactor(l)
	_ = c.general.evalAt(c.y) // a value that is not finite is a rejection
	floats.ScaleTo(dst.Data(), 2*c.beta, c.general.grad.Data())
	for j := range c.reflectors.P {
		c.reflect(dst, j)
	}
}

func (c *fitCoordinates) differentiate(at *state) bool {
	c.gradient(at.grad, at.y)
	return finite(c.general.value)
}

func (c *fitCoordinates) energy(*state) (constant, excess float64) {
	return 0, c.general.value
}

func (c *fitCoordinates) factor(dst *mat.Dense, l *linalg.Tall) {
	c.setFactor(l)
	c.y.Store(dst)
}

// estimateMass aligns the coordinates anew, and gives each column the curvature that a
// small random change of it meets.
func (c *fitCoordinates) estimateMass(mass, l *linalg.Tall, _ *gauss.Source) {
	c.setFactor(l)
	c.align(l)
	c.gradient(c.here, l)
	for j := range l.P {
		column, change := l.Col(j)[j:], c.spare.Col(j)[j:]
		length := linalg.Dot(column, column) + tiny
		clear(c.spare.Data())
		c.random.Fill(change, probeSize*math.Sqrt(length/float64(l.N)))
		size := floats.Norm(change, 2)
		floats.Add(c.spare.Data(), l.Data())
		c.gradient(c.spare, c.spare)
		curvature := floats.Distance(change, c.here.Col(j)[j:], 2)/size + (c.detPower+1)/length
		for i := range column {
			mass.Col(j)[j+i] = curvature
		}
		if c.reflectors.P > l.P { // the centre's term of the energy is half its square
			mass.Col(j)[l.P] = c.beta + (c.detPower+1)/length
		}
	}
}
