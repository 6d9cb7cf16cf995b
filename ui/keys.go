package ui

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	tea "github.com/charmbracelet/bubbletea"

	"conewalk/energy"
	"conewalk/internal/input/setting"
	"conewalk/internal/numeric/number"
	"conewalk/sampler"
	"conewalk/ui/internal/tty"
)

// pressKey acts on one key. Esc backs out of the innermost thing that is open.
func (a *app) pressKey(key tea.KeyMsg) tea.Cmd {
	hadMessage := a.message != message{}
	a.message, a.invited = message{}, false
	switch name := key.String(); {
	case a.overlay != nil:
		a.overlay.press(a, key)
	case name == "q":
		return tea.Quit
	case name == "esc" && a.changes.busy():
		a.cancelChanges()
	case name == "esc" && hadMessage:
	case name == "esc" && a.lesson != nil: // before the view, as the lesson's frame says
		a.back()
	case name == "esc" && a.expanded > 0:
		a.expanded = 0
	case a.pressView(name), a.lesson != nil && a.turnPage(name):
	default:
		a.command(name)
	}
	return nil
}

// synonyms are keys that do the same as others.
var synonyms = map[string]string{"down": "b", "up": "B", "left": "d", "right": "D", ",": "<", "h": "?"}

// command acts on a general key.
func (a *app) command(key string) {
	actions := map[string]func(){
		"b":   func() { a.stepBeta(-1) },
		"B":   func() { a.stepBeta(1) },
		"d":   func() { a.StepDt(a.Focus, -1) },
		"D":   func() { a.StepDt(a.Focus, 1) },
		"tab": func() { a.Focus = after(append([]energy.Metric{""}, a.Setup.Metrics...), a.Focus) },
		"c":   func() { a.replan(withNextCurvature, a.showError) },
		"m":   func() { a.replan(withNextMethod, a.showError) },
		" ":   func() { a.Paused = !a.Paused },
		".":   a.Step,
		"<":   func() { a.shiftPace(-1) },
		">":   func() { a.shiftPace(1) },
		"r":   a.session.Clear,
		"R":   func() { a.inTurn(a.session.Restart) },
		"a":   a.toggleCooling,
		"f":   func() { a.inTurn(a.followRemedies) },
		"o":   a.nextObservable,
		"k":   a.togglePin,
		"w":   a.writePage,
		"s":   a.askToSave,
		"e":   func() { a.expanded = a.nextChart() },
		"esc": a.back,
		":":   func() { a.overlay = newPrompt("") },
		"p":   func() { a.overlay = a.problems.picker(a) },
		"0":   a.openFirstLesson,
		"l":   func() { a.overlay = lessonPicker() },
		"?":   func() { a.overlay = &help{} },
	}
	if act := actions[cmp.Or(synonyms[key], key)]; act != nil {
		act()
	} else if n, err := strconv.Atoi(key); err == nil && n >= 1 && n <= len(a.tabs) {
		a.show(a.tabs[n-1])
	}
}

// back stops a cooling, or else leaves the lesson, or else the view.
func (a *app) back() {
	switch {
	case a.cooling.coolers != nil:
		a.cooling.stop(a)
	case a.lesson != nil:
		a.leaveLesson()
	default:
		a.show(a.tabs[0])
	}
}

// after returns the next element of a cycle.
func after[T comparable](cycle []T, current T) T {
	return cycle[(slices.Index(cycle, current)+1)%len(cycle)]
}

