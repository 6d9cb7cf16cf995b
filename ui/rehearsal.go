package ui

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/muesli/termenv"

	"conewalk/internal/input/lesson"
	"conewalk/internal/input/setting"
	"conewalk/internal/live/cloud"
	"conewalk/internal/run/study"
	"conewalk/ui/internal/geometry"
	"conewalk/ui/internal/kit"
	"conewalk/ui/internal/relax"
	"conewalk/ui/internal/tune"
)

const (
	// rehearsalWork bounds the steps of a lesson's tests, in estimated nanoseconds.
	rehearsalWork = 60e9
	// checkPatience is how long a lesson's settings are tried before it opens.
	checkPatience = time.Second
)

// CheckLesson runs a lesson's tests in an explorer without a screen, and reports
// each claim. Chains move only by counted steps, so the seed decides the outcome.
// With no report it only looks for views and settings that would be refused.
//
// Its parameters are internal types, so it is no part of the library.
func CheckLesson(ctx context.Context, l *lesson.Lesson, report func(claim lesson.Step, holds bool, found string)) (err error) {
	setup, err := setting.Build(nil)
	if err != nil {
		return err
	}
	r := rehearsal{app: newApp(ctx, kit.NewTheme(termenv.Ascii, true)), ctx: ctx, script: l, report: report}
	defer func() { err = cmp.Or(r.close(), err) }()
	for _, page := range l.Pages {
		if _, _, err := r.findChart(page); err != nil {
			return l.At(page.ViewLine, err)
		}
	}
	if report == nil {
		return r.checkSettings(setup)
	}
	r.lesson = &lessonState{Lesson: l} // as on the screen, where a new problem then keeps the page's view
	r.paces, r.changes.patience = make([]float64, len(paces)), changePatience
	if r.Setup = setup; l.Pages[0].Set.Values == nil { // else its laws would be sought in vain
		r.adopt(setup)
	}
	for _, page := range l.Pages {
		r.enterPage(l, page)
		if err := r.playAfter(page.Set, page.Before); err != nil {
			return err
		}
		r.applyLine(l, page.Reveal)
		if err := r.playAfter(page.Reveal, page.After); err != nil {
			return err
		}
	}
	return nil
}

// checkSettings leaves what is slow to plan until its page is shown.
func (r *rehearsal) checkSettings(setup setting.Setup) (refusal error) {
	deadline := time.Now().Add(checkPatience)
	r.changes.patience = checkPatience
	r.inBackground(func(err error) { refusal = err }, func() (_ event, err error) {
		for _, page := range r.script.Pages {
			for _, step := range slices.Concat([]lesson.Step{{Change: page.Set}}, page.Before, []lesson.Step{{Change: page.Reveal}}, page.After) {
				if step.Values != nil && time.Now().Before(deadline) {
					if setup, err = setup.With(step.Values); err != nil {
						return nil, r.script.At(step.Line, err)
					}
				}
			}
		}
		return func(*app) {}, nil
	})
	return refusal
}

// rehearsal plays a lesson as a student would.
type rehearsal struct {
	*app
	ctx    context.Context
	script *lesson.Lesson
	report func(lesson.Step, bool, string)
	work   float64
}

func (r *rehearsal) playAfter(change lesson.Change, steps []lesson.Step) error {
	if err := r.settle(); r.message.isError { // which names its line
		return err
	} else if err != nil {
		return r.script.At(max(change.Line, 1), err)
	}
	for _, step := range steps {
		if err := r.play(step); err != nil {
			return r.script.At(step.Line, err)
		}
	}
	return nil
}

func (r *rehearsal) play(step lesson.Step) error {
	tuning, inTune := r.shown.view.(*tune.View)
	relaxing, inRelax := r.shown.view.(*relax.View)
	switch verb := step.Verb; {
	case verb == "": // a claim that awaits no work
	case verb == lesson.Claim:
		return r.judge(step)
	case verb == lesson.Press:
		return r.pressAll(step.Keys)
	case verb == lesson.Type:
		r.Change(step.Values)
	case verb == lesson.Run:
		return r.advance(r.session.Step, step.Count, 1)
	case verb == lesson.Tune && !inTune:
		return errors.New("tune needs the Tune view: give the page view: tune")
	case verb == lesson.Tune:
		r.await(func() bool {
			return !slices.ContainsFunc(tuning.Ladders(), func(l *study.Ladder) bool { return l == nil || !l.Done })
		})
	case !inRelax:
		return fmt.Errorf("%s needs the Relax view: give the page view: relax", verb)
	case verb == lesson.Race:
		r.await(relaxing.Raced)
	case verb == lesson.Flow:
		return r.advance(relaxing.Step, step.Count, cloud.Count(r.Setup.Jobs))
	}
	return r.settle()
}

