package theory_test

import (
	"errors"
	"testing"

	"gonum.org/v1/gonum/mat"

	"conewalk/energy"
	"conewalk/theory"
)

// The thresholds follow from the eigenvalue densities at n = 5 and p = 2. Under the
// embedded metric one eigenvalue has the factor λ⁴ far out and λ³ near 0, and both together λ⁸.
func TestAFormulaInXWithoutAGibbsLawIsNamed(t *testing.T) {
	e, bw := energy.Embedded, energy.BuresWasserstein
	for _, c := range []struct {
		source   string
		beta     float64
		metric   energy.Metric
		improper bool
	}{
		{"-tr(X)", 1, e, true}, {"-norm(X)^40", 1, bw, true}, {"-exp(tr(X))", 1, e, true}, {"tr(X) - 1/tr(X)", 1, e, true},
		{"norm(cor(X))", 1, e, true}, {"sin(tr(X))*0 + 1", 1, bw, true}, {"norm(X)^2 - tr(X)^2", 1, e, true},
		{"logdet(X + I)", 5, e, true}, {"logdet(X + I)", 5.1, e, false}, {"logdet(X + I)", 2.4, bw, true}, {"logdet(X + I)", 2.6, bw, false},
		{"log(1 + tr(X))", 8.9, e, true}, {"log(1 + tr(X))", 9.1, e, false},
		{"tr(X) + sum(log(eig(X)))", 4.1, e, true}, {"tr(X) + sum(log(eig(X)))", 3.9, e, false},
		{"norm(X)^4", 1, e, false}, {"exp(tr(X))", 1e-9, bw, false}, {"-log(10 - tr(X))", 1, e, false}, {"tr(X)/1e20", 1, e, false},
		{"(tr(X) - 1e12)^2", 1e-20, e, false}, {"norm(X)^12 - norm(X)^10*1e9", 1, e, false},
	} {
		formula, err := energy.MatrixFormula(c.source, map[string]mat.Matrix{})
		if err != nil {
			t.Fatal(err)
		}
		_, err = theory.LawOf(t.Context(), energy.Gibbs{Energy: formula, N: 5, P: 2, Beta: c.beta, Metric: c.metric})
		if errors.Is(err, theory.ErrImproper) != c.improper {
			t.Errorf("%s at β = %g under %s: %v", c.source, c.beta, c.metric, err)
		}
	}
}
