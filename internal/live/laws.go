package live

import (
	"context"

	"conewalk/energy"
	"conewalk/internal/law/laws"
	"conewalk/internal/run/plan"
)

// lawFinder works out a worker's law on another goroutine, and abandons it when
// the worker moves on.
type lawFinder struct {
	session *Session
	found   chan laws.Law // holds the latest stage
	abandon context.CancelFunc

	wanted  energy.Gibbs
	current laws.Law
}

func newLawFinder(s *Session) lawFinder { return lawFinder{session: s, abandon: func() {}} }

func (f *lawFinder) seek(job plan.Job) {
	if job.Gibbs == f.wanted {
		return
	}
	f.abandon()
	found := make(chan laws.Law, 1)
	f.wanted, f.current, f.found = job.Gibbs, laws.Law{}, found
	deliver := func(law laws.Law) (enough bool) {
		select {
		case <-found:
		default:
		}
		found <- law
		return false
	}
	f.abandon = f.session.Go(func(ctx context.Context) {
		if law := laws.Find(ctx, job.Gibbs, laws.Goal{Enough: deliver}); ctx.Err() == nil {
			deliver(law)
		}
	})
}

// suspend does without a law, for that reason, until the next is sought.
func (f *lawFinder) suspend(reason error) {
	f.abandon()
	f.wanted, f.current, f.found = energy.Gibbs{}, laws.Law{Missing: reason, Final: true}, nil
}
