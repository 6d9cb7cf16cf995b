package matfile

import (
	"cmp"
	"maps"
	"slices"
)

// arrange puts the cells of a block into their columns, and returns the labels of those.
func (b *layout) arrange(bl block) ([]string, error) {
	rows := bl.rows
	if b.delimiter != aligned {
		names, err := b.findHeader(bl)
		return b.dropEmptyColumns(rows, names), err
	}
	if err := placeColumns(rows, b.margin); err != nil {
		return nil, err
	}
	names, err := b.findHeader(bl)
	// With a name to spare, the empty column is the first in an upper triangle.
	isUpper := len(rows[0].cells) == widest(rows) && cellAt(rows[len(rows)-1].cells, 0).isEmpty()
	if len(names) > widest(rows) && b.remarks.isEmpty() && (isUpper || len(rows) == 1 && rows[0].label == names[0]) {
		for i := range rows {
			rows[i].indent(1)
		}
	}
	return names, err
}

// placeColumns puts the values of aligned rows into their columns, by their number or else by their position.
func placeColumns(rows []row, margin int32) error {
	n, width := len(rows), widest(rows)
	lengths := mapped(rows, func(r row) int { return len(r.cells) })
	if slices.Min(lengths) == width { // there may still be a gap in every row, such as a blank diagonal
		t := table{rows: slices.Clone(rows)}
		if width > 0 && width < n && placeByPosition(t.rows, margin) && t.width() == n && t.every(func(i, j int) bool { return t.has(i, j) == t.has(j, i) }) {
			copy(rows, t.rows)
		}
		return nil
	}
	lower := isStaircase(lengths, width)
	slices.Reverse(lengths)
	upper := isStaircase(lengths, width)
	// The lengths alone settle a whole triangle, however loosely it was typed.
	first, last := rows[0].cells, rows[n-1].cells
	triangle := lower && lengths[1] < width || upper && lengths[n-2] < width && (len(last) == 0 || last[0].start >= first[0].end())
	if !triangle && placeByPosition(rows, margin) || lower {
		return nil
	} else if odd, _ := oddRow(rows); !upper {
		return misfitLength(rows, odd)
	}
	for i := 0; i < n && len(rows[i].cells) > 0; i++ {
		rows[i].indent(width - len(rows[i].cells))
	}
	return nil
}

// isStaircase reports whether the lengths grow by one, from the first that is not zero up to the width.
func isStaircase(lengths []int, width int) bool {
	for i := 1; i < len(lengths); i++ {
		if lengths[i] != min(lengths[i-1]+1, width) && lengths[i]+lengths[i-1] > 0 {
			return false
		}
	}
	return lengths[0] <= 1 || lengths[len(lengths)-2] < width && len(lengths) > 2
}

// oddRow finds the first row whose length breaks the pattern of a triangle or a rectangle.
func oddRow(rows []row) (i int, found bool) {
	if len(rows) < 2 {
		return 0, false
	}
	n, first, last := len(rows), len(rows[0].cells), len(rows[len(rows)-1].cells)
	start, step := max(first, last), 0
	if min(first, last) == 1 && start > n/2+1 || start-min(first, last) == n-1 {
		start, step = first, cmp.Compare(last, first)
	} else if first != last && start != n {
		start = len(rows[n/2].cells)
	}
	for i < n-1 && len(rows[i].cells) == start+step*i {
		i++
	}
	return i, len(rows[i].cells) != start+step*i
}

func misfitLength(rows []row, i int) error {
	return misfit{faultAt(rows[i].line, "row %d has %s, which does not fit the other rows: correct it, writing NaN for an unknown value, or start it with # if it is a title or a note", i+1, counted(len(rows[i].cells), "value"))}
}

// placeByPosition takes for a column each stretch of the page in which values
// overlap, provided that they all have some position in common.
func placeByPosition(rows []row, margin int32) bool {
	type span struct{ start, end int32 }
	spans := map[span]bool{}
	for _, r := range rows {
		for _, c := range r.cells {
			spans[span{c.start, c.end()}] = true
		}
	}
	var columns []span
	var common int32 // where the shortest value of the column ends
	for _, s := range slices.SortedFunc(maps.Keys(spans), func(a, b span) int { return cmp.Compare(a.start, b.start) }) {
		last := len(columns) - 1
		switch {
		case last < 0 || s.start >= columns[last].end:
			columns, common = append(columns, s), s.end
		case s.start >= common:
			return false
		default:
			columns[last].end, common = max(columns[last].end, s.end), min(common, s.end)
		}
	}
	if columns[0].start < margin || len(columns) > max(widest(rows), len(rows)) || len(columns)*len(rows) > maxCells {
		return false
	}
	for i, r := range rows {
		placed, j := make([]cell, len(columns)), 0
		for _, c := range r.cells {
			for c.start >= columns[j].end {
				j++
			}
			placed[j] = c
		}
		rows[i].cells = trimEnd(placed)
	}
	return true
}

// dropEmptyColumns removes the margin of a delimited table, and columns that only space out a labelled one.
func (b *layout) dropEmptyColumns(rows []row, names []string) []string {
	keep := make([]bool, max(widest(rows), len(names)))
	for j := range keep {
		keep[j] = j < len(names) && names[j] != "" || slices.ContainsFunc(rows, func(r row) bool { return !cellAt(r.cells, j).isEmpty() })
	}
	first := slices.Index(keep, true)
	b.table.spareColumn = first == 1 && len(rows[0].cells) == len(keep)
	if !slices.Contains(keep, false) {
		return names
	}
	return dropColumns(rows, names, func(j int) bool { return j < first || names != nil && !keep[j] })
}

// dropColumns leaves the cells that the rows shared with the page as they were.
func dropColumns(rows []row, names []string, drop func(j int) bool) []string {
	for i, r := range rows {
		rows[i].cells = trimEnd(without(r.cells, drop))
	}
	return without(names, drop)
}

func without[T any](items []T, drop func(j int) bool) (rest []T) {
	for j, item := range items {
		if !drop(j) {
			rest = append(rest, item)
		}
	}
	return rest
}
