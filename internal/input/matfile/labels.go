package matfile

import (
	"cmp"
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
	for _, pattern := range []*regexp.Regexp{placeholder, numbered} {
		if m := pattern.FindStringSubmatch(label); m != nil {
			return m[1]
		}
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
	set := map[string]bool{}
	for _, label := range labels {
		set[key(label)] = true
	}
	delete(set, "")
	return set
}

// alike reports whether two labels may name one variable: they are the same,
// one is the other's number, or one abbreviates the other.
func alike(a, b string) bool {
	if a == "" || b == "" {
		return false
	} else if placeholder.MatchString(a) || placeholder.MatchString(b) {
		return ordinal(a) == ordinal(b)
	}
	short, long := key(a), key(b)
	if len(short) > len(long) {
		short, long = long, short
	}
	startAlike := short[0] == long[0] || numbered.MatchString(a) || numbered.MatchString(b)
	for _, r := range long {
		short = strings.TrimPrefix(short, string(r))
	}
	return startAlike && short == ""
}

// agreement counts the places at which two lists have labels alike.
func agreement(a, b []string) (count int) {
	for i := range min(len(a), len(b)) {
		if alike(a[i], b[i]) {
			count++
		}
	}
	return count
}

// areNumbers reports whether the labels only number the variables.
func areNumbers(labels []string) bool {
	return all(labels, func(s string) bool { return s == "" || placeholder.MatchString(s) })
}

func hasRepeats(labels []string) bool {
	return len(slices.Compact(slices.Sorted(slices.Values(labels)))) < len(labels)
}

// checkLabels refuses rows and columns that are in different orders.
func (t *table) checkLabels() error {
	labels := labelsOf(t.rows)
	if labels == nil || len(t.columns) != len(labels) || counts(labels) && counts(t.columns) {
		return nil
	}
	keys, noted := mapped(t.columns, key), t.Kind == anyShape
	for i, label := range labels {
		name := t.columns[i]
		if label == "" || name == "" || key(label) == key(name) {
			continue
		}
		j := slices.Index(keys, key(label))
		if j < 0 && placeholder.MatchString(name) && numbered.MatchString(label) {
			j = slices.Index(keys, ordinal(label))
		}
		if j >= 0 && j != i {
			return faultAt(t.rows[i].line, "%s is row %d but column %d: put the columns in the same order as the rows", quoted(label), i+1, j+1)
		}
		if !noted && !alike(label, name) && !placeholder.MatchString(label) && !placeholder.MatchString(name) {
			noted = true
			t.note("row %d is %s but column %[1]d is %[3]s: they were read as the same variable", i+1, quoted(label), quoted(name))
		}
	}
	return nil
}

// counts reports whether the labels are consecutive numbers, but for any that are empty.
func counts(labels []string) bool {
	starts := map[int]bool{}
	for i := 0; i < len(labels) && len(starts) < 2; i++ {
		if number, _ := strconv.Atoi(ordinal(labels[i])); labels[i] != "" {
			starts[number-i] = true
		}
	}
	return len(starts) < 2 && areNumbers(labels)
}

// labels prefers names to numbers, and those of the rows, which are less often abbreviated.
func (t *table) labels() []string {
	best, other := labelsOf(t.rows), t.columns
	if t.Kind != anyShape && (best == nil || areNumbers(best) && !areNumbers(other)) {
		best, other = other, best
	}
	if best == nil || slices.ContainsFunc(best, func(s string) bool { return strings.HasPrefix(s, "[") }) && areNumbers(best) {
		return nil
	}
	labels, other := slices.Clone(best), slices.Concat(other, make([]string, len(best)))
	for i := range labels {
		labels[i] = cmp.Or(labels[i], other[i], strconv.Itoa(i+1))
	}
	return labels
}
