package sampler

import "conewalk/internal/base/trait"

// The step of each method as a formula, where s = √(2Δt/β), G is standard normal,
// V is the volume of the metric in Y, and Π keeps the top p eigenpairs.
var (
	schemeEUpdate = []trait.Term{
		{Text: "X′ = Π( X"},
		{Text: "− Δt ∇E", Cause: trait.Drift},
		{Text: "+ s G", Cause: trait.Noise},
		{Text: "+ c (I−UUᵀ)", Cause: trait.Curvature},
		{Text: ")"},
	}
	schemeBWUpdate = []trait.Term{
		{Text: "Y′ = Y"},
		{Text: "− 2Δt ∇E·Y", Cause: trait.Drift},
		{Text: "+ s G", Cause: trait.Noise},
		{Text: "− (Δt/β) ∇S", Cause: trait.Curvature},
	}
	malaUpdate = []trait.Term{
		{Text: "Y′ = Y"},
		{Text: "− 2Δt ∇E·Y", Cause: trait.Drift},
		{Text: "+ s G", Cause: trait.Noise},
		{Text: "+ (Δt/β) ∇log V", Cause: trait.Volume},
		{Text: "if accepted", Cause: trait.Correction},
	}
	hmcUpdate = []trait.Term{
		{Text: "Y′ = path from Y"},
		{Text: "momentum G", Cause: trait.Noise},
		{Text: "force −2β ∇E·Y", Cause: trait.Drift},
		{Text: "force ∇log V", Cause: trait.Volume},
		{Text: "if accepted", Cause: trait.Correction},
	}
	underdampedUpdate = []trait.Term{
		{Text: "w = v"},
		{Text: "− 2sβ ∇E·Y", Cause: trait.Drift},
		{Text: "+ s ∇log V", Cause: trait.Volume},
		{Text: "; v′ ="},
		{Text: "μ w", Cause: trait.Inertia},
		{Text: "+ √(1−μ²) G", Cause: trait.Noise},
		{Text: "; Y′ = Y + s (w+v′)/2"},
	}
)
