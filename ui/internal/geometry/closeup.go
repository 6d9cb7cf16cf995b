package geometry

import (
	"math"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"conewalk/internal/live"
	"conewalk/internal/live/surface"
	"conewalk/internal/numeric/number"
	"conewalk/internal/report/chart"
	"conewalk/ui/internal/kit"
	"conewalk/ui/internal/sketch"
)

// closeUp draws one stage of a chain's last step.
type closeUp struct {
	kit.Scene
	chain    *live.Snapshot
	area     chart.Area
	camera   sketch.Camera
	role     role
	progress float64 // of the stage's animation, from 0 to 1
}

// factor returns y before the step, or now if none has been taken.
func (u closeUp) factor() r2.Vec {
	if u.chain.Step != nil {
		return u.chain.Step.From
	}
	return pointAt(u.chain, 0).Factor()
}

// arrow draws a term's arrow once its stage has come, and grows it during that stage.
// Later it keeps its label only if that is no longer than it, and so hides no other.
func (u closeUp) arrow(sheet sketch.Sheet, r role, from, to, side r2.Vec, label string) {
	colour := r.colour(u.Scene, u.chain)
	name := colour.Strong().Text(label)
	switch {
	case r == u.role:
		sheet.Arrow(colour, from, sketch.Between(from, to, u.progress))
	case r < u.role:
		sheet.ThinArrow(colour, from, to)
	}
	if r == u.role || r < u.role && sheet.Scale*r2.Norm(r2.Sub(to, from)) >= float64(chart.DotsAcross*chart.Width(name)) {
		sheet.Label(sketch.Between(from, to, 0.5), side, name)
	}
}

func (u closeUp) point(sheet sketch.Sheet, at, side r2.Vec, name string) {
	sheet.Mark(at, '●', u.Ink.Strong())
	sheet.Label(at, side, u.Ink.Strong().Text(name))
}

// zoom fits a sheet to the points, moving there from the last stage's, and says how
// much larger it is than the whole.
func (u closeUp) zoom(whole float64, before, now []r2.Vec) sketch.Sheet {
	caption, area := u.area.CutTop(1)
	from, sheet := sketch.Fit(area, 2, 1, before...), sketch.Fit(area, 2, 1, now...)
	// Widths mix, not scales, so that what both pictures hold stays in sight.
	sheet.Centre, sheet.Scale = sketch.Between(from.Centre, sheet.Centre, u.progress), 1/((1-u.progress)/from.Scale+u.progress/sheet.Scale)
	caption.Write(0, 0, u.Dim.Text("magnified "), u.Strong.Text("×"+number.Short(sheet.Scale/whole, 2)))
	return sheet
}

// wholeCone turns the cone so that X is on its right flank, where the tangent plane shows best.
func (u closeUp) wholeCone() sketch.Atlas {
	const flank = 0.22 * math.Pi
	at, camera := surface.OfFactor(u.factor()), u.camera
	camera.Azimuth += 2*at.Theta - math.Pi + flank
	return sketch.NewAtlas(u.area.Inset(0, u.area.H/12), camera, max(rimOf(u.Scene), 1.5*at.Lambda))
}

func (u closeUp) drawTangentPlane() {
	view, at := u.wholeCone(), surface.OfFactor(u.factor())
	view.DrawBare(u.Scene)
	around, outward, _ := at.Frame()
	size, colour := 0.3*view.Rim, u.Metric(u.chain.Job.Metric)
	onPlane := func(x, y float64) r2.Vec {
		return view.Project(r3.Add(at.Space(), r3.Add(r3.Scale(size*x, around), r3.Scale(size*y, outward))))
	}
	low := -min(at.Lambda/size, 1) // the plane touches the cone all the way to the tip
	view.Cone.Path(view.Cone.Pen(colour), onPlane(-1, low), onPlane(1, low), onPlane(1, 1.2), onPlane(-1, 1.2), onPlane(-1, low))
	view.Cone.ThinArrow(u.Ink, onPlane(0, 0), onPlane(0, 0.9))
	view.Cone.ThinArrow(u.Ink, onPlane(0, 0), onPlane(-0.75, 0))
	view.Cone.Label(onPlane(-1, low), sketch.Right, colour.Strong().Text("tangent plane"))
	u.point(view.Cone.Sheet, onPlane(0, 0), sketch.Left, "X")
}

// onFloor sees the tangent plane as a floor: away from the tip is to the right, around
// the cone is to the back, and the inward normal is up.
func onFloor(v r2.Vec, height float64) r2.Vec { return r2.Vec{X: v.Y + 0.45*v.X, Y: 0.55*v.X + height} }

