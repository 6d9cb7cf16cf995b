package kit

import (
	"context"
	"sync/atomic"
	"time"
)

// restRatio is how many times as long as it worked an Async rests.
const restRatio = 6

// Async is a value that is too expensive to work out in a frame. It follows its
// source K in the background, and rests in between so that the chains keep their pace.
type Async[K comparable, T any] struct {
	// Rest is the least time between two updates.
	Rest time.Duration

	source K
	latest atomic.Pointer[T]
	busy   atomic.Bool
	wake   context.CancelFunc
}

// Latest returns nil until the first value is ready.
func (a *Async[K, T]) Latest() *T { return a.latest.Load() }

// Busy reports whether an update is under way, or the rest after one.
func (a *Async[K, T]) Busy() bool { return a.busy.Load() }

// Hurry cuts short the present rest.
func (a *Async[K, T]) Hurry() {
	if a.wake != nil {
		a.wake()
	}
}

// Follow starts the work if the source is new, unless an update is under way: then
// it will ask for a frame, and the view's Follow calls again.
func (a *Async[K, T]) Follow(s Scene, source K, work func() *T) {
	if a.Busy() || source == a.source {
		return
	}
	a.source = source
	a.busy.Store(true)
	a.wake = s.Shell.Go(func(ctx context.Context) {
		began := time.Now()
		a.latest.Store(work())
		s.Shell.Redraw()
		select {
		case <-ctx.Done():
		case <-time.After(min(max(a.Rest, restRatio*time.Since(began)), time.Second)):
		}
		a.busy.Store(false)
		s.Shell.Redraw()
	})
}
