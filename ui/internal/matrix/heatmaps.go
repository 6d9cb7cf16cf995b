package matrix

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/charmbracelet/x/ansi"

	"conewalk/internal/live"
	"conewalk/internal/numeric/number"
	"conewalk/internal/report/chart"
	"conewalk/internal/run/average"
	"conewalk/internal/run/judge"
	"conewalk/ui/internal/kit"
)

// heatmaps is what the layers of one frame share.
type heatmaps struct {
	kit.Scene
	layout
	window
	sum  *summary
	hues chart.Hues
}

// drawHeatmaps returns the place in the summary that the cursor marks.
func (v *View) drawHeatmaps(s kit.Scene, panel chart.Area, c *live.Snapshot, sum *summary, layers []layer, across int) entry {
	h := heatmaps{Scene: s, layout: v.arrange(s, sum, panel, len(layers), across), sum: sum, hues: huesOf(s)}
	h.window = v.window(sum, h.Count)
	v.drawn = h.window

	width, height := h.Size()
	inside := s.DrawPanel(panel, s.Featured())
	pitch := min(height+panelRows+1, inside.H/h.down)
	inside = inside.Centre(h.gutter+(across-1)*h.slot+min(max(width, namedColumns), h.slot-1), (h.down-1)*pitch+height+panelRows)
	for k, l := range layers {
		labels, slots := inside.Sub(0, k/across*pitch, inside.W, height+panelRows).CutLeft(h.gutter)
		slot := slots.Sub(k%across*h.slot, 0, h.slot-1, slots.H)
		if k%across == 0 {
			h.drawRowLabels(labels.Sub(0, 2, labels.W-1, height))
		}
		slot.Write(0, 0, s.Strong.Text(l.Name))
		h.drawColumnLabels(slot.Row(1))
		tiles := slot.Sub(0, 2, width, height)
		h.drawLayer(tiles, l)
		h.drawScale(slot.Sub(0, 2+height, min(max(width, namedColumns), h.slot-3, 40), 1), l.Scale)
		for r := 0; r < h.Count && h.Rows > 0; r++ {
			for c := range h.Count {
				s.Mouse.OnClick(h.Tile(tiles, r, c), func() { v.cursor = entry{h.rows[r], h.columns[c]} })
			}
		}
	}
	h.drawFooter(panel.Row(panel.H-1).Inset(2, 0), c, layers[0].Scale, v.zoomed)
	return entry{h.inRows[h.cursor.row], h.inColumns[h.cursor.column]}
}

func huesOf(s kit.Scene) chart.Hues {
	return chart.Hues{Negative: s.Negative, Positive: s.Metric(s.Setup.Jobs[s.Featured()].Metric)}
}

func (h heatmaps) drawRowLabels(area chart.Area) {
	line := func(r int) int { return max(r*h.Rows+(h.Rows-1)/2, r/2) }
	for r, i := range h.rows {
		switch {
		case r == h.cursor.row:
			area.WriteRight(line(r), h.Key.Text(h.sum.label(i)))
		case h.Rows > 0 || r%4 == 0 && line(r) != line(h.cursor.row):
			area.WriteRight(line(r), h.Dim.Text(h.sum.label(i)))
		}
	}
}

// drawColumnLabels names only the cursor's column if the tiles are narrow.
func (h heatmaps) drawColumnLabels(row chart.Area) {
	width, _ := h.Size()
	each := h.Halves / 2
	if h.Halves%2 == 0 && (each >= 4 || h.sum.traits.Labels == nil && each > len(h.sum.label(h.sum.n-1))) {
		for c, j := range h.columns {
			style := h.Dim
			if c == h.cursor.column {
				style = h.Key
			}
			row.Sub(c*each, 0, each-1, 1).WriteRight(0, style.Text(ansi.Truncate(h.sum.label(j), each-1, "")))
		}
		return
	}
	x, label := h.Tile(row, 0, h.cursor.column).X-row.X+(each-1)/2, h.Key.Text(h.sum.label(h.columns[h.cursor.column]))
	row.Set(x, 0, '▾', h.Key)
	if before, _ := row.CutLeft(x); x+1+chart.Width(label) > width && x > width/2 {
		before.WriteRight(0, label)
	} else {
		row.Write(x+1, 0, label)
	}
}

func (h heatmaps) drawLayer(area chart.Area, l layer) {
	if l.kind != dataLayer && math.IsNaN(l.Values.At(0, 0)) {
		area.Notice("no draws yet", h.Dim)
		return
	}
	value := func(r, c int) float64 { return l.Values.At(h.inRows[r], h.inColumns[c]) }
	h.Tiles(area, h.Tiling, h.hues, func(r, c int) float64 { return l.Scale.Shade(value(r, c)) })
	numbered := h.Halves >= 2*numberColumns
	for r := range h.Count {
		for c := range h.Count {
			hole, marked := h.sum.Unknown(h.inRows[r], h.inColumns[c]), h.cursor == entry{r, c}
			if !marked && !numbered && (!hole || h.Rows == 0) {
				continue
			}
			v, tile := value(r, c), h.Tile(area, r, c)
			line, style := tile.Row((tile.H-1)/2), h.Ink.Ink()
			if math.Abs(l.Scale.Shade(v)) > 0.7 && h.Paper != 0 {
				style.Fg = h.Paper
			}
			switch {
			case numbered:
				style.Bold = hole
				h.drawNumber(line, v, l.Scale, style, hole, marked)
			case marked:
				line.Set((line.W-1)/2, 0, '◆', chart.Style{Fg: h.Accent, Bg: h.Paper, Bold: true})
			case l.kind == dataLayer:
				line.Set((line.W-1)/2, 0, '?', h.Key)
			case l.kind != residualLayer:
				line.Set((line.W-1)/2, 0, '∘', style)
			}
		}
	}
}

