package theory

import (
	"context"
	"math"
	"slices"
	"sort"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/integrate/quad"

	"conewalk/internal/law/spectrum"
)

const (
	maxQuadratureRank = 3
	wantedError       = 1e-7
	tolerableError    = 1e-4
	// narrowestWell is the share of the support under which the nodes could all
	// miss one well of several.
	narrowestWell = 0.05
)

// integrate finds the law of ρ = ‖λ‖ on ever finer rules, until two agree.
func integrate(ctx context.Context, d spectrum.Density, p int) (Law, error) {
	support, err := d.Support()
	if err != nil {
		return Law{}, err
	}
	if p > maxQuadratureRank {
		return Law{}, ErrNoFormula
	}
	// Rounding in βφ would show in the density.
	size := math.Abs(d.LogBoltzmann(support.Peak))
	if support.Narrowest < narrowestWell || size > 1e9 {
		return Law{}, spectrum.ErrUnresolved
	}
	var coarse *radialLaw
	gap := math.Inf(1)
	for _, nodes := range []int{24, 34, 48, 68} {
		fine, err := newRadialLaw(ctx, radialDensity(d, directions(d, support, p, nodes), p), support.Low, support.High*math.Sqrt(float64(p)))
		if err != nil {
			return Law{}, err
		}
		if coarse != nil {
			gap = fine.distance(coarse) + fine.truncation
		}
		coarse = fine
		if gap < wantedError {
			break
		}
	}
	if !(gap < tolerableError) {
		return Law{}, spectrum.ErrUnresolved
	}
	// Both rules round alike, so their gap does not show it.
	rounding := 1e-16 * float64(p) * (size + d.Power*(1+math.Abs(math.Log(support.Peak))))
	return Law{Kind: Quadrature, CDF: coarse.cdf, Error: gap + rounding}, nil
}

// direction is a node on the unit sphere of ordered eigenvalues.
type direction struct {
	omega     [maxQuadratureRank]float64
	logWeight float64
}

// directions returns a Gauss rule for ω ∝ (1, t₁², t₁²t₂², …). Ordering removes
// the kinks of |λᵢ−λⱼ|, and the squares absorb half-integer powers. A sharp
// peak narrows the range of t through the support.
func directions(d spectrum.Density, s spectrum.Support, p, nodes int) []direction {
	ts, weights := make([]float64, nodes), make([]float64, nodes)
	quad.Legendre{}.FixedLocations(ts, weights, math.Sqrt(s.Low/s.High), 1)
	rule := []direction{{omega: [maxQuadratureRank]float64{1}}}
	for axis := 1; axis < p; axis++ {
		var extended []direction
		for _, node := range rule {
			for i, t := range ts {
				next := node
				next.omega[axis] = node.omega[axis-1] * t * t
				next.logWeight += math.Log(2 * weights[i] / t) // d log r = 2 dt/t
				if next.omega[axis] > s.Low/s.High {
					extended = append(extended, next)
				}
			}
		}
		rule = extended
	}
	for k := range rule {
		omega := rule[k].omega[:p]
		length := floats.Norm(omega, 2)
		for i := range omega {
			omega[i] /= length
			rule[k].logWeight += d.Power * math.Log(omega[i])
			for _, larger := range omega[:i] {
				rule[k].logWeight += d.LogPair(larger, omega[i])
			}
		}
	}
	return rule
}

// radialDensity returns the log density of log ρ, up to a constant.
func radialDensity(d spectrum.Density, rule []direction, p int) func(float64) float64 {
	degree := float64(p)*d.Power + float64(p*(p-1)/2)*d.PairDegree
	terms := make([]float64, len(rule))
	return func(logRho float64) float64 {
		rho := math.Exp(logRho)
		for k, node := range rule {
			terms[k] = node.logWeight
			for _, w := range node.omega[:p] {
				terms[k] += d.LogBoltzmann(rho * w)
			}
		}
		return degree*logRho + floats.LogSumExp(terms)
	}
}

const (
	panelOrder     = 16
	firstPanels    = 8
	maxPanels      = 80
	panelTolerance = 1e-9
)

// panel holds a density on an interval of log ρ as a Chebyshev series.
type panel struct {
	from, to   float64
	logScale   float64                 // of all that follows
	integral   [panelOrder + 1]float64 // the series of the mass from the left end
	truncation float64                 // the size of the last terms
	before     float64                 // the probability to the left
}

