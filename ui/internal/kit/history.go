package kit

import (
	"cmp"
	"math"
	"slices"
	"sort"

	"conewalk/internal/live"
	"conewalk/internal/report/chart"
)

// shownGrowth is how far back a running chart looks, as a factor in draws, so
// that its first few do not set its scale for good.
const shownGrowth = 1e3

// RecentHistory returns the checkpoints that a running chart shows.
func RecentHistory(c *live.Snapshot) []live.Checkpoint {
	first, _ := slices.BinarySearchFunc(c.History, float64(c.Draws)/shownGrowth, func(m live.Checkpoint, least float64) int {
		return cmp.Compare(m.Draws, least)
	})
	return c.History[first:]
}

// DrawsAxis covers the checkpoints, with some room to grow.
func DrawsAxis(history []live.Checkpoint) chart.Axis {
	var draws chart.Extent
	for _, m := range history {
		draws.Add(m.Draws, 1.2*m.Draws)
	}
	return Counted(draws.Log())
}

// Between joins points, in order of x, by straight lines on log-log axes.
func Between[T any](points []T, xy func(T) (x, y float64)) func(float64) float64 {
	return func(x float64) float64 {
		i := sort.Search(len(points), func(i int) bool { at, _ := xy(points[i]); return at >= x })
		if i == 0 || i == len(points) {
			return math.NaN()
		}
		x0, y0 := xy(points[i-1])
		x1, y1 := xy(points[i])
		return y0 * math.Pow(y1/y0, math.Log(x/x0)/math.Log(x1/x0))
	}
}
