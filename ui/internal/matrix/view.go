// Package matrix is the view of X beside the user's matrix: its mean, its spread,
// what it leaves unexplained, and the eigenvalues that its rank keeps.
package matrix

import (
	"math"
	"slices"
	"strconv"
	"time"

	"conewalk/energy"
	"conewalk/internal/input/setting"
	"conewalk/internal/live"
	"conewalk/internal/numeric/number"
	"conewalk/internal/report/chart"
	"conewalk/internal/run/judge"
	"conewalk/internal/run/plan"
	"conewalk/ui/internal/kit"
)

// View remembers the cursor, and works out its pictures in the background.
type View struct {
	cursor entry
	zoomed bool
	// drawn has the rows and columns of the last frame, along which the cursor moves.
	drawn window

	summary  kit.Async[request, summary]
	spectrum kit.Async[problem, spectrum]
}

// entry is a place in the matrix, from 0.
type entry struct{ row, column int }

// New starts with the cursor off the diagonal.
func New() *View {
	v := &View{cursor: entry{1, 0}}
	v.summary.Rest = 150 * time.Millisecond
	return v
}

// Info describes the view.
func (v *View) Info() kit.Info {
	return kit.Info{
		Name:   "Matrix",
		Serves: func(s setting.Setup) bool { return slices.ContainsFunc(s.Jobs, plan.Job.HasFactor) },
		Hints:  []kit.Hint{kit.Key(2, "←↑↓→", "entry"), kit.Key(2, "[/]", "rank")},
		Charts: []kit.Chart{
			{Name: "mean", Draw: v.drawAlone(meanLayer)},
			{Name: "sd", Draw: v.drawAlone(sdLayer)},
			{Name: "residual", Draw: v.drawAlone(residualLayer)},
			{Name: "data", Draw: v.drawAlone(dataLayer)},
			{Name: "eigenvalues", Draw: v.drawSpectrum},
		},
	}
}

// Suits reports whether a problem should open on this view.
func (v *View) Suits(s setting.Setup) bool {
	return s.HasMatrix() && !energy.TraitsOf(s.Energy).RowsArePoints()
}

// Busy reports whether a picture is being worked out.
func (v *View) Busy() bool { return v.summary.Busy() || v.spectrum.Busy() }

// Follow keeps the pictures up to date while they can be seen.
func (v *View) Follow(s kit.Scene, shown bool, _ time.Duration) {
	if !shown {
		return
	}
	traits, wanted := energy.TraitsOf(s.Setup.Energy), problemOf(s)
	if traits.Data == nil {
		s.Shell.WatchSteps()
	} else {
		v.spectrum.Follow(s, wanted, wanted.spectrum)
	}
	v.cursor = entry{min(v.cursor.row, wanted.n-1), min(v.cursor.column, wanted.n-1)}
	if c := s.FeaturedChain(); c != nil && c.Job.HasFactor() {
		r := newRequest(c, v.cursor, v.zoomed)
		v.summary.Follow(s, r, r.summarize)
	}
}

// Press moves the cursor and changes the rank.
func (v *View) Press(s kit.Scene, key string) bool {
	switch key {
	case "left", "right", "up", "down":
		v.move(s, arrows[key])
	case "z":
		v.move(s, entry{})
		v.zoomed = !v.zoomed
	case "u":
		v.nextHole(s)
	case "[":
		setRank(s, s.Setup.P-1)
	case "]":
		setRank(s, s.Setup.P+1)
	default:
		return false
	}
	v.summary.Hurry()
	return true
}

func setRank(s kit.Scene, p int) {
	if p >= 1 && p <= s.Setup.N {
		s.Shell.Change(setting.Values{setting.Rank: strconv.Itoa(p)})
	}
}

var arrows = map[string]entry{"left": {0, -1}, "right": {0, 1}, "up": {-1, 0}, "down": {1, 0}}

