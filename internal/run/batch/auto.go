package batch

import (
	"context"
	"math"
	"slices"

	"conewalk/internal/run/judge"
	"conewalk/internal/run/walk"
)

// The noise band that a run of automatic length may be asked for.
const (
	MinBand     = 0.001
	DefaultBand = 0.05
	MaxBand     = 0.3
)

const (
	// A bias is clear at this many bands, which noise reaches about once in a
	// million looks. Looking often therefore adds no false alarms.
	clearBias = 1.5
	// bandAtUnitESS/√ESS is about the band.
	bandAtUnitESS = 1.4
	// A chain that cannot reach a verdict within mostWork is given up after
	// trialWork, in nanoseconds.
	trialWork, mostWork = 3e9, 600e9
)

// stepsForBand returns the length at which chains with that autocorrelation time reach the band.
func (l Length) stepsForBand(tau float64) float64 {
	draws := tau * math.Pow(bandAtUnitESS/min(l.Band, 0.1), 2) / float64(l.Chains)
	return float64(l.BurnIn) + draws*walk.BurnInShare/(walk.BurnInShare-1)
}

// untilDecided lengthens the chains until a fault is clear or the band is narrow.
// Each length is fixed by the look before, from the band alone, so the moment of
// stopping does not favour a lucky KS.
func (r *jobRun) untilDecided(ctx context.Context) {
	least := float64(max(2*r.length.BurnIn, 2*walk.OpenWarmUp))
	next, doubled := max(least, min(r.expected/6, trialWork/10/r.stepCost())), false
	for {
		r.advanceTo(ctx, int64(next))
		if ctx.Err() != nil {
			return
		}
		result := r.look()
		wanted := r.wantedSteps(result)
		switch unclear := result.Verdict == judge.Biased && !result.Tolerable(); {
		case r.decided(result, wanted):
			return
		case wanted > r.steps:
		case unclear && !doubled: // chance will pass, and a real bias will grow clear
			wanted, doubled = 2*r.steps, true
		default:
			return
		}
		r.expect(wanted)
		if hasBand(result) {
			r.lengthKnown()
		}
		next = min(max(1.05*wanted, 1.1*r.steps), 3*r.steps)
	}
}

// hasBand reports whether the noise of every check is known.
func hasBand(r judge.Result) bool {
	return r.Verdict != judge.TooFew && !slices.ContainsFunc(r.Checks, func(c judge.Check) bool {
		return c.Verdict != judge.NoLaw && math.IsNaN(c.Band) || c.Verdict == judge.NoLaw && !c.Constant && math.IsNaN(c.Noise)
	})
}

// wantedSteps returns the length at which the band will be narrow enough.
func (r *jobRun) wantedSteps(result judge.Result) float64 {
	if !hasBand(result) {
		return max(r.length.stepsForBand(result.AutocorrelationTime()), 1.5*r.steps)
	}
	band, tooWide := r.length.Band, 0.0
	for _, c := range result.Checks {
		room := band // if the law's own error is too large, no run makes up for it
		if c.Law.Error <= band/math.Sqrt2 {
			room = math.Sqrt(band*band - c.Law.Error*c.Law.Error)
		}
		if !c.Constant && c.Noise/room > tooWide {
			tooWide = c.Noise / room
		}
	}
	return r.steps * tooWide * tooWide
}

// decided reports whether more steps would change nothing, or cost too much.
func (r *jobRun) decided(result judge.Result, wanted float64) bool {
	switch spent := r.steps * r.stepCost(); {
	case result.Verdict == judge.Diverged || result.Verdict == judge.Stuck || result.Cause == judge.CauseEnergy:
		return true
	case result.Verdict == judge.Biased && result.Cause != judge.CauseShort && result.Excess() > clearBias:
		return true
	case result.Cause == judge.CauseSlow || result.Verdict == judge.NoLaw: // waiting is not the remedy
		return spent > trialWork && wanted*r.stepCost() > 10*trialWork
	default:
		return spent > trialWork && wanted*r.stepCost() > mostWork
	}
}
