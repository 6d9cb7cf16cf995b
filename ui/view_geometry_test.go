package ui

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/charmbracelet/x/ansi"
	"gonum.org/v1/gonum/spatial/r2"

	"conewalk/internal/input/setting"
	"conewalk/internal/live"
	"conewalk/internal/live/surface"
	"conewalk/internal/run/anneal"
	"conewalk/internal/run/judge"
)

func TestGoldenGeometry(t *testing.T) {
	t.Parallel()
	a, s := newAlbum(t, "geometry"), newStage(t, setting.Values{setting.PresetName: "cone"})
	s.press("4")
	a.addSizes("the cone", s)
	s.press("up", "up", "left")
	a.add("turned", s)
	s.press("down", "down", "right")
	s.resize(120, 36)
	for _, name := range []string{"cone", "volume", "law", "distance", "geodesic"} {
		s.Expand(name)
		s.press("r")
		a.add(name, s)
	}
	s.loseColour()
	s.press("esc")
	a.addSizes("without colour", s)

	s = newStage(t, nil)
	s.press("4")
	a.addSizes("a block of a larger matrix", s)
	a.addExpanded(s)

	s = newStage(t, setting.Values{setting.Size: "40", setting.Method: "mala"})
	s.press("4")
	a.add("too large for the cone", s)
}

func TestGoldenStages(t *testing.T) {
	t.Parallel()
	a, s := newAlbum(t, "stages"), newStage(t, setting.Values{setting.PresetName: "cone", setting.Energy: "l"})
	for _, c := range s.fixed {
		c.Job.Dt = 0.02
		step := surface.Split(c.Job.Config, r2.Vec{X: 1.2, Y: 0.5}, r2.Vec{X: 1.05, Y: 0.65})
		c.Step = &step
	}
	s.press("4")
	for stage := range 10 {
		s.frame()
		s.press("z")
		s.reconcile(time.Minute)
		a.add(fmt.Sprint("stage ", stage+1), s)
	}
}

func TestGoldenMap(t *testing.T) {
	t.Parallel()
	a, s := newAlbum(t, "map"), newFitStage(t, setting.Values{setting.PresetName: "cities"}, 30)
	a.addSizes("the cities", s.digested())
	s.press("left", "left", "left", "x")
	a.add("turned and mirrored", s)

	s = newFitStage(t, setting.Values{setting.PresetName: "cities", setting.Rank: "3"}, 30)
	s.press(slices.Repeat([]string{"up"}, 7)...)
	a.add("a solid, tilted", s.digested())

	s = newFitStage(t, setting.Values{setting.PresetName: "cities", setting.Rank: "1"}, 100)
	s.loseColour()
	a.add("a line, without colour", s.digested())

	s = newFitStage(t, setting.Values{setting.PresetName: "cities"}, 500)
	schedule := &anneal.Schedule{Hot: 1e-7, Cold: 1e-3, Attainable: 160}
	for i, c := range s.fixed {
		c.Finding = judge.Finding{Verdict: judge.NoLaw}
		c.Cooling = &live.Cooling{Cooler: live.Cooler{Schedule: schedule}}
		for share := 0.0; share < 0.7; share += 0.01 {
			beta := schedule.Beta(share)
			c.Cooling.Path = append(c.Cooling.Path, live.CoolingPoint{Beta: beta, Energy: 160 + 9.5/beta + 2e6*float64(i)})
		}
	}
	a.add("melted, and cooling", s.digested())
}

func TestTheMapHasOneScale(t *testing.T) {
	t.Parallel()
	corners := [][2]float64{{0, 0}, {0, 30}, {40, 0}, {40, 30}}
	path := matrixFile(t, 4, numbered, func(i, j int) float64 { return math.Hypot(corners[i][0]-corners[j][0], corners[i][1]-corners[j][1]) })
	s := newFitStage(t, setting.Values{setting.Distances: path}, 0).digested()
	s.resize(100, 50)
	var across, down []int
	for y, row := range strings.Split(ansi.Strip(s.frame()), "\n") {
		for x, r := range []rune(row) {
			if r == '●' {
				across, down = append(across, x), append(down, y)
			}
		}
	}
	if len(across) != 4 {
		t.Fatalf("there are %d points", len(across))
	}
	// A cell is twice as high as it is wide.
	if width, height := slices.Max(across)-slices.Min(across), 2*(slices.Max(down)-slices.Min(down)); math.Abs(float64(height)-0.75*float64(width)) > 3 {
		t.Errorf("a rectangle of 4 by 3 is drawn %d by %d", width, height)
	}
}
