package cloud

import (
	"math"

	"conewalk/energy"
	"conewalk/internal/base/trait"
	"conewalk/internal/numeric/avx"
	"conewalk/internal/numeric/gauss"
	"conewalk/sampler"
)

const (
	width = len(avx.Row{})
	// maxOrder is the largest small matrix at which lanes still pay (BenchmarkStep).
	maxOrder = 10
	// fewDegrees is the most for which a χ² is quicker as a sum of squares.
	fewDegrees = 5
	// leftOver is the share of a step's noise that may stay off the diagonal. Its
	// square is the relative error in the eigenvalues' repulsion.
	leftOver = 1e-3
	// The limits of a chain in package sampler.
	descentFloor = 1e-100
	maxSquares   = 1e280
)

func suitsLanes(c sampler.Config) bool {
	order := c.P
	if trait.MetricOf(c.Metric).Scheme == trait.SchemeE {
		order = min(c.N, 2*c.P)
	}
	return avx.On && order <= maxOrder
}

// lanes are members that take the step of the sampler's eigenvalue chains, 64 at a
// time, with each number of that step a row of 64.
type lanes struct {
	n      int
	scheme trait.Scheme
	energy trait.Energy
	chi    []gauss.ChiSquared
	// Δt, s and ±Δt/β.
	drift, noise, curvature float64

	batches []batch

	small              *symmetric
	factor             [][]avx.Row // Scheme BW's M, by columns
	ones, limit, spare avx.Row
}

type batch struct {
	lambda []avx.Row // descending, but for a reflection
	dead   [width]bool
	random [16]uint64
	scalar gauss.Source
}

func newLanes(c sampler.Config, eigenvalues []float64, count int) *lanes {
	p, q := c.P, min(c.P, c.N-c.P)
	m := &lanes{
		n: c.N, scheme: trait.MetricOf(c.Metric).Scheme, energy: energy.TraitsOf(c.Energy),
		batches: make([]batch, (count+width-1)/width),
	}
	m.retune(c)
	fill(&m.ones, 1)
	for i := range q {
		m.chi = append(m.chi, gauss.NewChiSquared(c.N-p-i))
	}
	if m.scheme == trait.SchemeE {
		m.small = newSymmetric(p + q)
	} else {
		m.small = newSymmetric(p)
		for j := range p {
			m.factor = append(m.factor, make([]avx.Row, p+min(j+1, q)))
		}
	}
	for i := range m.batches {
		b := &m.batches[i]
		b.scalar = gauss.New(c.Seed+uint64(i+1)*seedStride, c.Stream)
		b.random, b.lambda = b.scalar.NewLanes(), make([]avx.Row, p)
		for j, l := range eigenvalues {
			fill(&b.lambda[j], l)
		}
		for lane := range b.dead {
			b.dead[lane] = i*width+lane >= count
		}
	}
	return m
}

func fill(row *avx.Row, value float64) {
	for i := range row {
		row[i] = value
	}
}

func (m *lanes) retune(c sampler.Config) {
	m.drift, m.noise, m.curvature = c.Dt, math.Sqrt(2*c.Dt/c.Beta), c.Dt/c.Beta
	switch c.Curvature {
	case sampler.CurvatureOff:
		m.curvature = 0
	case sampler.CurvatureFlipped:
		m.curvature = -m.curvature
	}
}

func (m *lanes) step(steps int) {
	for i := range m.batches {
		b := &m.batches[i]
		for range steps {
			if m.scheme == trait.SchemeE {
				m.setBordered(b)
			} else {
				m.setGram(b)
			}
			m.small.diagonalize(&m.limit)
			m.settle(b)
		}
	}
}

// setBordered writes Scheme E's matrix [[H, sRᵀ/√2], [sR/√2, cI]].
func (m *lanes) setBordered(b *batch) {
	p, side := len(b.lambda), m.noise/math.Sqrt2
	m.small.clear()
	for i := range b.lambda {
		l, diagonal := &b.lambda[i], m.small.at(i, i)
		for j := range i {
			avx.Normals(m.small.at(i, j), side, &b.random)
		}
		avx.Normals(diagonal, m.noise, &b.random)
		m.addSlope(diagonal, -m.drift, l)
		avx.AddProduct(diagonal, 1, l, &m.ones)
	}
	for i := range m.chi {
		m.drawRoot(m.small.at(p+i, i), side, i, b)
		for j := i + 1; j < p; j++ {
			avx.Normals(m.small.at(p+i, j), side, &b.random)
		}
		if i == 0 {
			m.addLift(m.small.at(p, p), b.lambda)
		} else {
			*m.small.at(p+i, p+i) = *m.small.at(p, p)
		}
	}
	m.limit = avx.Row{}
	avx.AddProduct(&m.limit, leftOver*leftOver*m.noise*m.noise, &m.ones, &m.ones)
}

