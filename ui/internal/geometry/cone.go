package geometry

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"conewalk/energy"
	"conewalk/internal/input/setting"
	"conewalk/internal/live"
	"conewalk/internal/numeric/number"
	"conewalk/internal/report/chart"
	"conewalk/internal/run/plan"
	"conewalk/ui/internal/cone"
	"conewalk/ui/internal/kit"
)

// trailSpan is the diffusion time of a trail, as a share of the unstable step.
const trailSpan = 0.16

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
	s.Mouse.OnWheel(picture, v.camera.Spin)
	var chains []*live.Snapshot
	rim := 2 * typicalHeight(s.Setup.Jobs[0])
	for _, c := range s.Started() {
		if live.HasTrail(c.Job) && c.Err == nil {
			chains = append(chains, c)
			if n := len(c.Trail); n > 0 && c.Trail[n-1].XX+c.Trail[n-1].YY > 3*rim {
				rim = number.Step(c.Trail[n-1].XX+c.Trail[n-1].YY, 1)
			}
		}
	}
	view, key := v.camera.On(picture), []kit.Item{}
	heights := make([]float64, len(chains))
	for i, c := range chains {
		heights[i] = drawCloud(s, picture, view, c, rim)
	}
	view.DrawWireframe(s, picture)
	for i, c := range chains {
		colour := s.Metric(c.Job.Metric)
		pen := picture.Pen(s.Fade(colour, 0.8))
		view.Ring(pen, heights[i])
		key = append(key, kit.Item{Spans: kit.Spans(colour.Strong().Text("● "+setting.ShortName(c.Job.Metric)), s.Dim.Text(" mean D "), s.Plain.Text(number.Short(c.Mean, 3)))})
	}
	for _, c := range chains {
		drawTrail(s, picture, view, c, rim)
	}
	for _, c := range chains {
		if n := len(c.Trail); n > 0 {
			x, y := view.Dot(c.Trail[n-1], rim)
			picture.Pen(s.Metric(c.Job.Metric)).Mark(x, y, headOf(s, c))
		}
	}
	s.DrawItems(legend.Inset(1, 0), 3, append(key, kit.Item{Rank: 1, Spans: kit.Spans(s.Dim.Text("dots: past draws   rings: mean height   tip: X = 0"))})...)
}

// typicalHeight is the usual trace of the block. With data that is its own, and
// some noise, since the other rows may be of quite another size.
func typicalHeight(job plan.Job) float64 {
	share := 2 / float64(job.N)
	if data := energy.TraitsOf(job.Energy).Data; data != nil && job.N > 1 {
		noise := share * math.Sqrt(float64(job.P)*float64(job.Dimension())/job.Beta)
		if height := max(data.At(0, 0), 0) + max(data.At(1, 1), 0) + noise; height > 0 {
			return height
		}
	}
	return share * floats.Sum(job.Typical)
}

// headOf tells the chains apart by letter where there is no colour.
func headOf(s kit.Scene, c *live.Snapshot) rune {
	if s.Paper == 0 {
		return rune(setting.ShortName(c.Job.Metric)[0])
	}
	return '●'
}

// drawCloud scatters some past draws, and returns the mean height of all that were kept.
func drawCloud(s kit.Scene, area chart.Area, view cone.Projection, c *live.Snapshot, rim float64) (height float64) {
	kept := c.Sample()[0].Factors
	// A power of two picks the same draws from frame to frame.
	every := int64(1)
	for float64(int64(kept.Rows())/every) > max(view.Radius()*view.Radius()/24, 1) {
		every *= 2
	}
	pen := area.Pen(s.Fade(s.Metric(c.Job.Metric), 0.6))
	for i := range kept.Rows() {
		at := live.CornerOf(kept.Row(i), c.Job.P)
		height += (at.XX + at.YY) / rim
		if kept.Draw(i)/kept.Every&(every-1) == 0 {
			pen.Dot(view.Dot(at, rim))
		}
	}
	return height / float64(kept.Rows())
}

func drawTrail(s kit.Scene, area chart.Area, view cone.Projection, c *live.Snapshot, rim float64) {
	colour := s.Metric(c.Job.Metric)
	pen := area.Pen(colour)
	trail := c.Trail[len(c.Trail)-int(min(float64(len(c.Trail)), max(12, trailSpan*min(c.Job.UnstableDt, 1e300)/c.Dt))):]
	for i := 1; i < len(trail); i++ {
		pen.Color = s.Fade(colour, 0.3+0.7*float64(i)/float64(len(trail)))
		x0, y0 := view.Dot(trail[i-1], rim)
		x1, y1 := view.Dot(trail[i], rim)
		pen.Line(x0, y0, x1, y1)
	}
}
