package tune

import (
	"context"
	"math"
	"slices"
	"sync/atomic"
	"time"

	"conewalk/energy"
	"conewalk/internal/run/study"
	"conewalk/sampler"
	"conewalk/ui/internal/kit"
)

// maxEarlier bounds the settings whose tunings are kept, since each holds on to its energy.
const maxEarlier = 16

// tuning holds the searches for one setting.
type tuning struct {
	subject   []sampler.Config // what they are about, which Δt and the method are not
	tolerance float64
	searches  map[sampler.Method]*search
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
	config, tolerance := s.Setup.Config, v.tolerance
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
	v.searches[method] = &search{ladders, s.Shell.Go(func(ctx context.Context) {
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

// Follow sets aside the searches of a setting that has gone. While the view is shown
// it searches for the present method, and then for each of the others in turn.
func (v *View) Follow(s kit.Scene, shown bool, _ time.Duration) {
	var subject []sampler.Config
	for _, job := range s.Setup.Jobs {
		subject = append(subject, sampler.Config{Gibbs: job.Gibbs, Curvature: job.Curvature, Momentum: job.Momentum, Seed: job.Seed})
	}
	if !slices.Equal(subject, v.subject) || s.Tolerance != v.tolerance {
		v.turnTo(subject, s.Tolerance)
	}
	if v.method != s.Setup.Method {
		v.method, v.picked = s.Setup.Method, s.Setup.Method
		v.dropUnfinished()
	}
	if !shown || v.stopped {
		return
	}
	for _, method := range append([]sampler.Method{v.method}, sampler.Methods()...) {
		if v.searches[method] == nil {
			v.start(s, method)
		}
		if !v.searches[method].done() {
			return
		}
	}
}

// turnTo keeps what is finished of the present tuning, and brings back that of the new setting.
func (v *View) turnTo(subject []sampler.Config, tolerance float64) {
	v.stop()
	v.dropUnfinished()
	if len(v.searches) > 0 {
		v.earlier = append(v.earlier[max(len(v.earlier)-maxEarlier+1, 0):], v.tuning)
	}
	v.tuning = tuning{subject, tolerance, map[sampler.Method]*search{}}
	if i := slices.IndexFunc(v.earlier, func(t tuning) bool { return t.tolerance == tolerance && slices.Equal(t.subject, subject) }); i >= 0 {
		v.tuning = v.earlier[i]
		v.earlier = slices.Delete(v.earlier, i, i+1)
	}
}

// dropUnfinished leaves the cores to the present method.
func (v *View) dropUnfinished() {
	for method, search := range v.searches {
		if !search.done() && (method != v.method || v.stopped) {
			search.cancel()
			delete(v.searches, method)
		}
	}
	v.stopped = false
}

func (v *View) stop() {
	for _, search := range v.searches {
		search.cancel()
	}
	v.stopped = true
}

func (v *View) discard() {
	v.stop()
	v.searches, v.stopped = map[sampler.Method]*search{}, false
}

// Ladders returns the present method's latest ladder for each job. One that has
// none yet is nil.
func (v *View) Ladders() []*study.Ladder { return v.laddersOf(v.method) }

func (v *View) laddersOf(method sampler.Method) []*study.Ladder {
	if search := v.searches[method]; search != nil {
		return search.latest()
	}
	return make([]*study.Ladder, len(v.subject))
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
