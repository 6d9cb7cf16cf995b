// Package descent finds local minima of an energy, and measures how stiff it is.
package descent

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/optimize"
)

// Func is the Eval of an energy: it returns E(YYᵀ), and stores half its gradient in Y.
type Func func(grad, y *mat.Dense) float64

// Outcome is how a descent ended.
type Outcome struct {
	Energy    float64 // +Inf if it is undefined at the start
	Evals     int
	Converged bool // it could go no lower; otherwise the budget ran out
}

// History is the number of past steps that a descent keeps, each twice the size of Y.
const History = 8

const (
	// roundEvals is how long coordinates serve before they are centred anew.
	roundEvals = 200
	// stall is the relative gain under which a step counts for nothing, and roundStall
	// that for a round. A round ends after maxStalls such steps in a row.
	stall, roundStall, maxStalls = 1e-13, 1e-10, 3
	// The first step is this many times shorter than one that changes Y a good deal.
	firstStepRatio = 10
	// minGradient is the shortest gradient whose square does not underflow.
	minGradient = 1e-150
	// wideSpectrum is the λ₁/λ_p from which steps in Y alone may stall short of the minimum.
	wideSpectrum = 1e3
)

// Minimize moves y to a local minimum of f by L-BFGS, in at most budget
// evaluations. Its rounds take turns between the two geometries, because the
// embedded one suits eigenvalues over many decades, and that of Y suits a
// minimum of lower rank.
func Minimize(f Func, y *mat.Dense, budget int) Outcome {
	out, idle := Outcome{Energy: math.Inf(1)}, 0
	for g := OfFactor; out.Evals < budget && !out.Converged; g = OfFactor + OfMatrix - g {
		c := newCoordinates(y, g)
		next := round(f, y, c, min(roundEvals, budget-out.Evals))
		idle++
		if out.Energy-next.Energy > roundStall*math.Abs(next.Energy) {
			idle = 0
		}
		narrow := g == OfFactor && next.Converged && !isWide(y)
		out = Outcome{next.Energy, out.Evals + next.Evals, narrow || idle == 2}
	}
	return out
}

// MinimizeOnFactor is [Minimize] in the geometry of Y alone, which is all that a map needs.
func MinimizeOnFactor(f Func, y *mat.Dense, budget int) Outcome {
	return round(f, y, newCoordinates(y, OfFactor), budget)
}

func isWide(y *mat.Dense) bool {
	_, lambda, _ := Axes(y)
	return lambda[0] > wideSpectrum*lambda[len(lambda)-1]
}

// round drives the line searches itself: optimize.Minimize would pass every
// evaluation through a channel, which costs more than a small energy does.
func round(f Func, y *mat.Dense, c coordinates, budget int) Outcome {
	n, p := y.Dims()
	origin, at, grad := mat.DenseCopyOf(y), mat.NewDense(n, p, nil), mat.NewDense(n, p, nil)
	location := optimize.Location{X: make([]float64, n*p), Gradient: make([]float64, n*p)}
	move, slope := mat.NewDense(n, p, location.X), mat.NewDense(n, p, location.Gradient)
	out, unit := Outcome{Energy: math.Inf(1)}, c.size/firstStepRatio
	evaluate := func() {
		c.pushForward(at, move)
		floats.AddScaledTo(at.RawMatrix().Data, origin.RawMatrix().Data, unit, at.RawMatrix().Data)
		location.F = f(grad, at)
		c.pullBack(slope, grad)
		floats.Scale(2*unit, location.Gradient)
		out.Evals++
		if !(math.Abs(location.F+floats.Sum(location.Gradient)) <= math.MaxFloat64) {
			location.F = math.Inf(1)
		} else if location.F < out.Energy {
			out.Energy = location.F
			y.Copy(at)
		}
	}
	evaluate()
	if math.IsInf(location.F, 1) || !(floats.Norm(location.Gradient, 2) > minGradient) {
		out.Converged = true
		return out
	}
	search := optimize.LinesearchMethod{NextDirectioner: &optimize.LBFGS{Store: History}, Linesearcher: &optimize.Bisection{}}
	last, stalls := location.F, 0
	op, err := search.Init(&location)
	for ; err == nil && stalls < maxStalls && out.Evals < budget; op, err = search.Iterate(&location) {
		if op&optimize.FuncEvaluation != 0 { // a gradient is only asked for where the value was
			evaluate()
		} else if op == optimize.MajorIteration {
			stalls++
			if last-location.F > stall*math.Abs(location.F) {
				stalls = 0
			}
			last = location.F
		}
	}
	out.Converged = out.Evals < budget
	return out
}
