package trait

// Method is what a way to move says about itself.
type Method struct {
	// Title comes before the metric in a sampler's name: "Scheme", "MALA on".
	Title string
	// Exact says that a Metropolis test removes the bias of the step.
	Exact bool
	// Geometric says that it follows the metric's own Langevin equation, with a
	// curvature term, and can be retuned as it runs. The others move the factor Y.
	Geometric bool
	// TunesItself says that it finds its own step in a warm-up, and ignores Δt.
	TunesItself bool
}
