package tune

import (
	"context"
	"fmt"
	"math"
	"slices"
	"sync/atomic"
	"time"

	"conewalk/energy"
	"conewalk/internal/run/study"
	"conewalk/sampler"
	"conewalk/ui/internal/kit"
)

// maxSearches bounds the searches that are kept, since each holds on to its energy.
const maxSearches = 64

// subject is what a search is about, which Δt is not.
type subject struct {
	sampler.Config
	metrics   string
	tolerance float64
}

func (s subject) with(method sampler.Method) subject {
	s.Method = method
	return s
}

// search is the tuning of one method under each metric of the problem.
type search struct {
	ladders []atomic.Pointer[study.Ladder]
	cancel  context.CancelFunc
}

// latest returns each metric's ladder. One that has none yet is nil.
func (s *search) latest() (ladders []*study.Ladder) {
	for i := range s.ladders {
		ladders = append(ladders, s.ladders[i].Load())
	}
	return ladders
}

func (s *search) done() bool {
	return !slices.ContainsFunc(s.latest(), func(l *study.Ladder) bool { return l == nil || !l.Done })
}

func (v *View) start(s kit.Scene, method sampler.Method) {
	config, tolerance := s.Setup.Config, s.Tolerance
	ladders := make([]atomic.Pointer[study.Ladder], len(config.Metrics))
	publish := func(metric energy.Metric, l study.Ladder) {
		ladders[slices.Index(s.Setup.Metrics, metric)].Store(&l)
		s.Shell.Redraw()
	}
	none := func(metric energy.Metric, why string) {
		publish(metric, study.Ladder{Dt: math.NaN(), Note: why, Done: true})
	}
	config.Method = method
	if slices.Contains(config.Metrics, energy.Flat) && !method.Traits().Geometric {
		config.Metrics = slices.DeleteFunc(slices.Clone(config.Metrics), func(m energy.Metric) bool { return m == energy.Flat })
		none(energy.Flat, "not for the flat baseline")
	}
	v.searches[v.subject.with(method)] = &search{ladders, s.Shell.Go(func(ctx context.Context) {
		if len(config.Metrics) == 0 {
			return
		}
		_, err := v.Search(ctx, config, tolerance, func(i int, l study.Ladder) { publish(config.Metrics[i], l) })
		for _, metric := range config.Metrics {
			if err != nil && ctx.Err() == nil {
				none(metric, err.Error())
			}
		}
	})}
}

// Follow keeps the finished searches of earlier settings, for a return to them. While the view
// is shown it searches for the present method, and then for each of the others in turn.
func (v *View) Follow(s kit.Scene, shown bool, _ time.Duration) {
	job := s.Setup.Jobs[0]
	config := sampler.Config{Gibbs: job.Gibbs, Method: s.Setup.Method, Curvature: job.Curvature, Momentum: job.Momentum, Seed: job.Seed}
	if now := (subject{config, fmt.Sprint(s.Setup.Metrics), s.Tolerance}); now != v.subject {
		full := len(v.searches) > maxSearches
		v.drop(func(of subject, search *search) bool { return full || !search.done() && (of != now || v.stopped) })
		v.subject, v.metrics, v.picked = now, s.Setup.Metrics, now.Method
	}
	if !shown || v.stopped {
		return
	}
	for _, method := range append([]sampler.Method{v.subject.Method}, sampler.Methods()...) {
		if v.searches[v.subject.with(method)] == nil {
			v.start(s, method)
		}
		if !v.searches[v.subject.with(method)].done() {
			return
		}
	}
}

// drop cancels and forgets the searches that are unwanted, and lets new ones start.
func (v *View) drop(unwanted func(subject, *search) bool) {
	for of, search := range v.searches {
		if unwanted(of, search) {
			search.cancel()
			delete(v.searches, of)
		}
	}
	v.stopped = false
}

// Ladders returns the present method's latest ladder for each job. One that has
// none yet is nil.
func (v *View) Ladders() []*study.Ladder { return v.laddersOf(v.subject.Method) }

func (v *View) laddersOf(method sampler.Method) []*study.Ladder {
	if search := v.searches[v.subject.with(method)]; search != nil {
		return search.latest()
	}
	return make([]*study.Ladder, len(v.metrics))
}

// Running reports whether a search is under way.
func (v *View) Running() bool {
	for _, search := range v.searches {
		if !search.done() {
			return !v.stopped
		}
	}
	return false
}
