package surface

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"

	"conewalk/internal/numeric/gauss"
	"conewalk/sampler"
)

// CircleWalk repeats the sideways part of a chain's steps in one cross-section of the
// cone. Unlike the chain, it can do without the retraction.
type CircleWalk struct {
	Lambda  float64 // of the cross-section
	Retract bool
	// Path holds its places after each step, in units of the circle's radius.
	Path []r2.Vec
}

// Place returns where it is. It starts at the bottom of the circle.
func (w *CircleWalk) Place() r2.Vec {
	if len(w.Path) == 0 {
		return r2.Vec{Y: -1}
	}
	return w.Path[len(w.Path)-1]
}

// Repeat takes the step of Scheme E that led from start to end.
func (w *CircleWalk) Repeat(c sampler.Config, start, end Point) {
	// The radius is λ/√2. In the section a kick is √2·k, and the curvature term is √2·c.
	kick, lift := 2*sideways(start, end, curvatureTerm(c, start.Lambda))/w.Lambda, 2*curvatureTerm(c, w.Lambda)/w.Lambda
	out := r2.Unit(w.Place())
	next := r2.Add(w.Place(), r2.Vec{X: -kick*out.Y - lift*out.X, Y: kick*out.X - lift*out.Y})
	if w.Retract {
		next = r2.Unit(next)
	}
	w.Path = append(w.Path, next)
}

// Expected returns the radius, by Pythagoras, after that many tangent steps with no correction.
func (w *CircleWalk) Expected(c sampler.Config, steps float64) float64 {
	return math.Sqrt(1 + 2*steps*math.Pow(Noise(c)/w.Lambda, 2))
}

// OrbitWalkers is the size of an [Orbits] cloud, which fills a histogram smoothly.
const OrbitWalkers = 2000

// Orbits is Scheme BW on the smallest space where its curvature term is not zero: the
// plane, in which points count as one if a rotation links them. The energy is r²/2.
type Orbits struct {
	Walkers []r2.Vec
	random  gauss.Source
}

// NewOrbits starts all the walkers on one orbit.
func NewOrbits(seed uint64, radius float64) *Orbits {
	return &Orbits{Curve(OrbitWalkers-1, func(t float64) r2.Vec { return polar(radius, 2*math.Pi*t) }), gauss.New(seed, 0)}
}

// Advance takes steps with a chain's β, Δt and setting of the curvature term.
func (o *Orbits) Advance(c sampler.Config, steps int) {
	kicks := make([]float64, 2*len(o.Walkers))
	for range steps {
		o.random.Fill(kicks, Noise(c))
		for i, y := range o.Walkers {
			// An orbit's length is 2πr, so (Δt/β)∇log(length) is Δt/(βr), outwards.
			r := math.Sqrt(r2.Norm2(y))
			shrink := 1 - c.Dt - curvatureTerm(c, r)/max(r, math.SmallestNonzeroFloat64)
			o.Walkers[i] = r2.Add(r2.Scale(shrink, y), r2.Vec{X: kicks[2*i], Y: kicks[2*i+1]})
		}
	}
}

// Radii returns the walkers' radii, ascending.
func (o *Orbits) Radii() (radii []float64) {
	for _, y := range o.Walkers {
		radii = append(radii, r2.Norm(y))
	}
	slices.Sort(radii)
	return radii
}

// RadiusCDF is the Gibbs law on the half line of radii, which is half-normal.
func RadiusCDF(beta, r float64) float64 { return math.Erf(r * math.Sqrt(beta/2)) }

// KS returns the distance of the radii from that law.
func (o *Orbits) KS(beta float64) (ks float64) {
	count := float64(len(o.Walkers))
	for i, r := range o.Radii() {
		ks = max(ks, math.Abs(RadiusCDF(beta, r)-(float64(i)+0.5)/count)+0.5/count)
	}
	return ks
}
