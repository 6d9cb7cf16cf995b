package live

import (
	"math"
	"time"
)

// pacer counts the steps that a chain owes: those that its pace calls for, and
// those that were asked for outright.
type pacer struct {
	pace    float64 // steps a second
	owed    float64
	ordered int64
	clock   time.Time
}

// due returns the steps that are owed by now. A chain that falls behind does not catch up.
func (p *pacer) due(now time.Time) int64 {
	if math.IsInf(p.pace, 1) {
		p.owed = 1e15
	} else {
		p.owed = min(p.owed+p.pace*now.Sub(p.clock).Seconds(), max(1.5, p.pace/5))
	}
	p.clock = now
	return p.ordered + int64(p.owed)
}

// pay counts steps as taken, the ordered ones first.
func (p *pacer) pay(steps int64) {
	outright := min(steps, p.ordered)
	p.ordered -= outright
	p.owed -= float64(steps - outright)
}

// idle reports whether only an order can bring another step.
func (p *pacer) idle() bool { return p.pace == 0 && p.ordered == 0 }

// untilNext returns the time until a whole step is owed.
func (p *pacer) untilNext() time.Duration {
	return time.Duration((1 - p.owed) / max(p.pace, 1) * float64(time.Second))
}
