package ui

import (
	"context"
	"math"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"conewalk/internal/run/judge"
	"conewalk/internal/run/plan"
	"conewalk/internal/run/study"
	"conewalk/model"
	"conewalk/ui/internal/tune"
)

func madeUpLadder(job plan.Job, i int, finished bool) study.Ladder {
	l := study.Ladder{Job: job, Tolerance: 0.01, Dt: []float64{0.005, 0.002}[i], Bias: 0.008, Note: "measured KS 0.0081 ± 0.004 in λp", Progress: 1, Done: true}
	for _, dt := range []float64{0.0005, 0.002, 0.005, 0.01, 0.03, 0.1} {
		r := study.Rung{Dt: dt, KS: math.Hypot(1.5*float64(1+3*i)*dt, 0.003), Band: 0.0004 / math.Sqrt(dt), ESSPerStep: dt * float64(1+i), Finding: judge.Finding{Verdict: judge.Consistent}}
		r.ESSPerGradient, r.ESSPerSecond, r.Acceptance = r.ESSPerStep, 1e6*r.ESSPerStep*float64(len(job.Method)), 1/(1+30*dt)
		if r.KS > r.Band {
			r.Verdict = judge.Biased
		}
		l.Rungs = append(l.Rungs, r)
	}
	l.Rungs = append(l.Rungs, study.Rung{Dt: 0.3, KS: math.NaN(), Band: math.NaN(), ESSPerStep: math.NaN(), Finding: judge.Finding{Verdict: judge.Diverged}})
	if i > 0 && !finished {
		l.Dt, l.Note, l.Progress, l.Done = math.NaN(), "closing in on the tolerance…", 0.6, false
	}
	return l
}

func TestGoldenTune(t *testing.T) {
	t.Parallel()
	a, s := newAlbum(t, "tune"), newStage(t, nil)
	var finished atomic.Bool
	s.tuning().Search = func(_ context.Context, c model.Config, _ float64, publish func(int, study.Ladder)) ([]study.Ladder, error) {
		for i, job := range s.Setup.Jobs {
			job.Method = c.Method
			publish(i, madeUpLadder(job, i, finished.Load()))
		}
		return nil, nil
	}
	s.press("3")
	s.await("the ladders", func() bool { return !slices.Contains(s.tuning().Ladders(), nil) })
	a.addSizes("one done, one searching", s)
	a.addExpanded(s)
	s.press("esc")
	a.add("stopped", s)
	if s.press("enter"); !strings.Contains(s.screen(), "BW's search is not finished") {
		t.Error("half a search was adopted in silence")
	}
	finished.Store(true)
	s.press("R")
	s.await("every method", func() bool { s.press("3"); return !s.tuning().Running() })
	a.addSizes("every method", s)
	s.press("e")
	a.add("the methods", s)
	s.press("esc", "m")
	s.await("MALA", func() bool { return s.Setup.Method.Exact() })
	a.add("an exact method", s)
}

func (d driver) tuning() *tune.View { return viewOf[*tune.View](d) }

func TestTuningCanBeCancelled(t *testing.T) {
	t.Parallel()
	d := open(t, nil)
	d.tuning().Search = func(ctx context.Context, c model.Config, tolerance float64, publish func(int, study.Ladder)) ([]study.Ladder, error) {
		return study.TuneAll(ctx, c, tolerance, func(i int, l study.Ladder) {
			publish(i, l)
			if len(l.Rungs) > 0 { // so that it cannot finish before the key
				<-ctx.Done()
			}
		})
	}
	d.press("3")
	d.await("a rung", func() bool { return strings.Count(d.screen(), "ESS per step") == 2 })
	d.press("esc", "enter")
	d.await("the end", func() bool {
		return strings.Count(d.screen(), "Stopped")+strings.Count(d.screen(), "no recommendation") > 0
	})
	if d.tuning().Running() || d.Setup.Jobs[0].Dt != 0.001 {
		t.Error("the search went on, or was adopted")
	}
}

// madeUpTuning returns an explorer whose searches end at once, and the number of them so far.
func madeUpTuning(t *testing.T) (driver, *atomic.Int32) {
	d, searches := open(t, nil), new(atomic.Int32)
	jobs := d.Setup.Jobs
	d.tuning().Search = func(_ context.Context, c model.Config, _ float64, publish func(int, study.Ladder)) ([]study.Ladder, error) {
		searches.Add(1)
		for i, job := range jobs {
			job.Method = c.Method
			publish(i, madeUpLadder(job, i, true))
		}
		return nil, nil
	}
	d.press("3")
	d.awaitMethods()
	return d, searches
}

func (d driver) awaitMethods() {
	d.await("every method", func() bool {
		idle := !d.tuning().Running()
		d.reconcile(0)
		return idle && !d.tuning().Running() && d.tuning().Ladders()[0] != nil
	})
}

func TestTheArrowsPickAMethodAndEnterAdoptsIt(t *testing.T) {
	t.Parallel()
	d, searches := madeUpTuning(t)
	d.press("e", "down", "right", "down")
	d.expect("▸ underdamped", "enter adopt underdamped")
	d.press("enter")
	d.expect("underdamped μ")
	if s := d.Setup; s.Beta != 0.4 || s.Jobs[0].Dt != 0.005 || s.Jobs[1].Dt != 0.002 || searches.Load() != 4 {
		t.Errorf("after %d searches the setup is %v", searches.Load(), s.Flags())
	}
}

func TestAnEarlierSettingBringsItsTuningBack(t *testing.T) {
	t.Parallel()
	d, searches := madeUpTuning(t)
	before := d.tuning().Ladders()[0]
	for _, keys := range [][2]string{{"B", "b"}, {"T", "t"}} {
		d.press(keys[0])
		d.awaitMethods()
		other, count := d.tuning().Ladders()[0], searches.Load()
		if d.press(keys[1]); other == before || d.tuning().Ladders()[0] != before || searches.Load() != count {
			t.Errorf("%v searched again, or kept the wrong ladder", keys)
		}
	}
}
