package ui

import (
	"fmt"
	"slices"
	"strconv"

	"conewalk/energy"
	"conewalk/internal/input/setting"
	"conewalk/internal/numeric/number"
)

const maxOwnProblems = 4

// problems notices each new problem. It opens the view that suits it, and keeps
// the user's own so that a preset or a lesson does not lose them.
type problems struct {
	energy energy.Energy
	n, p   int
	isOwn  bool
	own    []setting.Setup // the latest first, as they were last set
}

func (pr *problems) follow(a *app) {
	s := a.Setup
	newEnergy := s.Energy != pr.energy
	if newEnergy || s.N != pr.n || s.P != pr.p {
		pr.energy, pr.n, pr.p = s.Energy, s.N, s.P
		pr.isOwn = s.Path() != "" || s.Preset == "" || a.lesson == nil && !s.FromPreset()
	}
	if newEnergy && a.lesson == nil {
		a.showSuitedView()
	}
	if pr.isOwn && !a.session.Cooling() {
		pr.keep(s)
	}
}

// keep makes room by dropping what is easiest to type again.
func (pr *problems) keep(s setting.Setup) {
	same := func(other setting.Setup) bool {
		return other.Path() == s.Path() && setting.EnergyName(other.Energy) == setting.EnergyName(s.Energy)
	}
	pr.own = slices.Insert(slices.DeleteFunc(pr.own, same), 0, s)
	if len(pr.own) <= maxOwnProblems {
		return
	}
	drop := maxOwnProblems
	for i, other := range pr.own {
		if i > 0 && !other.HasMatrix() && other.Preset != "" {
			drop = i
		}
	}
	pr.own = slices.Delete(pr.own, drop, drop+1)
}

// picker lists the ways to a problem of one's own, and then the presets.
func (pr *problems) picker(a *app) *picker {
	const yours, presetsWithKeys = "Your own problem", 9
	p := &picker{title: "Problems", rows: []choice{
		{yours, "t", "Type a formula…", "such as l^4/4 - l^2, or norm(X)^4", func(a *app) { a.overlay = newPrompt("E = ") }},
		{yours, "o", "Open a file…", "a covariance, or a table of distances", func(a *app) { a.overlay = newPrompt("open ") }},
	}}
	for _, s := range pr.own {
		note := fmt.Sprintf("n = %d, p = %d, β = %s, %.30s", s.N, s.P, number.Short(s.Beta, 4), setting.EnergyName(s.Energy))
		p.rows = append(p.rows, choice{yours, "", fmt.Sprintf("%.20s", s.Title()), note, func(a *app) {
			a.lesson = nil
			a.inTurn(func() { a.adopt(s) })
		}})
	}
	if len(pr.own) > 0 {
		p.cursor, p.rows[2].key = 2, "0"
	}
	for i, preset := range setting.Presets {
		row := choice{preset.Group, "", preset.Name, preset.About, func(a *app) { a.pickPreset(preset.Name) }}
		if i < presetsWithKeys {
			row.key = strconv.Itoa(i + 1)
		}
		if preset.Name == a.Setup.Preset && !pr.isOwn {
			p.cursor = len(p.rows)
		}
		p.rows = append(p.rows, row)
	}
	return p
}

func (a *app) pickPreset(name string) {
	a.Change(setting.Values{setting.PresetName: name})
	a.inTurn(a.session.Restart)
	for _, t := range a.tabs {
		if slices.Contains(t.Presets, name) {
			a.show(t)
		}
	}
	a.inTurn(a.showSuitedView)
}

// showSuitedView moves to a view that asks for the present problem, or away from one that cannot serve it.
func (a *app) showSuitedView() {
	for _, t := range a.tabs {
		if t == a.shown && !t.serves(a.Setup) {
			a.show(a.tabs[0])
		}
		if view, ok := t.view.(interface{ Suits(setting.Setup) bool }); ok && view.Suits(a.Setup) {
			a.show(t)
		}
	}
}
