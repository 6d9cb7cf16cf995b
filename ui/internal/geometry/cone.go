package geometry

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"conewalk/internal/chart"
	"conewalk/internal/live"
	"conewalk/internal/number"
	"conewalk/internal/setting"
	"conewalk/ui/internal/kit"
)

const (
	// slimness draws the cone, whose true angle is a right one, a little taller.
	slimness     = 1.45
	ringSegments = 72
	// trailSpan is the diffusion time of a trail, as a share of the unstable step.
	trailSpan = 0.16
	turnStep  = math.Pi / 20
)

// camera is where the cone is seen from, in radians.
type camera struct{ azimuth, elevation float64 }

// solid is a point in the coordinates where the cone is u² + v² = h², with its rim at h = 1.
type solid struct{ u, v, h float64 }

func solidOf(c live.Corner, rimTrace float64) solid {
	return solid{(c.XX - c.YY) / rimTrace, 2 * c.XY / rimTrace, (c.XX + c.YY) / rimTrace}
}

func onCone(angle, h float64) solid {
	sin, cos := math.Sincos(angle)
	return solid{h * cos, h * sin, h}
}

// projection maps the cone to the dots of an area, as large as fits.
type projection struct {
	azimuth                float64
	sinA, cosA, sinE, cosE float64
	scale, x, y            float64
}

func newProjection(c camera, area chart.Area) projection {
	p := projection{azimuth: c.azimuth}
	p.sinA, p.cosA = math.Sincos(c.azimuth)
	p.sinE, p.cosE = math.Sincos(c.elevation)
	rim := slimness * p.cosE
	top, bottom := rim+math.Abs(p.sinE), min(rim-math.Abs(p.sinE), 0)
	width, height := float64(chart.DotsAcross*area.W), float64(chart.DotsDown*area.H)
	p.scale = min((width-4)/2, (height-3)/(top-bottom))
	p.x, p.y = width/2, height/2+p.scale*(top+bottom)/2
	return p
}

func (p projection) dot(s solid) (x, y float64) {
	across, away := s.u*p.cosA-s.v*p.sinA, s.u*p.sinA+s.v*p.cosA
	return p.x + p.scale*across, p.y - p.scale*(slimness*s.h*p.cosE+away*p.sinE)
}

// facing reports whether the outside of the cone faces the viewer at an angle.
func (p projection) facing(angle float64) bool {
	s := onCone(angle, 1)
	return slimness*(s.u*p.sinA+s.v*p.cosA)*p.cosE+p.sinE < 0
}

func (p projection) line(pen chart.Pen, from, to solid) {
	x0, y0 := p.dot(from)
	x1, y1 := p.dot(to)
	pen.Line(x0, y0, x1, y1)
}

// ring draws a circle of the cone: solid where the outside shows, dotted behind.
func (p projection) ring(front, back chart.Pen, h float64, whole bool) {
	for i := range ringSegments {
		from, to := 2*math.Pi*float64(i)/ringSegments, 2*math.Pi*float64(i+1)/ringSegments
		if whole || p.facing((from+to)/2) {
			p.line(front, onCone(from, h), onCone(to, h))
		} else {
			back.Dot(p.dot(onCone(from, h)))
		}
	}
}

