package ui

import (
	"math"
	"strings"
	"testing"
	"time"

	"github.com/muesli/termenv"
	"gonum.org/v1/gonum/spatial/r2"

	"conewalk/energy"
	"conewalk/internal/input/setting"
	"conewalk/internal/live"
	"conewalk/internal/report/chart"
	"conewalk/ui/internal/kit"
)

func openCone(t *testing.T, metrics string) driver {
	t.Helper()
	d := open(t, setting.Values{setting.PresetName: "cone", setting.Metric: metrics, setting.Dt: "0.005"})
	d.resize(120, 36)
	d.press("4")
	return d
}

// inkOf returns the middles of the cells that hold Braille or a walker in the colour
// with that letter, in units of a cell's width and with Y up.
func inkOf(frame string, letter rune) (cells []r2.Vec) {
	for y, row := range strings.Split(frame, "\n") {
		colours := []rune(colourMap(row))
		for x, r := range []rune(styledRun.ReplaceAllString(row, "$3")) {
			if colours[x] == letter && (r > 0x2800 && r <= 0x28ff || r == '●') {
				cells = append(cells, r2.Vec{X: float64(x), Y: -2 * float64(y)})
			}
		}
	}
	return cells
}

func factorOf(c *live.Snapshot) r2.Vec { return r2.Vec{X: c.Rows[0][0], Y: c.Rows[1][0]} }

func TestTheStagesTellTheChainsNextStep(t *testing.T) {
	t.Parallel()
	d := openCone(t, "e,bw")
	d.press(".")
	for range 2 { // after the last stage comes a new step
		before := d.Chains
		for _, stage := range []struct {
			title string
			arrow rune
		}{
			{"1/6 The tangent plane", 'W'}, {"2/6 The drift", 'G'}, {"3/6 The kick", 'F'}, {"4/6 The landing", 'W'}, {"5/6 The curvature term", 'K'}, {"6/6 The retraction", 'E'},
			{"1/4 The factor", 'W'}, {"2/4 The drift", 'G'}, {"3/4 The kick", 'F'}, {"4/4 The landing", 'W'},
		} {
			d.press("z")
			d.reconcile(time.Minute)
			if d.expect(stage.title); len(inkOf(d.View(), stage.arrow)) < 4 {
				t.Errorf("%s has no arrow in its colour:\n%s", stage.title, d.screen())
			}
			if !strings.HasPrefix(stage.title, "1") {
				d.expect("magnified ×")
			}
		}
		for i, c := range d.Chains {
			if c.Steps != before[i].Steps+1 || c.Step.From != factorOf(before[i]) || c.Step.To != factorOf(c) {
				t.Errorf("%s went from %v to %v, and the stages told %+v", c.Job.Metric, factorOf(before[i]), factorOf(c), c.Step)
			}
		}
	}
}

func TestTheKickIsDrawnInItsDirection(t *testing.T) {
	t.Parallel()
	d := openCone(t, "bw")
	d.press("z", "z", "z")
	for range 5 {
		d.press(".")
		d.reconcile(time.Minute)
		ink, kick := inkOf(d.View(), 'F'), r2.Unit(d.chain(energy.BuresWasserstein).Step.Kick)
		var along, across chart.Extent
		for _, cell := range ink {
			along.Add(r2.Dot(cell, kick))
			across.Add(r2.Cross(cell, kick))
		}
		if long, wide := along.Linear(), across.Linear(); len(ink) == 0 || long.Max-long.Min < 3*(wide.Max-wide.Min) {
			t.Errorf("the kick %v is drawn as\n%s", kick, d.screen())
		}
	}
}

func TestTheGeodesicIsStraightInTheMapAndSagsOnTheCone(t *testing.T) {
	t.Parallel()
	for metric, letter := range map[string]rune{"e": 'E', "bw": 'B'} {
		d := openCone(t, metric)
		d.resize(140, 26)
		d.Expand("geodesic")
		d.press("r")
		rows := [2]map[float64]bool{{}, {}}
		for _, cell := range inkOf(d.View(), letter) {
			rows[int(cell.X)/70][cell.Y] = true
		}
		if len(rows[0]) < 4 || len(rows[1]) != 1 {
			t.Errorf("it crosses %d rows of the cone and %d of the map:\n%s", len(rows[0]), len(rows[1]), d.screen())
		}
	}
}

func TestTheWalkRoundTheSectionObeysItsSwitches(t *testing.T) {
	t.Parallel()
	d := openCone(t, "e")
	d.Expand("section")
	// reach is how far the walk is drawn from the circle's centre, in radii.
	reach := func(keys ...string) (furthest float64) {
		d.press(keys...)
		d.run(500)
		var centre r2.Vec
		var across chart.Extent
		for y, row := range strings.Split(d.screen(), "\n") {
			if before, _, found := strings.Cut(row, "the cone"); found {
				centre = r2.Vec{X: float64(len([]rune(before))) + 3.5, Y: -2 * float64(y)}
			}
		}
		for _, cell := range inkOf(d.View(), 'L') {
			if cell.X < 80 {
				across.Add(r2.Norm(r2.Sub(cell, centre)))
			}
		}
		circle := across.Linear()
		for _, cell := range inkOf(d.View(), 'E') {
			if cell.X < 80 {
				furthest = math.Max(furthest, 2*r2.Norm(r2.Sub(cell, centre))/(circle.Min+circle.Max))
			}
		}
		return furthest
	}
	withTerm, without, retracted := reach("r"), reach("c"), reach("x")
	if without < 1.35 || withTerm > 1.3 || math.Abs(retracted-1) > 0.15 {
		t.Errorf("it reaches %.2f with the term, %.2f without, and %.2f with the retraction", withTerm, without, retracted)
	}
}

func TestWalkersShowWithoutColour(t *testing.T) {
	t.Parallel()
	d := openCone(t, "e,bw")
	d.Theme, d.canvas = kit.NewTheme(termenv.Ascii, true), chart.NewCanvas(termenv.Ascii)
	d.run(300)
	for _, letter := range []string{"E", "B"} {
		if count := strings.Count(d.View(), ";7m"+letter+"\x1b"); count != 2 {
			t.Errorf("%s is in reverse video %d times, and should be on its cone and its map:\n%s", letter, count, d.screen())
		}
	}
}
