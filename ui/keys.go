package ui

import (
	"math"
	"slices"
	"strconv"
	"strings"

	tea "github.com/charmbracelet/bubbletea"

	"conewalk/energy"
	"conewalk/internal/input/setting"
	"conewalk/internal/numeric/number"
	"conewalk/sampler"
	"conewalk/ui/internal/kit"
)

// coldestBeta is the last stop of the B key before ∞.
const coldestBeta = 1e12

// The features' hints stand between these.
var firstHints, lastHints = []kit.Hint{
	kit.Key(1, "b/B", "β"), kit.Key(1, "d/D", "Δt"), kit.Key(4, "tab", "chain"), kit.Key(3, "space", "pause"), kit.Key(8, "</>", "pace"), kit.Key(8, "m", "method"), kit.Key(4, "p", "preset"),
}, []kit.Hint{
	kit.Key(7, ":", "set"), kit.Key(6, "e", "expand"), kit.Key(5, "l", "lessons"), kit.Key(9, "s", "save"), kit.Key(0, "?", "help"), kit.Key(0, "q", "quit"),
}

// hints returns the view's own, and then the general ones whose keys it has not taken.
func (a *app) hints() []kit.Hint {
	general := slices.DeleteFunc(slices.Concat(firstHints, a.featureHints(), lastHints), func(hint kit.Hint) bool {
		return slices.ContainsFunc(a.shown.Hints, func(own kit.Hint) bool { return own.Shadows(hint) })
	})
	return slices.Concat(a.shown.Hints, general)
}

// pressKey acts on one key. Esc backs out of the innermost thing that is open.
func (a *app) pressKey(key tea.KeyMsg) tea.Cmd {
	hadMessage := a.message != message{}
	a.message = message{}
	switch name := key.String(); {
	case a.overlay != nil:
		return a.overlay.press(a, key)
	case name == "q":
		return tea.Quit
	case name == "esc" && a.changes.busy():
		a.cancelChanges()
	case name == "esc" && hadMessage:
	case name == "esc" && a.expanded > 0:
		a.expanded = 0
	default:
		a.offer(name)
	}
	return nil
}

// offer gives a key to the view, then to the lesson, and then to the shell.
func (a *app) offer(key string) {
	taken := a.pressView(key) || a.lesson != nil && a.turnPage(key)
	if !taken {
		a.command(key)
	}
}

func (a *app) command(key string) {
	switch key {
	case "b", "down":
		a.stepBeta(-1)
	case "B", "up":
		a.stepBeta(1)
	case "d", "left":
		a.StepDt(a.Focus, -1)
	case "D", "right":
		a.StepDt(a.Focus, 1)
	case "tab":
		a.Focus = after(append([]energy.Metric{""}, a.Setup.Metrics...), a.Focus)
	case "c":
		a.inTurn(func() {
			a.Change(setting.Values{setting.Curvature: string(after([]sampler.Curvature{sampler.CurvatureOn, sampler.CurvatureOff, sampler.CurvatureFlipped}, a.Setup.Curvature))})
		})
	case "m":
		a.replan(withNextMethod, a.showError)
	case " ":
		a.Paused = !a.Paused
	case ".":
		a.singleStep()
	case "<", ",":
		a.shiftPace(-1)
	case ">":
		a.shiftPace(1)
	case "r":
		a.session.Clear()
	case "R":
		a.inTurn(a.session.Restart)
	case "s":
		a.saveWanted = true
		a.Say("Saving…")
		a.Redraw()
	default:
		if !a.pressFeature(key) {
			a.navigate(key)
		}
	}
}

func (a *app) navigate(key string) {
	switch key {
	case "e":
		a.expanded = (a.expanded + 1) % (len(a.shown.Charts) + 1)
	case "esc":
		a.back()
	case ":":
		a.overlay = newPrompt()
	case "l":
		a.overlay = lessonPicker()
	case "?", "h":
		a.overlay = &help{}
	default:
		if n, err := strconv.Atoi(key); err == nil && n >= 1 && n <= len(a.tabs) {
			a.show(a.tabs[n-1])
		}
	}
}

// back stops a cooling, or else leaves the lesson, or else the view.
func (a *app) back() {
	switch {
	case a.cooling.coolers != nil:
		a.cooling.stop(a)
	case a.lesson != nil:
		a.lesson = nil
	default:
		a.show(a.tabs[0])
	}
}

// after returns the next element of a cycle.
func after[T comparable](cycle []T, current T) T {
	return cycle[(slices.Index(cycle, current)+1)%len(cycle)]
}

// withNextMethod keeps each Δt, for a fair comparison, unless the new method
// would be near its stability limit there.
func withNextMethod(s setting.Setup) (setting.Setup, error) {
	s, err := s.With(setting.Values{setting.Method: string(after(sampler.Methods(), s.Method))})
	if err != nil || s.Method.Traits().TunesItself {
		return s, err
	}
	var unfit []string
	for _, job := range s.Jobs {
		if !job.AutoDt && job.Dt > max(job.UnstableDt/2, job.SafeDt) {
			unfit = append(unfit, string(job.Metric)+"=auto")
		}
	}
	if unfit == nil {
		return s, nil
	}
	return s.With(setting.Values{setting.Dt: strings.Join(unfit, ",")})
}

func (a *app) stepBeta(by int) {
	a.inTurn(func() { a.Change(setting.Values{setting.Beta: number.Exact(a.nextBeta(by))}) })
}

func (a *app) nextBeta(by int) float64 {
	beta := number.Step(a.Setup.Beta, by)
	switch {
	case math.IsInf(a.Setup.Beta, 1) && by < 0:
		beta = a.finiteBeta
	case a.Setup.Beta >= coldestBeta && by > 0:
		beta = math.Inf(1)
	}
	return beta
}
