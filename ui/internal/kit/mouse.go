package kit

import "conewalk/internal/report/chart"

// Mouse holds the parts of the last frame that answer the mouse.
type Mouse struct {
	clicks []hotspot[func()]
	wheels []hotspot[func(by int)]
}

type hotspot[Action any] struct {
	area   chart.Area
	action Action
}

// Forget drops every part, before a frame or under an overlay.
func (m *Mouse) Forget() { m.clicks, m.wheels = m.clicks[:0], m.wheels[:0] }

// OnClick makes an area answer a click.
func (m *Mouse) OnClick(area chart.Area, click func()) {
	m.clicks = append(m.clicks, hotspot[func()]{area, click})
}

// OnWheel makes an area answer the wheel, with 1 for up and −1 for down.
func (m *Mouse) OnWheel(area chart.Area, wheel func(by int)) {
	m.wheels = append(m.wheels, hotspot[func(int)]{area, wheel})
}

// Click returns what a click on a cell does, or nil.
func (m *Mouse) Click(x, y int) func() {
	for _, spot := range m.clicks {
		if spot.area.Contains(x, y) {
			return spot.action
		}
	}
	return nil
}

// Wheel returns what the wheel does over a cell, or nil.
func (m *Mouse) Wheel(x, y, by int) func() {
	for _, spot := range m.wheels {
		if spot.area.Contains(x, y) {
			return func() { spot.action(by) }
		}
	}
	return nil
}
