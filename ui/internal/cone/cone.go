// Package cone draws the cone of the 2×2 PSD matrices, and places matrices on it.
package cone

import (
	"math"

	"conewalk/internal/live"
	"conewalk/internal/report/chart"
	"conewalk/ui/internal/kit"
)

const (
	// slimness draws the cone, whose true angle is a right one, a little taller.
	slimness     = 1.45
	ringSegments = 72
	// TurnStep is the angle of one press of an arrow.
	TurnStep = math.Pi / 20
)

// Camera is where the cone is seen from, in radians.
type Camera struct{ azimuth, elevation float64 }

// NewCamera looks from a little above.
func NewCamera() Camera { return Camera{azimuth: 0.13, elevation: 2 * TurnStep} }

// Turn reports whether the key was an arrow.
func (c *Camera) Turn(key string) bool {
	by, ok := map[string]Camera{"left": {-TurnStep, 0}, "right": {TurnStep, 0}, "up": {0, TurnStep}, "down": {0, -TurnStep}}[key]
	*c = Camera{c.azimuth + by.azimuth, min(max(c.elevation+by.elevation, -math.Pi/2), math.Pi/2)}
	return ok
}

// Spin turns the cone about its axis, for the wheel.
func (c *Camera) Spin(by int) { c.azimuth += float64(by) * TurnStep }

// solid is a point in the coordinates where the cone is u² + v² = h², with its rim at h = 1.
type solid struct{ u, v, h float64 }

func solidOf(c live.Corner, rimTrace float64) solid {
	return solid{(c.XX - c.YY) / rimTrace, 2 * c.XY / rimTrace, (c.XX + c.YY) / rimTrace}
}

func onCone(angle, h float64) solid {
	sin, cos := math.Sincos(angle)
	return solid{h * cos, h * sin, h}
}

// Projection maps the cone to the dots of an area, as large as fits.
type Projection struct {
	azimuth                float64
	sinA, cosA, sinE, cosE float64
	scale, x, y            float64
}

// On fits the cone to an area.
func (c Camera) On(area chart.Area) Projection {
	p := Projection{azimuth: c.azimuth}
	p.sinA, p.cosA = math.Sincos(c.azimuth)
	p.sinE, p.cosE = math.Sincos(c.elevation)
	rim := slimness * p.cosE
	top, bottom := rim+math.Abs(p.sinE), min(rim-math.Abs(p.sinE), 0)
	width, height := float64(chart.DotsAcross*area.W), float64(chart.DotsDown*area.H)
	p.scale = min((width-4)/2, (height-3)/(top-bottom))
	p.x, p.y = width/2, height/2+p.scale*(top+bottom)/2
	return p
}

// Dot returns the place of a block, where the rim holds those of the given trace.
func (p Projection) Dot(c live.Corner, rimTrace float64) (x, y float64) {
	return p.dot(solidOf(c, rimTrace))
}

// Radius returns that of the rim, in dots.
func (p Projection) Radius() float64 { return p.scale }

// Ring draws the circle at a share of the rim's trace.
func (p Projection) Ring(pen chart.Pen, h float64) { p.ring(pen, pen, h, false) }

func (p Projection) dot(s solid) (x, y float64) {
	across, away := s.u*p.cosA-s.v*p.sinA, s.u*p.sinA+s.v*p.cosA
	return p.x + p.scale*across, p.y - p.scale*(slimness*s.h*p.cosE+away*p.sinE)
}

// facing reports whether the outside of the cone faces the viewer at an angle.
func (p Projection) facing(angle float64) bool {
	s := onCone(angle, 1)
	return slimness*(s.u*p.sinA+s.v*p.cosA)*p.cosE+p.sinE < 0
}

func (p Projection) line(pen chart.Pen, from, to solid) {
	x0, y0 := p.dot(from)
	x1, y1 := p.dot(to)
	pen.Line(x0, y0, x1, y1)
}

// ring draws a circle of the cone: solid where the outside shows, dotted behind.
func (p Projection) ring(front, back chart.Pen, h float64, whole bool) {
	for i := range ringSegments {
		from, to := 2*math.Pi*float64(i)/ringSegments, 2*math.Pi*float64(i+1)/ringSegments
		if whole || p.facing((from+to)/2) {
			p.line(front, onCone(from, h), onCone(to, h))
		} else {
			back.Dot(p.dot(onCone(from, h)))
		}
	}
}

// DrawWireframe draws the cone itself.
func (p Projection) DrawWireframe(s kit.Scene, area chart.Area) {
	meridians, rings := 12, 4
	if p.scale > 70 {
		meridians, rings = 16, 5
	}
	front := area.Pen(s.Fade(s.Label, 0.45))
	back := front
	back.Color = s.Fade(s.Label, 0.3)
	for _, facing := range []bool{false, true} {
		for i := range meridians {
			angle := 2 * math.Pi * float64(i) / float64(meridians)
			switch {
			case p.facing(angle) != facing:
			case facing:
				p.line(front, solid{}, onCone(angle, 1))
			default:
				for h := 1.0; h > 0; h -= 3 / max(p.scale, 3) {
					back.Dot(p.dot(onCone(angle, h)))
				}
			}
		}
	}
	for i := 1; i < rings; i++ {
		p.ring(front, back, float64(i)/float64(rings), false)
	}
	front.Color = s.Fade(s.Label, 0.85)
	p.ring(front, back, 1, true)
	// The outline is where the surface turns away.
	if turn := -p.sinE / (slimness * p.cosE); math.Abs(turn) < 1 {
		for _, angle := range []float64{math.Asin(turn), math.Pi - math.Asin(turn)} {
			p.line(front, solid{}, onCone(angle-p.azimuth, 1))
		}
	}
}
