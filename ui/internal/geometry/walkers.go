package geometry

import (
	"fmt"
	"math"
	"math/bits"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/spatial/r3"

	"conewalk/internal/input/setting"
	"conewalk/internal/live"
	"conewalk/internal/live/surface"
	"conewalk/internal/numeric/number"
	"conewalk/internal/report/chart"
	"conewalk/ui/internal/cone"
	"conewalk/ui/internal/kit"
)

const (
	// trailSpan is the diffusion time of a trail, as a share of the unstable step.
	trailSpan = 0.16
	// trailSegments is few enough that a trail is a line, and not a blot.
	trailSegments = 12
	// headroom is the least height of the rim over a typical one. Few draws lie above it.
	headroom = 2.5
)

// drawCone puts all the chains on one cone.
func (v *View) drawCone(s kit.Scene, area chart.Area) {
	title := "The cone of the 2×2 PSD matrices of rank 1"
	if !onCone(s) {
		title = "X's top-left 2×2 block, in the PSD cone"
	}
	picture, legend := s.DrawBox(area, title).CutBottom(1)
	if !hasCone(s) {
		picture.Notice("The cone is drawn for small matrices without data. Press p and pick the preset cone.", s.Dim)
		return
	}
	s.Mouse.OnWheel(picture, v.camera.Spin)
	view, key := cone.New(picture, v.camera, rimOf(s)), []kit.Item{}
	chains, note := slices.DeleteFunc(s.Started(), func(c *live.Snapshot) bool { return len(c.Trail) == 0 || c.Err != nil }), "the tip is X = 0"
	if s.Paper != 0 { // without tints past draws would hide the walkers
		note += "; faint dots are past draws"
		drawPast(s, view, chains)
	}
	view.DrawBare(s)
	for _, c := range chains {
		colour, trail := s.Metric(c.Job.Metric), trailOf(c)
		pen := picture.Pen(colour)
		for i := 1; i < len(trail); i++ {
			view.Cone.Path(pen, view.Project(trail[i-1]), view.Project(trail[i]))
		}
		defer view.Cone.Mark(view.Project(trail[len(trail)-1]), headOf(s, c), headStyle(s, c)) // over every trail
		name := kit.Spans(headStyle(s, c).Text(string(headOf(s, c))), colour.Strong().Text(" "+setting.ShortName(c.Job.Metric)))
		key = append(key, kit.Item{Spans: name}, kit.Item{Rank: 1, Spans: kit.Spans(s.Plain.Text(blockOf(c)))})
	}
	s.DrawItems(legend.Inset(1, 0), 2, append(key, s.Note(2, note))...)
}

func drawPast(s kit.Scene, view cone.Atlas, chains []*live.Snapshot) {
	const dotsPerDraw = 30
	for _, c := range chains {
		kept, pen := c.Sample()[0].Factors, view.Cone.Pen(s.Fade(s.Metric(c.Job.Metric), 0.5))
		// A power of two picks the same draws from frame to frame.
		every := int64(1) << bits.Len(uint(float64(kept.Rows())*dotsPerDraw/max(view.Room(), 1))/2)
		for i := range kept.Rows() {
			if at := live.CornerOf(kept.Row(i), c.Job.P); kept.Draw(i)/kept.Every%every == 0 {
				view.Cone.Dot(pen, view.Project(surface.Embed(at.XX, at.XY, at.YY)))
			}
		}
	}
}

// blockOf spells the matrix that is drawn, row by row and at a steady width.
func blockOf(c *live.Snapshot) string {
	at := c.Trail[len(c.Trail)-1]
	format := "[%.2f % .2f; % .2f %.2f]"
	if typical := c.Job.Typical[0]; typical < 0.3 || typical > 100 {
		format = "[%.1e % .1e; % .1e %.1e]"
	}
	return fmt.Sprintf(format, at.XX, at.XY, at.XY, at.YY)
}

// rimOf returns the λ at which the cone ends. It holds still unless a chain is far above it.
func rimOf(s kit.Scene) float64 {
	job := s.Setup.Jobs[0]
	rim := 4 * floats.Sum(job.Typical) / float64(job.N) // twice the usual trace of the block
	if onCone(s) {                                      // a power of two keeps the captions' numbers simple
		rim = math.Exp2(math.Ceil(math.Log2(headroom * job.Typical[0])))
	}
	if onCone(s) && job.Start != nil {
		rim = max(rim, job.Start[0])
	}
	for _, c := range s.Started() {
		if n := len(c.Trail); n > 0 && c.Err == nil && c.Trail[n-1].XX+c.Trail[n-1].YY > 2*rim {
			rim = number.Step(c.Trail[n-1].XX+c.Trail[n-1].YY, 1)
		}
	}
	return rim
}

// headOf tells the chains apart by letter where there is no colour.
func headOf(s kit.Scene, c *live.Snapshot) rune {
	if s.Paper == 0 {
		return rune(setting.ShortName(c.Job.Metric)[0])
	}
	return '●'
}

// headStyle makes a letter stand out from the dots around it.
func headStyle(s kit.Scene, c *live.Snapshot) chart.Style {
	return chart.Style{Fg: s.Metric(c.Job.Metric), Bold: true, Reverse: s.Paper == 0}
}

// trailOf returns some of a chain's last states, the same ones from frame to frame, and its present one.
func trailOf(c *live.Snapshot) (trail []r3.Vec) {
	length := int(min(float64(len(c.Trail)), max(trailSegments, trailSpan*min(c.Job.UnstableDt, 1e300)/c.Dt)))
	every := max(length/trailSegments, 1)
	for age := length - 1; age >= 0; age-- {
		if at := c.Trail[len(c.Trail)-1-age]; age == 0 || (c.Steps-int64(age))%int64(every) == 0 {
			trail = append(trail, surface.Embed(at.XX, at.XY, at.YY))
		}
	}
	return trail
}

// pointAt returns where a chain on the cone was, that many steps ago.
func pointAt(c *live.Snapshot, age int) surface.Point {
	at := c.Trail[len(c.Trail)-1-age]
	return surface.Nearest(surface.Embed(at.XX, at.XY, at.YY))
}