func withNextCurvature(s setting.Setup) (setting.Setup, error) {
	cycle := []sampler.Curvature{sampler.CurvatureOn, sampler.CurvatureOff, sampler.CurvatureFlipped}
	return s.With(setting.Values{setting.Curvature: string(after(cycle, s.Curvature))})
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

// handleKey turns what the terminal sent into single keys.
func (a *app) handleKey(key tea.KeyMsg) tea.Cmd {
	_, typing := a.overlay.(*prompt)
	switch {
	case key.Type == tea.KeyCtrlC:
		a.interrupted = true
		return tea.Quit
	case key.Type == tea.KeyCtrlZ:
		return tea.Sequence(tty.Suspend(resumed), tea.EnableMouseCellMotion) // which resuming does not restore
	case key.Paste && !typing: // pasted text is not a run of commands
		return nil
	case key.Alt && followsEsc(key, typing):
		key.Alt = false
		return tea.Batch(a.handleKey(tea.KeyMsg{Type: tea.KeyEsc}), a.handleKey(key))
	case key.Alt && !typing:
		return nil
	case key.Type == tea.KeyRunes && len(key.Runes) > 1 && !typing: // fast typing arrives in one piece
		first, rest := key, key
		first.Runes, rest.Runes = key.Runes[:1], key.Runes[1:]
		return tea.Batch(a.handleKey(first), a.handleKey(rest))
	}
	return a.pressKey(key)
}

// followsEsc guesses whether Alt and a key was Esc with that key right behind
// it, which is sent the same way. It says so only of keys that change no setting.
func followsEsc(key tea.KeyMsg, typing bool) bool {
	keys := ":?q123456789"
	if typing {
		keys = ":"
	}
	return len(key.Runes) == 1 && strings.ContainsRune(keys, key.Runes[0])
}

func (a *app) handleMouse(m tea.MouseMsg) {
	by, used := map[tea.MouseButton]int{tea.MouseButtonLeft: 0, tea.MouseButtonWheelUp: 1, tea.MouseButtonWheelDown: -1}[m.Button]
	if act := a.Mouse.At(m.X, m.Y, by != 0); act != nil && used && m.Action == tea.MouseActionPress {
		a.message, a.invited = message{}, false
		act(by)
	}
}

// coldestBeta is the last stop of the B key before ∞.
const coldestBeta = 1e12

// dial is a setting that keys turn up and down. One that was automatic is so
// again when it is turned back, unless the problem has changed meanwhile.
type dial struct {
	number.Dial
	auto    float64        // the last automatic value
	problem sampler.Config // and what that was for
}

// turn returns the next value, and whether that is the automatic one.
func (d *dial) turn(value float64, isAuto bool, problem sampler.Config, by int) (float64, bool) {
	if isAuto {
		d.auto, d.problem = value, problem
	}
	next := d.Turn(value, by)
	return next, next == d.auto && problem == d.problem
}

func (a *app) stepBeta(by int) {
	a.inTurn(func() {
		s := a.Setup
		beta, isAuto := a.betaDial.turn(s.Beta, s.AutoBeta, sampler.Config{Gibbs: energy.Gibbs{Energy: s.Energy, P: s.P}}, by)
		value := number.Exact(beta)
		switch {
		case math.IsInf(s.Beta, 1) && by < 0:
			value = number.Exact(a.finiteBeta)
		case s.Beta >= coldestBeta && by > 0:
			value = "inf"
		case isAuto:
			value = "auto"
		}
		a.Change(setting.Values{setting.Beta: value})
	})
}

func (a *app) StepDt(metric energy.Metric, by int) { a.inTurn(func() { a.stepDt(metric, by) }) }

func (a *app) stepDt(metric energy.Metric, by int) {
	if a.Setup.Method.Traits().TunesItself {
		a.Say(strings.ToUpper(string(a.Setup.Method)) + " chooses its own step size. Press m for a method that lets you set Δt.")
		return
	}
	steps := map[energy.Metric]float64{}
	var autos []string
	for _, job := range a.Setup.Jobs {
		if metric != "" && metric != job.Metric {
			continue
		}
		d := a.dtDials[job.Metric]
		dt, isAuto := d.turn(job.Dt, job.AutoDt, sampler.Config{Gibbs: job.Gibbs, Method: job.Method}, by)
		if isAuto {
			autos = append(autos, string(job.Metric)+"=auto")
		}
		a.dtDials[job.Metric], steps[job.Metric] = d, dt
	}
	if a.SetDt(steps); autos != nil {
		a.Change(setting.Values{setting.Dt: strings.Join(autos, ",")})
	}
}
