package laws

import (
	"context"
	"iter"

	"conewalk/internal/run/plan"
)

// Finder works out a law only as far as it is asked to, and carries on from
// there when it is asked for more. One goroutine at a time may use it.
type Finder struct {
	latest Law
	next   func() (Law, bool)
	// Close ends the search. It must be called.
	Close func()
}

// NewFinder returns a finder that has done no work yet.
func NewFinder(ctx context.Context, job plan.Job) *Finder {
	f := new(Finder)
	f.next, f.Close = iter.Pull(func(yield func(Law) bool) {
		open := true
		last := Search(ctx, job, func(law Law) bool {
			open = yield(law)
			return open
		})
		if open {
			yield(last)
		}
	})
	return f
}

// Within returns the first stage whose errors are within the bound, or else the best.
func (f *Finder) Within(bound float64) Law {
	for !f.latest.Within(bound) {
		law, ok := f.next()
		if !ok {
			break
		}
		f.latest = law
	}
	return f.latest
}