// drawNumber marks a hole that has been filled in with a question mark.
func (h heatmaps) drawNumber(line chart.Area, v float64, scale average.Scale, style chart.Style, hole, marked bool) {
	text := ""
	if decimals := max(1-int(math.Floor(math.Log10(scale.Top/4))), 0); scale.Floor == 0 && decimals < line.W && scale.Top < 1e9 {
		text = strconv.FormatFloat(v, 'f', decimals, 64)
		if strings.Trim(text, "-0.") == "" {
			text = "0"
		}
	}
	if text == "" || len(text) >= line.W {
		text = brief(v, line.W-1)
	}
	switch {
	case math.IsNaN(v):
		text, style = "?  ", h.Key
	case hole:
		text += "?"
	default:
		text += " "
	}
	if marked {
		style = chart.Style{Fg: h.Accent, Bg: h.Paper, Bold: true, Reverse: true}
	}
	if marked || h.Paper == 0 {
		line.Fill(' ', style)
	}
	line.WriteRight(0, style.Text(text))
}

// brief returns up to three digits of a number, as many as fit in a width.
func brief(v float64, width int) (text string) {
	for digits := 3; digits > 0; digits-- {
		if size := math.Abs(v); size >= 100 && size < 1e5 && digits == 3 {
			text = number.Exact(math.Round(v))
		} else {
			text = number.Short(v, digits)
		}
		if len(text) <= width {
			return text
		}
	}
	if text = fmt.Sprintf("%.0e", v); text[len(text)-2] == '0' { // 3e-04 is 3e-4
		text = text[:len(text)-2] + text[len(text)-1:]
	}
	return text
}

func (h heatmaps) drawScale(row chart.Area, scale average.Scale) {
	top := brief(scale.Top, 5)
	if scale.Top >= 1000 && scale.Top < 1e6 {
		top = number.Count(scale.Top)
	}
	bottom := "0 "
	switch {
	case scale.Signed && row.W < 2*len(top)+14:
		bottom, top = "", "±"+top
	case scale.Signed:
		bottom = "-" + top + " "
	}
	_, bar := row.CutLeft(row.Write(0, 0, h.Dim.Text(bottom)).W)
	bar, _ = bar.CutLeft(bar.W - bar.WriteRight(0, h.Dim.Text(" "+top)).W)
	h.Ramp(bar, h.hues, scale.Least())
}

// drawFooter writes into the frame how far to trust the picture, and how to read it.
func (h heatmaps) drawFooter(row chart.Area, c *live.Snapshot, scale average.Scale, zoomed bool) {
	note := func(rank int, spans ...chart.Span) kit.Item { return kit.Item{Rank: rank, Spans: chart.Padded(spans)} }
	items := []kit.Item{note(0, h.VerdictItem(0, c).Spans...)}
	if warning := average.Warning(c.Result); warning != "" && (c.Cooling == nil || c.Cooling.Over) {
		items[0].Rank = 2
		items = append([]kit.Item{note(0, h.Warn.Strong().Text("! "+warning))}, items...)
	}
	if c.Advice != "" && c.Urgency >= judge.Doubtful {
		items = append(items, note(2, h.Plain.Text(kit.Respell(c.Advice))))
	}
	if scale.Floor > 0 {
		items = append(items, note(1, h.Dim.Text("A and mean: log scale from ±"+number.Short(scale.Floor, 1))))
	}
	switch n := h.sum.n; {
	case h.Count < n && zoomed:
		items = append(items, note(1, h.Dim.Text(fmt.Sprintf("rows %d–%d of %d ", h.rows[0]+1, h.rows[h.Count-1]+1, n)), h.Key.Text("z"), h.Dim.Text(" all")))
	case h.Count < n:
		items = append(items, note(1, h.Dim.Text(fmt.Sprintf("%d of %d rows ", h.Count, n)), h.Key.Text("z"), h.Dim.Text(" zoom")))
	}
	if data := h.sum.Data.Values; data != nil && slices.ContainsFunc(data.RawMatrix().Data, math.IsNaN) {
		items = append(items, note(3, h.Key.Text("?"), h.Dim.Text(" unknown, filled in  "), h.Key.Text("u"), h.Dim.Text(" next")))
	}
	h.DrawItems(row, 1, append(items, note(4, h.Dim.Text(number.Count(float64(len(h.sum.sample.Draws)))+" draws averaged")))...)
}
