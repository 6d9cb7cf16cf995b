package kit

import "conewalk/internal/report/chart"

// Mouse holds the parts of the last frame that answer the mouse.
type Mouse struct{ spots []hotspot }

type hotspot struct {
	area  chart.Area
	wheel bool
	act   func(by int)
}

// Forget drops every part, before a frame or under an overlay.
func (m *Mouse) Forget() { m.spots = m.spots[:0] }

// OnClick makes an area answer a click.
func (m *Mouse) OnClick(area chart.Area, click func()) {
	m.spots = append(m.spots, hotspot{area, false, func(int) { click() }})
}

// OnWheel makes an area answer the wheel, with 1 for up and −1 for down.
func (m *Mouse) OnWheel(area chart.Area, wheel func(by int)) {
	m.spots = append(m.spots, hotspot{area, true, wheel})
}

// At returns what the wheel or a click does over a cell, or nil.
func (m *Mouse) At(x, y int, wheel bool) func(by int) {
	for _, spot := range m.spots {
		if spot.wheel == wheel && spot.area.Contains(x, y) {
			return spot.act
		}
	}
	return nil
}
