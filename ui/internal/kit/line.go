package kit

import (
	"slices"
	"strings"

	"conewalk/internal/report/chart"
)

// Item is a part of a line. When the line is too long, the higher ranks give way.
type Item struct {
	Rank  int
	Spans []chart.Span
	Wheel func(by int)
	Click func()
}

// Spans lists spans.
func Spans(s ...chart.Span) []chart.Span { return s }

// Note is a remark in the dim style.
func (t Theme) Note(rank int, text string) Item {
	return Item{Rank: rank, Spans: Spans(t.Dim.Text(text))}
}

// Figure is a labelled value.
func (t Theme) Figure(rank int, label, value string) Item {
	return Item{Rank: rank, Spans: Spans(t.Dim.Text(label+" "), t.Strong.Text(value))}
}

// DrawItems writes the items that fit in a row, with a gap between them.
func (s Scene) DrawItems(row chart.Area, gap int, items ...Item) {
	items = slices.DeleteFunc(items, func(it Item) bool { return chart.Width(it.Spans...) == 0 })
	for len(items) > 1 {
		width, weakest := -gap, 0
		for i, it := range items {
			width += gap + chart.Width(it.Spans...)
			if it.Rank >= items[weakest].Rank {
				weakest = i
			}
		}
		if width <= row.W {
			break
		}
		items = slices.Delete(items, weakest, weakest+1)
	}
	x := 0
	for _, it := range items {
		written := row.Write(x, 0, it.Spans...)
		x += written.W + gap
		if it.Click != nil {
			s.Mouse.OnClick(written, it.Click)
		}
		if it.Wheel != nil {
			s.Mouse.OnWheel(written, it.Wheel)
		}
	}
}

// Hint is a key and what it does.
type Hint struct {
	rank      int
	key, does string
}

// Key returns a hint. Its rank is that of an Item.
func Key(rank int, key, does string) Hint { return Hint{rank, key, does} }

func (t Theme) hint(h Hint) []chart.Span { return Spans(t.Key.Text(h.key), t.Dim.Text(" "+h.does)) }

// Offer is a hint inside a view, which a slide leaves out.
func (s Scene) Offer(rank int, key, does string) Item {
	if s.OnSlide {
		return Item{}
	}
	return Item{Rank: rank, Spans: s.hint(Key(rank, key, does))}
}

// Shadows reports whether the hint names the other's key, alone or with others as in "k/K".
func (h Hint) Shadows(other Hint) bool { return slices.Contains(strings.Split(h.key, "/"), other.key) }

// DrawHints clears a row, and writes the hints that fit.
func (s Scene) DrawHints(row chart.Area, hints ...Hint) {
	row.Fill(' ', s.Plain)
	items := make([]Item, len(hints))
	for i, h := range hints {
		items[i] = Item{Rank: h.rank, Spans: s.hint(h)}
	}
	s.DrawItems(row, 2, items...)
}

// DrawTable aligns cells in columns, and a row of one cell, unless it is the last, spans them all. While
// the table is too wide, the spare columns give way in turn.
func DrawTable(area chart.Area, rows [][]chart.Span, spare ...int) {
	const gap = 2
	widths, total := make([]int, len(rows[len(rows)-1])), -gap
	for column := range widths {
		for _, row := range rows {
			if len(row) == len(widths) {
				widths[column] = max(widths[column], chart.Width(row[column])+gap)
			}
		}
		total += widths[column]
	}
	for _, column := range spare {
		if total > area.W {
			total, widths[column] = total-widths[column], 0
		}
	}
	for y, row := range rows {
		x := 0
		for column, cell := range row {
			if widths[column] > 0 {
				area.Write(x, y, cell)
				x += widths[column]
			}
		}
	}
}

// Mouse holds the parts of the last frame that answer the mouse.
type Mouse struct{ spots []hotspot }

type hotspot struct {
	area  chart.Area
	wheel bool
	act   func(by int)
}

// Forget drops every part, before a frame or under an overlay.
func (m *Mouse) Forget() { m.spots = m.spots[:0] }

// OnClick makes an area answer a click.
func (m *Mouse) OnClick(area chart.Area, click func()) {
	m.spots = append(m.spots, hotspot{area, false, func(int) { click() }})
}

// OnWheel makes an area answer the wheel, with 1 for up and −1 for down.
func (m *Mouse) OnWheel(area chart.Area, wheel func(by int)) {
	m.spots = append(m.spots, hotspot{area, true, wheel})
}

// At returns what the wheel or a click does over a cell, or nil.
func (m *Mouse) At(x, y int, wheel bool) func(by int) {
	for _, spot := range m.spots {
		if spot.wheel == wheel && spot.area.Contains(x, y) {
			return spot.act
		}
	}
	return nil
}
