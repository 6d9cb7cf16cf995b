package chart

import "math"

// Tiling lays out a square matrix of Count×Count tiles.
type Tiling struct {
	Count int
	// Halves is the width of a tile in half cells, and Rows its height. With no
	// Rows a tile is half a cell high, and then Halves must be even.
	Halves, Rows int
}

// Size returns the cells that the tiles take.
func (t Tiling) Size() (w, h int) {
	return (t.Count*t.Halves + 1) / 2, max(t.Count*t.Rows, (t.Count+1)/2)
}

// Tile returns the cells that a tile fills, or the one that it shares if it is smaller.
func (t Tiling) Tile(a Area, row, column int) Area {
	left := (column*t.Halves + 1) / 2
	return a.Sub(left, max(row*t.Rows, row/2), (column+1)*t.Halves/2-left, max(t.Rows, 1))
}

// Hues colours shades from −1 to 1. NaN is left blank.
type Hues struct{ Negative, Positive Color }

var shadeGlyphs = []rune("≡=-·░▒▓")

func (l Look) tint(h Hues, shade float64) Color {
	switch {
	case math.IsNaN(shade):
		return l.Paper
	case shade < 0:
		return l.Paper.Blend(h.Negative, 0.08-0.85*shade)
	}
	return l.Paper.Blend(h.Positive, 0.08+0.85*shade)
}

// swatch fills an area with one shade. Without tints it uses glyphs: blocks for
// positive shades, and dashes for negative.
func (l Look) swatch(a Area, h Hues, shade float64) {
	switch level := math.Round(3 * min(max(shade, -1), 1)); {
	case math.IsNaN(shade):
	case l.Paper != 0:
		a.Fill('█', Style{Fg: l.tint(h, shade), Bg: l.tint(h, shade)})
	case level < 0:
		a.Fill(shadeGlyphs[3+int(level)], h.Negative.Ink())
	default:
		a.Fill(shadeGlyphs[3+int(level)], h.Positive.Ink())
	}
}

// Ramp fills a row with the shades from the least up to 1, as a key.
func (l Look) Ramp(a Area, h Hues, least float64) {
	for x := range a.W {
		if shade := least + (1-least)*float64(x)/float64(max(a.W-1, 1)); l.Paper == 0 {
			l.swatch(a.Sub(x, 0, 1, 1), h, shade)
		} else {
			a.Set(x, 0, '━', l.tint(h, shade).Strong())
		}
	}
}

// Tiles draws a heatmap from the top left. Tiles that share cells need tints.
func (l Look) Tiles(a Area, t Tiling, h Hues, shade func(row, column int) float64) {
	tint := func(row, column int) Color {
		if row == t.Count || column == t.Count {
			return 0
		}
		return l.tint(h, shade(row, column))
	}
	for row := range t.Count {
		for column := range t.Count {
			switch tile := t.Tile(a, row, column); {
			case t.Rows > 0:
				l.swatch(tile, h, shade(row, column))
				if (column+1)*t.Halves%2 == 1 {
					a.Sub(tile.X-a.X+tile.W, row*t.Rows, 1, t.Rows).Fill('▌', Style{Fg: tint(row, column), Bg: tint(row, column+1)})
				}
			case row%2 == 0:
				tile.Fill('▀', Style{Fg: tint(row, column), Bg: tint(row+1, column)})
			}
		}
	}
}

// Meter fills the first row from the left by a share. It leaves the top of the
// row empty, so that meters in adjacent rows stay apart.
func (a Area) Meter(share float64, c Color) {
	for x, cells := 0, min(share, 1)*float64(a.W); cells > 0; x, cells = x+1, cells-1 {
		if cells >= 0.75 {
			a.Set(x, 0, '▆', c.Ink())
		} else if cells >= 0.25 || x == 0 {
			a.Set(x, 0, '▖', c.Ink())
		}
	}
}
