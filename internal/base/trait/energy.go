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
	// Labels name the rows of Data, if they have names. They are the user's own
	// text, and not fit for a terminal.
	Labels []string
	// Map says that the rows of Y are points, and Data holds their distances.
	Map bool
	// Residuals returns the number ν of known cells of Data that a fit of rank p
	// leaves free. It may be negative. It is set whenever Data is.
	Residuals func(p int) int
	// Minima returns distinct local minima of rank at most p, lowest first. It is
	// set whenever Data is. Where there may be several, they come from a bounded
	// search that always gives the same answer, and can miss some.
	Minima func(p int) []Minimum
	// Nearest returns the spectrum of A, if the energy is ½‖X−A‖². Such an energy
	// has one basin, and its stiffness follows from that spectrum.
	Nearest func(p int) Spectrum
	// Eigenbasis returns all eigenvalues of A, descending, and their eigenvectors as
	// rows, if the energy is ½‖X−A‖². Both are shared, and nil if A is too large.
	Eigenbasis func() (values []float64, vectors *mat.Dense)
}

// Words are how an energy is shown.
type Words struct {
	Title      string // its kind: "entropy", "formula"
	Equation   string // "E = ½‖X‖²"
	Observable string // "D = ‖X‖"
}

// Minimum is a local minimum of an energy.
type Minimum struct {
	// Factor is n×p, in any orientation, and may have a lower rank. It is shared:
	// do not change it.
	Factor *mat.Dense
	Energy float64
}

// Data is a symmetric matrix, with NaN for an unknown cell.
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

// MaxDecomposed is the largest target whose every eigenvector is found, so that
// its chains can work in that basis.
const MaxDecomposed = 600

// OwnEquation is the equation of every program's own φ, and so tells nothing about it.
const OwnEquation = "E = Σφ(λᵢ)"
