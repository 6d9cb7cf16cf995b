package formula

import (
	"math"
	"slices"
)

// value is what part of a formula stands for: a sum of parts, which are not
// formed entry by entry until something needs that. X is the product Y·Yᵀ, so
// A @ X @ A' is (AY)·(AY)ᵀ, and its diagonal takes only the rows of AY.
type value struct {
	rows, cols int
	parts      []part
	// identity is c if the value is c·I, which takes the size of what it meets.
	identity *node
}

// part is the matrix a, the diagonal matrix of the column a, or the product a·bᵀ.
type part struct {
	a, b     *node
	diagonal bool
}

func (v value) isNumber() bool { return v.rows == 1 && v.cols == 1 }
func (v value) isMatrix() bool { return v.rows > 1 && v.cols > 1 }

// width is the inner size of a product that is worth keeping as one, and otherwise the largest int.
func (p part) width() int {
	if p.b == nil || p.a.cols > min(p.a.rows, p.b.rows) {
		return math.MaxInt
	}
	return p.a.cols
}

func (p part) isThin() bool { return p.width() < math.MaxInt }

// isThin reports whether v is one product that is worth keeping as one.
func (v value) isThin() bool { return len(v.parts) == 1 && v.parts[0].isThin() }

func valueOf(n *node) value { return value{rows: n.rows, cols: n.cols, parts: []part{{a: n}}} }

func diagonalValue(column *node) value {
	return value{rows: column.rows, cols: column.rows, parts: []part{{a: column, diagonal: true}}}
}

func (g *graph) identity(scale *node, size int) value {
	v := diagonalValue(g.filled(scale, size))
	v.identity = scale
	return v
}

func (g *graph) densePart(p part) *node {
	switch {
	case p.diagonal:
		return g.diagonal(p.a)
	case p.b != nil:
		return g.product(p.a, g.transpose(p.b))
	}
	return p.a
}

// total adds what a linear function makes of each part.
func (g *graph) total(v value, linear func(part) *node) *node {
	total := linear(v.parts[0])
	for _, p := range v.parts[1:] {
		total = g.add(total, 1, linear(p))
	}
	return total
}

func (g *graph) dense(v value) *node { return g.total(v, g.densePart) }

func (g *graph) scaled(v value, by *node) value {
	if v.identity != nil {
		return g.identity(g.times(v.identity, by), v.rows)
	}
	v.parts = slices.Clone(v.parts)
	for i, p := range v.parts {
		v.parts[i].a = g.times(p.a, by)
	}
	return v
}

func (g *graph) transposedPart(p part) part {
	switch {
	case p.diagonal:
		return p
	case p.b != nil:
		return part{a: p.b, b: p.a}
	}
	return part{a: g.transpose(p.a)}
}

func (g *graph) transposed(v value) value {
	v.rows, v.cols, v.parts = v.cols, v.rows, slices.Clone(v.parts)
	for i, p := range v.parts {
		v.parts[i] = g.transposedPart(p)
	}
	return v
}

// multipliedParts multiplies into the narrowest factor that it finds.
func (g *graph) multipliedParts(s, t part) part {
	switch {
	case s.diagonal:
		t.a = g.times(t.a, s.a)
		return t
	case t.diagonal, s.width() < t.width():
		return g.transposedPart(g.multipliedParts(g.transposedPart(t), g.transposedPart(s)))
	case t.isThin() && s.isThin():
		return part{a: g.product(s.a, g.product(g.transpose(s.b), t.a)), b: t.b}
	case t.isThin():
		return part{a: g.product(g.densePart(s), t.a), b: t.b}
	}
	return part{a: g.densePart(s), b: g.transpose(g.densePart(t))}
}

// multiplied is the matrix product. It does not expand a product of two sums,
// because (X − A) @ (X − A) would then cancel.
func (g *graph) multiplied(a, b value) value {
	if len(a.parts) > 1 && len(b.parts) > 1 {
		a = valueOf(g.dense(a))
	}
	v := value{rows: a.rows, cols: b.cols}
	for _, s := range a.parts {
		for _, t := range b.parts {
			v.parts = append(v.parts, g.multipliedParts(s, t))
		}
	}
	if !v.isMatrix() {
		return valueOf(g.dense(v))
	}
	return v
}

func (g *graph) diagonalOfPart(p part) *node {
	switch {
	case p.diagonal:
		return p.a
	case p.b != nil:
		return g.sumProducts(p.a, p.b, p.a.rows, 1)
	}
	return g.diagonal(p.a)
}

func (g *graph) trace(v value) *node {
	return g.total(v, func(p part) *node { return g.sum(g.diagonalOfPart(p)) })
}

// inner returns the sum of the products of the entries of two values of one shape.
func (g *graph) inner(a, b value) *node {
	if a.isThin() || b.isThin() {
		return g.trace(g.multiplied(g.transposed(a), b))
	}
	return g.sumProducts(g.dense(a), g.dense(b), 1, 1)
}

func (g *graph) sumOfEntries(v value) *node {
	return g.total(v, func(p part) *node {
		if p.b == nil {
			return g.sum(p.a)
		}
		columnSums := func(a *node) *node { return g.product(g.transpose(a), g.filled(g.number(1), a.rows)) }
		return g.sumProducts(columnSums(p.a), columnSums(p.b), 1, 1)
	})
}

// inverted returns the inverse and the log determinant of v. If v is D + LLᵀ, for
// a fixed positive diagonal D and a narrow L, it uses the Woodbury identity: with
// W = D⁻¹L and K = I + LᵀW, the inverse is D⁻¹ − WK⁻¹Wᵀ and the determinant det D · det K.
func (g *graph) inverted(v value) (inverse value, logDet *node) {
	if at := slices.IndexFunc(v.parts, part.isThin); at >= 0 && len(v.parts) == 2 && v.parts[1-at].diagonal {
		l, d := v.parts[at].a, v.parts[1-at].a
		if l == v.parts[at].b && l.cols < l.rows && fold(d, maxEntries) != nil && slices.Min(fold(d, maxEntries)) > 0 {
			w := g.times(l, g.reciprocal(d))
			k := g.add(g.product(g.transpose(l), w), 1, g.dense(g.identity(g.number(1), l.cols)))
			inverse = diagonalValue(g.reciprocal(d))
			inverse.parts = append(inverse.parts, part{a: g.product(w, g.times(g.inverse(k), g.number(-1))), b: w})
			return inverse, g.add(g.logDet(k), 1, g.sum(g.apply("log", functions["log"], d)))
		}
	}
	return valueOf(g.inverse(g.dense(v))), g.logDet(g.dense(v))
}