func (v *View) drawCone(s kit.Scene, area chart.Area) {
	title := "The cone of rank 1"
	if s.Setup.N != 2 || s.Setup.P != 1 {
		title = "X's top-left 2×2 block, in the PSD cone"
	}
	picture, legend := s.DrawBox(area, title).CutBottom(1)
	if !hasCone(s) {
		picture.Notice("The cone is drawn for small matrices. Press p and pick the preset cone.", s.Dim)
		return
	}
	s.Mouse.OnWheel(picture, func(by int) { v.camera.azimuth += float64(by) * turnStep })
	var chains []*live.Snapshot
	// The rim lies twice as high as the typical trace of the block.
	job := s.Setup.Jobs[0]
	rim := 2 * 2 * floats.Sum(job.Typical) / float64(job.N)
	for _, c := range s.Started() {
		if live.HasTrail(c.Job) && c.Err == nil {
			chains = append(chains, c)
			if n := len(c.Trail); n > 0 && c.Trail[n-1].XX+c.Trail[n-1].YY > 3*rim {
				rim = number.Step(c.Trail[n-1].XX+c.Trail[n-1].YY, 1)
			}
		}
	}
	view, key := newProjection(v.camera, picture), []kit.Item{}
	heights := make([]float64, len(chains))
	for i, c := range chains {
		heights[i] = drawCloud(s, picture, view, c, rim)
	}
	drawWireframe(s, picture, view)
	for i, c := range chains {
		colour := s.Metric(c.Job.Metric)
		pen := picture.Pen(s.Fade(colour, 0.8))
		view.ring(pen, pen, heights[i], false)
		key = append(key, kit.Item{Spans: kit.Spans(colour.Strong().Text("● "+setting.ShortName(c.Job.Metric)), s.Dim.Text(" mean D "), s.Plain.Text(number.Short(c.Mean, 3)))})
	}
	for _, c := range chains {
		drawTrail(s, picture, view, c, rim)
	}
	for _, c := range chains {
		if n := len(c.Trail); n > 0 {
			x, y := view.dot(solidOf(c.Trail[n-1], rim))
			picture.Pen(s.Metric(c.Job.Metric)).Mark(x, y, headOf(s, c))
		}
	}
	s.DrawItems(legend.Inset(1, 0), 3, append(key, kit.Item{Rank: 1, Spans: kit.Spans(s.Dim.Text("dots: past draws   rings: mean height   tip: X = 0"))})...)
}

// headOf tells the chains apart by letter where there is no colour.
func headOf(s kit.Scene, c *live.Snapshot) rune {
	if s.Paper == 0 {
		return rune(setting.ShortName(c.Job.Metric)[0])
	}
	return '●'
}

func drawWireframe(s kit.Scene, area chart.Area, view projection) {
	meridians, rings := 12, 4
	if view.scale > 70 {
		meridians, rings = 16, 5
	}
	front := area.Pen(s.Fade(s.Label, 0.45))
	back := front
	back.Color = s.Fade(s.Label, 0.3)
	for _, facing := range []bool{false, true} {
		for i := range meridians {
			angle := 2 * math.Pi * float64(i) / float64(meridians)
			switch {
			case view.facing(angle) != facing:
			case facing:
				view.line(front, solid{}, onCone(angle, 1))
			default:
				for h := 1.0; h > 0; h -= 3 / max(view.scale, 3) {
					back.Dot(view.dot(onCone(angle, h)))
				}
			}
		}
	}
	for i := 1; i < rings; i++ {
		view.ring(front, back, float64(i)/float64(rings), false)
	}
	front.Color = s.Fade(s.Label, 0.85)
	view.ring(front, back, 1, true)
	// The outline is where the surface turns away.
	if turn := -view.sinE / (slimness * view.cosE); math.Abs(turn) < 1 {
		for _, angle := range []float64{math.Asin(turn), math.Pi - math.Asin(turn)} {
			view.line(front, solid{}, onCone(angle-view.azimuth, 1))
		}
	}
}

// drawCloud scatters some past draws, and returns the mean height of all that were kept.
func drawCloud(s kit.Scene, area chart.Area, view projection, c *live.Snapshot, rim float64) (height float64) {
	kept := c.Sample()[0].Factors
	// A power of two picks the same draws from frame to frame.
	every := int64(1)
	for float64(int64(kept.Rows())/every) > max(view.scale*view.scale/24, 1) {
		every *= 2
	}
	pen := area.Pen(s.Fade(s.Metric(c.Job.Metric), 0.6))
	for i := range kept.Rows() {
		at := solidOf(live.CornerOf(kept.Row(i), c.Job.P), rim)
		height += at.h
		if kept.Draw(i)/kept.Every&(every-1) == 0 {
			pen.Dot(view.dot(at))
		}
	}
	return height / float64(kept.Rows())
}

func drawTrail(s kit.Scene, area chart.Area, view projection, c *live.Snapshot, rim float64) {
	colour := s.Metric(c.Job.Metric)
	pen := area.Pen(colour)
	trail := c.Trail[len(c.Trail)-int(min(float64(len(c.Trail)), max(12, trailSpan*min(c.Job.UnstableDt, 1e300)/c.Dt))):]
	for i := 1; i < len(trail); i++ {
		pen.Color = s.Fade(colour, 0.3+0.7*float64(i)/float64(len(trail)))
		view.line(pen, solidOf(trail[i-1], rim), solidOf(trail[i], rim))
	}
}
