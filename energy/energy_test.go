package energy_test

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"conewalk/energy"
)

func randomDense(n, p int) *mat.Dense {
	random := rand.New(rand.NewPCG(uint64(n), uint64(p)))
	m := mat.NewDense(n, p, nil)
	m.Apply(func(int, int, float64) float64 { return random.NormFloat64() }, m)
	return m
}

func targetAt(t *testing.T, y *mat.Dense) *energy.Target {
	t.Helper()
	var a mat.SymDense
	a.SymOuterK(1, y)
	target, err := energy.NewTarget(&a)
	if err != nil {
		t.Fatal(err)
	}
	return target
}

// skewed multiplies the gradient of an energy by a factor.
type skewed struct {
	energy.Energy
	factor float64
}

func (s skewed) Eval(grad, y *mat.Dense) float64 {
	value := s.Energy.Eval(grad, y)
	grad.Scale(s.factor, grad)
	return value
}

func TestGradientsMatchFiniteDifferences(t *testing.T) {
	formula, _ := energy.Formula("l^4/4 - l^2")
	for _, shape := range [][2]int{{1, 1}, {4, 1}, {3, 3}, {5, 3}, {30, 20}} {
		y := randomDense(shape[0], shape[1])
		for _, e := range []energy.Energy{energy.Quadratic(), energy.Entropy(), formula, targetAt(t, randomDense(shape[0], 2))} {
			if err := energy.CheckGradient(e, y); err != nil {
				t.Errorf("%v at %v: %v", e, shape, err)
			}
			for _, factor := range []float64{2, -1, 1.01, math.NaN()} {
				if energy.CheckGradient(skewed{e, factor}, y) == nil {
					t.Errorf("%v at %v: a gradient times %g passed", e, shape, factor)
				}
			}
		}
	}
}

func TestTargetDoesNotCancel(t *testing.T) {
	y := randomDense(5, 3)
	y.Scale(1e4, y)
	var a mat.SymDense
	a.SymOuterK(1, y)
	a.SetSym(0, 0, a.At(0, 0)+5)
	target, _ := energy.NewTarget(&a)
	if d := math.Sqrt(2 * target.Eval(mat.NewDense(5, 3, nil), y)); math.Abs(d-5) > 1e-6 {
		t.Errorf("D = %.9f with eigenvalues near 1e8, want 5", d)
	}
}

func TestNearestRecoversALowRankTarget(t *testing.T) {
	for _, n := range []int{6, 400} {
		target := targetAt(t, randomDense(n, 3))
		full, short := target.Nearest(3), target.Nearest(2)
		if full.Residual > 1e-10*full.Values[0] || math.Abs(short.Residual/full.Values[2]-1) > 1e-8 {
			t.Errorf("n = %d: eigenvalues %v, residuals %g and %g", n, full.Values, full.Residual, short.Residual)
		}
	}
}

func TestFormulaValuesAndSlopes(t *testing.T) {
	const l = 0.7
	for source, want := range map[string]float64{
		"-l^2": -l * l, "1/2": 0.5, "1/2*x**2": l * l / 2, "λ^2^3": math.Pow(l, 8), "2^-l": math.Pow(2, -l),
		"l^-2 + 1e-1": 1/(l*l) + 0.1, "pi*l − e": math.Pi*l - math.E, "l*log(l)": l * math.Log(l), "+l - -l": 2 * l,
		"l^l": math.Pow(l, l), "(l-1)^3/(1+l)": -0.027 / 1.7, "-2^2*l": -4 * l, "l/2/4": l / 8, "1-l-l": 1 - 2*l,
		"abs(l-1)+sqrt(l)": 0.3 + math.Sqrt(l), "max(l,1)*min(l,1)": l, "pow(l,1.5)": math.Pow(l, 1.5), ".5*l": l / 2,
		"sin(l)*cos(l)+tan(l)-atan(l)": math.Sin(2*l)/2 + math.Tan(l) - math.Atan(l),
		"sinh(l)/cosh(l)+tanh(2*l)":    math.Tanh(l) + math.Tanh(2*l), "exp(l)+expm1(l)": 2*math.Exp(l) - 1,
		"ln(l)+log2(l)+log10(l)+log1p(l)": math.Log(l) + math.Log2(l) + math.Log10(l) + math.Log1p(l),
	} {
		e, err := energy.Formula(source)
		if err != nil {
			t.Errorf("%s: %v", source, err)
			continue
		}
		value, slope := e.Phi(l)
		above, _ := e.Phi(l + 1e-6)
		below, _ := e.Phi(l - 1e-6)
		if math.Abs(value-want) > 1e-14 || math.Abs(slope-(above-below)/2e-6) > 1e-8 {
			t.Errorf("%s: value %g (want %g), slope %g", source, value, want, slope)
		}
	}
}

func TestQuadraticFormulasAreRecognized(t *testing.T) {
	for source, want := range map[string]float64{"l^2": 2, "l*l/2": 1, "(3*x)^2 - l^2": 16, "-l^2": 0, "l^2 + l": 0, "min(l^2, 9)": 0} {
		if e, _ := energy.Formula(source); energy.QuadraticRate(e) != want {
			t.Errorf("%s has the rate %g, want %g", source, energy.QuadraticRate(e), want)
		}
	}
}

func TestFormulaMistakesArePlaced(t *testing.T) {
	for source, want := range map[string]string{
		"l^2 + y": "position 7: unknown name", "λ + foo(λ)": "position 5: unknown function", "l^": "position 3", "(l": "position 3",
		"l + * 2": "position 5", "2 l": "position 3", "2l": "position", "l % 2": "position 3", "log(l, 2)": "one argument", "l//2": "position 2",
		"l²": "position", "": "empty", "l > 1": "position 3", strings.Repeat("l+", 500) + "l": "limit is 1000",
	} {
		if _, err := energy.Formula(source); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.20q: got %v, want %q", source, err, want)
		}
	}
}
