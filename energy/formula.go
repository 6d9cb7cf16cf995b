package energy

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/expr-lang/expr/ast"
	"github.com/expr-lang/expr/file"
	"github.com/expr-lang/expr/parser"
)

const maxFormulaLength = 1000

// Formula returns the energy Σφ(λᵢ) for φ written in the variable l, x or λ,
// such as "l^4/4 - l^2". It is differentiated exactly. An error shows the
// formula on its second line and points at the mistake on its third.
func Formula(source string) (*Spectral, error) {
	if length := utf8.RuneCountInString(source); length > maxFormulaLength {
		return nil, fmt.Errorf("the formula has %d characters, and the limit is %d", length, maxFormulaLength)
	}
	source = strings.TrimSpace(strings.Map(plainRune, source))
	c := compiler{source: source}
	if source == "" {
		return nil, errors.New("the formula is empty: write one in l, such as l^4/4 - l^2")
	}
	// The parser would drop a comment silently, and l//2 with it.
	for _, comment := range []string{"//", "/*"} {
		if before, _, found := strings.Cut(source, comment); found {
			return nil, c.mistake(utf8.RuneCountInString(before), "%s is not an operator", comment)
		}
	}
	tree, err := parser.Parse(source)
	if err != nil {
		return nil, c.syntaxError(err)
	}
	root, err := c.compile(tree.Node)
	if err != nil {
		return nil, err
	}
	s := &Spectral{name: source, title: "formula", equation: "E = Σ " + source, phi: root.eval}
	if root.monomial && root.power == 2 && root.coefficient > 0 && !math.IsInf(2*root.coefficient, 1) {
		s.rate = 2 * root.coefficient
	}
	return s, nil
}

// plainRune undoes typesetting, one rune for one, so that positions hold.
func plainRune(r rune) rune {
	switch {
	case r == '−':
		return '-'
	case r == '·' || r == '×':
		return '*'
	case unicode.IsSpace(r):
		return ' '
	case !unicode.IsPrint(r):
		return utf8.RuneError
	}
	return r
}

type compiler struct{ source string }

func (c compiler) mistake(position int, format string, args ...any) error {
	return fmt.Errorf("formula, position %d: %s\n  %s\n  %s^",
		position+1, fmt.Sprintf(format, args...), c.source, strings.Repeat(" ", position))
}

func (c compiler) syntaxError(err error) error {
	located, ok := errors.AsType[*file.Error](err)
	if !ok {
		return fmt.Errorf("formula: %w", err)
	}
	if strings.Contains(located.Message, "EOF") {
		return c.mistake(utf8.RuneCountInString(c.source), "it ends too early: an operand or a ) is missing")
	}
	return c.mistake(max(located.From, 0), "%s; write products as 2*l and powers as l^2", located.Message)
}

func (c compiler) compile(node ast.Node) (term, error) {
	at := node.Location().From
	switch node := node.(type) {
	case *ast.IntegerNode:
		return constant(float64(node.Value)), nil
	case *ast.FloatNode:
		return constant(node.Value), nil
	case *ast.IdentifierNode:
		switch node.Value {
		case "l", "x", "λ":
			return monomial(1, 1), nil
		case "pi", "π":
			return constant(math.Pi), nil
		case "e":
			return constant(math.E), nil
		}
		return term{}, c.mistake(at, "unknown name %q: the eigenvalue is l, x or λ, and the constants are pi and e", node.Value)
	case *ast.UnaryNode:
		if node.Operator == "-" || node.Operator == "+" {
			return c.binary(operators[node.Operator], &ast.IntegerNode{}, node.Node)
		}
	case *ast.BinaryNode:
		if operator, ok := operators[node.Operator]; ok {
			return c.binary(operator, node.Left, node.Right)
		}
	case *ast.BuiltinNode:
		return c.call(at, node.Name, node.Arguments)
	case *ast.CallNode:
		if name, ok := node.Callee.(*ast.IdentifierNode); ok {
			return c.call(name.Location().From, name.Value, node.Arguments)
		}
	}
	return term{}, c.mistake(at, "only numbers, l, functions and + - * / ^ are allowed")
}

func (c compiler) binary(operator func(a, b term) term, left, right ast.Node) (term, error) {
	a, err := c.compile(left)
	if err != nil {
		return term{}, err
	}
	b, err := c.compile(right)
	if err != nil {
		return term{}, err
	}
	return operator(a, b), nil
}

func (c compiler) call(at int, name string, arguments []ast.Node) (term, error) {
	if operator, ok := pairFunctions[name]; ok {
		if len(arguments) != 2 {
			return term{}, c.mistake(at, "%s takes two arguments", name)
		}
		return c.binary(operator, arguments[0], arguments[1])
	}
	outer, ok := functions[name]
	if !ok {
		known := slices.Concat(slices.Sorted(maps.Keys(functions)), slices.Sorted(maps.Keys(pairFunctions)))
		return term{}, c.mistake(at, "unknown function %q: use %s", name, strings.Join(known, ", "))
	}
	if len(arguments) != 1 {
		return term{}, c.mistake(at, "%s takes one argument", name)
	}
	inner, err := c.compile(arguments[0])
	if err != nil {
		return term{}, err
	}
	return compose(outer, inner), nil
}
