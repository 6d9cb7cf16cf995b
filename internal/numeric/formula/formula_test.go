package formula

import (
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"unicode"

	"gonum.org/v1/gonum/mat"
)

// someData fit n = 3.
func someData() map[string]mat.Matrix {
	g := generator{Rand: rand.New(rand.NewPCG(7, 8))}
	return map[string]mat.Matrix{
		"A": g.dense(4, 3), "b": g.dense(1, 4), "c": g.dense(3, 1), "k": scalar(2),
		"D": mat.NewDiagDense(3, []float64{1, -1, -1}),
	}
}

var someY = mat.NewDense(3, 2, []float64{1, 0.5, -0.3, 0.8, 0.2, -0.7})

func evaluate(source string, y *mat.Dense) (value float64, grad *mat.Dense, err error) {
	m, err := OfMatrix(Clean(source), someData())
	if err != nil {
		return 0, nil, err
	}
	grad = mat.DenseCopyOf(y)
	return m.Eval(grad, y), grad, m.Check(y.Dims())
}

func TestOtherSpellingsMeanTheSame(t *testing.T) {
	for _, same := range [][]string{
		{"norm(X)^4", "||X||^4", "‖X‖_F**4", "||X||*||X||^3", "sum(X.^2)^2", "tr(X @ X)^k", "sum(eig(X)^2)^2"},
		{"tr(A @ X @ A')", "trace(A %*% X %*% t(A))", "Tr(A@X.T@A.T)", "sum(diag(A @ X @ Aᵀ))", "sum((A' @ A) .* X)", "tr(A @ (I @ X) @ A’ + I) − 4"},
		{"c' @ X @ c", "c @ X @ c", "sum(c * (X @ c))", "tr(c @ c' @ X)", "tr(diag(c') @ X @ diag(c) @ (0*X + 1))"},
		{"norm(X - D)^2", "tr((X - D) @ (X - D))", "tr(X @ X) - 2*tr(D @ X) + 3"},
		{"sum(2.^X)", "sum(exp(log(2)*X))", "sum(pow(k, X))"},
		{"sum(diag(X)^2)", "sum(diag(-X)^(0*c + 2))"},
		{"-tr(X)^2", "-(tr(X)^2)", "0 - tr(X)*tr(+X)", "tr(X)^2/-1"},
		{"logdet(X + I)", "sum(log1p(eig(X)))", "logdet(1*X + I/2 + I/2)", "-logdet(inv(I + X))"},
	} {
		want, wantGrad, _ := evaluate(same[0], someY)
		for _, source := range same {
			if got, grad, err := evaluate(source, someY); err != nil || !(math.Abs(got-want) < 1e-12) || !mat.EqualApprox(grad, wantGrad, 1e-12) {
				t.Errorf("%s is %g, and %s is %g: %v", source, got, same[0], want, err)
			}
		}
	}
}

