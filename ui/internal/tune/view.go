// Package tune is the view of the search for the best step of each method.
package tune

import (
	"context"
	"strings"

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

// View starts its search when it is first shown for a problem. The search
// goes on behind the other views.
type View struct {
	// Search measures the ladders, and publishes them as they fill in.
	Search func(ctx context.Context, p model.Config, tolerance float64, publish func(int, study.Ladder)) ([]study.Ladder, error)

	tolerance float64
	subject   []sampler.Config // what the searches are about, which Δt and the method are not
	method    sampler.Method
	searches  map[sampler.Method]*search
	stopped   bool
}

// New returns a view that has yet to search.
func New() *View { return &View{Search: study.TuneAll} }

// Info describes the view.
func (v *View) Info() kit.Info {
	return kit.Info{
		Name:  "Tune",
		Hints: []kit.Hint{kit.Key(0, "enter", "adopt"), kit.Key(1, "e", "compare methods"), kit.Key(2, "t/T", "tolerance"), kit.Key(3, "esc", "stop"), kit.Key(3, "R", "again")},
		Charts: []kit.Chart{
			{Name: "methods", Draw: v.drawMethods}, {Name: "bias", Draw: v.perLadder(drawCost)}, {Name: "efficiency", Draw: v.perLadder(drawEfficiency)},
		},
		Help: []kit.Topic{
			{Term: "KS", Meaning: "Each mark is a run at one Δt, in the observable that is furthest off. Bias rises with Δt; under the band it cannot be told from noise. The star is the largest Δt within the tolerance."},
			{Term: "ESS per step", Meaning: "What a larger Δt buys. An exact method has no bias, so its star is the Δt that mixes fastest."},
			{Term: "accepted", Meaning: "The share of an exact method's proposals that pass its test. It is what a larger Δt costs there."},
			{Term: "methods", Meaning: "Each method at its own best Δt, with the ESS of D for each gradient and each second. They are measured one after another."},
			{Term: "t T", Meaning: "Lower or raise the tolerance, here and in the verdict."},
			{Term: "enter", Meaning: "Adopt the stars' steps. Esc stops the search, and R starts it again."},
		},
	}
}

// Press steers the search.
func (v *View) Press(s kit.Scene, key string) bool {
	switch {
	case key == "enter":
		v.adopt(s.Shell)
	case key == "t":
		s.Shell.SetTolerance(max(number.Step(s.Tolerance, -1), plan.MinTolerance))
	case key == "T":
		s.Shell.SetTolerance(min(number.Step(s.Tolerance, 1), plan.MaxTolerance))
	case key == "R":
		v.discard()
	case key == "esc" && v.Running():
		v.stop()
	default:
		return false
	}
	return true
}

// adopt takes the steps of the searches that are done, and says which it leaves.
func (v *View) adopt(shell kit.Shell) {
	if v.method.Traits().TunesItself {
		shell.Say("This method sets its own step, so there is nothing to adopt.")
		return
	}
	steps := map[energy.Metric]float64{}
	var left []string
	for i, l := range v.Ladders() {
		name := setting.ShortName(v.subject[i].Metric)
		switch {
		case l == nil || !l.Done:
			left = append(left, name+"'s search is not finished")
		case l.Dt > 0:
			steps[l.Job.Metric] = l.Dt
		default:
			left = append(left, name+" has no answer")
		}
	}
	if len(steps) == 0 {
		shell.Say("There is no recommendation to adopt: " + strings.Join(left, ", and ") + ".")
		return
	}
	shell.SetDt(steps)
	if left != nil {
		shell.Say("Adopted in part: " + strings.Join(left, ", and ") + ", so its Δt stays.")
	}
}

// Draw shows what each step costs and, as far as there is room, what it buys and
// how the methods compare.
func (v *View) Draw(s kit.Scene, area chart.Area) {
	if area.H >= 28 && area.W >= 46*len(s.Setup.Jobs) {
		var methods chart.Area
		area, methods = area.CutBottom(methodsHeight())
		v.drawMethods(s, methods)
	}
	v.perLadder(drawLadder)(s, area)
}
