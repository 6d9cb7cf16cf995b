package ui

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"conewalk/energy"
	"conewalk/internal/input/setting"
	"conewalk/internal/live"
	"conewalk/internal/numeric/number"
	"conewalk/internal/run/anneal"
	"conewalk/internal/run/plan"
	"conewalk/sampler"
	"conewalk/ui/internal/kit"
)

const (
	// A cooling takes this many seconds, in every view, and fewer steps if they are expensive.
	coolingSeconds    = 10
	leastCoolingSteps = 200
)

// cooling anneals the running chains. Whatever the method, it uses the Langevin
// schemes, which can follow β as it changes; the method takes over at the end.
type cooling struct {
	coolers  []live.Cooler // nil unless it is under way
	share    float64
	stopping bool
}

func (a *app) toggleCooling() {
	if a.cooling.coolers != nil {
		a.cooling.stop(a)
		return
	}
	a.inTurn(func() {
		setup := a.Setup
		a.changes.planning = a.inBackground(a.showError, func() (event, error) {
			hot, coolers, err := planCooling(setup)
			return func(a *app) { a.cooling.begin(a, hot, coolers) }, err
		})
	})
}

// planCooling returns the setup at the hot β, whose jobs are those that will be cooled.
func planCooling(s setting.Setup) (hot setting.Setup, coolers []live.Cooler, err error) {
	for _, job := range s.Jobs {
		if job.Metric == energy.Flat { // it follows the same β
			job.Metric = energy.Embedded
		}
		schedule, err := anneal.NewSchedule(context.Background(), job.Gibbs)
		if err != nil {
			return hot, nil, fmt.Errorf("cannot cool: %w", err)
		}
		coolers = append(coolers, live.Cooler{Schedule: schedule})
	}
	values := setting.Values{
		setting.Beta: number.Exact(coolers[0].Schedule.Hot), setting.Dt: "auto",
		setting.Method: string(sampler.Langevin), setting.Curvature: string(sampler.CurvatureOn),
	}
	if hot, err = s.With(values); err != nil {
		return hot, nil, fmt.Errorf("cannot cool: %w", err)
	}
	hot.Method, hot.Curvature, hot.Notes = s.Method, s.Curvature, s.Notes
	cost := 0.0
	for _, job := range hot.Jobs {
		cost += job.StepCost() + job.CarryCost()
	}
	for i := range coolers {
		coolers[i].Steps = int64(min(max(coolingSeconds*1e9/cost, leastCoolingSteps), anneal.DefaultSteps))
	}
	return hot, coolers, nil
}

func (c *cooling) begin(a *app, hot setting.Setup, coolers []live.Cooler) {
	c.coolers, c.share, c.stopping = coolers, 0, false
	a.Setup, a.Paused = hot, false
	a.session.Configure(hot.Jobs, coolers...)
}

// stop holds β where it is.
func (c *cooling) stop(a *app) {
	c.stopping = true
	a.Change(setting.Values{setting.Beta: number.Short(a.Setup.Beta, 2)})
}

func (c *cooling) follow(a *app) {
	if c.coolers != nil && a.session.Cooling() && !c.stopping && a.changes.planning == nil {
		c.track(a)
	}
	if c.coolers != nil && !a.session.Cooling() {
		c.coolers = nil
		if !c.stopping { // a new Δt alone would leave the chains on the jobs of the cooling
			a.Change(nil)
		}
	}
}

// chain returns the i-th chain, if its snapshot is of this cooling.
func (c *cooling) chain(a *app, i int) *live.Snapshot {
	if i < len(a.Chains) && a.Chains[i] != nil && a.Chains[i].Cooling != nil && a.Chains[i].Cooling.Cooler == c.coolers[i] {
		return a.Chains[i]
	}
	return nil
}

// track shows the β of the chain that is furthest behind, and stops when all are cold.
func (c *cooling) track(a *app) {
	share, jobs := math.Inf(1), slices.Clone(a.Setup.Jobs)
	for i := range jobs {
		switch chain := c.chain(a, i); {
		case chain == nil:
			return
		case chain.Err == nil:
			share, jobs[i].Beta, jobs[i].Dt = min(share, chain.Cooling.Share), chain.Job.Beta, chain.Job.Dt
		}
	}
	if math.IsInf(share, 1) {
		c.stop(a)
		a.Say("Annealing has stopped, because the chain diverged even with a much smaller Δt.")
		return
	}
	if !slices.EqualFunc(jobs, a.Setup.Jobs, plan.Job.SameChain) {
		a.Setup.Jobs, a.Setup.Beta = jobs, c.coolers[0].Schedule.Beta(share)
	}
	if c.share = share; share == 1 {
		outcome := c.outcome(a)
		c.stop(a)
		a.inTurn(func() { a.Say(outcome) })
	}
}

// outcome says in which minimum each chain froze, and what to do if that is not the lowest.
func (c *cooling) outcome(a *app) string {
	lowest, spell := live.LowestMinimum(a.Chains), func(e float64) string { return number.Short(c.coolers[0].Rounded(e), 5) }
	var ends, frozen []string
	for _, chain := range a.Chains {
		name := setting.ShortName(chain.Job.Metric)
		if !math.IsNaN(chain.Cooling.Minimum) {
			ends = append(ends, spell(chain.Cooling.Minimum)+" for "+name)
		}
		if chain.FrozeAbove(lowest) {
			frozen = append(frozen, name)
		}
	}
	text := "Cooled to β = " + number.Short(c.coolers[0].Schedule.Cold, 2) + "."
	if ends != nil {
		text += " Gradient descent from there reaches the energy " + strings.Join(ends, " and ") + "."
	}
	text += " The lowest known is " + spell(lowest) + "."
	if frozen != nil {
		text += "\n" + strings.Join(frozen, " and ") + " ended in a higher local minimum.\nPress a to anneal again, or R to restart at the lowest minimum."
	}
	return text
}

func (c *cooling) status(a *app) kit.Item {
	if c.coolers == nil {
		return kit.Item{}
	}
	spans := kit.Spans(a.Key.Text(fmt.Sprintf("cooling %.0f%%", 100*c.share)))
	if chain := c.chain(a, a.Featured()); chain != nil && len(chain.Cooling.Path) > 0 {
		spans = append(spans, a.Dim.Text(" energy "), a.Plain.Text(number.Short(chain.Cooling.Path[len(chain.Cooling.Path)-1].Energy, 3)))
	}
	return kit.Item{Spans: spans, Click: func() { c.stop(a) }}
}
