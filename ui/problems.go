package ui

import (
	"fmt"
	"slices"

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

// picker lists the user's own problems above the presets.
func (pr *problems) picker(a *app) *picker {
	p, own := presetPicker(a.Setup.Preset), slices.Clone(pr.own)
	slices.Reverse(own) // so that the latest is number 0
	var names, notes []string
	for _, s := range own {
		names = append(names, fmt.Sprintf("%.24s", s.Title()))
		notes = append(notes, fmt.Sprintf("yours: n = %d, p = %d, β = %s, %.30s", s.N, s.P, number.Short(s.Beta, 4), setting.EnergyName(s.Energy)))
	}
	p.names, p.notes, p.first = append(names, p.names...), append(notes, p.notes...), p.first-len(own)
	if p.cursor += len(own); pr.isOwn {
		p.cursor = len(own) - 1
	}
	choosePreset := p.choose
	p.choose = func(a *app, i int) {
		if i >= len(own) {
			choosePreset(a, i-len(own))
			return
		}
		a.lesson = nil
		a.inTurn(func() { a.adopt(own[i]) })
	}
	return p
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
