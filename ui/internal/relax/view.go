// Package relax is the view of the way to equilibrium: a cloud of chains that
// flows into its law, and a race of single chains from a far start.
package relax

import (
	"context"
	"sync/atomic"
	"time"

	"conewalk/internal/live/cloud"
	"conewalk/internal/report/chart"
	"conewalk/internal/run/study"
	"conewalk/model"
	"conewalk/ui/internal/cone"
	"conewalk/ui/internal/kit"
	"conewalk/ui/internal/sketch"
)

const racePreset = "relaxation"

// View moves only while it is shown.
type View struct {
	// Race computes the lanes, and Release returns what moves a new cloud.
	Race    func(context.Context, model.Config) ([]study.Lane, error)
	Release func(replay uint64) Mover

	race    race
	clouds  clouds
	camera  sketch.Camera
	replays uint64
}

// Mover is [cloud.Set.Advance].
type Mover func(context.Context, cloud.Order) cloud.Frame

// New returns a view that starts when it is first shown.
func New() *View {
	return &View{
		Race:    study.GentleRace,
		Release: func(replay uint64) Mover { return (&cloud.Set{Release: replay}).Advance },
		race:    race{result: new(atomic.Pointer[raceResult]), cancel: func() {}},
		camera:  cone.NewCamera(),
	}
}

// Info describes the view.
func (v *View) Info() kit.Info {
	return kit.Info{
		Name: "Relax", Presets: []string{racePreset}, Pace: 1000,
		Hints:  []kit.Hint{kit.Key(0, "R", "release again"), kit.Key(3, ".", "step")},
		Charts: []kit.Chart{{Name: "race", Draw: v.race.draw}, {Name: "cloud", Draw: v.drawClouds}, {Name: "distance", Draw: v.clouds.drawDistance}},
	}
}

// Follow moves the clouds and plays the race.
func (v *View) Follow(s kit.Scene, shown bool, elapsed time.Duration) {
	v.followRace(s, shown, elapsed)
	v.followClouds(s, shown, elapsed)
}

// Press starts again with new noise, or takes a step.
func (v *View) Press(s kit.Scene, key string) bool {
	switch key {
	case "R":
		v.Restart()
		v.replays++
		s.Shell.SetPaused(false)
	case ".":
		v.race.play(raceDuration / 100)
		v.Step(1)
		s.Shell.SetPaused(true)
	default:
		return false
	}
	return true
}

// Restart drops the clouds and the race, which start again when the view is next shown.
func (v *View) Restart() {
	v.race.subject = nil
	v.clouds.drop()
}

// showsRace reports whether the race was asked for, by expanding it or by its preset.
func showsRace(s kit.Scene) bool {
	return s.Chart == "race" || s.Chart == "" && s.Setup.Title() == racePreset
}

// Draw shows the clouds and, if there is room, the charts against time.
func (v *View) Draw(s kit.Scene, area chart.Area) {
	if area.H >= 18 {
		var below chart.Area
		area, below = area.CutBottom(max(area.H/3, 9))
		if showsRace(s) {
			v.race.draw(s, below.Column(1, 2))
			below = below.Column(0, 2)
		}
		v.clouds.drawDistance(s, below)
	}
	v.drawClouds(s, area)
}