// floor returns the corners of a patch of the plane that holds the points with room to spare.
func floor(points ...r2.Vec) (corners []r2.Vec) {
	var low, high r2.Vec
	for _, p := range points {
		low, high = r2.Vec{X: min(low.X, p.X), Y: min(low.Y, p.Y)}, r2.Vec{X: max(high.X, p.X), Y: max(high.Y, p.Y)}
	}
	middle, half := sketch.Between(low, high, 0.5), 0.65*max(high.X-low.X, high.Y-low.Y)
	for _, corner := range []r2.Vec{{X: -1, Y: -1}, {X: 1, Y: -1}, {X: 1, Y: 1}, {X: -1, Y: 1}, {X: -1, Y: -1}} {
		corners = append(corners, onFloor(r2.Add(middle, r2.Scale(half, corner)), 0))
	}
	return corners
}

func (u closeUp) drawOnFloor() {
	step, colour := u.chain.Step, u.Metric(u.chain.Job.Metric)
	moved, shadow, downhill := r2.Add(step.Drift, step.Kick), onFloor(step.Drift, 0), onFloor(step.Drift, step.Dropped)
	patch := floor(step.Drift, r2.Vec{Y: step.Dropped / 4}, r2.Vec{Y: -step.Dropped / 4})
	before := append([]r2.Vec{downhill}, patch...)
	now := before
	if u.role == kick {
		patch = floor(step.Drift, moved)
		now = patch
	}
	sheet := u.zoom(u.wholeCone().Cone.Scale, before, now)
	sheet.Path(sheet.Pen(u.Fade(colour, 0.8)), patch...)
	sheet.Label(patch[2], r2.Vec{X: 1, Y: 1}, colour.Ink().Text("tangent plane"))
	sheet.Label(patch[1], sketch.Left, u.Dim.Text("← to the tip"))
	if u.role == drift && step.Dropped != 0 {
		sheet.Dotted(sheet.Pen(u.Label), downhill, shadow)
		sheet.ThinArrow(u.Ink, r2.Vec{}, downhill)
		sheet.Label(downhill, r2.Vec{X: downhill.X}, u.Plain.Text("−Δt ∇E"))
	}
	u.drawMoves(sheet, r2.Vec{}, shadow, onFloor(moved, 0), "X")
}

// drawMoves draws the drift and then the kick, with their labels outside the angle that they make.
func (u closeUp) drawMoves(sheet sketch.Sheet, from, drifted, kicked r2.Vec, name string) {
	first, second := r2.Sub(drifted, from), r2.Sub(kicked, drifted)
	outside := math.Copysign(1, r2.Cross(first, second))
	if u.role == drift { // on the side away from the gradient
		outside, kicked = math.Copysign(1, first.X*u.chain.Step.Dropped), drifted
	}
	beside := func(v r2.Vec) r2.Vec { return r2.Vec{X: outside * v.Y, Y: -outside * v.X} }
	u.arrow(sheet, drift, from, drifted, beside(first), "drift")
	u.arrow(sheet, kick, drifted, kicked, beside(second), "kick")
	u.point(sheet, from, r2.Sub(from, kicked), name)
}

