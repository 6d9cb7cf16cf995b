package pointmap

// Cell is a place on a sheet, counted from its top left.
type Cell struct{ X, Y int }

// Sheet is a grid of characters on which labels find room beside their points.
type Sheet struct {
	// Level keeps each label in the row of its point, where rows tell the points apart.
	Level bool

	width, height int
	cost          []int // of covering each cell
}

const (
	cloudCost, takenCost = 2, 1 << 20
	// A label may lie this many columns from its point.
	farthest = 4
)

// NewSheet returns an empty sheet.
func NewSheet(width, height int) Sheet {
	return Sheet{width: width, height: height, cost: make([]int, max(width*height, 0))}
}

func (s Sheet) has(c Cell) bool { return c.X >= 0 && c.X < s.width && c.Y >= 0 && c.Y < s.height }

func (s Sheet) mark(c Cell, cost int) {
	if s.has(c) {
		s.cost[c.Y*s.width+c.X] = max(s.cost[c.Y*s.width+c.X], cost)
	}
}

// Avoid marks a cell that a label had better not cover.
func (s Sheet) Avoid(c Cell) { s.mark(c, cloudCost) }

// Take marks cells that no label may cover.
func (s Sheet) Take(first Cell, width int) {
	for x := range width {
		s.mark(Cell{first.X + x, first.Y}, takenCost)
	}
}

// price is takenCost or more where a label cannot stand. It needs a blank on
// each side, or it would run into the next one or seem to name another point.
func (s Sheet) price(first Cell, width int, point Cell) (total int) {
	if !s.has(first) || !s.has(Cell{first.X + width - 1, first.Y}) {
		return takenCost
	}
	gap, rows := max(first.X-point.X, point.X-(first.X+width-1), 0), max(first.Y-point.Y, point.Y-first.Y)
	if gap > farthest-2*rows || rows > 1 || rows > 0 && s.Level {
		return takenCost
	}
	for x := max(first.X-1, 0); x <= min(first.X+width, s.width-1) && total < takenCost; x++ {
		if cost := s.cost[first.Y*s.width+x]; cost == takenCost || x >= first.X && x < first.X+width {
			total += cost
		}
	}
	return total + gap + 5*rows
}

// Place takes room for a label near its point, and returns its first cell. It
// stays where it was before unless another place is much better, so that labels
// hold still while their points jiggle.
func (s Sheet) Place(point Cell, width int, before Cell) (first Cell, found bool) {
	const loyalty = 8
	first, best := before, s.price(before, width, point)
	if best < takenCost {
		best -= loyalty
	}
	for _, dy := range []int{0, -1, 1} {
		for _, dx := range []int{2, -1 - width, 3, -2 - width, -width / 2, 0, 1 - width, 1, -width} {
			c := Cell{point.X + dx, point.Y + dy}
			if price := s.price(c, width, point); price < best {
				first, best = c, price
			}
		}
	}
	if best >= takenCost {
		return Cell{-1, -1}, false
	}
	s.Take(first, width)
	return first, true
}
