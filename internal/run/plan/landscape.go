package plan

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"

	"conewalk/energy"
	"conewalk/internal/base/trait"
	"conewalk/internal/numeric/descent"
	"conewalk/internal/numeric/gauss"
	"conewalk/internal/numeric/minima"
)

// Landscape is what is known of an energy that is not spectral, whatever β is.
type Landscape struct {
	// Minima are distinct local minima, lowest first. A search may have missed some.
	Minima []trait.Minimum
	// Unbounded says that the energy falls without end. Minima then holds only a
	// point at which it is finite.
	Unbounded bool
	// Depth is how far the lowest minimum lies under X = 0, or else under a random X.
	Depth float64
	// LeastBeta estimates the β under which the volume outgrows the energy, so that
	// there is no Gibbs law. It is negligible unless E grows like log ‖X‖, and +Inf
	// if E does not grow.
	LeastBeta float64

	interior *mat.Dense // a factor far from any wall; nil for a sum of squares, which has none
}

var errUndefined = errors.New("the energy cannot be evaluated: it is infinite or undefined at every matrix that was tried")

// Survey returns the landscape of an energy that is not spectral.
func Survey(g energy.Gibbs) (l Landscape, err error) {
	if l.Minima = minimaOf(g); l.Minima == nil {
		return l, errUndefined
	}
	grad, lowest := mat.NewDense(g.N, g.P, nil), l.Minima[0]
	if l.Unbounded = math.IsInf(lowest.Energy, -1); l.Unbounded {
		lowest.Energy = g.Energy.Eval(grad, lowest.Factor)
		l.Minima = []trait.Minimum{lowest}
	}
	if !energy.TraitsOf(g.Energy).DIsResidual() {
		l.interior = minima.Interior(g.Energy.Eval, g.N, g.P)
	}
	const rounding = 1e-9
	rise := func(y *mat.Dense) (float64, bool) {
		value := g.Energy.Eval(grad, y)
		return value - lowest.Energy, value < math.Inf(1) && value-lowest.Energy > rounding*math.Abs(value)
	}
	length := mat.Norm(lowest.Factor, 2)
	depth, ok := rise(mat.NewDense(g.N, g.P, nil))
	if !ok && depth < math.Inf(1) { // the minimum is X = 0, which sets no scale
		length = 1
	}
	direction, random := mat.NewDense(g.N, g.P, nil), gauss.New(0, 0)
	random.Fill(direction.RawMatrix().Data, length/math.Sqrt(float64(g.N*g.P)))
	if !ok {
		depth, ok = rise(direction)
	}
	if l.Depth = 1; ok {
		l.Depth = depth
	}
	l.LeastBeta = leastBeta(g, direction)
	if l.Unbounded {
		l.LeastBeta = math.Inf(1)
	}
	return l, nil
}

// leastBeta compares the growth of the energy with that of the volume, between two
// points far out along a direction.
func leastBeta(g energy.Gibbs, direction *mat.Dense) float64 {
	const stride = 100 // in Y: far enough for the leading term to rule, short of rounding away the others
	y, grad := mat.DenseCopyOf(direction), mat.NewDense(g.N, g.P, nil)
	y.Scale(stride, y)
	near := g.Energy.Eval(grad, y)
	y.Scale(stride, y)
	far := g.Energy.Eval(grad, y)
	if !(far < math.Inf(1)) {
		return 0
	}
	powers, n, p := trait.MetricOf(g.Metric).Volume(g.N, g.P), float64(g.N), float64(g.P)
	degree := n*p + 2*p*powers.Determinant + p*(p-1)*powers.Pairs
	return degree * math.Log(stride) / max(far-near, 0)
}

// intoDomain returns y, or if that is beyond or against a wall of the energy, a
// factor on the way from it to the interior that is clear of the wall.
func (j Job) intoDomain(y *mat.Dense) *mat.Dense {
	const clearance = 1.0 / 64 // of that way
	if j.interior == nil {
		return y
	}
	interior, grad := descent.Aligned(j.interior, y), mat.NewDense(j.N, j.P, nil)
	at := func(share float64) *mat.Dense {
		var between mat.Dense
		between.Apply(func(i, k int, v float64) float64 { return v + share*(interior.At(i, k)-v) }, y)
		return &between
	}
	inside := func(share float64) bool { return j.Energy.Eval(grad, at(share)) < math.Inf(1) }
	for share := 0.0; share < 1; share = max(2*share, clearance) {
		if inside(share) && inside(share-clearance/1000) {
			return at(share)
		}
	}
	return interior
}

func minimaOf(g energy.Gibbs) []trait.Minimum {
	e := energy.TraitsOf(g.Energy)
	if e.Minima != nil {
		return e.Minima(g.P)
	}
	return e.Known.Get(g.N, g.P, func() []trait.Minimum {
		return minima.Of(g.Energy.Eval, g.N, g.P, func(_, _ int) float64 { return evalCost(g) })
	})
}

// LearnFrom descends from a user's factor. If that ends lower than the search did,
// the energy remembers it as its lowest minimum, and is returned as a new value, so
// that no law which was found without that minimum is used again.
func LearnFrom(e energy.Energy, start *mat.Dense) energy.Energy {
	const evals, digits = 2000, 1e-7 // as in a search
	traits, y := energy.TraitsOf(e), mat.DenseCopyOf(start)
	if traits.Known == nil || traits.Phi != nil || traits.Nearest != nil {
		return e
	}
	n, p := y.Dims()
	known := minimaOf(energy.Gibbs{Energy: e, N: n, P: p})
	end := descent.Minimize(e.Eval, y, evals)
	if !minima.RanAway(y) && end.Energy < math.Inf(1) && (known == nil || end.Energy < known[0].Energy-digits*math.Abs(end.Energy)) {
		traits.Known.AddLowest(trait.Minimum{Factor: y, Energy: end.Energy})
		return &trait.Described{Name: fmt.Sprint(e), Func: e.Eval, Traits: traits}
	}
	return e
}
