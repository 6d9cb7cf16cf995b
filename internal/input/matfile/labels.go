package matfile

import (
	"cmp"
	"math"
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
	place := make(map[string]int, len(labels))
	for j, name := range t.columns {
		place[key(name)] = j
	}
	noted := t.Kind == anyShape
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
		if !noted && !alike(label, name) && !placeholder.MatchString(label) && !placeholder.MatchString(name) {
			noted = true
			t.note("row %d is %s but column %[1]d is %[3]s: they were taken for one variable", i+1, quoted(label), quoted(name))
		}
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
	if t.Kind != anyShape && (best == nil || areNumbers(best) && !areNumbers(other)) {
		best, other = other, best
	}
	if best == nil || slices.ContainsFunc(best, func(s string) bool { return strings.HasPrefix(s, "[") }) && areNumbers(best) {
		return nil
	}
	labels := slices.Clone(best)
	for i := range labels {
		if labels[i] == "" && i < len(other) {
			labels[i] = other[i]
		}
		labels[i] = cmp.Or(labels[i], strconv.Itoa(i+1))
	}
	return labels
}

func count[T any](items []T, test func(T) bool) (n int) {
	for _, item := range items {
		if test(item) {
			n++
		}
	}
	return n
}

func all[T any](items []T, test func(T) bool) bool {
	return !slices.ContainsFunc(items, func(item T) bool { return !test(item) })
}

func mapped[T, U any](items []T, f func(T) U) []U {
	results := make([]U, len(items))
	for i, item := range items {
		results[i] = f(item)
	}
	return results
}

func hasDigit(s string) bool { return strings.ContainsAny(s, "0123456789") }

// endsIn reports whether the last character is one of the set.
func endsIn(s, set string) bool { return strings.TrimRight(s, set) != s }

func isName(s string) bool { return isWord(newCell(s)) }

// isDigits reports whether the text could number something: 12, 12. or (12).
func isDigits(s string) bool {
	s = strings.Trim(strings.TrimSuffix(s, "."), "()")
	return s != "" && digitRun(s) == len(s)
}

func areDigits(labels []string) bool { return len(labels) > 0 && all(labels, isDigits) }

// isBare reports whether the text is a number or a percentage, with no stars or brackets.
func isBare(s string) bool {
	return isNumeric(newCell(s)) && strings.Trim(s, "-+.,%eE0123456789") == ""
}

// isDecimal reports whether the text is a number that can be no label of a pair or a column, or a mistyped one.
func isDecimal(s string) bool { return newCell(s).isGarbled() || isNumeric(newCell(s)) && !isDigits(s) }

func isWhole(s string) bool {
	return math.Mod(newCell(s).value, 1) == 0 && !strings.ContainsAny(s, "eE")
}

func byValue(a, b string) int { return cmp.Compare(newCell(a).value, newCell(b).value) }

// ascends reports whether the labels are numbers in increasing order.
func ascends(labels []string) bool {
	return all(labels, isBare) && slices.IsSortedFunc(labels, byValue) && !hasRepeats(labels)
}