func TestAMistakeIsPlacedAndItsRemedyWorks(t *testing.T) {
	for _, c := range []struct{ source, place, want, mended string }{
		{"tr(X^4)", "^4", "X @ X @ X @ X for the matrix power, or X .^ 4 for each entry", "tr(X @ X @ X @ X) + tr(X .^ 4)"},
		{"tr((X + I)^-1)", "^", "inv((X + I)) for the inverse", "tr(inv((X + I)))"},
		{"tr(X^1.5)", "^", "eig(X)^1.5", "sum(eig(X)^1.5)"},
		{"tr(D*X)", "*", "D @ X for the matrix product, or D .* X for each entry", "tr(D @ X) + tr(D .* X)"},
		{"sum(1/X)", "/", "1 ./ X", "sum(1 ./ X)"},
		{"tr(X @ log(X))", "log", "log(eig(X))", "sum(eig(X) * log(eig(X)))"},
		{"sum(exp(X))", "exp", "exp(X + 0)", "sum(exp(X + 0))"},
		{"logdet(X)", "logdet", "X is 3×3 and has rank at most 2", "sum(log(eig(X)))"},
		{"tr(inv(A @ X @ A'))", "inv", "is 4×4 and has rank at most", "tr(inv(A @ X @ A' + I))"},
		{"det(X + I)", "det", "exp(logdet(M))", "exp(logdet(X + I))"},
		{"tr(A @ X @ A)", "@ A)", "A @ X is 4×3, and A is 4×3", ""},
		{"sum(diag(A @ X @ A') - c)", "- c", "is a vector of 4, and c is a vector of 3", ""},
		{"sum(b - b') + tr(X)", "- b", "b is a vector of 4, and b' is 1×4", ""},
		{"tr(A @ X)", "tr", "needs a square matrix, and A @ X is 4×3", ""},
		{"diag(X) - 1", "-", "this is a vector of n", "sum(diag(X) - 1)"},
		{"tr(B @ X)", "B", "--data B=FILE", ""}, {"tr(X) + l", "l", "eig(X)", ""}, {"tr(X^T)", "T", "X'", ""},
		{"sum(eig(X + I))", "eig", "X itself", ""}, {"X[1,2]", "[", "cannot index", ""}, {"tr(X, X)", "tr", "one argument", ""},
		{"foo(X)", "foo", "logdet", ""}, {"tr(X) + ||X", "", "a || is missing", ""}, {"tr(X) 2", "2", "unexpected", ""},
		{"tr(X) + sum(log(c - 9))", "log", "undefined or infinite whatever X is", ""},
		{"tr(inv(0*D) @ X)", "inv", "singular", ""}, {"1e999*tr(X)", "1e", "double precision", ""},
	} {
		_, _, err := evaluate(c.source, someY)
		at := len(c.source)
		if c.place != "" {
			at = strings.Index(c.source, c.place)
		}
		if err == nil || !strings.Contains(err.Error(), c.want) || !strings.HasSuffix(err.Error(), "\n  "+strings.Repeat(" ", at)+"^") {
			t.Errorf("%s: want %q at %q, got %v", c.source, c.want, c.place, err)
		}
		if value, _, err := evaluate(c.mended, someY); c.mended != "" && (err != nil || notFinite(value)) {
			t.Errorf("%s is %g: %v", c.mended, value, err)
		}
	}
}

func TestTheSizeFollowsFromTheShapes(t *testing.T) {
	for source, want := range map[string]int{
		"norm(X - I)": 0, "k*tr(X)": 0, "tr(A @ X @ A')": 3, "b @ X @ b": 4, "logdet(diag(b) + X)": 4, "sum(b * eig(X))": 0,
		"sum(eig(X) * diag(X)) + sum(c * eig(X))": 3,
	} {
		if m, err := OfMatrix(source, someData()); err != nil || m.Size != want {
			t.Errorf("%s: want the size %d, got %v, %v", source, want, m, err)
		}
	}
}

func TestOutsideItsDomainTheEnergyIsInfinite(t *testing.T) {
	for _, source := range []string{
		"logdet(X + 9*D)", // whose determinant is positive
		"-logdet(-X - I)", "logdet(D @ D @ X - A' @ A @ D)*0 + log(-tr(X))", "sqrt(-tr(X))^2", "1/(tr(X) - tr(X))", "-exp(1e9*tr(X))",
		"max(1, log(-tr(X)))", "min(log(-tr(X)), 1)", "norm(cor(X - 9*I))", "tr(inv(X - X))", "sum(eig(X)) + logdet(X)",
	} {
		if value, grad, _ := evaluate(source, someY); !math.IsInf(value, 1) || mat.Norm(grad, 1) != 0 {
			t.Errorf("%s is %g, with the gradient %v", source, value, grad)
		}
	}
	if value, grad, _ := evaluate("norm(X) + sum(sqrt(diag(X)))", mat.NewDense(3, 2, nil)); value != 0 || mat.Norm(grad, 1) != 0 {
		t.Errorf("a length at zero is %g, with the gradient %v", value, grad)
	}
}

func allocated(work func()) uint64 {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	work()
	runtime.ReadMemStats(&after)
	return after.TotalAlloc - before.TotalAlloc
}

func TestLargeMatricesAreNeverFormedOrElseRefusedBeforehand(t *testing.T) {
	const n = 20_000 // one n×n matrix would take 3.2 GB
	g := generator{Rand: rand.New(rand.NewPCG(9, 10))}
	y, grad := g.dense(n, 2), g.dense(n, 2)
	for source, fits := range map[string]bool{
		"sum(diag(X)^2) + tr(X) + sum(X) + norm(X) + tr(X @ X @ X) + sum(X .* X) + norm(cor(X)) + sum(eig(X)^3)": true,
		"logdet(X + I) + tr(inv(X + 2*I) @ X) + tr(X @ X - 3*X + I) + diag(X) @ X @ diag(X)":                     true,
		"sum(abs(X))": false, "tr(X) + norm(X - I)": false, "tr(X) + sum(sin(I))": false,
	} {
		var value float64
		var err error
		bytes := allocated(func() {
			m, _ := OfMatrix(source, nil)
			value, err = m.Eval(grad, y), m.Check(n, 2)
		})
		if bytes > 30e6 || notFinite(value) == fits || !fits && !strings.Contains(err.Error(), "20000×20000") {
			t.Errorf("%s is %g, and takes %d bytes: %v", source, value, bytes, err)
		}
	}
	m, _ := OfMatrix("sum(diag(A @ X @ A')^2) + tr(C @ X)", map[string]mat.Matrix{"A": g.dense(n, 30), "C": g.dense(30, 30)})
	if cost := m.Cost(30, 2); m.Check(30, 2) != nil || cost > n*30*2 || slices.ContainsFunc(m.program(30, 2).varying, func(v *node) bool { return v.cols > 2 }) {
		t.Errorf("the probes cost %g, or form a wide matrix", cost)
	}
}

