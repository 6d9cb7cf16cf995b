package geometry

import (
	"fmt"
	"math"
	"strings"
	"time"

	"gonum.org/v1/gonum/spatial/r2"

	"conewalk/energy"
	"conewalk/internal/live"
	"conewalk/internal/live/surface"
	"conewalk/internal/numeric/number"
	"conewalk/internal/report/chart"
	"conewalk/ui/internal/kit"
)

// role is the part that a term plays in a step. It has one colour in the formula and in the picture.
type role int

const (
	notation role = iota
	start
	drift
	kick
	landing
	curvature
	retraction
)

func (r role) colour(s kit.Scene, c *live.Snapshot) chart.Color {
	return [...]chart.Color{s.Label, s.Ink, s.Good, s.Negative, s.Ink, s.Accent, s.Metric(c.Job.Metric)}[r]
}

type term struct {
	text string
	role role
}

// stage is one picture of a step, and the sentence that goes with it.
type stage struct {
	role        role
	draw        func(closeUp)
	title, says string
}

// script is how a scheme's step is told.
type script struct {
	formula []term
	stages  []stage
}

var scripts = map[energy.Metric]script{
	energy.Embedded: {
		[]term{{"X′ = ", notation}, {"R(", retraction}, {"X", start}, {" − Δt P∇E", drift}, {" + s PG", kick}, {" + c ν", curvature}, {")", retraction}},
		[]stage{
			{start, closeUp.drawTangentPlane, "The tangent plane", "The tangent plane touches the cone at X, and holds every direction in which X can move."},
			{drift, closeUp.drawOnFloor, "The drift", "The projection P keeps the part of −∇E that lies in the plane, which is minus the Riemannian gradient.{whole}"},
			{kick, closeUp.drawOnFloor, "The kick", "The kick is Gaussian noise G, projected by P and scaled by s = √(2Δt/β) = {s}. This kick is {ratio} times as long as the drift."},
			{landing, closeUp.drawSection, "The landing", "In cross-section the cone is a circle, and a step along its tangent lands outside, with a second eigenvalue of {gap}."},
			{curvature, closeUp.drawSection, "The curvature term", "The curvature term moves c = {c} along the inward normal ν. When it is on, it cancels the gap left by an average step."},
			{retraction, closeUp.drawSection, "The retraction", "The retraction R sets what is left of the second eigenvalue, {rest}, to zero, which gives the nearest point X′ of the cone."},
		},
	},
	energy.BuresWasserstein: {
		[]term{{"y′ = ", notation}, {"y", start}, {" − 2Δt ∇E·y", drift}, {" + s G", kick}},
		[]stage{
			{start, closeUp.drawFactor, "The factor", "Scheme BW moves the factor y of X = yyᵀ, in an ordinary plane where y and −y stand for the same matrix."},
			{drift, closeUp.drawInPlane, "The drift", "The drift goes down the gradient of the energy in y, which is 2∇E·y and needs no projection."},
			{kick, closeUp.drawInPlane, "The kick", "The kick is Gaussian noise G in this plane, scaled by s = √(2Δt/β) = {s}. This kick is {ratio} times as long as the drift."},
			{landing, closeUp.drawInPlane, "The landing", "Any y′ gives a matrix y′y′ᵀ on the cone, so nothing is retracted, and at rank 1 the curvature term is zero."},
		},
	},
}

// sentence fills in the numbers of the chain's last step.
func (st stage) sentence(c *live.Snapshot) string {
	step, whole := c.Step, ""
	if step == nil {
		return st.says
	}
	if energy.TraitsOf(c.Job.Energy).Rate > 0 {
		whole = " Here all of −∇E lies in the plane."
	}
	ratio := math.Round(1e3*r2.Norm(step.Kick)/r2.Norm(step.Drift)) / 1e3 // at β = ∞ the kick is only rounding
	short := func(x float64) string { return number.Short(x, 2) }
	return strings.NewReplacer(
		"{whole}", whole, "{s}", short(surface.Noise(c.Job.Config)), "{ratio}", short(ratio),
		"{gap}", short(step.Gap(0)), "{c}", short(step.Curvature), "{rest}", short(step.Gap(step.Curvature)),
	).Replace(st.says)
}

