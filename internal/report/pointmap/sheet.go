package pointmap

import "image"

// sheet is a grid of characters on which labels find room beside their points.
type sheet struct {
	bounds image.Rectangle
	cost   []int // of covering each cell
	// level keeps each label in the row of its point, where rows tell the points apart.
	level bool
}

const (
	// A label had better not cover a cloud, and may not cover what is taken.
	cloudCost, takenCost = 2, 1 << 20
	// A label may lie this many columns from its point.
	farthest = 4
)

func newSheet(width, height int, level bool) sheet {
	return sheet{image.Rect(0, 0, width, height), make([]int, width*height), level}
}

// mark raises the cost of covering that many cells of a row.
func (s sheet) mark(first image.Point, width, cost int) {
	for c := first; c.X < first.X+width; c.X++ {
		if i := c.Y*s.bounds.Dx() + c.X; c.In(s.bounds) {
			s.cost[i] = max(s.cost[i], cost)
		}
	}
}

// price is takenCost or more where a label cannot stand. It needs a blank on
// each side, or it would run into the next one or seem to name another point.
func (s sheet) price(first image.Point, width int, point image.Point) (total int) {
	if !first.In(s.bounds) || first.X+width > s.bounds.Dx() {
		return takenCost
	}
	gap, rows := max(first.X-point.X, point.X-(first.X+width-1), 0), max(first.Y-point.Y, point.Y-first.Y)
	if gap > farthest-2*rows || rows > 1 || rows > 0 && s.level {
		return takenCost
	}
	for x := max(first.X-1, 0); x <= min(first.X+width, s.bounds.Dx()-1) && total < takenCost; x++ {
		if cost := s.cost[first.Y*s.bounds.Dx()+x]; cost == takenCost || x >= first.X && x < first.X+width {
			total += cost
		}
	}
	return total + gap + 5*rows
}

// place takes room for a label near its point, and returns its first cell. It
// stays where it was before unless another place is much better, so that labels
// hold still while their points jiggle.
func (s sheet) place(point image.Point, width int, before image.Point) (first image.Point, found bool) {
	const loyalty = 8
	first, best := before, s.price(before, width, point)
	if best < takenCost {
		best -= loyalty
	}
	for _, dy := range []int{0, -1, 1} {
		for _, dx := range []int{2, -1 - width, 3, -2 - width, -width / 2, 0, 1 - width, 1, -width} {
			c := point.Add(image.Pt(dx, dy))
			if price := s.price(c, width, point); price < best {
				first, best = c, price
			}
		}
	}
	if best >= takenCost {
		return image.Pt(-1, -1), false
	}
	s.mark(first, width, takenCost)
	return first, true
}
