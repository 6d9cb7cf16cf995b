package live

import (
	"context"

	"conewalk/energy"
	"conewalk/internal/law/laws"
	"conewalk/internal/run/plan"
)

const maxCachedLaws = 64

type foundLaw struct {
	of  energy.Gibbs
	law laws.Law
}

// lawFinder works out a worker's law on another goroutine, remembers it, and
// abandons it when the worker moves on.
type lawFinder struct {
	session *Session
	found   chan foundLaw
	cache   map[energy.Gibbs]laws.Law
	abandon context.CancelFunc

	wanted  energy.Gibbs
	current laws.Law
}

func newLawFinder(s *Session) lawFinder {
	return lawFinder{session: s, found: make(chan foundLaw), cache: map[energy.Gibbs]laws.Law{}, abandon: func() {}}
}

func (f *lawFinder) seek(job plan.Job) {
	if job.Gibbs == f.wanted {
		return
	}
	f.abandon()
	if job.Energy != f.wanted.Energy || len(f.cache) >= maxCachedLaws { // a key keeps its target alive
		clear(f.cache)
	}
	f.wanted, f.current = job.Gibbs, f.cache[job.Gibbs]
	if f.current.Final {
		return
	}
	found := f.found
	f.abandon = f.session.Go(func(ctx context.Context) {
		deliver := func(law laws.Law) {
			if ctx.Err() != nil {
				return
			}
			select {
			case found <- foundLaw{job.Gibbs, law}:
			case <-ctx.Done():
			}
		}
		deliver(laws.Find(ctx, job, deliver))
	})
}

// suspend does without a law, for that reason, until the next is sought.
func (f *lawFinder) suspend(reason error) {
	f.abandon()
	f.wanted, f.current = energy.Gibbs{}, laws.Law{Missing: reason, Final: true}
}

func (f *lawFinder) accept(found foundLaw) {
	if found.of == f.wanted {
		f.current, f.cache[found.of] = found.law, found.law
	}
}
