package matfile

import (
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// A meaning is something that a title or a note may say about the numbers, such
// that reading them as they stand would be wrong.
type meaning struct {
	says     *regexp.Regexp
	harmless *regexp.Regexp                   // other uses of the same words
	applies  func(t *table, said string) bool // said is the pattern's first group
	remedy   string                           // CODE stands for the same, and OMIT for how to leave it out
}

// anyOf matches any of the patterns, in either case.
func anyOf(patterns ...string) *regexp.Regexp {
	return regexp.MustCompile(`(?i)` + strings.Join(patterns, "|"))
}

const (
	raisedTen  = `10 ?(?:\^|\*\*|[⁻⁺¹²³⁴-⁹])`
	largePower = `(?:100+(?:[, ]000)*\b|10?(?:[, ]000)+|0?\.0*1\b|10?(?:\.0*)?e[-+]?\d+|` + raisedTen + `|10-\d\b)`
	powerOfTen = `(?:` + largePower + `|10\b)`

	code      = `["'(]?(-?\d+(?:\.\d+)?(?:e\+?\d+)?|zero)(?:e?s)?["')]?`
	standsFor = `(?: ?[=:] ?| (?:\w+ ){0,2}(?:-|is|are|for|if|where|means?|marks?|denotes?|indicates?|represents?|signifies) )`
	unknown   = `(?:missing|unknown|unmeasured|unobserved|unavailable|unreachable|undefined|out of range|too far|failed|censored|n/?a\b|not \w+(?:ed|able|wn)\b|` +
		`no ?(?:data|value|measure|reading|overlap|route|path|link|edge|connect|compar|result|inform|estimate|signal))`
	notVariances = `(?:reliabilit|alpha|α|\bAVE\b|square root|standard deviation)`
)

// meanings holds all the words that make the reader refuse a file that it could otherwise read.
var meanings = []meaning{{
	says: anyOf(
		`(?:\bx|/ ?)`+largePower,
		`(?:\bx |[(\[]x|\btimes |[×*·÷] ?)`+powerOfTen,
		`(?:^|[ (\[])`+powerOfTen+`\S* ?(?:[×*·]|x\b|times\b)(?:[^*]|$)`,
		`(?:^\W*|[(\[]|(?:\bin|\bper|,|matrix|ances?|ations?|values|entries):? )(?:`+raisedTen+`|10-\d(?:\W*$|[)\]])|(?:10?(?:\.0*)?e[-+]?|e[-+])\d)`,
		`(?:multipl|divid|scal)\w* (?:\w+ ){0,3}by \.?\d`,
		`(?:scal(?:e|ing)(?: factor)?|multiplier)(?: is| of)?[ :=]+`+powerOfTen,
		`(?:units?(?: of|:| =| are)|factor(?: of|:| =)) (?:`+raisedTen+`|`+powerOfTen+`(?:$|[).,;]))`,
		`['’]000|\b1?,?000s\b|^[#% ]*[-+(.\d]\S*(?: \S+)? ?[*×]$|decimals?(?: points?)?(?: \w+){0,2} omitted`),
	// Sizes, dates, paths, parameters and levels of significance hold the same signs.
	harmless: anyOf(`\d+ ?(?:rows )?[x×*] ?\d+(?:[^-\d^⁻¹²³⁴-⁹]|$)`, `\d+/\d+/\d+|\S*/\S*/\S*`, `\b\pL{1,3} ?= ?1/\d+`,
		`[<>≤≥] ?\S+(?: ?[x×*] ?10\S*)?`, `\b(?:tol\w*|eps\w*|threshold|residual|step|p ?=)[ :=]*\S+(?: ?[x×*] ?10\S*)?`,
		`\S+ (?:samples|draws|steps|iterations|runs|replicates|trials)\b`, `\*+ ?0?\.0*1 level|\*+ ?10 ?%`),
	applies: func(*table, string) bool { return true },
	remedy:  `gives a scale that may or may not have been applied: delete these words, and if the entries still need to be multiplied, put a line such as "1e-4 *" above them`,
}, {
	says: anyOf(
		`(?:^|[^\w.])`+code+standsFor+`(?:\w+ ){0,4}`+unknown,
		`(?:^|[^\w.])(-?9\.?9+(?:\.\d+)?|-1)(?: ?[=:] ?| (?:means|marks|denotes|indicates) )\pL`,
		unknown+`\w*(?: \w+){0,4}(?: ?[=:] ?| (?:as|by|with|to|is|are|code|value|coded) )`+code+`(?:$|[^\w%])`),
	harmless: anyOf(`\b(?:no|number of|n) missing\b.*`, `^\W*missing(?: values| data| cases)?[ :=]+0$`),
	applies:  (*table).holdsCode,
	remedy:   "says that CODE stands for an unknown value: OMIT, or delete these words if it is a true value",
}, {
	says: anyOf(`\bsimilarit|\bmore (?:similar|alike)|\baffinit(?:y|ies)(?:\W*$| matri| scores)|(?:percent|%|sequence|nucleotide|pairwise) identit`),
	harmless: anyOf(`(?:distance|dissimilarit|\b(?:1|100|one) ?(?:-|minus)|\bnot |\bfrom |\bbased on |\b(?:lower|smaller) ).*`,
		`\S+(?:-based| converted| transformed| study| project| survey).*`),
	applies: func(t *table, _ string) bool { return t.Kind == Distances },
	remedy:  "says that these are similarities, not distances: convert them, for instance to 1 − s, and delete these words",
}, {
	says:     anyOf(`\b(?:correlations?|cosines?)\b`),
	harmless: anyOf(`.*(?:distance|dissimilarit|\b(?:1|one) ?(?:-|minus)).*`),
	applies: func(t *table, _ string) bool {
		return t.Kind == Distances && t.everyDiagonal(math.IsNaN) && t.largest() <= 1
	},
	remedy: "says that these are correlations, not distances: convert them, for instance to √(2 − 2r), and delete these words",
}, {
	says: anyOf(`\bsq(?:uared|uares of|\.) (?:\S+ ){0,2}(?:dist|euclid|dissim|diff|km|kilom|mile|met)|square euclid|mahalanobis d2`, `(?:distances?|values|entries)[ ,(]+(?:\w+ ){0,2}squared\b`,
		`^\W*squared\W*$|sqeuclid|squared ?= ?true|\b(?:d|dist|distances?) ?(?:²|\^2|\*\*2)`),
	harmless: anyOf(`(?:\b(?:chi|not|non|r)|\broot[- ]mean)[- ]squared`, `(?:square roots?|sqrt|least squares).*`),
	applies:  func(t *table, _ string) bool { return t.Kind == Distances },
	remedy:   "says that the distances are squared: take their square roots, and delete these words",
}, {
	says:     anyOf(`\bchol(?:esk[iy]|\()|triangular (?:factor|root)|\bsquare root of (?:the )?(?:cov|cor|matrix)|matrix square root|\bloadings\W*$|= ?L ?[*@]? ?L ?[.^'ᵀT]`),
	harmless: anyOf(`\b(?:for|before|to|from|via|by|using|not) (?:\w+ ){0,2}chol.*`),
	applies: func(t *table, _ string) bool {
		return t.Kind != anyShape && t.Kind != Distances && t.isLower() != t.isUpper()
	},
	remedy: "says that this triangle is a factor L, not half of a symmetric matrix: save L·Lᵀ instead, and delete these words",
}, {
	says: anyOf(notVariances+`.*\bdiagonal|\bdiagonal.*`+notVariances,
		`\b(?:on|in|along) (?:the )?(?:main )?diagonal|(?:^|[^-f] )diagonals?(?::| =| (?:element|entr|value|cell|is|are|hold|show|contain))`),
	harmless: anyOf(`^[#%/].*`, `\bvariances?\b(?: \S+){0,5} \(?diagonal|diagonal\S*(?: \S+){0,4} variances?\b`),
	applies: func(t *table, _ string) bool {
		return t.Kind != anyShape && !t.everyDiagonal(isOneOrZero) && !t.everyDiagonal(math.IsNaN)
	},
	remedy: "says that the diagonal holds something other than variances: put the variances there (1, for correlations), and delete the note",
}}

// unitWords may be a scale, but more often name the unit of the data. They only get a note.
var unitWords = anyOf(`\b(?:thousand|million|billion|hundred)(?:th)?s\b|\bbasis points\b|\bper ?cent\b|\bin %|\(%\)`,
	`\b\d(?:\.\d*)?e[-+]?\d+\b|\b`+raisedTen+`\S*|\b(?:scale|factor|multiplier)[ :=]+\d*\.\d+|\pL+ `+largePower+`[).]?$`)

// heedText refuses a table whose title or notes change what its numbers mean.
func (t *table) heedText() error {
	const mostNotes = 3
	for _, l := range t.texts {
		for _, m := range meanings {
			for _, groups := range m.says.FindAllStringSubmatch(m.withoutHarmless(l.text), mostNotes) {
				if said := strings.Replace(strings.ToLower(strings.Join(groups[1:], "")), "zero", "0", 1); m.applies(t, said) {
					remedy := strings.ReplaceAll(strings.Replace(m.remedy, "OMIT", remedies[t.Kind].code, 1), "CODE", said)
					return contradiction{faultAt(l.number, "%s %s", quotedLine(l.text), remedy)}
				}
			}
		}
		if found := unitWords.FindString(meanings[0].withoutHarmless(l.text)); found != "" && len(t.notes) < mostNotes {
			t.note("line %d says %s, which was not applied to the entries", l.number, quoted(found))
		}
	}
	return nil
}

func (m meaning) withoutHarmless(text string) string {
	return strings.TrimSpace(m.harmless.ReplaceAllString(strings.ReplaceAll(text, "_", " "), " "))
}

// holdsCode reports whether an entry has the value that a note gives for unknown ones.
func (t *table) holdsCode(code string) bool {
	x, _ := strconv.ParseFloat(code, 64)
	return !t.every(func(i, j int) bool { return i == j && t.Kind != anyShape || t.at(i, j) != x })
}

// hideWord makes a cell unknown if it holds the user's code, and that is no finite number.
func (o Options) hideWord(c *cell) {
	if o.Missing != "" && (c.kind == word && c.text == o.Missing || math.IsInf(c.value, 0) && math.IsInf(newCell(o.Missing).value, 0)) {
		c.kind, c.value = missing, 0
	}
}

// hideCode does the same for a number, which must wait until the diagonal is known.
func (t *table) hideCode() error {
	code, found := newCell(t.Missing), false
	wanted := isNumeric(code) && !math.IsInf(code.value, 0)
	for i := 0; wanted && i < len(t.rows); i++ {
		t.rows[i].cells = slices.Clone(t.rows[i].cells) // another reading may need them
		for j := range t.rows[i].cells {
			if i != j && math.Abs(t.at(i, j)-code.value) <= t.epsilon*math.Abs(code.value) {
				t.rows[i].cells[j].kind, found = missing, true
			}
		}
	}
	if wanted && !found {
		t.note("no pair has the value %s, which --missing names", quoted(t.Missing))
	}
	return nil
}

// checkZeros refuses zeros that stand for unknown distances. Two points at
// distance 0 are in one place, so they must be about equally far from every other.
func (t *table) checkZeros() error {
	const (
		noise      = 0.2 // measurements that are each 10% off differ by 14%
		mostPerRow = 8   // keeps the work quadratic; a code fails within the first few
	)
	n := len(t.rows)
	for i := 0; i < n && t.Kind == Distances; i++ {
		for j, tried := i+1, 0; j < n && tried < mostPerRow; j++ {
			if t.values[i*n+j] != 0 {
				continue
			}
			var squaredGaps, squaredSizes, others float64
			for k := range n {
				if a, b := t.values[i*n+k], t.values[j*n+k]; k != i && k != j && !math.IsNaN(a+b) {
					squaredGaps, squaredSizes, others = squaredGaps+(a-b)*(a-b), squaredSizes+(a*a+b*b)/2, others+1
				}
			}
			const warning = "points %d and %d are at distance 0, yet their distances to the others differ by about %.2g: if 0 stands for an unknown pair, add --missing 0"
			gap, size := math.Sqrt(squaredGaps/others), math.Sqrt(squaredSizes/others)
			if tried++; gap > noise*size+t.finest {
				return faultAt(t.line(j, i), warning+"; if it was measured, write a small distance instead", i+1, j+1, gap)
			} else if gap > noise/10*size+t.finest && t.notes == nil {
				t.note(warning, i+1, j+1, gap)
			}
		}
	}
	return nil
}
