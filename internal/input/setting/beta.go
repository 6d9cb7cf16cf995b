package setting

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"strings"

	"gonum.org/v1/gonum/mat"

	"conewalk/energy"
	"conewalk/internal/numeric/number"
	"conewalk/internal/run/plan"
)

const (
	// exactFit is the share of E(0) under which a residual is only rounding.
	exactFit = 1e-22
	// fallbackNoise is the noise, in typical entries, where the residual says nothing.
	fallbackNoise = 0.01
	// outOfScale is how many times β may differ from the automatic one without a note.
	outOfScale = 10
)

func (s *Setup) setBeta(value string) (err error) {
	s.AutoBeta, s.betaChosen = false, true
	switch strings.ToLower(strings.TrimSpace(value)) {
	case "auto":
		s.AutoBeta = true
		if !s.hasData() {
			return errors.New("beta auto comes from how well a matrix can be fitted, and this energy has none: give a number, or a file with --target or --distances")
		}
	case "inf", "+inf", "infinity", "∞":
		s.Beta = math.Inf(1)
	default:
		if s.Beta, err = parseNumber(Beta, value); err != nil {
			return fmt.Errorf("beta must be a number such as 0.5 or 2e-3, inf or auto, not %q", value)
		}
	}
	return nil
}

func (s Setup) hasData() bool { return s.source.ofSize != nil || energy.TraitsOf(s.Energy).Data != nil }

// noise is what the data say about β.
type noise struct {
	beta float64
	rule string
	size float64 // the norm of the data
}

// impliedNoise returns β = ν/2E for the best fit, at which each of its ν free
// residuals has the variance that the law gives it. The setup must be valid.
func (s Setup) impliedNoise() noise {
	e := energy.TraitsOf(s.Energy)
	free, least := e.Residuals(s.P), e.Minima(s.P)[0].Energy
	whole := s.Energy.Eval(mat.NewDense(s.N, 1, nil), mat.NewDense(s.N, 1, nil))
	n := noise{size: math.Sqrt(2 * whole)}
	switch {
	case free > 0 && least > exactFit*whole:
		n.beta = float64(free) / (2 * least)
		n.rule = fmt.Sprintf("the noise that the best fit of rank %d leaves in its %d free residuals", s.P, free)
		return n
	case free > 0:
		n.rule = fmt.Sprintf("rank %d fits exactly", s.P)
	default:
		n.rule = fmt.Sprintf("rank %d leaves no free residual", s.P)
	}
	squares, cells := 0.0, 0.0
	for i := range s.N {
		for j := range s.N {
			if v := e.Data.At(i, j); !math.IsNaN(v) && (i != j || !e.Map) {
				squares, cells = squares+v*v, cells+1
			}
		}
	}
	n.beta = 1 / (fallbackNoise * fallbackNoise * cmp.Or(squares/cells, 1))
	n.rule += ", so the noise is set to " + number.Percent(fallbackNoise) + " of a typical entry"
	return n
}

// resolveBeta gives an automatic β its value. It stays a number once the data are gone.
func (s *Setup) resolveBeta() error {
	s.AutoBeta = s.AutoBeta && s.hasData()
	if !s.AutoBeta {
		return nil
	}
	g := energy.Gibbs{Energy: s.Energy, N: s.N, P: s.P, Beta: 1, Metric: energy.Embedded}
	if err := cmp.Or(plan.CheckSize(s.N, s.P), g.Validate()); err != nil {
		return err
	}
	s.Beta = s.impliedNoise().beta
	g.Beta = s.Beta
	if g.Validate() != nil || math.IsInf(s.Beta, 1) {
		return fmt.Errorf("the automatic β would be %g, which is beyond double precision: rescale the matrix towards 1", s.Beta)
	}
	return nil
}

// betaNote explains an automatic β, or offers one. A β that the user chose for
// these data is questioned only if it leaves nothing of them.
func (s Setup) betaNote() string {
	if !s.hasData() || math.IsInf(s.Beta, 1) {
		return ""
	}
	implied := s.impliedNoise()
	value := number.Short(implied.beta, 4)
	inherited := s.source.path != "" && !s.betaChosen
	drowned := math.Sqrt(float64(s.Jobs[0].Dimension())/s.Beta) > implied.size/2 && implied.size > 0
	switch {
	case s.AutoBeta:
		return "β = " + value + " is automatic: " + implied.rule
	case drowned && s.Beta < implied.beta/2:
		return "at this β the noise drowns the matrix: try --beta auto (" + value + ")"
	case inherited && s.Beta < implied.beta/outOfScale:
		return "at this β the noise is large for this matrix: try --beta auto (" + value + ")"
	case inherited && s.Beta > implied.beta*outOfScale:
		return "at this β the noise is small for this matrix, so X looks surer than it is: try --beta auto (" + value + ")"
	}
	return ""
}
