package sampler

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"conewalk/energy"
	"conewalk/internal/numeric/gauss"
	"conewalk/internal/numeric/linalg"
)

// quarterTurn is the time in which a path forgets a mode whose mass is right.
const quarterTurn = 1.5

// triangular is HMC for an energy that fits data, whose eigenvalues may lie
// decades apart. No constant mass suits Y there, because its flat orbits are
// curved. So X is written QLLᵀQᵀ with L lower triangular, which has no orbits,
// and whose entries are nearly independent when Q holds the axes of the fit. The
// density of L is that of Y times the Jacobian Π |L_jj|^(p−j).
type triangular struct {
	_ linalg.Fence
	*site
	trial  *site
	chart  chart
	volume volume
	beta   float64
	// powers are the exponents of the Jacobian.
	powers []float64

	mass     mass
	velocity []float64
	stepSize float64
	// slowness is the spread of the slowest direction in the units of the mass, at least 1.
	slowness float64
	warmUp   *warmUp // nil once it is over
	accepted int64
	_        linalg.Fence
}

// site is a triangular factor with what is known there.
type site struct {
	l    *linalg.Tall
	gram *linalg.Square
	// grad is the gradient of the potential. What lies above its diagonal is ignored.
	grad *linalg.Tall
	// excess is E less the chart's floor, and potential is −log density.
	excess, potential float64
}

func newSite(l *linalg.Tall) *site {
	return &site{l: l, gram: linalg.NewSquare(l.P), grad: linalg.NewTall(l.N, l.P)}
}

// chart is an energy as a function of L.
type chart interface {
	// differentiate stores the gradient of βE as at.grad + L·pull, and may add to pull.
	differentiate(at *site, pull *linalg.Square)
	// excess returns E − floor at the site that was last differentiated.
	excess(at *site) float64
	floor() float64
	// factor stores QL, but for a target, which the chain turns back.
	factor(dst *mat.Dense, l *linalg.Tall)
	// stir moves L in a way that keeps the law, and reports whether it did.
	stir(l *linalg.Tall, random *gauss.Source) bool
	// survey stores the curvature of the potential in each entry, as far as one
	// site tells it. It serves the warm-up, and may change L and Q at will.
	survey(stiffness *linalg.Tall, at *site, random *gauss.Source)
	// stirred returns the least mass of each entry that stir moves, and 0 elsewhere.
	stirred() *linalg.Tall
}

func newHMC(c Config, y *linalg.Tall) (kernel, error) {
	if target, ok := c.Energy.(*diagonalTarget); ok {
		triangularize(y)
		return newTriangular(c, y, newTargetChart(c.Gibbs, target.values), nil)
	}
	if energy.TraitsOf(c.Energy).Minima != nil {
		var oblique *obliqueFinder
		if c.WarmUp > 0 && c.Dimension() <= maxOblique {
			oblique = newObliqueFinder(c.N, c.P)
		}
		return newTriangular(c, y, newFitChart(c.Gibbs, y), oblique)
	}
	return newHamiltonian(c, y)
}

func newTriangular(c Config, l *linalg.Tall, ch chart, oblique *obliqueFinder) (kernel, error) {
	k := &triangular{
		site: newSite(l), trial: newSite(l.Clone()), chart: ch, volume: newVolume(c.Gibbs), beta: c.Beta,
		powers: make([]float64, c.P), mass: newMass(c.N, c.P), velocity: linalg.Floats(c.N * c.P),
		stepSize: 0.7 * math.Pow(float64(c.Dimension()), -0.25), slowness: 1,
	}
	for j := range k.powers {
		k.powers[j] = float64(c.P - 1 - j)
	}
	if k.evaluate(k.site); !finite(k.potential) {
		return nil, ErrNotFinite
	}
	k.survey(nil)
	if c.WarmUp > 0 {
		k.warmUp = newWarmUp(c.WarmUp, k, oblique)
	}
	return k, nil
}

// survey takes the mass from the present site. Without a source, X stays as it is.
func (k *triangular) survey(random *gauss.Source) {
	k.chart.survey(k.mass.diagonal, k.site, random)
	k.mass.refresh()
	k.evaluate(k.site)
}

// differentiate brings at.gram and at.grad up to date with at.l.
func (k *triangular) differentiate(at *site) {
	linalg.Gram(at.gram, at.l)
	pull := k.volume.pull(at.gram)
	k.chart.differentiate(at, pull)
	linalg.MulAdd(at.grad, at.l, pull)
	for j, power := range k.powers {
		// The pole of the Jacobian is rounded off within a step, so that a path can leave
		// it. The Metropolis test has the true density, which is all that the law needs.
		x, reach := at.l.Col(j)[j], k.stepSize*k.mass.spread.Col(j)[j]
		at.grad.Col(j)[j] -= power * x / (x*x + reach*reach/8)
	}
}

