package geometry

import (
	"fmt"
	"math"
	"time"

	"conewalk/internal/live"
	"conewalk/internal/report/chart"
	"conewalk/ui/internal/kit"
)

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
	below.Paragraph(now.says(c), s.Plain)
}
