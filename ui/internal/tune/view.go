// Package tune is the view of the search for the best step of each method.
package tune

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strings"
	"sync/atomic"
	"time"

	"conewalk/energy"
	"conewalk/internal/input/setting"
	"conewalk/internal/numeric/number"
	"conewalk/internal/report/chart"
	"conewalk/internal/run/plan"
	"conewalk/internal/run/study"
	"conewalk/model"
	"conewalk/sampler"
	"conewalk/ui/internal/kit"
)

// comparison is the chart of all the methods.
const comparison = "methods"

// View starts its search when it is first shown for a problem. The search
// goes on behind the other views.
type View struct {
	// Search measures the ladders, and publishes them as they fill in.
	Search func(ctx context.Context, p model.Config, tolerance float64, publish func(int, study.Ladder)) ([]study.Ladder, error)

	subject  subject
	metrics  []energy.Metric
	searches map[subject]*search
	stopped  bool
	picked   sampler.Method // under the cursor of the comparison
}

// New returns a view that has yet to search.
func New() *View { return &View{Search: study.TuneAll, searches: map[subject]*search{}} }

// Info describes the view.
func (v *View) Info() kit.Info {
	return kit.Info{
		Name: "Tune", Serves: kit.Samples,
		Charts: []kit.Chart{
			{Name: comparison, Title: "compare methods", Draw: v.drawMethods},
			{Name: "bias", Draw: v.perLadder(drawCost)},
			{Name: "efficiency", Draw: v.perLadder(drawEfficiency)},
		},
	}
}

// chosen returns the method whose steps enter adopts.
func (v *View) chosen(s kit.Scene) sampler.Method {
	if s.Chart == comparison {
		return v.picked
	}
	return v.subject.Method
}

// Hints offers to adopt only what is ready, and not yet in use.
func (v *View) Hints(s kit.Scene) (hints []kit.Hint) {
	if s.Chart == comparison {
		hints = append(hints, kit.Key(0, "↑↓", "pick a method"))
	}
	method := v.chosen(s)
	steps, _ := v.answers(method)
	switch {
	case len(steps) == 0:
	case method != v.subject.Method:
		hints = append(hints, kit.Key(0, "enter", "adopt "+string(method)))
	case !method.Traits().TunesItself && slices.ContainsFunc(s.Setup.Jobs, func(j plan.Job) bool { return cmp.Or(steps[j.Metric], j.Dt) != j.Dt }):
		hints = append(hints, kit.Key(0, "enter", "adopt Δt"))
	}
	hints = append(hints, kit.Key(3, "t/T", "tolerance"))
	if v.stopped {
		return append(hints, kit.Key(0, "R", "again"))
	} else if v.Running() && s.Chart == "" {
		return append(hints, kit.Key(4, "esc", "stop"))
	}
	return hints
}

// Press steers the search.
func (v *View) Press(s kit.Scene, key string) bool {
	by := map[string]int{"up": -1, "left": -1, "down": 1, "right": 1}[key]
	switch methods := sampler.Methods(); {
	case by != 0 && s.Chart == comparison:
		v.picked = methods[(slices.Index(methods, v.picked)+by+len(methods))%len(methods)]
	case key == "enter":
		v.adopt(s, v.chosen(s))
	case key == "t":
		s.Shell.SetTolerance(max(number.Step(s.Tolerance, -1), plan.MinTolerance))
	case key == "T":
		s.Shell.SetTolerance(min(number.Step(s.Tolerance, 1), plan.MaxTolerance))
	case key == "R":
		v.drop(func(of subject, _ *search) bool { return of == v.subject.with(of.Method) })
	case key == "esc" && v.Running():
		for _, search := range v.searches {
			search.cancel()
		}
		v.stopped = true
	default:
		return false
	}
	return true
}

// answers returns the steps of a method's finished searches, and why the others have none.
func (v *View) answers(method sampler.Method) (steps map[energy.Metric]float64, missing []string) {
	steps = map[energy.Metric]float64{}
	for i, l := range v.laddersOf(method) {
		name := setting.ShortName(v.metrics[i])
		switch {
		case l == nil || !l.Done:
			missing = append(missing, name+"'s search is not finished")
		case l.Dt > 0:
			steps[l.Job.Metric] = l.Dt
		default:
			missing = append(missing, name+" has no recommended Δt")
		}
	}
	return steps, missing
}

// adopt takes a method with the steps that are found for it, and says which are not.
func (v *View) adopt(s kit.Scene, method sampler.Method) {
	steps, missing := v.answers(method)
	switch {
	case len(steps) == 0:
		s.Shell.Say("There is no recommendation to adopt: " + strings.Join(missing, ", and ") + ".")
	case method != v.subject.Method:
		s.Shell.Say("The chains now use " + string(method) + ". Press 1 to watch them.")
		s.Shell.Change(s.DropFlat(setting.Values{setting.Method: string(method), setting.Dt: "auto"}))
		if !method.Traits().TunesItself {
			s.Shell.SetDt(steps)
		}
	case method.Traits().TunesItself:
		s.Shell.Say("This method chooses its own step size, so there is nothing to adopt.")
	default:
		s.Shell.SetDt(steps)
		if missing != nil {
			s.Shell.Say("Adopted in part: " + strings.Join(missing, ", and ") + ", so its Δt stays.")
		}
	}
}

// Draw shows what each step costs and, if there is room, what it buys.
func (v *View) Draw(s kit.Scene, area chart.Area) { v.perLadder(drawLadder)(s, area) }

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