// addLift stores Scheme E's curvature term, capped at s, in a row of zeros.
func (m *lanes) addLift(c *avx.Row, lambda []avx.Row) {
	for i := range lambda {
		avx.AddOverSum(c, 2*m.curvature, &lambda[i], &lambda[i])
	}
	for lane, v := range c {
		if v*v > m.noise*m.noise {
			c[lane] = math.Copysign(m.noise, v)
		}
	}
}

// setGram writes the Gram matrix of Scheme BW's M, which stacks diag(y) + sG on sR.
func (m *lanes) setGram(b *batch) {
	p := len(b.lambda)
	m.small.clear()
	for i, column := range m.factor {
		for k := range column {
			if k == p+i {
				m.drawRoot(&column[k], m.noise, i, b)
			} else {
				avx.Normals(&column[k], m.noise, &b.random)
			}
		}
		l, pull := &b.lambda[i], &m.spare
		*pull = m.ones
		m.addSlope(pull, -2*m.drift, l)
		for j := range b.lambda {
			if j != i {
				avx.AddOverSum(pull, -m.curvature, l, &b.lambda[j])
			}
		}
		avx.AddRootTimes(&column[i], 1, l, pull)
		for j, other := range m.factor[:i+1] {
			for k := range other {
				avx.AddProduct(m.small.at(i, j), 1, &column[k], &other[k])
			}
		}
	}
	m.limit = avx.Row{}
	avx.AddProduct(&m.limit, leftOver*leftOver*m.noise*m.noise, &b.lambda[p-1], &m.ones)
}

// addSlope adds α·φ′(λ) to dst.
func (m *lanes) addSlope(dst *avx.Row, alpha float64, lambda *avx.Row) {
	if m.energy.Rate > 0 {
		avx.AddProduct(dst, alpha*m.energy.Rate, lambda, &m.ones)
		return
	}
	for lane, l := range lambda {
		_, slope := m.energy.Phi(l)
		dst[lane] += alpha * slope
	}
}

// drawRoot stores σ times entry (k, k) of Bartlett's R.
func (m *lanes) drawRoot(dst *avx.Row, sigma float64, k int, b *batch) {
	squares := &m.spare
	if degrees := m.n - len(b.lambda) - k; degrees <= fewDegrees {
		*squares = avx.Row{}
		for range degrees {
			avx.Normals(dst, 1, &b.random)
			avx.AddProduct(squares, 1, dst, dst)
		}
	} else {
		avx.Normals(squares, 1, &b.random)
		for lane, x := range squares {
			squares[lane] = m.chi[k].Draw(x, &b.scalar)
		}
	}
	*dst = avx.Row{}
	avx.AddRootTimes(dst, sigma, squares, &m.ones)
}

// settle keeps the top p eigenvalues, and marks the members that have diverged.
func (m *lanes) settle(b *batch) {
	squares := &m.spare
	*squares = avx.Row{}
	for i := range m.small.order {
		avx.AddProduct(squares, 1, m.small.at(i, i), m.small.at(i, i))
	}
	for i := range b.lambda {
		for j := i + 1; j < m.small.order; j++ {
			avx.Order(m.small.at(i, i), m.small.at(j, j))
		}
		b.lambda[i] = *m.small.at(i, i)
	}
	for lane, least := range &b.lambda[len(b.lambda)-1] {
		if least >= descentFloor && squares[lane] < maxSquares {
			continue
		}
		lostRank := m.scheme == trait.SchemeE && least <= 0 && (least == 0 || m.n >= 2*len(b.lambda))
		diverged := lostRank || !(squares[lane] < maxSquares)
		b.dead[lane] = b.dead[lane] || diverged
		for i := range b.lambda {
			l := &b.lambda[i][lane]
			*l = max(math.Abs(*l), descentFloor)
			if diverged {
				*l = 1 // it steps on unseen, and must not hold up the others
			}
		}
	}
}

func (m *lanes) appendD(dst []float64) []float64 {
	for i := range m.batches {
		b, squares := &m.batches[i], avx.Row{}
		for j := range b.lambda {
			avx.AddProduct(&squares, 1, &b.lambda[j], &b.lambda[j])
		}
		for lane, dead := range b.dead {
			if !dead {
				dst = append(dst, math.Sqrt(squares[lane]))
			}
		}
	}
	return dst
}
