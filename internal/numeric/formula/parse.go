// Package formula compiles energies that users type, with their exact gradients.
// A formula in l is a function of one eigenvalue. A formula in X is a function
// of the whole matrix and of named data. Both have one grammar.
package formula

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// MaxLength is the number of characters in the longest formula.
const MaxLength = 1000

// expr is a number, a name, or an operator or function with its arguments.
type expr struct {
	name      string // empty for a number
	number    float64
	arguments []*expr
	at        int    // the offset of the name, in bytes
	text      string // the whole expression as it was typed
	bracketed bool
}

// mistake is raised as a panic while a formula is compiled, and ends in [catch].
type mistake struct {
	at      int
	message string
}

func fail(at int, format string, args ...any) { panic(mistake{at, fmt.Sprintf(format, args...)}) }

// catch turns a mistake into an error, which shows the formula on its second line
// and points at the place on its third.
func catch(source string, err *error) {
	switch m := recover().(type) {
	case nil:
	case mistake:
		before := utf8.RuneCountInString(source[:m.at])
		*err = fmt.Errorf("formula, position %d: %s\n  %s\n  %s^", before+1, m.message, source, strings.Repeat(" ", before))
	default:
		panic(m)
	}
}

// Clean returns a formula as it is parsed and shown: on one line, and without typesetting.
func Clean(source string) string {
	return strings.TrimSpace(strings.Map(func(r rune) rune {
		switch {
		case unicode.IsSpace(r):
			return ' '
		case !unicode.IsPrint(r):
			return utf8.RuneError
		}
		return r
	}, plainOperators.Replace(source)))
}

const (
	namePattern   = `[\p{Ll}\p{Lu}\p{Lo}_][\p{Ll}\p{Lu}\p{Lo}_0-9]*`
	numberPattern = `0[xXbBoO][0-9a-fA-F_]+|(\d[\d_]*(\.[\d_]*)?|\.\d[\d_]*)([eE][-+]?\d+)?`
)

var (
	tokens = regexp.MustCompile(`^(` + numberPattern + `|` + namePattern + `|\.T\b|\.?\*\*|\.[*/^]|%\*%|//|/\*|(\|\||‖)(_F)?|.)`)
	isName = regexp.MustCompile(`^` + namePattern + `$`).MatchString

	// synonyms are the spellings of MATLAB, NumPy, R and print.
	synonyms = map[string]string{
		"**": "^", ".**": ".^", "%*%": "@", ".T": "'", "ᵀ": "'", "’": "'", "‖": "||", "||_F": "||", "‖_F": "||",
	}
	plainOperators = strings.NewReplacer("−", "-", "·", "*", "×", "*")
	precedence     = map[string]int{"+": 1, "-": 1, "*": 2, "/": 2, ".*": 2, "./": 2, "@": 2, "^": power, ".^": power}
)

// power is the precedence of ^, which binds more tightly than a sign and from the right.
const power = 3

// Names returns the names in a formula, whether or not it can be parsed.
func Names(source string) (names []string) {
	p := parser{source: Clean(source)}
	for p.advance(); p.token != "" && p.at < utf8.UTFMax*MaxLength; p.advance() {
		if isName(p.token) && !slices.Contains(names, p.token) {
			names = append(names, p.token)
		}
	}
	return names
}

// IsSum reports whether a formula needs brackets after a Σ.
func IsSum(source string) bool {
	root, err := parse(source)
	return err == nil && precedence[root.name] == precedence["+"] && root.at > 0 && !root.bracketed
}

// parser reads by precedence climbing.
type parser struct {
	source  string
	token   string // empty at the end
	at, end int    // of the token
	read    int    // the end of the token before it
}