func newPanel(logDensity func(float64) float64, from, to float64) panel {
	var values [panelOrder]float64
	angle := func(j int) float64 { return math.Pi * (float64(j) + 0.5) / panelOrder }
	for j := range values {
		values[j] = logDensity((from+to)/2 + (to-from)/2*math.Cos(angle(j)))
	}
	p := panel{from: from, to: to, logScale: max(slices.Max(values[:]), -math.MaxFloat64)}
	var series [panelOrder + 2]float64
	for j, v := range values {
		for k := range panelOrder {
			series[k] += (to - from) / panelOrder * math.Exp(v-p.logScale) * math.Cos(float64(k)*angle(j))
		}
	}
	for k := 1; k <= panelOrder; k++ {
		p.integral[k] = (series[k-1] - series[k+1]) / float64(2*k)
	}
	p.integral[0] = -p.massTo(from)
	p.truncation = math.Abs(p.integral[panelOrder]) + math.Abs(p.integral[panelOrder-1])
	return p
}

// massTo sums the series by Clenshaw's recurrence.
func (p *panel) massTo(u float64) float64 {
	x := (2*u - p.from - p.to) / (p.to - p.from)
	var next, after float64
	for k := panelOrder; k > 0; k-- {
		next, after = p.integral[k]+2*x*next-after, next
	}
	return p.integral[0] + x*next - after
}

// radialLaw is a CDF made of panels.
type radialLaw struct {
	panels     []panel
	logTotal   float64
	truncation float64
}

// newRadialLaw splits the panel with the largest error until all are within the tolerance.
func newRadialLaw(ctx context.Context, logDensity func(float64) float64, low, high float64) (*radialLaw, error) {
	law := new(radialLaw)
	edge := func(i int) float64 { return math.Log(low + (high-low)*float64(i)/firstPanels) }
	for i := range firstPanels {
		law.panels = append(law.panels, newPanel(logDensity, edge(i), edge(i+1)))
	}
	for {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		worst := law.normalize()
		if math.IsNaN(law.truncation) {
			return nil, spectrum.ErrUnresolved
		}
		if law.truncation < panelTolerance*float64(len(law.panels)) || len(law.panels) == maxPanels {
			return law, nil
		}
		from, to := law.panels[worst].from, law.panels[worst].to
		law.panels = slices.Replace(law.panels, worst, worst+1,
			newPanel(logDensity, from, (from+to)/2), newPanel(logDensity, (from+to)/2, to))
	}
}

// normalize totals the mass and the error, and returns the panel with the largest.
func (l *radialLaw) normalize() (worst int) {
	top, total := math.Inf(-1), 0.0
	for _, p := range l.panels {
		top = max(top, p.logScale)
	}
	for _, p := range l.panels {
		total += math.Exp(p.logScale-top) * p.massTo(p.to)
	}
	l.logTotal = top + math.Log(total)
	before, truncations := 0.0, make([]float64, len(l.panels))
	for i := range l.panels {
		p := &l.panels[i]
		scale := math.Exp(p.logScale - l.logTotal)
		p.before, before = before, before+scale*p.massTo(p.to)
		truncations[i] = scale * p.truncation
	}
	l.truncation = floats.Sum(truncations)
	return floats.MaxIdx(truncations)
}

func (l *radialLaw) cdf(rho float64) float64 {
	u := math.Log(rho)
	if !(u > l.panels[0].from) {
		return 0
	}
	i := sort.Search(len(l.panels), func(i int) bool { return l.panels[i].to > u })
	if i == len(l.panels) {
		return 1
	}
	p := &l.panels[i]
	return min(max(p.before+math.Exp(p.logScale-l.logTotal)*p.massTo(u), 0), 1)
}

// distance returns the largest difference of two CDFs, at four points a panel.
func (l *radialLaw) distance(other *radialLaw) (largest float64) {
	for _, p := range l.panels {
		for i := range 4 {
			rho := math.Exp(p.from + (p.to-p.from)*float64(i)/4)
			largest = max(largest, math.Abs(l.cdf(rho)-other.cdf(rho)))
		}
	}
	return largest
}
