package live

import (
	"fmt"

	"conewalk/internal/input/setting"
	"conewalk/internal/law/observable"
	"conewalk/internal/live/surface"
	"conewalk/internal/numeric/stats"
	"conewalk/internal/run/judge"
	"conewalk/internal/run/plan"
	"conewalk/sampler"
)

// Snapshot is one chain at one moment. Nothing in it changes afterwards.
type Snapshot struct {
	judge.Result
	// Rate is the steps per second of late.
	Rate float64
	// History has the statistics as they grew, evenly spaced in log draws.
	History []Checkpoint
	// Earlier has what earlier settings achieved, latest first.
	Earlier []Outcome

	// Envelope covers every step since the last change, SpanSteps at a time.
	Envelope  []stats.Span
	SpanSteps int64
	Recent    []float64
	// Autocorrelation is at the lags 0, LagStep, 2·LagStep, …
	Autocorrelation []float64
	LagStep         int64

	// Eigenvalues and Rows describe the state: Rows holds those of Y, while
	// the chain is watched closely.
	Eigenvalues []float64
	Rows        [][]float64
	// Anatomy is what the last Langevin step did to the eigenvalues, and Step is that step on the cone.
	Anatomy *sampler.Anatomy
	Step    *surface.Step
	// Trail holds the last steps of a small chain, oldest first.
	Trail []Corner
	// Cooling is nil unless the chain is being cooled, or has just been.
	Cooling *Cooling

	serial int
}

// Checkpoint is a point of the running statistics.
type Checkpoint struct {
	Draws, KS, Band float64 // of D
	Checks          []Reading
	// Ratio is the estimate of the integral over its exact value, or NaN.
	Ratio, RatioError float64
}

// Reading is a check at a checkpoint.
type Reading struct {
	Observable observable.Name
	KS, Band   float64
}

// Outcome is what a setting achieved.
type Outcome struct {
	// Job has no energy, so that old targets can be freed; Problem names it.
	Job     sampler.Config
	Problem string
	// KS and Band are those of the worst check.
	Dt, KS, Band, ESSSpeed float64
	Verdict                judge.Verdict
	Urgency                judge.Urgency
	// Serial orders outcomes across metrics.
	Serial int
}

// ProblemName names a job's energy and size.
func ProblemName(job plan.Job) string {
	return fmt.Sprintf("%s n=%d p=%d", setting.EnergyName(job.Energy), job.N, job.P)
}

// Corner is the top-left 2×2 block of X. Such blocks fill a cone in ℝ³, and
// those of rank 1 are its surface.
type Corner struct{ XX, XY, YY float64 }

// CornerOf returns the corner of YYᵀ, given Y by rows of p entries.
func CornerOf(y []float64, p int) (c Corner) {
	for k := range p {
		a, b := y[k], y[p+k]
		c.XX, c.XY, c.YY = c.XX+a*a, c.XY+a*b, c.YY+b*b
	}
	return c
}