// stageTime is how long the picture takes to zoom, and an arrow to grow.
const stageTime = 700 * time.Millisecond

// player tells the last step of each chain in focus, a stage at a time.
type player struct {
	cursor int           // counts through the stages of one chain after another
	left   time.Duration // of the present stage's animation
}

// current returns the job and the stage at the cursor, or false past the last.
func (p *player) current(s kit.Scene) (job, stage int, ok bool) {
	stage = p.cursor
	for _, job = range inFocus(s) {
		count := len(scripts[s.Setup.Jobs[job].Metric].stages)
		if stage < count {
			return job, stage, true
		}
		stage -= count
	}
	return job, 0, false
}

// next shows the next stage. After the last one, or with no step to tell, it takes a new step.
func (p *player) next(s kit.Scene) {
	p.cursor, p.left = p.cursor+1, stageTime
	job, _, ok := p.current(s)
	if s.Chart != anatomy || !ok {
		p.cursor = 0
	}
	if c := s.Chains[job]; p.cursor == 0 || !s.Paused || c == nil || c.Step == nil {
		s.Shell.Step()
	}
	s.Shell.Expand(anatomy)
}

func (p *player) follow(s kit.Scene, elapsed time.Duration) {
	if _, _, ok := p.current(s); !ok || !s.Paused {
		*p = player{}
	}
	if p.left > 0 {
		p.left -= elapsed
		s.Shell.Redraw()
	}
}

func (v *View) drawStep(s kit.Scene, area chart.Area) {
	job, index, _ := v.player.current(s)
	s.DrawChain(area, job, func(s kit.Scene, area chart.Area, c *live.Snapshot) {
		if len(c.Trail) == 0 {
			return
		}
		if c.Step == nil {
			index = 0
		}
		picture, words := besideWords(area)
		script := scripts[c.Job.Metric]
		// A cosine starts and ends the motion gently.
		progress := (1 + math.Cos(math.Pi*max(v.player.left, 0).Seconds()/stageTime.Seconds())) / 2
		script.stages[index].draw(closeUp{s, c, picture, v.camera, script.stages[index].role, progress})
		script.tell(s, words, c, index)
	})
}

// besideWords splits a panel into a picture, and a column for the words about it.
func besideWords(area chart.Area) (picture, words chart.Area) {
	const narrowest, widest = 34, 52
	picture, words = area.CutLeft(area.W - min(max(area.W*3/10, narrowest), widest))
	return picture.Inset(1, 0), words.Inset(1, min(area.H/16, 1))
}

// tell writes the formula with the stage's term lit, the list of stages if there is room, and the sentence.
func (sc script) tell(s kit.Scene, area chart.Area, c *live.Snapshot, index int) {
	const roomForList = 17
	now, x := sc.stages[index], 0
	for _, t := range sc.formula {
		style := s.Dim
		if t.role <= now.role {
			style = t.role.colour(s, c).Strong()
		}
		style.Reverse = t.role == now.role || now.role == landing && t.role > notation && t.role < landing
		x += area.Write(x, 0, style.Text(t.text)).W
	}
	y := 2
	for i, st := range sc.stages {
		switch title := st.role.colour(s, c).Strong(); {
		case i == index:
			area.Write(0, y, title.Text(fmt.Sprintf("%d/%d %s", i+1, len(sc.stages), st.title)))
		case area.H >= roomForList:
			area.Write(0, y, s.Dim.Text(fmt.Sprintf("%d   %s", i+1, st.title)))
		default:
			continue
		}
		y++
	}
	_, below := area.CutTop(y + min(area.H/roomForList, 1))
	below.Paragraph(now.sentence(c), s.Plain)
}
