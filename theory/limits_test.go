package theory_test

import (
	"errors"
	"math"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"conewalk/energy"
	"conewalk/theory"
)

// With so many degrees of freedom ν, √(2χ²) is normal about √(2ν−1), but for a
// skew of 1/√(2ν). One term of Edgeworth's series leaves an error under 1e-9.
func TestLawsKeepTheirDigitsAtHugeSizes(t *testing.T) {
	for _, p := range []int{1, 3, 100} {
		g := energy.Gibbs{Energy: energy.Quadratic(), N: 1e9, P: p, Beta: 2, Metric: energy.Embedded}
		laws, freedom := []theory.Law{mustLaw(t, g, theory.ClosedForm)}, float64(g.Dimension())
		if g.Energy = named(t, "abs(l)^2/2"); p <= 3 {
			laws = append(laws, mustLaw(t, g, theory.Quadrature))
		}
		for _, law := range laws {
			for z := -6.0; z < 6; z += 0.1 {
				want := distuv.UnitNormal.CDF(z) - distuv.UnitNormal.Prob(z)*(z*z-1)/(6*math.Sqrt(2*freedom))
				if got := law.CDF((math.Sqrt(2*freedom-1) + z) / 2); math.Abs(got-want) > law.Error+1e-9 || law.Error > 1e-5 {
					t.Fatalf("p=%d, %s: CDF %.10f ± %g, want %.10f", p, law.Kind, got, law.Error, want)
				}
			}
		}
	}
}

// At rank 1 the law is a single integral, which a plain sum can check.
func TestQuadratureSeesEveryWellOrDeclines(t *testing.T) {
	const cells, end = 100_000, 10.0
	for _, c := range []struct {
		formula     string
		mayDecline  bool
		beta, split float64
	}{
		{"(l-1)^2*(l-4)^2", false, 8, 2.5}, {"(l-1)^2*(l-1.05)^2*1e8", false, 8, 1.025},
		{"min(l^2, 1e5*(l-2)^2-3)", true, 1, 1.9}, {"min(l^2, 1e5*(l-2)^2-3)", true, 8, 1.9},
	} {
		e := named(t, c.formula)
		law, err := theory.LawOf(t.Context(), energy.Gibbs{Energy: e, N: 2, P: 1, Beta: c.beta, Metric: energy.Embedded})
		if c.mayDecline && errors.Is(err, theory.ErrNoFormula) {
			continue
		}
		if err != nil {
			t.Fatalf("%+v: %v", c, err)
		}
		below, all, phi := 0.0, 0.0, energy.TraitsOf(e).Phi
		for i := range cells {
			l := (float64(i) + 0.5) * end / cells
			value, _ := phi(l)
			if all += l * math.Exp(-c.beta*value); l < c.split {
				below = all
			}
		}
		if got := law.CDF(c.split); math.Abs(got-below/all) > law.Error+1e-6 {
			t.Errorf("%+v: CDF %g ± %g, want %g", c, got, law.Error, below/all)
		}
	}
}
