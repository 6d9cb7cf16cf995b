package ui

import (
	tea "github.com/charmbracelet/bubbletea"

	"conewalk/internal/chart"
)

// hotspot is a part of the last frame that answers the mouse. Either action may be nil.
type hotspot struct {
	area  chart.Area
	click func()
	wheel func(by int)
}

func (a *app) onClick(area chart.Area, click func()) {
	a.hotspots = append(a.hotspots, hotspot{area: area, click: click})
}

func (a *app) onWheel(area chart.Area, wheel func(by int)) {
	a.hotspots = append(a.hotspots, hotspot{area: area, wheel: wheel})
}

func (a *app) handleMouse(m tea.MouseMsg) {
	if m.Action != tea.MouseActionPress {
		return
	}
	by := map[tea.MouseButton]int{tea.MouseButtonWheelUp: 1, tea.MouseButtonWheelDown: -1}[m.Button]
	for _, spot := range a.hotspots {
		switch {
		case !spot.area.Contains(m.X, m.Y):
			continue
		case by != 0 && spot.wheel != nil:
			a.message = message{}
			spot.wheel(by)
		case m.Button == tea.MouseButtonLeft && spot.click != nil:
			a.message = message{}
			spot.click()
		default:
			continue
		}
		return
	}
}
