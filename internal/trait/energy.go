// Package trait describes what an energy or a method knows about itself, so that
// no other package has to ask which one it holds.
package trait

import "gonum.org/v1/gonum/mat"

// Energy is what an energy offers beyond its value and gradient. A field is
// zero where it has nothing to say, as all but Observable are for a program's own.
type Energy struct {
	Words

	// Phi returns φ(λ) and φ′(λ), if the energy is Σφ(λᵢ).
	Phi func(lambda float64) (value, slope float64)
	// Rate is a, if the energy is a‖X‖²/2.
	Rate float64

	// Data is the matrix that X is fitted to. It fixes n, and makes the
	// observable the residual D = √(2E).
	Data Data
	// Nearest returns the spectrum of A, if the energy is ½‖X−A‖². Such an energy
	// has one basin, and its stiffness follows from that spectrum.
	Nearest func(p int) Spectrum
}

// Words are how an energy is shown.
type Words struct {
	Title      string // its kind: "entropy", "formula"
	Equation   string // "E = ½‖X‖²"
	Observable string // "D = ‖X‖"
}

// Data is a symmetric matrix.
type Data interface {
	Size() int
	At(i, j int) float64
}

// Spectrum has the fields of energy.LowRank, which documents them.
type Spectrum struct {
	Values           []float64
	Vectors          *mat.Dense
	Lowest, Residual float64
}
