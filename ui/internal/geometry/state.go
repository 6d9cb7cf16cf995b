package geometry

import (
	"fmt"
	"math"
	"math/bits"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/spatial/r3"

	"conewalk/energy"
	"conewalk/internal/input/setting"
	"conewalk/internal/live"
	"conewalk/internal/live/surface"
	"conewalk/internal/numeric/number"
	"conewalk/internal/report/chart"
	"conewalk/internal/run/average"
	"conewalk/internal/run/plan"
	"conewalk/ui/internal/kit"
	"conewalk/ui/internal/sketch"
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
	if hasMap(s) { // as lessons of format 1 expect
		v.points.draw(s, area)
		return
	}
	title := "The cone of the 2×2 PSD matrices of rank 1"
	if !onCone(s) {
		title = "X's top-left 2×2 block, in the PSD cone"
	}
	picture, legend := s.DrawBox(v.belowMenu(s, area), title).CutBottom(1)
	if !hasCone(s) {
		picture.Notice("The cone is drawn for small matrices without data. Press p and pick the preset cone.", s.Dim)
		return
	}
	s.Mouse.OnWheel(picture, v.camera.Spin)
	view, key := sketch.NewAtlas(picture, v.camera, rimOf(s)), []kit.Item{}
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

func drawPast(s kit.Scene, view sketch.Atlas, chains []*live.Snapshot) {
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

const (
	maxRows       = 64 // of X that a heatmap looks at
	figureColumns = 9  // for an eigenvalue and its name, less its index
	keyColumns    = 11 // of the ramp from the most negative entry to the most positive
	numberedRows  = 4  // in a tile that has room for its entry
)

// drawMatrix shows X as a heatmap, with its spectrum.
func drawMatrix(s kit.Scene, area chart.Area, c *live.Snapshot) {
	if area = area.Inset(1, 0); c.Job.Metric == energy.Flat {
		area.Notice("The flat baseline is not on the manifold.", s.Dim)
		return
	}
	if len(c.Rows) == 0 {
		why, below := area.CutTop(min(area.H/2, 3))
		if !c.Job.HasFactor() {
			why.Paragraph("Not drawn: "+plan.ErrNoFactor.Error()+".", s.Dim)
		}
		drawSpectrum(s, below, c)
		return
	}
	rows := average.Spaced(len(c.Rows), maxRows)
	order, hues := len(rows), chart.Hues{Negative: s.Negative, Positive: s.Metric(c.Job.Metric)}
	x := mat.NewDense(order, order, nil)
	x.Apply(func(i, j int, _ float64) float64 { return floats.Dot(c.Rows[rows[i]], c.Rows[rows[j]]) }, x)
	scale := average.LinearScale(x)
	if energy.TraitsOf(c.Job.Energy).Data != nil { // whose entries may span decades, and hold still
		scale = average.ScaleFor(x)
	}
	caption, body := area.CutTop(min(area.H/6, 1))
	room, spectrum := body.CutLeft(min(body.W*3/5, 2*body.H))
	tiles := chart.Tiling{Count: min(order, room.W, 2*room.H), Halves: 2}
	if s.Paper == 0 || order <= min(room.H, room.W/2) { // glyphs cannot share a cell
		tiles.Count = max(min(tiles.Count, room.H), 1)
		tiles.Rows = max(min(room.H, room.W*2/3)/tiles.Count, 1)
		tiles.Halves = 2 * min(room.W/tiles.Count, 2*tiles.Rows+1)
	}
	square := room.Centre(tiles.Size())
	s.Tiles(square, tiles, hues, func(i, j int) float64 {
		return scale.Shade(x.At(i*order/tiles.Count, j*order/tiles.Count))
	})
	for k := 0; k < order*order && tiles.Rows >= numberedRows; k++ {
		tiles.Tile(square, k/order, k%order).WriteCentred(tiles.Rows/2, s.Ink.Strong().Text(" "+number.Short(x.At(k/order, k%order), 2)+" "))
	}
	name := "X"
	if tiles.Count < c.Job.N {
		name = "X, downsampled"
	}
	if scale.Floor > 0 {
		name += ", log scale"
	}
	written := caption.Write(0, 0, s.Plain.Text(name), s.Dim.Text("  ±"+number.Short(scale.Top, 2)+" "))
	s.Ramp(caption.Sub(written.W, 0, keyColumns, 1), hues, -1)
	drawSpectrum(s, spectrum.Sub(1, square.Y-room.Y, spectrum.W, max(square.H, 1)), c)
}

func drawSpectrum(s kit.Scene, area chart.Area, c *live.Snapshot) {
	if len(c.Eigenvalues) == 0 {
		return
	}
	top := 1.6 * s.Setup.Jobs[0].Typical[0]
	if c.Eigenvalues[0] > top {
		top = number.Step(c.Eigenvalues[0], 1)
	}
	indices := kit.ShownEigenvalues(len(c.Eigenvalues), area.H)
	spacing := min(area.H/max(len(indices), 1), 2)
	for k, i := range indices {
		label, bar := area.Row(k * spacing).CutLeft(len(fmt.Sprint(c.Job.P)) + figureColumns)
		label.Write(0, 0, s.Dim.Text(fmt.Sprintf("λ%d ", i+1)), s.Plain.Text(number.Short(c.Eigenvalues[i], 3)))
		bar.Meter(c.Eigenvalues[i]/top, s.Fade(s.Metric(c.Job.Metric), 0.8))
	}
}

func cooled(s kit.Scene) []*live.Snapshot {
	return slices.DeleteFunc(s.Started(), func(c *live.Snapshot) bool { return c.Cooling == nil || c.Job.Metric == energy.Flat })
}

func hasCooling(s kit.Scene) bool { return len(cooled(s)) > 0 }

// drawCooling plots the energy above the lowest against β. A chain in the lowest
// basin follows N/2β down, and one that froze in another levels off above it.
func drawCooling(s kit.Scene, area chart.Area) {
	inside, chains := s.DrawBox(area, "Cooling"), cooled(s)
	schedule := chains[0].Cooling.Schedule
	heat := func(beta float64) float64 { return float64(chains[0].Job.Dimension()) / (2 * beta) }
	var excess chart.Extent
	var key []kit.Item
	excess.Add(heat(schedule.Hot), heat(schedule.Cold)/2)
	for _, c := range chains {
		key = append(key, s.Series(1, c.Job.Metric))
		for _, d := range c.Cooling.Path {
			excess.Add(max(d.Energy-schedule.Attainable, heat(schedule.Cold)/2))
		}
	}
	inside, legend := inside.CutBottom(1)
	s.DrawItems(legend.Inset(1, 0), 2, append(key, s.Legend(0, s.Label, "⠂⠂", "N/2β"), s.Note(2, "(thermal energy)"))...)
	frame := chart.Frame{X: chart.Axis{Min: schedule.Hot, Max: schedule.Cold, Log: true}, Y: excess.Log(), XName: "β"}
	plot := s.Captioned(inside, frame, "excess energy", s.Figure(1, "lowest", number.Short(chains[0].Cooling.Rounded(schedule.Attainable), 4)))
	plot.Dotted(s.Label, heat)
	for _, c := range chains {
		path := c.Cooling.Path
		point := func(i int) (float64, float64) {
			return path[i].Beta, max(path[i].Energy-schedule.Attainable, frame.Y.Min)
		}
		plot.Dashed().With(s.LineStyle(c.Job.Metric)).Line(s.Metric(c.Job.Metric), len(path), point)
		if len(path) > 0 {
			x, y := point(len(path) - 1)
			plot.Mark(s.Metric(c.Job.Metric), x, y, headOf(s, c))
		}
	}
}