func TestLargeExponentsAreNotComputedBeforeTheFormulaIsRefused(t *testing.T) {
	data := map[string]mat.Matrix{"b": mat.NewVecDense(2000, nil)}
	var err error
	bytes := allocated(func() {
		m, _ := OfMatrix("tr(X)^sum(sin(b @ b')) + tr(X)^sum(cos(b @ b')) + tr(X)^sum(exp(b @ b')) + tr(X)^sum(abs(b @ b'))", data)
		err = m.Check(3, 2)
	})
	if bytes > 1e6 || err == nil || !strings.Contains(err.Error(), "the limit is 16 million") {
		t.Errorf("took %d bytes: %v", bytes, err)
	}
}

func TestALargeFormulaHasOneEvaluationForEachCore(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	const n, chains = 200, 8
	m, _ := OfMatrix("sum(abs(X))", nil)
	pr := m.program(n, 1)
	var running atomic.Int32
	pr.machines.New = func() any {
		run := pr.newMachine()
		run.do(func() {
			if running.Add(1) > 1 {
				t.Error("two evaluations hold their memory on one core")
			}
			runtime.Gosched() // as the scheduler does to a long one
			running.Add(-1)
		})
		return run
	}
	var all sync.WaitGroup
	for range chains {
		all.Go(func() { m.Eval(mat.NewDense(n, 1, nil), mat.NewDense(n, 1, nil)) })
	}
	all.Wait()
}

func TestChainsOfSeveralRanksCanShareAFormula(t *testing.T) {
	m, _ := OfMatrix("logdet(X + I) + sum((diag(A @ X @ A') - b)^2)", someData())
	var all sync.WaitGroup
	for i := range 6 {
		y := (&generator{Rand: rand.New(rand.NewPCG(uint64(i), 0))}).dense(3, 1+i%3)
		grad := mat.DenseCopyOf(y)
		want := m.Eval(grad, y)
		all.Go(func() {
			for range 500 {
				if got := m.Eval(grad, y); got != want {
					t.Errorf("the energy was %g, and is now %g", want, got)
					return
				}
			}
		})
	}
	all.Wait()
}

func FuzzFormula(f *testing.F) {
	for _, seed := range []string{
		"l^4/4 - l^2", "-λ**pi", "max(l, 1e308*10)", "l.x[0]", "\x1b[2J", "\xff‖X‖_F", "2.^0x1f", "tr(X)^tr(I)", "sum(cor(inv(X + k*I)).^b')",
		"sum((diag(A @ X @ A') - b)^2)/2", "logdet(X + diag(c.^2)) + tr(inv(D @ X + I))", "c @ eig(X) - ||X||", "min(X.T, I) %*% c",
	} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, source string) {
		source = Clean(source)
		if Clean(source) != source {
			t.Errorf("%q does not survive printing", source)
		}
		phi, _, scalarErr := OfEigenvalue(source)
		if scalarErr == nil {
			phi(1.5)
		}
		for _, y := range []*mat.Dense{someY, scalar(2), mat.NewDense(3, 3, []float64{1, 2, 0, 0, 1, 3, 1, 0, 1})} {
			value, grad, err := evaluate(source, y)
			if grad != nil && (math.IsNaN(value) || math.IsInf(value, -1) || notFinite(mat.Max(grad)) || notFinite(mat.Min(grad))) {
				t.Errorf("%q is %g, with the gradient %v", source, value, grad)
			}
			for _, err := range []error{err, scalarErr} {
				if err != nil && strings.ContainsFunc(strings.ReplaceAll(err.Error(), "\n", ""), unicode.IsControl) {
					t.Errorf("%q puts a control character in %q", source, err)
				}
			}
		}
	})
}