func (v *View) move(s kit.Scene, by entry) {
	step := func(at, by int, drawn []int) int {
		if v.zoomed || len(drawn) == 0 || len(drawn) == s.Setup.N {
			return min(max(at+by, 0), s.Setup.N-1)
		}
		return drawn[min(max(placeOf(at, drawn)+by, 0), len(drawn)-1)]
	}
	v.cursor = entry{step(v.cursor.row, by.row, v.drawn.rows), step(v.cursor.column, by.column, v.drawn.columns)}
}

// placeOf returns the place of the last index that is at most the given one, or 0.
func placeOf(index int, indices []int) int {
	after, _ := slices.BinarySearch(indices, index+1)
	return max(after-1, 0)
}

func (v *View) nextHole(s kit.Scene) {
	data, n := energy.TraitsOf(s.Setup.Energy).Data, s.Setup.N
	for k := 1; data != nil && k <= n*n; k++ {
		at := (v.cursor.row*n + v.cursor.column + k) % (n * n)
		if e := (entry{at / n, at % n}); e.column < e.row && math.IsNaN(data.At(e.row, e.column)) {
			v.cursor, v.zoomed = e, v.zoomed || len(v.drawn.rows) < n
			return
		}
	}
	s.Shell.Say("There is no unknown entry to go to.")
}

// current returns the summary of the featured chain. Without one it says why, in the area.
func (v *View) current(s kit.Scene, area chart.Area) (*live.Snapshot, *summary) {
	i, c, latest := s.Featured(), s.FeaturedChain(), v.summary.Latest()
	var why string
	switch job := s.Setup.Jobs[i]; {
	case job.Metric == energy.Flat:
		why = "The flat baseline is not on the manifold. Add a metric that is, with :metric e,bw."
	case !job.HasFactor():
		why = "At n = " + number.Exact(float64(job.N)) + " only the eigenvalues are sampled, because " +
			plan.ErrNoFactor.Error() + ". To see X, lower n, for example with :n 100."
	case c == nil || latest == nil || latest.problem != problemOf(s):
		why = "starting…"
	case c.Verdict != judge.Diverged:
		return c, latest
	}
	s.DrawChain(area, i, func(s kit.Scene, inside chart.Area, _ *live.Snapshot) { inside.Notice(why, s.Dim) })
	return nil, nil
}

// Draw puts the entry and the eigenvalues beside the heatmaps or under them,
// whichever leaves those larger.
func (v *View) Draw(s kit.Scene, area chart.Area) {
	c, sum := v.current(s, area)
	if c == nil {
		return
	}
	layers := sum.layers()
	above, _ := area.CutBottom(min(max(area.H/4, stripRows), 10))
	left, side := area.CutLeft(area.W - min(max(area.W/5, sideColumns), 44))
	wide, square := v.arrange(s, sum, above, len(layers), len(layers)), v.arrange(s, sum, left, len(layers), 2)
	switch {
	case area.H < 3*stripRows: // under a lesson
		v.drawInRow(s, area, c, sum, layers)
	case square.beats(wide):
		readout, eigenvalues := side.CutTop(min(entryRows, side.H/2))
		v.drawEntry(s, readout, sum, v.drawHeatmaps(s, left, c, sum, layers, 2))
		v.drawSpectrum(s, eigenvalues)
	default:
		_, height := wide.Size()
		above, strip := area.CutTop(max(height+panelRows+2, area.H-14))
		readout, eigenvalues := strip.CutLeft(max(strip.W*2/5, sideColumns))
		v.drawEntry(s, readout, sum, v.drawHeatmaps(s, above, c, sum, layers, len(layers)))
		v.drawSpectrum(s, eigenvalues)
	}
}

// drawAlone gives one layer all the room, or the first if the energy has no such layer.
func (v *View) drawAlone(kind layerKind) kit.Drawing {
	return func(s kit.Scene, area chart.Area) {
		if c, sum := v.current(s, area); c != nil {
			layers := sum.layers()
			i := max(slices.IndexFunc(layers, func(l layer) bool { return l.kind == kind }), 0)
			v.drawInRow(s, area, c, sum, layers[i:i+1])
		}
	}
}
