package geometry

import (
	"fmt"

	"gonum.org/v1/gonum/spatial/r2"

	"conewalk/energy"
	"conewalk/internal/live"
	"conewalk/internal/live/surface"
	"conewalk/internal/numeric/number"
	"conewalk/internal/report/chart"
	"conewalk/sampler"
	"conewalk/ui/internal/kit"
)

// role is the part that a term plays in a step. It has one colour in the formula and in the picture.
type role int

const (
	notation role = iota
	start
	drift
	kick
	landing
	curvature
	retraction
)

func (r role) colour(s kit.Scene, c *live.Snapshot) chart.Color {
	return [...]chart.Color{s.Label, s.Ink, s.Good, s.Negative, s.Ink, s.Accent, s.Metric(c.Job.Metric)}[r]
}

type term struct {
	text string
	role role
}

// stage is one picture of a step, and the sentence that goes with it.
type stage struct {
	role  role
	title string
	says  func(c *live.Snapshot) string
	draw  func(closeUp)
}

// script is how a scheme's step is told.
type script struct {
	formula []term
	stages  []stage
}

var scripts = map[energy.Metric]script{
	energy.Embedded: {
		[]term{{"X′ = ", notation}, {"R(", retraction}, {"X", start}, {" − Δt P∇E", drift}, {" + s PG", kick}, {" + c ν", curvature}, {")", retraction}},
		[]stage{
			{start, "The tangent plane", always("The tangent plane touches the cone at X, and holds every direction in which X can move."), closeUp.drawTangentPlane},
			{drift, "The drift", driftOfE, closeUp.drawOnFloor},
			{kick, "The kick", kickOf("The kick is Gaussian noise G, projected by P"), closeUp.drawOnFloor},
			{landing, "The landing", landingOfE, closeUp.drawSection},
			{curvature, "The curvature term", curvatureOfE, closeUp.drawSection},
			{retraction, "The retraction", retractionOfE, closeUp.drawSection},
		},
	},
	energy.BuresWasserstein: {
		[]term{{"y′ = ", notation}, {"y", start}, {" − 2Δt ∇E·y", drift}, {" + s G", kick}},
		[]stage{
			{start, "The factor", always("Scheme BW moves the factor y of X = yyᵀ, in an ordinary plane where y and −y stand for the same matrix."), closeUp.drawFactor},
			{drift, "The drift", always("The drift goes down the gradient of the energy in y, which is 2∇E·y and needs no projection."), closeUp.drawInPlane},
			{kick, "The kick", kickOf("The kick is Gaussian noise G, drawn in this plane"), closeUp.drawInPlane},
			{landing, "The landing", always("Any y′ gives a matrix y′y′ᵀ on the cone, so nothing is retracted, and at rank 1 the curvature term is zero."), closeUp.drawInPlane},
		},
	},
}

func always(sentence string) func(*live.Snapshot) string {
	return func(*live.Snapshot) string { return sentence }
}

func driftOfE(c *live.Snapshot) string {
	if c.Step.Dropped != 0 {
		return "Downhill, −∇E, points off the plane, so the projection P keeps only its shadow: minus the Riemannian gradient."
	}
	return "The drift is downhill, −∇E, projected onto the plane by P: minus the Riemannian gradient."
}

func kickOf(what string) func(*live.Snapshot) string {
	return func(c *live.Snapshot) string {
		return fmt.Sprintf("%s and scaled by s = √(2Δt/β) = %s, which here makes it %s times as long as the drift.",
			what, number.Short(surface.Noise(c.Job.Config), 2), number.Short(r2.Norm(c.Step.Kick)/r2.Norm(c.Step.Drift), 2))
	}
}

func landingOfE(c *live.Snapshot) string {
	return fmt.Sprintf("In cross-section the cone is a circle, and a step along its tangent lands outside, with a second eigenvalue of %s.", number.Short(c.Step.Gap(0), 2))
}

func curvatureOfE(c *live.Snapshot) string {
	if c.Job.Curvature != sampler.CurvatureOn {
		return fmt.Sprintf("The curvature term is %s, so it does not cancel the gap: press c until it is on.", c.Job.Curvature)
	}
	return fmt.Sprintf("The curvature term moves c = %s along the inward normal ν, which cancels the gap of an average step.", number.Short(c.Step.Curvature, 2))
}

func retractionOfE(c *live.Snapshot) string {
	return fmt.Sprintf("The retraction R sets what is left of the second eigenvalue, %s, to zero, which gives the nearest point X′ of the cone.", number.Short(c.Step.Gap(c.Step.Curvature), 2))
}
