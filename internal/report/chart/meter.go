package chart

import "math"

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

// Swing draws a bar from the middle of the first row, by a share from −1 to 1.
func (a Area) Swing(share float64, bar, middle Color) {
	centre := a.W / 2
	a.Set(centre, 0, '│', middle.Ink())
	direction, half := 1, '╸'
	if share < 0 {
		direction, half = -1, '╺'
	}
	cells := min(math.Abs(share), 1) * float64((a.W-1)/2)
	for x := centre + direction; cells > 0.25; x, cells = x+direction, cells-1 {
		if cells > 0.75 {
			a.Set(x, 0, '━', bar.Ink())
		} else {
			a.Set(x, 0, half, bar.Ink())
		}
	}
}