// pressAll presses keys, which may not turn the page.
func (r *rehearsal) pressAll(keys []string) error {
	for _, key := range keys {
		if key = strings.Replace(key, "space", " ", 1); !r.pressView(key) {
			r.command(key)
		}
		if err := r.settle(); err != nil {
			return err
		}
	}
	return nil
}

// advance has that many chains of each metric take steps, within the limit on work.
func (r *rehearsal) advance(take func(steps int64), steps int64, chains int) error {
	if r.work += float64(steps) * cloud.Cost(r.Setup.Jobs, chains); r.work > rehearsalWork {
		return fmt.Errorf("these steps would exceed the tests' limit of about %.0f s of work: use fewer steps", rehearsalWork/1e9)
	}
	take(steps)
	return r.settle()
}

// await gives up once the context has ended, which [rehearsal.settle] then reports.
func (r *rehearsal) await(done func() bool) {
	for r.ctx.Err() == nil && !done() {
		time.Sleep(time.Millisecond)
	}
}

// settle waits for what was asked for, and returns any error that the screen would show.
// The shell and the views see only chains that have finished their steps, so that
// nothing depends on when they looked.
func (r *rehearsal) settle() error {
	r.await(func() bool {
		if r.advanceChanges(); !r.upToDate() {
			return false
		}
		r.reconcile(0)
		flowed := true
		if view, ok := r.shown.view.(*relax.View); ok {
			_, flowed = view.Clouds()
		}
		return flowed && r.upToDate()
	})
	if r.message.isError {
		return errors.New(r.message.text)
	}
	return context.Cause(r.ctx)
}

func (r *rehearsal) judge(claim lesson.Step) error {
	var e lesson.Evidence
	i := slices.Index(r.Setup.Metrics, claim.Metric)
	r.await(func() bool { return i < 0 || claim.CanUse(r.session.Snapshots()[i].Law) })
	if err := r.play(lesson.Step{Verb: claim.Awaits()}); err != nil {
		return err
	}
	if i >= 0 {
		e.Chain = r.Chains[i]
	}
	switch view := r.shown.view.(type) {
	case *geometry.View:
		if e.Chain != nil {
			e.Figures = view.Figures(r.Scene, e.Chain)
		}
	case *tune.View:
		if ladders := view.Ladders(); i >= 0 && i < len(ladders) && ladders[i] != nil && ladders[i].Done {
			e.Ladder = ladders[i]
		}
	case *relax.View:
		lanes := view.Lanes()
		if k := slices.IndexFunc(lanes, func(l study.Lane) bool { return l.Job.Metric == claim.Metric }); k >= 0 {
			e.Lane = &lanes[k]
		}
		if frame, _ := view.Clouds(); i >= 0 && i < len(frame.Clouds) {
			e.Cloud = &frame.Clouds[i]
		}
	}
	holds, found := claim.Judge(e)
	r.report(claim, holds, found)
	return nil
}

// findChart returns the tab that a page names, if any, and its chart as app.expanded counts them.
func (a *app) findChart(page lesson.Page) (*tab, int, error) {
	if page.View == "" {
		return nil, 0, nil
	}
	var views []string
	for _, t := range a.tabs {
		if views = append(views, strings.ToLower(t.Name)); !strings.EqualFold(t.Name, page.View) {
			continue
		}
		charts := []string{""}
		for _, c := range t.Charts {
			charts = append(charts, strings.ToLower(c.Name))
		}
		if i := slices.Index(charts, page.Chart); i >= 0 {
			return t, i, nil
		}
		return nil, 0, fmt.Errorf("the view %s has no chart %.40q: write %s", page.View, page.Chart, strings.Join(append([]string{"its name alone"}, charts[1:]...), ", "))
	}
	return nil, 0, fmt.Errorf("there is no view %.40q: use %s", page.View, strings.Join(views, ", "))
}
