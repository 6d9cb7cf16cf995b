package kit

import (
	"context"
	"sync/atomic"
	"time"
)

// restRatio is how many times as long as it worked a digest rests.
const restRatio = 6

// Digest is a value that is too dear to work out in a frame. It follows its
// source K in the background, and rests in between so that the chains keep their pace.
type Digest[K comparable, T any] struct {
	// Rest is the least time between two updates.
	Rest time.Duration

	source K
	latest atomic.Pointer[T]
	busy   atomic.Bool
	wake   context.CancelFunc
}

// Latest returns nil until the first value is ready.
func (d *Digest[K, T]) Latest() *T { return d.latest.Load() }

// Busy reports whether the digest is working or resting.
func (d *Digest[K, T]) Busy() bool { return d.busy.Load() }

// Hurry cuts short the present rest.
func (d *Digest[K, T]) Hurry() {
	if d.wake != nil {
		d.wake()
	}
}

// Follow starts the work if the source is new, unless the digest is busy: then
// it will ask for a frame, and the view's Follow calls again.
func (d *Digest[K, T]) Follow(s Scene, source K, work func() *T) {
	if d.Busy() || source == d.source {
		return
	}
	d.source = source
	d.busy.Store(true)
	d.wake = s.Shell.Go(func(ctx context.Context) {
		began := time.Now()
		d.latest.Store(work())
		s.Shell.Redraw()
		select {
		case <-ctx.Done():
		case <-time.After(min(max(d.Rest, restRatio*time.Since(began)), time.Second)):
		}
		d.busy.Store(false)
		s.Shell.Redraw()
	})
}
