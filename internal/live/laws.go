package live

import (
	"context"

	"conewalk/energy"
	"conewalk/internal/engine"
)

const maxCachedLaws = 64

type foundLaw struct {
	of  energy.Gibbs
	law engine.Law
}

// lawFinder works out a worker's law on another goroutine, remembers it, and
// abandons it when the worker moves on.
type lawFinder struct {
	session *Session
	found   chan foundLaw
	cache   map[energy.Gibbs]engine.Law
	abandon context.CancelFunc

	wanted  energy.Gibbs
	current engine.Law
}

func newLawFinder(s *Session) lawFinder {
	return lawFinder{session: s, found: make(chan foundLaw), cache: map[energy.Gibbs]engine.Law{}, abandon: func() {}}
}

func (f *lawFinder) seek(job engine.Job) {
	if job.Gibbs == f.wanted {
		return
	}
	f.abandon()
	if job.Energy != f.wanted.Energy || len(f.cache) >= maxCachedLaws { // a key keeps its target alive
		clear(f.cache)
	}
	if f.wanted, f.current = job.Gibbs, f.cache[job.Gibbs]; f.current.Final {
		return
	}
	found := f.found
	f.abandon = f.session.Go(func(ctx context.Context) {
		deliver := func(law engine.Law) {
			if ctx.Err() != nil {
				return
			}
			select {
			case found <- foundLaw{job.Gibbs, law}:
			case <-ctx.Done():
			}
		}
		deliver(engine.FindLaw(ctx, job, deliver))
	})
}

func (f *lawFinder) accept(found foundLaw) {
	if found.of == f.wanted {
		f.current, f.cache[found.of] = found.law, found.law
	}
}
