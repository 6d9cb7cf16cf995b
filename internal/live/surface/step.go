package surface

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"conewalk/energy"
	"conewalk/internal/live/cloud"
	"conewalk/internal/numeric/gauss"
	"conewalk/sampler"
)

// Step is a Langevin step that a chain took, split into its terms.
type Step struct {
	// From and To are the factors y before and after it.
	From, To r2.Vec
	// Drift and Kick lie in the plane of y for Scheme BW. For Scheme E they lie in the
	// tangent plane, with X around the cone and Y outward: see [Point.Frame].
	Drift, Kick r2.Vec
	// Dropped is the part of Scheme E's −Δt∇E along the normal. It is 0 if the
	// energy does not tell, since no sampler asks for it.
	Dropped float64
	// Curvature is Scheme E's term c, along the normal.
	Curvature float64
}

// Split finds the terms of the step that took a chain from one factor to another.
// All but the kick follow from the first, and only one kick leads to the second.
func Split(c sampler.Config, from, to r2.Vec) Step {
	grad := mat.NewDense(2, 1, nil)
	c.Energy.Eval(grad, mat.NewDense(2, 1, []float64{from.X, from.Y}))
	downhill := r2.Vec{X: -c.Dt * grad.At(0, 0), Y: -c.Dt * grad.At(1, 0)}
	step := Step{From: from, To: to}
	if c.Metric == energy.BuresWasserstein {
		step.Drift = r2.Scale(2, downhill)
		step.Kick = r2.Sub(r2.Sub(to, from), step.Drift)
		return step
	}
	start, end := OfFactor(from), OfFactor(to)
	step.Drift = r2.Scale(1/start.Lambda, r2.Vec{X: math.Sqrt2 * r2.Cross(from, downhill), Y: r2.Dot(from, downhill)})
	step.Dropped, step.Curvature = -c.Dt*normalSlope(c.Energy, start), curvatureTerm(c, start.Lambda)
	// In the eigenbasis of X the step reaches [[λ+a, k], [k, c]], whose top eigenpair is the end.
	k := sideways(start, end, step.Curvature)
	a := end.Lambda - k*math.Tan(start.turnTo(end)) - start.Lambda
	step.Kick = r2.Sub(r2.Vec{X: math.Sqrt2 * k, Y: a}, step.Drift)
	return step
}

// sideways returns the off-diagonal entry k of the step of Scheme E between two points.
func sideways(start, end Point, curvature float64) float64 {
	return (end.Lambda - curvature) * math.Tan(start.turnTo(end))
}

// Noise returns s = √(2Δt/β), the size of a kick in each direction.
func Noise(c sampler.Config) float64 { return math.Sqrt(2 * c.Dt / c.Beta) }

// curvatureTerm returns Δt/(β·length), capped at s as in Scheme E, with the sign that was asked for.
func curvatureTerm(c sampler.Config, length float64) float64 {
	size := min(c.Dt/(c.Beta*length), Noise(c))
	switch c.Curvature {
	case sampler.CurvatureOff:
		return 0
	case sampler.CurvatureFlipped:
		return -size
	}
	return size
}

func normalSlope(e energy.Energy, p Point) (slope float64) {
	switch traits := energy.TraitsOf(e); {
	case traits.Phi != nil:
		_, slope = traits.Phi(0)
	case traits.Nearest != nil:
		_, _, normal := p.Frame()
		slope = -r3.Dot(normal, Embed(traits.Data.At(0, 0), traits.Data.At(0, 1), traits.Data.At(1, 1)))
	}
	if math.IsNaN(slope) || math.IsInf(slope, 0) {
		return 0
	}
	return slope
}

// Reached returns the matrix that Scheme E reaches by its tangent step and then that far along the normal.
func (s Step) Reached(lift float64) r3.Vec {
	start, move := OfFactor(s.From), r2.Add(s.Drift, s.Kick)
	around, outward, normal := start.Frame()
	return r3.Add(r3.Add(r3.Scale(move.X, around), r3.Scale(start.Lambda+move.Y, outward)), r3.Scale(lift, normal))
}

// Gap returns the lower eigenvalue of that matrix. It is the distance from the
// cone, and negative outside.
func (s Step) Gap(lift float64) float64 {
	move := r2.Add(s.Drift, s.Kick)
	along := r2.Norm2(s.From) + move.Y
	return (along*lift - move.X*move.X/2) / Nearest(s.Reached(lift)).Lambda
}

// Section shows Scheme E's step in the level plane through its landing, where the cone is a
// circle. The origin is where the tangent touches it, and Y points to its centre.
// Points of another height slide along their line to the tip, which keeps their side of the cone.
type Section struct {
	Radius                     float64
	Landing, Lifted, Retracted r2.Vec
}

// Section reports false for a step that passes below the tip, where there is no circle.
func (s Step) Section() (Section, bool) {
	move := r2.Add(s.Drift, s.Kick)
	along, turn := r2.Norm2(s.From)+move.Y, OfFactor(s.From).turnTo(OfFactor(s.To))
	radius, slide := along/math.Sqrt2, along/(along+s.Curvature)
	return Section{
		Radius: radius, Landing: r2.Vec{X: move.X},
		Lifted:    r2.Scale(slide, r2.Vec{X: move.X, Y: math.Sqrt2 * s.Curvature}),
		Retracted: r2.Scale(radius, r2.Vec{X: math.Sin(2 * turn), Y: 2 * math.Pow(math.Sin(turn), 2)}),
	}, along > 0 && along+s.Curvature > 0
}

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
func (o *Orbits) KS(beta float64) float64 {
	return cloud.Distance(o.Radii(), func(r float64) float64 { return RadiusCDF(beta, r) })
}
