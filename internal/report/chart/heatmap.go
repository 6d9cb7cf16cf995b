package chart

import "math"

// Heatmap draws an order×order matrix of values from −1 to 1 as the largest
// square that fits at the top left, two pixels to a cell, and returns its area.
// Without shading it uses glyphs: blocks for positive values, dashes for negative.
func (l Look) Heatmap(a Area, order int, negative, positive Color, value func(i, j int) float64) Area {
	side := min(a.W, 2*a.H)
	for _, unit := range []int{2 * order, order} { // whole cells to an entry, or else whole pixels
		if side >= 2*unit || side >= unit && unit == order {
			side -= side % unit
			break
		}
	}
	square := a.Sub(0, 0, side, (side+1)/2)
	pixel := func(x, y int) float64 { return value(y*order/side, x*order/side) }
	colour := func(v float64) Color {
		if v < 0 {
			return l.Paper.Blend(negative, 0.08-0.75*v)
		}
		return l.Paper.Blend(positive, 0.08+0.75*v)
	}
	for y := range square.H {
		for x := range side {
			upper := pixel(x, 2*y)
			switch {
			case l.Paper == 0:
				glyphs := []rune("≡=-·░▒▓")
				level := math.Round(3 * min(max(upper, -1), 1))
				if !math.IsNaN(level) {
					square.Set(x, y, glyphs[3+int(level)], positive.Ink())
				}
			case 2*y+1 < side:
				square.Set(x, y, '▀', Style{Fg: colour(upper), Bg: colour(pixel(x, 2*y+1))})
			default:
				square.Set(x, y, '▀', colour(upper).Ink())
			}
		}
	}
	return square
}
