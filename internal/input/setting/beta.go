package setting

import (
	"errors"
	"fmt"
	"math"
	"strings"

	"conewalk/energy"
	"conewalk/internal/numeric/number"
)

// outOfScale is how many times β may differ from the automatic one without a note.
const outOfScale = 10

func (s *Setup) setBeta(value string) (err error) {
	s.AutoBeta, s.betaChosen = false, true
	switch strings.ToLower(strings.TrimSpace(value)) {
	case "auto":
		s.AutoBeta = true
		if !s.hasAutoBeta() {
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

// hasAutoBeta is true also of an energy that is yet to be made for its size.
func (s Setup) hasAutoBeta() bool {
	return s.source.ofSize != nil || energy.TraitsOf(s.Energy).AutoBeta != nil
}

// resolveBeta gives an automatic β its value. It stays a number once the data are gone.
func (s *Setup) resolveBeta() error {
	s.AutoBeta = s.AutoBeta && s.hasAutoBeta()
	if !s.AutoBeta {
		return nil
	}
	if err := checkSize(s.Energy, s.N, s.P); err != nil {
		return err
	}
	s.Beta = energy.TraitsOf(s.Energy).AutoBeta(s.P).Beta
	g := energy.Gibbs{Energy: s.Energy, N: s.N, P: s.P, Beta: s.Beta, Metric: energy.Embedded}
	if g.Validate() != nil || math.IsInf(s.Beta, 1) {
		return fmt.Errorf("the automatic β would be %g, which is beyond double precision: rescale the matrix towards 1", s.Beta)
	}
	return nil
}

// betaNote explains an automatic β, or offers one. A β that the user chose for
// these data is questioned only if it leaves nothing of them.
func (s Setup) betaNote() string {
	if !s.hasAutoBeta() || math.IsInf(s.Beta, 1) {
		return ""
	}
	implied := energy.TraitsOf(s.Energy).AutoBeta(s.P)
	value := number.Short(implied.Beta, 4)
	inherited := s.source.path != "" && !s.betaChosen
	mostlyNoise := math.Sqrt(float64(s.Jobs[0].Dimension())/s.Beta) > implied.DataNorm/2 && implied.DataNorm > 0
	switch {
	case s.AutoBeta:
		return "β = " + value + " is automatic: " + implied.Rule
	case mostlyNoise && s.Beta < implied.Beta/2:
		return "at this β the noise drowns the matrix: try --beta auto (" + value + ")"
	case inherited && s.Beta < implied.Beta/outOfScale:
		return "at this β the noise is large for this matrix: try --beta auto (" + value + ")"
	case inherited && s.Beta > implied.Beta*outOfScale:
		return "at this β the noise is far smaller than the misfit: try --beta auto (" + value + ")"
	}
	return ""
}

// spreadNote says what the SD of an entry means, since a covariance invites another reading.
func (s Setup) spreadNote() string {
	if e := energy.TraitsOf(s.Energy); e.Data == nil || e.Map || math.IsInf(s.Beta, 1) || s.source.path == "" && !s.AutoBeta {
		return ""
	}
	return "the SDs assume noise of " + number.Short(1/math.Sqrt(2*s.Beta), 2) + " in each cell off the diagonal, and are not sampling error: for that, see --preset factors"
}
