package chart

// Area is a rectangle of a canvas. Coordinates in its methods are its own.
type Area struct {
	canvas     *Canvas
	X, Y, W, H int
}

// Sub returns the part of a rectangle that lies inside the area.
func (a Area) Sub(x, y, w, h int) Area {
	left, top := min(max(x, 0), a.W), min(max(y, 0), a.H)
	return Area{a.canvas, a.X + left, a.Y + top, max(min(x+w, a.W)-left, 0), max(min(y+h, a.H)-top, 0)}
}

// Inset returns the area without margins.
func (a Area) Inset(x, y int) Area { return a.Sub(x, y, a.W-2*x, a.H-2*y) }

// Row returns one row.
func (a Area) Row(y int) Area { return a.Sub(0, y, a.W, 1) }

// Centre returns a rectangle in the middle of the area.
func (a Area) Centre(w, h int) Area { return a.Sub((a.W-w)/2, (a.H-h)/2, w, h) }

// CutTop splits off the first rows.
func (a Area) CutTop(h int) (top, rest Area) { return a.Sub(0, 0, a.W, h), a.Sub(0, h, a.W, a.H-h) }

// CutBottom splits off the last rows.
func (a Area) CutBottom(h int) (rest, bottom Area) { return a.CutTop(a.H - h) }

// CutLeft splits off the first columns.
func (a Area) CutLeft(w int) (left, rest Area) { return a.Sub(0, 0, w, a.H), a.Sub(w, 0, a.W-w, a.H) }

// Stripe returns the i-th of count equal stripes, from the top.
func (a Area) Stripe(i, count int) Area {
	return a.Sub(0, a.H*i/count, a.W, a.H*(i+1)/count-a.H*i/count)
}

// Column returns the i-th of count equal columns.
func (a Area) Column(i, count int) Area {
	return a.Sub(a.W*i/count, 0, a.W*(i+1)/count-a.W*i/count, a.H)
}

// Contains reports whether a cell of the canvas lies in the area.
func (a Area) Contains(x, y int) bool { return x >= a.X && x < a.X+a.W && y >= a.Y && y < a.Y+a.H }

// at returns nil outside the area.
func (a Area) at(x, y int) *cell {
	if uint(x) >= uint(a.W) || uint(y) >= uint(a.H) {
		return nil
	}
	return &a.canvas.cells[(a.Y+y)*a.canvas.width+a.X+x]
}

// Set draws a narrow character. A style without a background keeps the cell's.
func (a Area) Set(x, y int, r rune, s Style) {
	if c := a.at(x, y); c != nil {
		if s.Bg == 0 {
			s.Bg = c.Bg
		}
		*c = cell{r: r, Style: s}
	}
}

// Fill draws a character everywhere, in exactly that style.
func (a Area) Fill(r rune, s Style) {
	for y := range a.H {
		for x := range a.W {
			*a.at(x, y) = cell{r: r, Style: s}
		}
	}
}

// Box clears the area, draws a rounded frame with a title, and returns the inside.
func (a Area) Box(frame Style, title ...Span) Area {
	a.Fill('─', frame)
	a.Inset(0, 1).Fill('│', frame)
	a.Inset(1, 1).Fill(' ', Style{})
	for i, corner := range []rune("╭╮╰╯") {
		a.Set(i%2*(a.W-1), i/2*(a.H-1), corner, frame)
	}
	if len(title) > 0 {
		a.Inset(1, 0).Write(0, 0, Padded(title)...)
	}
	return a.Inset(1, 1)
}
