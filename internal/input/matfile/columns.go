package matfile

import (
	"cmp"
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
	if len(names) > widest(rows) && !b.hasRemarks && (isUpper || len(rows) == 1 && rows[0].label == names[0]) {
		for i, r := range rows {
			rows[i].cells = slices.Concat([]cell{{}}, r.cells)
		}
	}
	return names, err
}

// placeColumns puts the values of aligned rows into their columns, which takes
// some work where the rows differ in length.
func placeColumns(rows []row, margin int32) error {
	width := widest(rows)
	short := slices.IndexFunc(rows, func(r row) bool { return len(r.cells) < width })
	if short < 0 {
		placeEvenGaps(rows, margin)
		return nil
	}
	lengths := make([]int, len(rows))
	for i, r := range rows {
		lengths[i] = len(r.cells)
	}
	lower := isStaircase(lengths, width)
	slices.Reverse(lengths)
	upper := isStaircase(lengths, width)
	// The lengths alone settle a whole triangle, however loosely it was typed.
	first, last := rows[0].cells, rows[len(rows)-1].cells
	triangle := lower && lengths[1] < width || upper && lengths[len(rows)-2] < width && (len(last) == 0 || last[0].start >= first[0].end())
	switch {
	case !triangle && placeByPosition(rows, margin), lower:
	case upper:
		for i, r := range rows {
			if len(r.cells) > 0 {
				rows[i].cells = slices.Concat(make([]cell, width-len(r.cells)), r.cells)
			}
		}
	default:
		odd, _ := oddLength(rows)
		return misfit{faultAt(rows[odd].line, "row %d has %s, which neither fit the other rows nor line up in columns: correct the row, writing NA for an unknown value, or start it with # if it is a title or a note", odd+1, counted(len(rows[odd].cells), "value"))}
	}
	return nil
}

// placeEvenGaps finds the gaps of a square in which every row has as many, such as a blank diagonal.
func placeEvenGaps(rows []row, margin int32) {
	t := table{rows: slices.Clone(rows)}
	if n := len(rows); widest(rows) > 0 && widest(rows) < n && placeByPosition(t.rows, margin) && t.width() == n && t.every(func(i, j int) bool { return t.has(i, j) == t.has(j, i) }) {
		copy(rows, t.rows)
	}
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

// oddLength finds the first row that breaks the pattern of a triangle or a rectangle, if any does.
func oddLength(rows []row) (odd, usual int) {
	n, first, last := len(rows), len(rows[0].cells), len(rows[len(rows)-1].cells)
	start, step := len(rows[n/2].cells), 0
	if min(first, last) == 1 && max(first, last) > n/2+1 || max(first, last)-min(first, last) == n-1 {
		start, step = first, cmp.Compare(last, first)
	} else if first == last || first == n || last == n {
		start = max(first, last)
	}
	for odd < n-1 && len(rows[odd].cells) == start+step*odd {
		odd++
	}
	return odd, start + step*odd
}

// placeByPosition takes for a column each stretch of the page in which values
// overlap, provided that they all have some position in common.
func placeByPosition(rows []row, margin int32) bool {
	type span struct{ start, end int32 }
	seen := map[span]bool{}
	var spans, columns []span
	for _, r := range rows {
		for _, c := range r.cells {
			if s := (span{c.start, c.end()}); !seen[s] {
				seen[s], spans = true, append(spans, s)
			}
		}
	}
	slices.SortFunc(spans, func(a, b span) int { return cmp.Compare(a.start, b.start) })
	var common int32 // where the shortest value of the column ends
	for _, s := range spans {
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
	for j, name := range names {
		keep[j] = name != ""
	}
	for _, r := range rows {
		for j, c := range r.cells {
			keep[j] = keep[j] || !c.isEmpty()
		}
	}
	if first := slices.Index(keep, true); names == nil && first >= 0 {
		b.table.spareColumn = first == 1 && len(rows[0].cells) == len(keep)
		for i, r := range rows {
			rows[i].cells = r.cells[min(first, len(r.cells)):]
		}
		return nil
	}
	if !slices.Contains(keep, false) {
		return names
	}
	for i, r := range rows {
		rows[i].cells = kept(r.cells, keep)
	}
	return kept(names, keep)
}

func kept[T cell | string](items []T, keep []bool) (rest []T) {
	for j, item := range items {
		if keep[j] {
			rest = append(rest, item)
		}
	}
	return rest
}
