package sampler

import (
	"errors"
	"fmt"
	"math"

	"conewalk/energy"
)

// Curvature turns the curvature term of a Langevin scheme on or off, or flips it. The
// zero value means [CurvatureOn]. The other methods ignore it.
type Curvature string

// The settings of the curvature term. Only the first samples the Gibbs law.
const (
	CurvatureOn      Curvature = "on"
	CurvatureOff     Curvature = "off"
	CurvatureFlipped Curvature = "flipped" // for Scheme BW, the sign that the paper prints
)

var curvatureSigns = map[Curvature]float64{"": 1, CurvatureOn: 1, CurvatureOff: 0, CurvatureFlipped: -1}

// Momentum is the share μ of its velocity that [Underdamped] keeps at each step,
// from 0 up to but not including 1. The zero value means 0.5; use [MomentumOf]
// for any other. Two values are equal if their shares are.
type Momentum struct {
	share  float64
	chosen bool
}

const defaultMomentum = 0.5

// MomentumOf returns the momentum μ. [Config.Validate] checks its range.
func MomentumOf(mu float64) Momentum {
	if mu == defaultMomentum {
		return Momentum{}
	}
	return Momentum{mu, true}
}

// Value returns μ.
func (m Momentum) Value() float64 {
	if m.chosen {
		return m.share
	}
	return defaultMomentum
}

// String returns μ as a number.
func (m Momentum) String() string { return fmt.Sprint(m.Value()) }

// Config describes a chain.
type Config struct {
	energy.Gibbs
	Method    Method
	Curvature Curvature
	// Dt is the time step. HMC uses it only as a first guess, if at all.
	Dt float64
	// WarmUp is the number of first steps in which HMC tunes itself. They do
	// not follow the law: discard them.
	WarmUp int
	// Seed and Stream select the random numbers. Give each chain its own stream.
	Seed, Stream uint64
	// Momentum is used only by [Underdamped].
	Momentum Momentum
}

// Validate returns an error that names the first invalid field.
func (c Config) Validate() error {
	if err := c.Gibbs.Validate(); err != nil {
		return err
	}
	if _, known := curvatureSigns[c.Curvature]; !known {
		return fmt.Errorf("unknown curvature setting %q: use on, off or flipped", c.Curvature)
	}
	switch {
	case c.Method.entry().newKernel == nil:
		return fmt.Errorf("unknown method %q: use langevin, mala, hmc or underdamped", c.Method)
	case !(c.Momentum.Value() >= 0 && c.Momentum.Value() < 1):
		return fmt.Errorf("the momentum must be at least 0 and below 1, not %v", c.Momentum)
	case !(c.Dt > 0) || math.IsInf(c.Dt, 1):
		return fmt.Errorf("the step Δt must be positive and finite, not %g", c.Dt)
	case !c.Method.Traits().Geometric && math.IsInf(c.Beta, 1):
		return fmt.Errorf("%s needs a finite β: at β = ∞ use the method langevin", c.Method)
	case !c.Method.Traits().Geometric && c.Metric == energy.Flat:
		return errors.New("the flat baseline has only the method langevin: use the metrics e,bw")
	}
	return nil
}

// forces are the sizes of the three parts of a Langevin step.
type forces struct {
	drift     float64 // Δt
	noise     float64 // s = √(2Δt/β)
	curvature float64 // ±Δt/β
	beta      float64
}

func (c Config) forces() forces {
	return forces{c.Dt, math.Sqrt(2 * c.Dt / c.Beta), curvatureSigns[c.Curvature] * c.Dt / c.Beta, c.Beta}
}
