package matfile

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"
)

var (
	// placeholder matches what programs print for a variable with no name: 3, (3), [3,], [,3], 3:, V3, c3.
	placeholder = regexp.MustCompile(`^(?:[\[(],?|V|X|[rc]|Var|ROW|COL)?(\d+)(?:\.0*|:|,?[\])])?$`)
	numbered    = regexp.MustCompile(`^\(?(\d+)(?:[.)] *| +)(\D.*)`)
)

// ordinal returns the number of a label such as 3 or "3. Mood", or "".
func ordinal(label string) string {
	if m := placeholder.FindStringSubmatch(label); m != nil {
		return m[1]
	}
	if m := numbered.FindStringSubmatch(label); m != nil {
		return m[1]
	}
	return ""
}

// key is a label without what programs change in it: case, punctuation, a final .0, and R's X before a digit.
func key(label string) string {
	k := strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsNumber(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, strings.TrimSuffix(label, ".0"))
	if len(k) > 1 && label[0] == 'X' && !unicode.IsLetter(rune(label[1])) {
		k = k[1:]
	}
	return cmp.Or(k, label)
}

func keySet(labels []string) map[string]bool {
	set := make(map[string]bool, len(labels))
	for _, label := range labels {
		if label != "" {
			set[key(label)] = true
		}
	}
	return set
}

// alike reports whether two labels may name one variable: they are the same,
// one is the other's number, or one abbreviates the other.
func alike(a, b string) bool {
	if a == "" || b == "" {
		return false
	}
	if placeholder.MatchString(a) || placeholder.MatchString(b) {
		return ordinal(a) == ordinal(b)
	}
	short, long := key(a), key(b)
	if len(short) > len(long) {
		short, long = long, short
	}
	if m := numbered.FindStringSubmatch(max(a, b)); m == nil && short[0] != long[0] && !numbered.MatchString(min(a, b)) {
		return false
	}
	for _, r := range short {
		_, rest, found := strings.Cut(long, string(r))
		if !found {
			return false
		}
		long = rest
	}
	return true
}

// agreement counts the places at which two lists have labels alike.
func agreement(a, b []string) int {
	count := 0
	for i := range min(len(a), len(b)) {
		if alike(a[i], b[i]) {
			count++
		}
	}
	return count
}

// areNumbers reports whether the labels only number the variables.
func areNumbers(labels []string) bool {
	return !slices.ContainsFunc(labels, func(s string) bool { return s != "" && !placeholder.MatchString(s) })
}

// repeated returns the index of the first label that occurred before, or -1.
func repeated(labels []string) int {
	seen := make(map[string]bool, len(labels))
	for i, label := range labels {
		if seen[label] {
			return i
		}
		seen[label] = true
	}
	return -1
}

// unmatched returns the first label that the others lack, if the lists have any in common, or -1.
func unmatched(labels, others []string) int {
	known := keySet(others)
	has := func(s string) bool { return known[key(s)] || known[ordinal(s)] }
	if !slices.ContainsFunc(labels, has) {
		return -1
	}
	return slices.IndexFunc(labels, func(s string) bool { return !has(s) })
}

// checkLabels refuses rows and columns that are in different orders.
func (t *table) checkLabels() error {
	labels := labelsOf(t.rows)
	if labels == nil || len(t.columns) != len(labels) || counts(labels) && counts(t.columns) {
		return nil
	}
	place := make(map[string]int, len(labels))
	for j, name := range t.columns {
		place[key(name)] = j
	}
	differing := -1
	for i, label := range labels {
		name := t.columns[i]
		if label == "" || name == "" || key(label) == key(name) {
			continue
		}
		j, found := place[key(label)]
		if !found && areNumbers(t.columns[i:i+1]) && numbered.MatchString(label) {
			j, found = place[ordinal(label)]
		}
		if found && j != i {
			return faultAt(t.rows[i].line, "%s is row %d but column %d: put the columns in the same order as the rows", quoted(label), i+1, j+1)
		}
		if differing < 0 && !alike(label, name) && !placeholder.MatchString(label) && !placeholder.MatchString(name) {
			differing = i
		}
	}
	if i := differing; i >= 0 && t.Kind != anyShape {
		t.notes = append(t.notes, fmt.Sprintf("row %d is %s but column %[1]d is %[3]s: they were taken for one variable", i+1, quoted(labels[i]), quoted(t.columns[i])))
	}
	return nil
}

// counts reports whether the labels are consecutive numbers.
func counts(labels []string) bool {
	first := -1
	for i, label := range labels {
		if label == "" {
			continue
		}
		number, err := strconv.Atoi(ordinal(label))
		if err != nil || !placeholder.MatchString(label) || first >= 0 && number != first+i {
			return false
		}
		first = number - i
	}
	return true
}

// labels prefers names to numbers, and those of the rows, which are less often abbreviated.
func (t *table) labels() []string {
	best, other := labelsOf(t.rows), t.columns
	if t.Kind == anyShape {
		other = nil
	}
	if best == nil || areNumbers(best) && !areNumbers(other) {
		best, other = other, best
	}
	if best == nil || slices.ContainsFunc(best, func(s string) bool { return strings.HasPrefix(s, "[") }) && areNumbers(best) {
		return nil
	}
	labels := slices.Clone(best)
	for i := range labels {
		if labels[i] == "" && other != nil {
			labels[i] = other[i]
		}
		labels[i] = cmp.Or(labels[i], strconv.Itoa(i+1))
	}
	return labels
}
