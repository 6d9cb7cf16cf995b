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
	if err := r.settle(); err != nil {
		return r.script.At(max(change.Line, 1), err)
	} else if r.message.isError {
		return errors.New(r.message.text)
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
	case verb == lesson.Claim:
		return r.judge(step)
	case verb == lesson.Press:
		return r.pressAll(step.Keys)
	case verb == lesson.Type:
		r.Change(step.Values)
		return r.carriedOut()
	case verb == lesson.Run:
		return r.advance(r.session.Step, step.Count, 1)
	case verb == lesson.Tune && !inTune:
		return errors.New("tune waits for the Tune view: give the page view: tune")
	case verb == lesson.Tune:
		return r.await(func() bool {
			return !slices.ContainsFunc(tuning.Ladders(), func(l *study.Ladder) bool { return l == nil || !l.Done })
		})
	case !inRelax:
		return fmt.Errorf("%s needs the Relax view: give the page view: relax", verb)
	case verb == lesson.Race:
		return r.await(relaxing.Raced)
	}
	return r.advance(relaxing.Step, step.Count, cloud.Count(r.Setup.Jobs))
}

// pressAll presses keys, which may not turn the page.
func (r *rehearsal) pressAll(keys []string) error {
	for _, key := range keys {
		if key = strings.Replace(key, "space", " ", 1); !r.pressView(key) {
			r.command(key)
		}
		if err := r.carriedOut(); err != nil {
			return err
		}
	}
	return nil
}

// advance has that many chains of each metric take steps, within the limit on work.
func (r *rehearsal) advance(take func(steps int64), steps int64, chains int) error {
	if r.work += float64(steps) * cloud.Cost(r.Setup.Jobs, chains); r.work > rehearsalWork {
		return fmt.Errorf("these steps would take the tests past their limit of about %.0f s of work: take fewer", rehearsalWork/1e9)
	}
	take(steps)
	return r.carriedOut()
}

// carriedOut waits for what was just asked for, and returns any error that the screen would show.
func (r *rehearsal) carriedOut() error {
	if err := r.settle(); err != nil || !r.message.isError {
		return err
	}
	return errors.New(r.message.text)
}

func (r *rehearsal) await(done func() bool) error {
	for r.ctx.Err() == nil && !done() {
		time.Sleep(time.Millisecond)
	}
	return context.Cause(r.ctx)
}

// settle lets the shell and the views see only chains that have finished their
// steps, so that nothing depends on when they looked.
func (r *rehearsal) settle() error {
	for {
		if err := r.await(func() bool { r.advanceChanges(); return r.upToDate() }); err != nil {
			return err
		}
		r.reconcile(0)
		flowed := true
		if view, ok := r.shown.view.(*relax.View); ok {
			_, flowed = view.Clouds()
		}
		if flowed && r.upToDate() {
			return nil
		}
		time.Sleep(time.Millisecond)
	}
}

func (r *rehearsal) judge(claim lesson.Step) error {
	var e lesson.Evidence
	i := slices.Index(r.Setup.Metrics, claim.Metric)
	if i >= 0 {
		if err := r.await(func() bool { return claim.CanUse(r.session.Snapshots()[i].Law) }); err != nil {
			return err
		}
	}
	if verb := claim.Awaits(); verb != "" {
		if err := r.play(lesson.Step{Verb: verb}); err != nil {
			return err
		}
	}
	if err := r.settle(); err != nil {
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