// drawSection shows the gap off the cone. It is of second order in the step, so heights are stretched.
func (u closeUp) drawSection() {
	section, ok := u.chain.Step.Section()
	if !ok {
		u.area.Notice("This step passed below the tip, where the cone has no cross-section. Press . for another.", u.Dim)
		return
	}
	// The frame widens from this step to the usual one, whose gap the curvature term cancels.
	reach := max(math.Abs(section.Landing.X), 1e-6*section.Radius)
	widened := map[role]float64{curvature: u.progress, retraction: 1}[u.role]
	reach += widened * max(surface.Noise(u.chain.Job.Config)-reach, 0)
	height := max(widened*math.Abs(section.Lifted.Y), section.Retracted.Y, min(reach*reach/(2*section.Radius), section.Radius))
	stretch := max(number.Floor(1.3*reach/height*float64(chart.DotsDown*u.area.H)/float64(chart.DotsAcross*u.area.W)), 1)
	mirror := math.Copysign(1, section.Landing.X) // so that the step always goes to the right
	place := func(v r2.Vec) r2.Vec { return r2.Vec{X: mirror * v.X, Y: stretch * v.Y} }
	frame := []r2.Vec{{X: -0.5 * reach, Y: min(widened*stretch*section.Lifted.Y, 0)}, {X: 1.4 * reach, Y: 1.1 * stretch * height}}
	sheet := u.zoom(u.wholeCone().Cone.Scale, frame, frame)
	if stretch > 1 {
		u.area.WriteRight(0, u.Dim.Text("heights stretched "), u.Strong.Text("×"+number.Short(stretch, 2)))
	}
	u.drawWholeSection(math.Abs(section.Landing.X) / section.Radius)
	span := min(4*reach/section.Radius, math.Pi)
	onCircle := func(angle float64) r2.Vec {
		return place(r2.Scale(section.Radius, r2.Vec{X: math.Sin(angle), Y: 2 * math.Pow(math.Sin(angle/2), 2)}))
	}
	sheet.Dotted(sheet.Pen(u.Metric(u.chain.Job.Metric)), r2.Vec{X: -4 * reach}, r2.Vec{X: 4 * reach})
	sheet.Path(sheet.Pen(u.Label), surface.Curve(120, func(t float64) r2.Vec { return onCircle(span * (2*t - 1)) })...)
	landed, lifted, next := place(section.Landing), place(section.Lifted), place(section.Retracted)
	u.arrow(sheet, landing, r2.Vec{}, landed, sketch.Below, "tangent step")
	if u.role == landing {
		sheet.Label(onCircle(mirror*min(0.8*reach/section.Radius, math.Pi/2)), sketch.Left, u.Dim.Text("the cone"))
		sheet.Dotted(sheet.Pen(u.Ink), landed, next)
		sheet.Label(sketch.Between(landed, next, 0.5), sketch.Right, u.Ink.Strong().Text("gap"))
	}
	var aside r2.Vec
	if u.role == retraction { // which may run back along the same line
		aside.X = 6 / sheet.Scale
	}
	u.arrow(sheet, curvature, r2.Add(landed, aside), r2.Add(lifted, aside), sketch.Right, "c ν")
	u.arrow(sheet, retraction, lifted, next, sketch.Left, "retraction")
	u.point(sheet, r2.Vec{}, r2.Vec{X: -1, Y: -1}, "X")
	if u.role == retraction {
		u.point(sheet, next, r2.Vec{X: -1, Y: math.Copysign(1, next.Y-lifted.Y)}, "X′")
	}
}

// drawWholeSection puts the circle and its tangent in a corner, at their true shape.
func (u closeUp) drawWholeSection(step float64) {
	rows, bottom := u.area.H*3/10+1, r2.Vec{Y: -1}
	sheet := sketch.Fit(u.area.Sub(0, 1+u.area.H/24, 2*rows+2, rows), 0, 0, sketch.Circle(r2.Vec{}, 1)...)
	sheet.Dotted(sheet.Pen(u.Metric(u.chain.Job.Metric)), r2.Vec{X: -2, Y: -1}, r2.Vec{X: 2, Y: -1})
	sheet.Path(sheet.Pen(u.Label), sketch.Circle(r2.Vec{}, 1)...)
	sheet.Path(sheet.Pen(u.Ink), bottom, r2.Vec{X: step, Y: -1})
	sheet.Mark(bottom, '●', u.Ink.Strong())
}

// wholePlane shows every factor whose matrix lies below the cone's rim.
func (u closeUp) wholePlane() (sheet sketch.Sheet, rim []r2.Vec) {
	rim = sketch.Circle(r2.Vec{}, max(math.Sqrt(rimOf(u.Scene)), r2.Norm(u.factor())))
	return sketch.Fit(u.area, 1, 0, rim...), rim
}

func (u closeUp) drawFactor() {
	sheet, rim := u.wholePlane()
	y := u.factor()
	sheet.Dotted(sheet.Pen(u.Label), r2.Scale(-1, y), r2.Vec{})
	sheet.Path(sheet.Pen(u.Metric(u.chain.Job.Metric)), rim...)
	u.arrow(sheet, start, r2.Vec{}, y, y, "")
	u.point(sheet, y, y, "y")
	sheet.Mark(r2.Scale(-1, y), '○', u.Dim)
	sheet.Label(r2.Scale(-1, y), r2.Scale(-1, y), u.Dim.Text("−y"))
	sheet.Mark(r2.Vec{}, '0', u.Dim)
}

func (u closeUp) drawInPlane() {
	step := u.chain.Step
	whole, rim := u.wholePlane()
	drifted := r2.Add(step.From, step.Drift)
	around := func(to r2.Vec) []r2.Vec {
		return append(sketch.Circle(sketch.Between(step.From, to, 0.5), 0.55*r2.Norm(r2.Sub(to, step.From))), drifted)
	}
	frames := map[role][2][]r2.Vec{drift: {rim, around(drifted)}, kick: {around(drifted), around(step.To)}, landing: {around(step.To), around(step.To)}}[u.role]
	sheet := u.zoom(whole.Scale, frames[0], frames[1])
	if u.role == landing {
		sheet.Dotted(sheet.Pen(u.Ink), step.From, step.To)
		defer u.point(sheet, step.To, r2.Sub(step.To, step.From), "y′")
	}
	u.drawMoves(sheet, step.From, drifted, step.To, "y")
}