// weigh completes a site that has just been differentiated.
func (k *triangular) weigh(at *site) {
	at.excess = k.chart.excess(at)
	at.potential = k.beta*at.excess - k.volume.log(at.gram)
	for j, power := range k.powers {
		if power > 0 {
			at.potential -= power * math.Log(max(math.Abs(at.l.Col(j)[j]), tiny))
		}
	}
}

func (k *triangular) evaluate(at *site) {
	k.differentiate(at)
	k.weigh(at)
}

// drawPath returns the size and the number of the next leapfrog steps.
func (k *triangular) drawPath(random *gauss.Source) (size float64, count int) {
	// The jitter keeps a path from resonating. Now and then a much shorter step lets
	// the chain out of a tail that is too stiff for the usual one.
	size = k.stepSize * (0.7 + 0.5*random.Uniform())
	if random.Uniform() < 0.05 {
		size /= 3
	}
	// Half the work goes into paths that cross the slowest direction, and half
	// into short ones, which are best for D.
	stretch := 1.0
	if random.Uniform()*(1+k.slowness) < 1 {
		stretch = k.slowness
	}
	return size, max(int(k.leapfrogs(stretch)*(0.75+0.5*random.Uniform())+random.Uniform()), 1)
}

func (k *triangular) step(_ forces, random *gauss.Source) error {
	if k.chart.stir(k.l, random) {
		k.evaluate(k.site)
	}
	size, count := k.drawPath(random)
	gain := k.propose(size, count, random)
	if k.warmUp != nil && k.warmUp.forgives(k) {
		gain = 0
	}
	chance := math.Exp(min(gain, 0))
	if random.Uniform() <= chance {
		k.site, k.trial = k.trial, k.site
		k.accepted++
	}
	if k.warmUp != nil && !k.warmUp.adapt(k, chance, random) {
		k.warmUp = nil
	}
	return nil
}

// leapfrogs returns the mean number of steps in a path of so many quarter turns.
func (k *triangular) leapfrogs(stretch float64) float64 {
	limit := float64(maxLeapfrogs)
	if k.warmUp != nil && k.warmUp.stage == 0 {
		limit = settlingLeapfrogs
	}
	return min(max(stretch*quarterTurn/k.stepSize, 1), limit)
}

// propose moves the trial site along a path, and returns the energy that the
// path has lost. That is −∞ if it blew up.
func (k *triangular) propose(size float64, count int, random *gauss.Source) (gain float64) {
	v, at := k.velocity, k.trial
	random.Fill(v, 1)
	before := k.potential + linalg.Dot(v, v)/2
	at.l.Copy(k.l)
	at.grad.Copy(k.grad)
	kick := size / 2
	for range count {
		k.mass.leap(at.l.Data(), v, at.grad.Data(), kick, size)
		if k.differentiate(at); !finite(at.gram.SumSquares()) {
			at.potential = math.Inf(1)
			return math.Inf(-1)
		}
		kick = size
	}
	k.mass.leap(at.l.Data(), v, at.grad.Data(), size/2, 0)
	k.weigh(at)
	gain = before - at.potential - linalg.Dot(v, v)/2
	if !finite(gain) {
		at.potential = math.Inf(1)
		return math.Inf(-1)
	}
	return gain
}

// report gives as Δt the step of the heaviest entry, which a unit mass would need.
func (k *triangular) report(p *Progress) {
	mean := (k.leapfrogs(k.slowness) + k.slowness*k.leapfrogs(1)) / (1 + k.slowness)
	p.Accepted, p.Leapfrogs = k.accepted, int(math.Round(mean))
	p.Dt = k.stepSize * k.stepSize / k.mass.heaviest * k.beta / 2
}

func (k *triangular) energy() float64           { return k.chart.floor() + k.excess }
func (k *triangular) observable() float64       { return math.Sqrt(2 * k.energy()) }
func (k *triangular) factor(dst *mat.Dense)     { k.chart.factor(dst, k.l) }
func (k *triangular) eigenvalues(dst []float64) { copy(dst, k.volume.eigenvalues(k.gram)) }

// triangularize turns the columns of y, which leaves YYᵀ alone, until it is
// lower triangular.
func triangularize(y *linalg.Tall) {
	for i := range y.P {
		for j := i + 1; j < y.P; j++ {
			a, b := y.Col(i)[i:], y.Col(j)[i:]
			if b[0] == 0 {
				continue
			}
			length := math.Hypot(a[0], b[0])
			cos, sin := a[0]/length, b[0]/length
			b = b[:len(a)]
			for r, x := range a {
				a[r], b[r] = cos*x+sin*b[r], cos*b[r]-sin*x
			}
			b[0] = 0
		}
	}
}
