// Package trait describes what an energy or a method knows about itself, so that
// no other package has to ask which one it holds.
package trait

import (
	"cmp"
	"strconv"

	"gonum.org/v1/gonum/mat"

	"conewalk/internal/base/text"
)

// Energy is what an energy offers beyond its value and gradient. Each field
// means one thing, and is zero where the energy has nothing to say.
type Energy struct {
	// Custom says that the energy is a program's own code, with no other traits.
	Custom bool
	// Title is its kind, such as "entropy", and Equation its definition: "E = ½‖X‖²".
	Title, Equation string
	// Size is the only n that it accepts.
	Size int
	// Check says why it cannot serve the n×n matrices of rank p, if it cannot.
	Check func(n, p int) error
	// InX says that it is a formula in X.
	InX bool
	// Inputs are the data of a formula in X, by name. They are shared: do not change them.
	Inputs map[string]mat.Matrix
	// Residual, if set, says that the observable D is √(2E) and not ‖X‖, and is how
	// that is written: "‖X−A‖".
	Residual string
	// AutoBeta returns the β that the data imply at rank p.
	AutoBeta func(p int) ImpliedBeta
	// Cost estimates the nanoseconds of one evaluation at a size and rank.
	Cost func(n, p int) float64

	// Phi returns φ(λ) and φ′(λ), if the energy is Σφ(λᵢ).
	Phi func(lambda float64) (value, slope float64)
	// Rate is a, if the energy is a‖X‖²/2.
	Rate float64

	// Data is a matrix that is shown beside X, and saved with the results.
	Data Data
	// Labels name the rows of X. They are the user's own text, and not fit for a terminal.
	Labels []string
	// Map says that the rows of Y are points, and Data holds their distances.
	Map bool
	// Graph is n×n, and links the rows of Y, as points of a sphere, wherever it is not zero.
	Graph mat.Matrix
	// Minima returns distinct local minima of rank at most p, lowest first. Where
	// there may be several, they come from a bounded search that always gives the
	// same answer, and can miss some.
	Minima func(p int) []Minimum
	// Known holds the results of searches for minima, so that each is done once.
	Known *KnownMinima
	// Nearest returns the spectrum of A, if the energy is ½‖X−A‖². Such an energy
	// has one basin, and its stiffness follows from that spectrum.
	Nearest func(p int) Spectrum
	// Eigenbasis returns all eigenvalues of A, descending, and their eigenvectors as
	// rows, if the energy is ½‖X−A‖² and A is not too large. Both are shared.
	Eigenbasis func() (values []float64, vectors *mat.Dense)
}

// DIsResidual reports whether the observable D is √(2E).
func (e Energy) DIsResidual() bool { return e.Residual != "" }

// RowsArePoints reports whether Y is best shown as a map or on a sphere.
func (e Energy) RowsArePoints() bool { return e.Map || e.Graph != nil }

// Observable returns the definition of D.
func (e Energy) Observable() string { return "D = " + cmp.Or(e.Residual, "‖X‖") }

// Described is an energy together with its traits. A pointer to one is all that
// a new energy needs to be.
type Described struct {
	Name   string
	Func   func(grad, y *mat.Dense) float64
	Traits Energy
	// Known serves if the traits have none.
	Known KnownMinima
}

// Eval implements energy.Energy.
func (d *Described) Eval(grad, y *mat.Dense) float64 { return d.Func(grad, y) }

func (d *Described) String() string { return d.Name }

// ImpliedBeta is what data say about β.
type ImpliedBeta struct {
	Beta     float64
	Rule     string  // how Beta was found, in words
	DataNorm float64 // noise of this size hides the data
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

// RowName returns a row's label, made safe to show and cut to so many characters, or else its number.
func (e Energy) RowName(i, longest int) string {
	if e.Labels == nil || e.Labels[i] == "" {
		return strconv.Itoa(i + 1)
	}
	label := []rune(text.Line(e.Labels[i][:min(len(e.Labels[i]), 8*longest)])) // a label may be very long
	if len(label) > longest {
		label = append(label[:longest-1], '…')
	}
	return string(label)
}
