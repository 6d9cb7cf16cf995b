package ui

import (
	"math"
	"slices"

	tea "github.com/charmbracelet/bubbletea"

	"conewalk/energy"
	"conewalk/internal/number"
	"conewalk/internal/setting"
	"conewalk/sampler"
)

// coldestBeta is the last stop of the B key before ∞.
const coldestBeta = 1e12

func (a *app) handleKey(key tea.KeyMsg) tea.Cmd {
	_, typing := a.overlay.(*prompt)
	switch {
	case key.Type == tea.KeyCtrlC:
		a.interrupted = true
		return tea.Quit
	case key.Type == tea.KeyCtrlZ:
		return tea.Suspend
	case key.Paste && !typing: // pasted text is not a run of commands
		return nil
	case key.Alt: // Esc, and another key right behind it
		key.Alt = false
		return tea.Batch(a.handleKey(tea.KeyMsg{Type: tea.KeyEsc}), a.handleKey(key))
	case key.Type == tea.KeyRunes && len(key.Runes) > 1 && !typing: // fast typing arrives in one piece
		first, rest := key, key
		first.Runes, rest.Runes = key.Runes[:1], key.Runes[1:]
		return tea.Batch(a.handleKey(first), a.handleKey(rest))
	}
	hadMessage := a.message != message{}
	a.message = message{}
	switch name := key.String(); {
	case a.overlay != nil:
		return a.overlay.press(a, key)
	case name == "q":
		return tea.Quit
	case name == "esc" && hadMessage:
	case views[a.view].press != nil && views[a.view].press(a, name):
	case a.course != nil && a.turnPage(name):
	default:
		a.command(name)
	}
	return nil
}

func (a *app) command(key string) {
	switch key {
	case "b", "down":
		a.stepBeta(-1)
	case "B", "up":
		a.stepBeta(1)
	case "d", "left":
		a.stepDt(a.Focus, -1)
	case "D", "right":
		a.stepDt(a.Focus, 1)
	case "tab":
		a.Focus = after(append([]energy.Metric{""}, a.Setup.Metrics...), a.Focus)
	case "c":
		a.change(setting.Values{setting.Curvature: string(after([]sampler.Curvature{sampler.CurvatureOn, sampler.CurvatureOff, sampler.CurvatureFlipped}, a.Setup.Curvature))})
	case "m":
		a.change(setting.Values{setting.Method: string(after(sampler.Methods(), a.Setup.Method))})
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
		a.session.Restart()
	case "s":
		a.saveWanted = true
		a.say("Saving…")
		a.session.Notify()
	default:
		a.navigate(key)
	}
}

func (a *app) navigate(key string) {
	switch key {
	case "1", "2", "3", "4", "5", "6":
		a.show(viewID(key[0] - '1'))
	case "e":
		a.expanded = (a.expanded + 1) % (len(views[a.view].charts) + 1)
	case "esc":
		a.back()
	case ":":
		a.overlay = newPrompt()
	case "p":
		a.overlay = presetPicker(a.Setup.Preset)
	case "l":
		a.overlay = lessonPicker()
	case "?", "h":
		a.overlay = &help{}
	}
}

func (a *app) show(view viewID) { a.view, a.expanded = view, 0 }

// back undoes the innermost of: an expanded chart, a search, a lesson, a view.
func (a *app) back() {
	switch {
	case a.expanded > 0:
		a.expanded = 0
	case a.view == tuneView && a.tuning.running():
		a.tuning.stop()
	case a.course != nil:
		a.course = nil
	default:
		a.show(liveView)
	}
}

// after returns the next element of a cycle.
func after[T comparable](cycle []T, current T) T {
	return cycle[(slices.Index(cycle, current)+1)%len(cycle)]
}

func (a *app) stepBeta(by int) {
	beta := number.Step(a.Setup.Beta, by)
	switch {
	case math.IsInf(a.Setup.Beta, 1) && by < 0:
		beta = a.finiteBeta
	case a.Setup.Beta >= coldestBeta && by > 0:
		beta = math.Inf(1)
	}
	a.change(setting.Values{setting.Beta: number.Exact(beta)})
}

// stepDt changes the Δt of one metric, or of all if it is "".
func (a *app) stepDt(metric energy.Metric, by int) {
	if a.Setup.Method.Traits().TunesItself {
		a.say("HMC tunes its own step. Press m for a method that takes Δt.")
		return
	}
	steps := map[energy.Metric]float64{}
	for _, job := range a.Setup.Jobs {
		if metric == "" || metric == job.Metric {
			steps[job.Metric] = number.Step(job.Dt, by)
		}
	}
	a.adopt(a.Setup.WithDt(steps))
}
