package matrix

import (
	"cmp"

	"conewalk/internal/report/chart"
	"conewalk/internal/run/average"
	"conewalk/ui/internal/kit"
)

const (
	stripRows, entryRows, sideColumns = 5, 9, 34
	// panelRows hold a heatmap's name, the labels of its columns, and its scale.
	panelRows = 3
	// namedColumns is the room that a name or a scale would like.
	namedColumns = 16
	// A tile of this many columns has its number written in it.
	numberColumns, widestTile = 6, 12
)

// layout places heatmaps of one size in rows of across.
type layout struct {
	chart.Tiling
	across, down int
	// gutter holds the labels, and slot is the width of a heatmap with the gap after it.
	gutter, slot int
}

// beats prefers more entries, then a label for each, and then larger tiles.
func (l layout) beats(other layout) bool {
	size := func(l layout) int { return l.Halves * max(l.Rows, 1) }
	return cmp.Or(l.Count-other.Count, min(l.Rows, 1)-min(other.Rows, 1), size(l)-size(other)) > 0
}

// arrange finds the largest tiles for that many heatmaps in a panel.
func (v *View) arrange(s kit.Scene, sum *summary, panel chart.Area, count, across int) layout {
	inside, longest := panel.Inset(1, 1), 0
	for _, i := range sum.Rows {
		longest = max(longest, chart.Width(chart.Span{Text: sum.label(i)}))
	}
	l := layout{across: across, down: (count + across - 1) / across, gutter: min(longest, max(inside.W/12, 5)) + 1}
	room := (inside.W - l.gutter + 1) / across
	l.Tiling = tiling(len(sum.Rows), room-1, inside.H/l.down-panelRows, s.Paper != 0, v.zoomed)
	width, _ := l.Size()
	l.gutter = min(longest+2, inside.W/4, inside.W+1-across*min(room, max(width+1, namedColumns)))
	l.slot = min((inside.W-l.gutter+1)/across, max(width, namedColumns)+4)
	return l
}

// tiling gives each of n rows a line of its own if there is room. If not it shows
// as many as it can, or when zoomed as many as can have a line.
func tiling(n, width, height int, tints, zoomed bool) chart.Tiling {
	width, height = max(width, 2), max(height, 1)
	t := chart.Tiling{Count: n}
	switch {
	case tints && !zoomed && (n > height || 3*n > 2*width):
		t.Count = min(n, width, 2*height)
		t.Halves = 2 * min(width/t.Count, max(2*height/t.Count, 1))
		if t.Count > height {
			return t
		}
	case zoomed:
		t.Count = min(n, height, max(2*width/3, 1))
	default:
		t.Count = min(n, height, width)
	}
	t.Halves, t.Rows = min(2*width/t.Count, 2*widestTile), height/t.Count
	if t.Halves > 3 || !tints {
		t.Halves &^= 1
	}
	t.Rows = max(min(t.Rows, (t.Halves+2)/4), 1)
	// A tile may be flatter than it is square, and more so to hold its number.
	if widest := 6 * t.Rows; t.Halves >= 2*numberColumns {
		t.Halves = min(t.Halves, max(widest, 2*numberColumns+2))
	} else {
		t.Halves = min(t.Halves, widest+2)
	}
	return t
}

// window is the part of a summary that is drawn.
type window struct {
	rows, columns     []int // of the matrix
	inRows, inColumns []int // the same, as places in the summary
	cursor            entry // a place in the window
}

func (v *View) window(sum *summary, count int) (w window) {
	pick := func(at int, block []int) (indices, places []int, cursor int) {
		first := min(max(placeOf(at, block)-count/2, 0), len(block)-count)
		places = choose(len(block), count, first, v.zoomed)
		for _, place := range places {
			indices = append(indices, block[place])
		}
		return indices, places, placeOf(at, indices)
	}
	w.rows, w.inRows, w.cursor.row = pick(v.cursor.row, sum.Rows)
	w.columns, w.inColumns, w.cursor.column = pick(v.cursor.column, sum.Columns)
	return w
}

// choose returns count of the indices below n: evenly spaced, or if zoomed those from the first on.
func choose(n, count, first int, zoomed bool) []int {
	indices := average.Spaced(n, count)
	for k := 0; zoomed && k < len(indices); k++ {
		indices[k] = first + k
	}
	return indices
}
