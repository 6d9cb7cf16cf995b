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
	Energy  float64 // +Inf if it is undefined at the start
	Evals   int
	Settled bool // it could go no lower; otherwise the budget ran out
}

// Memory is the number of past steps that a descent keeps, each twice the size of Y.
const Memory = 8

const (
	roundEvals = 200
	// stall is the relative gain under which a step counts for nothing.
	stall = 1e-13
	// wideSpectrum is the λ₁/λ_p from which steps in Y alone may stall short of the minimum.
	wideSpectrum = 1e3
)

// Minimize moves y to a local minimum of f by L-BFGS, in at most budget
// evaluations. Its rounds take turns between the two geometries, because the
// embedded one suits eigenvalues over many decades, and that of Y suits a
// minimum of lower rank.
func Minimize(f Func, y *mat.Dense, budget int) Outcome {
	out, idle := Outcome{Energy: math.Inf(1)}, 0
	for embedded := false; out.Evals < budget && !out.Settled; embedded = !embedded {
		c := newChart(y, embedded)
		next := round(f, y, c, min(roundEvals, budget-out.Evals))
		idle++
		if out.Energy-next.Energy > 1e3*stall*math.Abs(next.Energy) {
			idle = 0
		}
		narrow := !embedded && next.Settled && !isWide(y)
		out = Outcome{next.Energy, out.Evals + next.Evals, narrow || idle == 2}
	}
	return out
}

func isWide(y *mat.Dense) bool {
	_, lambda, _ := Axes(y)
	return lambda[0] > wideSpectrum*lambda[len(lambda)-1]
}

// round drives the line searches itself: optimize.Minimize would pass every
// evaluation through a channel, which costs more than a small energy does.
func round(f Func, y *mat.Dense, c chart, budget int) Outcome {
	n, p := y.Dims()
	origin, at, grad := mat.DenseCopyOf(y), mat.NewDense(n, p, nil), mat.NewDense(n, p, nil)
	place := optimize.Location{X: make([]float64, n*p), Gradient: make([]float64, n*p)}
	move, slope := mat.NewDense(n, p, place.X), mat.NewDense(n, p, place.Gradient)
	out, unit := Outcome{Energy: math.Inf(1)}, c.size/10
	evaluate := func() {
		c.push(at, move)
		floats.AddScaledTo(at.RawMatrix().Data, origin.RawMatrix().Data, unit, at.RawMatrix().Data)
		place.F = f(grad, at)
		c.pull(slope, grad)
		floats.Scale(2*unit, place.Gradient)
		out.Evals++
		if !(math.Abs(place.F+floats.Sum(place.Gradient)) <= math.MaxFloat64) {
			place.F = math.Inf(1)
		} else if place.F < out.Energy {
			out.Energy = place.F
			y.Copy(at)
		}
	}
	evaluate()
	if math.IsInf(place.F, 1) || !(floats.Norm(place.Gradient, 2) > 1e-150) {
		out.Settled = true
		return out
	}
	search := optimize.LinesearchMethod{NextDirectioner: &optimize.LBFGS{Store: Memory}, Linesearcher: &optimize.Bisection{}}
	last, stalls := place.F, 0
	op, err := search.Init(&place)
	for ; err == nil && stalls < 3 && out.Evals < budget; op, err = search.Iterate(&place) {
		if op&optimize.FuncEvaluation != 0 { // a gradient is only asked for where the value was
			evaluate()
		} else if op == optimize.MajorIteration {
			stalls++
			if last-place.F > stall*math.Abs(place.F) {
				stalls = 0
			}
			last = place.F
		}
	}
	out.Settled = out.Evals < budget
	return out
}
