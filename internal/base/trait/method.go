package trait

// Method is what a way to move says about itself.
type Method struct {
	// Title comes before the metric in a sampler's name: "Scheme", "MALA on".
	Title string
	// Exact says that a Metropolis test removes the bias of the step.
	Exact bool
	// Geometric says that it follows the metric's own Langevin equation, with a
	// curvature term. The others move the factor Y.
	Geometric bool
	// TunesItself says that it finds its own step in a warm-up, and ignores Δt.
	TunesItself bool
	// Retunes says that β and Δt can be changed as it runs.
	Retunes bool
	// HasMomentum says that it takes a momentum.
	HasMomentum bool
	// Gradients is the number that a step evaluates, or 0 if the warm-up decides it.
	Gradients int
}

// Cause is a term of a step. Programs use its values as map keys, so they must not change.
type Cause int

// The causes.
const (
	Drift   Cause = 1 // the energy's gradient
	Noise   Cause = 2
	Volume  Cause = 4 // the gradient of the metric's volume
	Inertia Cause = 5 // the velocity that is kept
)