func parse(source string) (root *expr, err error) {
	if length := utf8.RuneCountInString(source); length > MaxLength {
		return nil, fmt.Errorf("the formula has %d characters, and the limit is %d: shorten it, for instance by giving long numbers a name with --data", length, MaxLength)
	}
	if source == "" {
		return nil, errors.New("the formula is empty: write one in l, such as l^4/4 - l^2, or in X, such as tr(X @ X)")
	}
	defer catch(source, &err)
	p := parser{source: source}
	p.advance()
	root = p.expression(0)
	p.expect("")
	return root, nil
}

func (p *parser) advance() {
	rest := strings.TrimLeft(p.source[p.end:], " ")
	token := tokens.FindString(rest)
	if dot := len(token) - 1; dot > 0 && token[dot] == '.' && len(tokens.FindString(rest[dot:])) > 1 {
		token = token[:dot] // the dot of 2.^X belongs to the operator
	}
	p.read, p.at = p.end, len(p.source)-len(rest)
	p.end, p.token = p.at+len(token), cmp.Or(synonyms[token], token)
}

func (p *parser) accept(token string) bool {
	found := p.token == token
	if found {
		p.advance()
	}
	return found
}

func (p *parser) expect(token string) {
	if !p.accept(token) {
		p.unexpected("a " + token)
	}
}

func (p *parser) unexpected(wanted string) {
	switch p.token {
	case "":
		fail(p.at, "the formula ends too early: %s is missing", wanted)
	case "//", "/*":
		fail(p.at, "%s is not an operator: write / to divide, and leave out comments", p.token)
	case "[":
		fail(p.at, "a formula cannot index a matrix: select entries by multiplying with data of zeros and ones, as in sum(M .* X) or a' @ X @ b")
	}
	fail(p.at, "unexpected %q: write products as 2*l or A @ X, and powers as l^2", p.source[p.at:p.end])
}

// apply makes the expression that began at from, and ends with the token just read.
func (p *parser) apply(name string, from, at int, arguments ...*expr) *expr {
	return &expr{name: name, arguments: arguments, at: at, text: p.source[from:p.read]}
}

// expression reads operators whose precedence is above the given one.
func (p *parser) expression(above int) *expr {
	from := p.at
	left := p.operand()
	for at := p.at; p.accept("'"); at = p.at {
		left = p.apply("'", from, at, left)
	}
	for precedence[p.token] > above {
		operator, at := p.token, p.at
		p.advance()
		right := p.expression(min(precedence[operator], power-1))
		left = p.apply(operator, from, at, left, right)
	}
	return left
}

func (p *parser) operand() *expr {
	token, at := p.token, p.at
	switch {
	case p.accept("-"), p.accept("+"):
		return p.apply(token, at, at, &expr{at: at}, p.expression(power-1))
	case p.accept("("):
		inner := p.expression(0)
		p.expect(")")
		inner.text, inner.bracketed = p.source[at:p.read], true
		return inner
	case p.accept("||"):
		inner := p.expression(0)
		p.expect("||")
		return p.apply("norm", at, at, inner)
	case isName(token):
		p.advance()
		var arguments []*expr
		if p.accept("(") {
			for more := true; more; more = p.accept(",") {
				arguments = append(arguments, p.expression(0))
			}
			p.expect(")")
		}
		return p.apply(token, at, at, arguments...)
	}
	number, err := strconv.ParseFloat(strings.ReplaceAll(token, "_", ""), 64)
	if errors.Is(err, strconv.ErrRange) {
		fail(at, "this number is too large for double precision: keep it under 1e308")
	} else if err != nil {
		whole, err := strconv.ParseInt(token, 0, 64) // such as 0xff
		if number = float64(whole); err != nil {
			p.unexpected("an operand")
		}
	}
	p.advance()
	return &expr{number: number, at: at, text: token}
}

func (e *expr) isBinary() bool { return precedence[e.name] > 0 || pairFunctions[e.name] != nil }

func (e *expr) wantArguments(count int) {
	if len(e.arguments) != count {
		fail(e.at, "%s takes %s", e.name, []string{1: "one argument", 2: "two arguments"}[count])
	}
}
