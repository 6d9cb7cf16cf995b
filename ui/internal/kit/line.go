package kit

import (
	"slices"

	"conewalk/internal/chart"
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

// DrawHints clears a row, and writes the hints that fit.
func (s Scene) DrawHints(row chart.Area, hints ...Hint) {
	row.Fill(' ', s.Plain)
	items := make([]Item, len(hints))
	for i, h := range hints {
		items[i] = Item{Rank: h.rank, Spans: Spans(s.Key.Text(h.key), s.Dim.Text(" "+h.does))}
	}
	s.DrawItems(row, 2, items...)
}

// DrawTable aligns cells in columns.
func DrawTable(area chart.Area, rows [][]chart.Span) {
	x := 0
	for column := range rows[0] {
		width := 0
		for y, row := range rows {
			width = max(width, area.Write(x, y, row[column]).W)
		}
		x += width + 2
	}
}
