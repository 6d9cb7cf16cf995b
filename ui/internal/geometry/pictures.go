package geometry

import (
	"math"
	"slices"
	"time"

	"gonum.org/v1/gonum/spatial/r2"

	"conewalk/energy"
	"conewalk/internal/input/lesson"
	"conewalk/internal/input/setting"
	"conewalk/internal/live"
	"conewalk/internal/live/surface"
	"conewalk/internal/report/chart"
	"conewalk/sampler"
	"conewalk/ui/internal/kit"
)

// onCone reports whether the manifold is the cone itself.
func onCone(s kit.Scene) bool { return s.Setup.N == 2 && s.Setup.P == 1 && hasCone(s) }

// takesSchemeSteps reports whether the chains move on the cone by Scheme E or BW.
func takesSchemeSteps(s kit.Scene) bool { return onCone(s) && s.Setup.Method.Traits().Geometric }

func runs(metric energy.Metric) func(kit.Scene) bool {
	return func(s kit.Scene) bool { return takesSchemeSteps(s) && slices.Contains(s.Setup.Metrics, metric) }
}

// pictures lists the charts that teach the geometry, which only the cone can show.
func (v *View) pictures() []kit.Chart {
	ofScheme := func(metric energy.Metric, draw kit.ChainDrawing) kit.Drawing {
		return func(s kit.Scene, area chart.Area) { s.DrawChain(area, slices.Index(s.Setup.Metrics, metric), draw) }
	}
	pictures := []kit.Chart{
		{Name: "volume", Draw: v.perMetric(drawTiles, nil), Offered: onCone},
		{Name: "law", Draw: v.perMetric(drawTiles, drawLaw), Offered: onCone},
		{Name: "distance", Draw: v.perMetric(drawCircles, nil), Offered: onCone},
		{Name: "geodesic", Draw: v.perMetric(drawGeodesic, nil), Offered: onCone},
		{Name: anatomy, Draw: v.drawStep, Offered: takesSchemeSteps},
		{Name: crossSection, Draw: ofScheme(energy.Embedded, v.section.draw), Offered: runs(energy.Embedded)},
		{Name: orbits, Draw: ofScheme(energy.BuresWasserstein, v.orbit.draw), Offered: runs(energy.BuresWasserstein)},
	}
	for i, picture := range pictures {
		pictures[i].Draw = func(s kit.Scene, area chart.Area) {
			if picture.Offered(s) {
				picture.Draw(s, v.belowMenu(s, area))
			} else {
				area.Notice(needsCone, s.Dim)
			}
		}
	}
	return pictures
}

const needsCone = "This is drawn for the Langevin schemes on 2×2 matrices of rank 1. Press p and pick the preset cone."

// belowMenu lists the pictures in the first row, if that can be spared, and returns the rest.
func (v *View) belowMenu(s kit.Scene, area chart.Area) chart.Area {
	const roomForMenu = 20
	if area.H < roomForMenu || !onCone(s) || s.OnSlide {
		return area
	}
	items := []kit.Item{{Rank: 1, Spans: kit.Spans(s.Key.Text("e"), s.Dim.Text(" next: "))}}
	for _, picture := range append([]kit.Chart{{Name: "cone"}}, v.pictures()...) {
		if picture.Offered == nil || picture.Offered(s) {
			style := chart.Style{Fg: s.Label, Reverse: picture.Name == s.Chart}
			items = append(items, kit.Item{Spans: kit.Spans(style.Text(" " + picture.Name + " ")), Click: func() { s.Shell.Expand(picture.Name) }})
		}
	}
	row, rest := area.CutTop(1)
	s.DrawItems(row.Inset(1, 0), 0, items...)
	return rest
}

func (v *View) followPictures(s kit.Scene, elapsed time.Duration) {
	if !takesSchemeSteps(s) {
		return
	}
	v.player.follow(s, elapsed)
	for _, c := range s.Started() {
		switch {
		case c.Job.N != 2 || c.Job.P != 1: // a snapshot of the last problem
		case s.Chart == crossSection && c.Job.Metric == energy.Embedded:
			v.section.follow(c)
		case s.Chart == orbits && c.Job.Metric == energy.BuresWasserstein:
			v.orbit.follow(s, c)
		}
	}
}

// pressPicture reports whether the key was one of a picture's.
func (v *View) pressPicture(s kit.Scene, key string) bool {
	switch {
	case key == "z" && !takesSchemeSteps(s):
		s.Shell.Say(needsCone)
	case key == "z":
		v.player.next(s)
	case key == "Z" && s.Chart == anatomy:
		v.player = player{cursor: max(v.player.cursor-1, 0)}
	case key == "x" && s.Chart == crossSection:
		v.section.walk.Retract, v.section.walk.Path = !v.section.walk.Retract, nil
	case key == "c" && (s.Chart == crossSection || s.Chart == orbits): // a switch has no third position
		next := sampler.CurvatureOn
		if s.Setup.Curvature == next {
			next = sampler.CurvatureOff
		}
		s.Shell.Change(setting.Values{setting.Curvature: string(next)})
	case key == "R": // which the shell also takes, to restart the chains
		v.orbit = orbit{}
		return false
	default:
		return false
	}
	return true
}

// Restart returns the pictures to their beginnings.
func (v *View) Restart() { v.player, v.section, v.orbit = player{}, section{}, orbit{} }

// Figures returns what the picture that is shown says about a chain, for a lesson's claims.
func (v *View) Figures(s kit.Scene, c *live.Snapshot) *lesson.Figures {
	flat, ok := surface.MapOf(c.Job.Metric)
	if !ok || !onCone(s) {
		return nil
	}
	rim := rimOf(s)
	_, _, short, long := paths(flat, rim)
	figures := &lesson.Figures{
		TipVolume: flat.Volume(lowShare*rim) / flat.Volume(rim), RimDistance: flat.Radius(rim), Shortcut: short / long,
		SectionRadius: math.NaN(), OrbitKS: math.NaN(),
	}
	if s.Chart == crossSection && c.Job.Metric == energy.Embedded {
		figures.SectionRadius = r2.Norm(v.section.walk.Place())
	}
	if s.Chart == orbits && c.Job.Metric == energy.BuresWasserstein && v.orbit.cloud != nil {
		figures.OrbitKS = v.orbit.cloud.KS(c.Job.Beta)
	}
	return figures
}
