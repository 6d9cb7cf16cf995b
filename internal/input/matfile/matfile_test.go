package matfile

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"conewalk/internal/base/text"
)

func parse(data []byte, o Options) (Matrix, error) { return Parse("file", data, o) }

func mustLoad(t *testing.T, name string, kind Kind) Matrix {
	t.Helper()
	m, err := Load(filepath.Join("testdata", name), Options{Kind: kind})
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func TestEveryHarmanFileIsTheSameMatrix(t *testing.T) {
	want := mustLoad(t, "harman-r.csv", Complete).Values
	paths, _ := filepath.Glob("testdata/harman-*")
	if want.SymmetricDim() != 8 || want.At(6, 2) != 0.237 || len(paths) < 9 {
		t.Fatal(want, paths)
	}
	for _, path := range paths {
		if got := mustLoad(t, filepath.Base(path), Complete); !mat.Equal(got.Values, want) || got.Notes != nil {
			t.Errorf("%s: got %v, notes %v", path, got.Values, got.Notes)
		}
	}
}

func TestPrintouts(t *testing.T) {
	causes := map[string]string{
		"apa-alpha-diagonal.csv": "reliability", "lme4-corr.txt": "no diagonal",
		"no-diagonal-shifted-labels.csv": "no diagonal", "pandas-mask-numbered.csv": "no diagonal", "r-as-dist.txt": "no diagonal",
		"title-with-scale.csv": "scale", "upper-reversed-columns.csv": "same order",
	}
	var expected map[string]struct {
		Must   string
		Matrix [][]float64
	}
	data, _ := os.ReadFile("testdata/printouts/expected.json")
	if err := json.Unmarshal(data, &expected); err != nil {
		t.Fatal(err)
	}
	for name, e := range expected {
		got, err := Load("testdata/printouts/"+name, Options{})
		if cause, refused := causes[name]; refused && e.Must != "read" {
			if err == nil || !strings.Contains(strings.TrimPrefix(err.Error(), "testdata/printouts/"+name), cause) {
				t.Errorf("%s: got the error %v, want %q", name, err, cause)
			}
		} else if err != nil || !mat.EqualApprox(got.Values, mat.NewSymDense(len(e.Matrix), slices.Concat(e.Matrix...)), 1e-15) {
			t.Errorf("%s: got %v, error %v", name, got.Values, err)
		}
	}
}

func TestAccounts(t *testing.T) {
	for name, want := range map[string]string{
		"harman-excel.csv":                  "8×8, no labels",
		"printouts/r-print-wrapped.txt":     "8×8, labels height … chest.width, 2 blocks of columns",
		"printouts/octave-common-scale.txt": `3×3, no labels, scaled by 0.0001; skipped line 1 ("C =")`,
		"printouts/stata-correlate.txt":     `3×3, labels a … c, lower triangle; skipped lines 1–2 (". correlate a b c")`,
		"printouts/spss-table.tsv":          `3×3, labels a … c; skipped the rows "Sig. (2-tailed)", "N", lines 1 ("Correlations"), 12`,
	} {
		if got := mustLoad(t, name, Complete).Account(); got != want {
			t.Errorf("%s: got %s", name, got)
		}
	}
}

func TestWhatIsAssumedIsNoted(t *testing.T) {
	for content, want := range map[string]string{
		".9\n.1 .8":               "include its diagonal",
		"9\n5 8\n4 3 7":           "if there are 4, add the diagonal",
		".5\n.3 .5\n.1 .3 .5":     "if there are 4, add the diagonal",
		"In thousands\n4,1\n1,3":  "not applied",
		",a,b\nx,4,1\ny,1,3":      "the same variable",
		"10,20\n4,1\n1,3":         "taken for labels",
		"1,.5,.2\n,1,.3\n.2,.3,1": "one side",
	} {
		if m, err := parse([]byte(content), Options{Kind: WithHoles}); err != nil || !strings.Contains(strings.Join(m.Notes, "\n"), want) {
			t.Errorf("%q: notes %q, error %v", content, m.Notes, err)
		}
	}
}

func TestABlankCornerOfDistancesIsNoted(t *testing.T) {
	m, err := parse([]byte(",72,67\n72,,3\n67,3,"), Options{Kind: Distances})
	if err != nil || len(m.Notes) != 1 || !strings.Contains(m.Notes[0], "if they are labels") {
		t.Errorf("notes %q, error %v", m.Notes, err)
	}
}

func TestHolesAndPrintedDistances(t *testing.T) {
	whole, holed := mustLoad(t, "harman-r.csv", Complete), mustLoad(t, "holes-harman.csv", WithHoles)
	unknown := 0
	for i := range 8 {
		for j := range i + 1 {
			if x := holed.Values.At(i, j); math.IsNaN(x) {
				unknown++
			} else if x != whole.Values.At(i, j) {
				t.Errorf("entry (%d,%d) is %v", i, j, x)
			}
		}
	}
	if unknown != 6 {
		t.Errorf("%d pairs are unknown", unknown)
	}
	saved, printed := mustLoad(t, "us-cities.csv", Distances), mustLoad(t, "us-cities-printed.txt", Distances)
	if !mat.Equal(saved.Values, printed.Values) || !slices.Equal(saved.Labels, printed.Labels) || printed.Values.At(0, 9) != 543 || printed.Notes != nil {
		t.Errorf("got %v", printed)
	}
}

func TestRoundingExplainsOnlySmallNegativeEigenvalues(t *testing.T) {
	y := mat.NewDense(5, 2, []float64{1.234567, 0.31415, -27.18281, 5.7721, 0.0693147, 0.16180, 14.14213, -1.73205, 0.5, 2.23606})
	var exact mat.SymDense
	exact.SymOuterK(1, y)
	for _, format := range []string{"%.2f,", "%.4f,", "%.3g,", "%.6g,", "%.4e,"} {
		var file strings.Builder
		for k := range 25 {
			fmt.Fprintf(&file, format+strings.Repeat("\n", k%5/4), exact.At(k/5, k%5))
		}
		m, err := parse([]byte(file.String()), Options{})
		if err != nil {
			t.Fatal(err)
		}
		var difference mat.Dense
		var svd mat.SVD
		difference.Sub(m.Values, &exact)
		svd.Factorize(&difference, mat.SVDNone)
		if norm := svd.Values(nil)[0]; m.Rounding < norm || m.Rounding > 20*norm {
			t.Errorf("%s: the bound is %g and the error %g", format, m.Rounding, norm)
		}
	}
	if r := mustLoad(t, "indefinite.csv", Complete).Rounding; r > 0.11 {
		t.Errorf("one decimal explains %g", r)
	}
	if r := mustLoad(t, "repeated-eigenvalues.csv", Complete).Rounding; r > 1e-14 {
		t.Errorf("whole numbers explain %g", r)
	}
}

func TestStandardInput(t *testing.T) {
	r, w, err := os.Pipe()
	if err != nil {
		t.Fatal(err)
	}
	defer func(stdin *os.File) { os.Stdin = stdin }(os.Stdin)
	defer r.Close()
	os.Stdin = r
	fmt.Fprint(w, spellings["plain"])
	w.Close()
	if m, err := Load(Stdin, Options{}); err != nil || !mat.Equal(m.Values, sample) {
		t.Errorf("got %v, error %v", m.Values, err)
	}
}

func TestFileErrorsAreHarmless(t *testing.T) {
	huge := filepath.Join(t.TempDir(), "huge.csv")
	if err := os.WriteFile(huge, nil, 0o600); err != nil || os.Truncate(huge, MaxBytes+1) != nil {
		t.Fatal(err)
	}
	for path, want := range map[string]string{huge: "128 MB", "no\x1b[2Jfile": "no?[2Jfile", t.TempDir(): "path of a matrix file"} {
		if _, err := Load(path, Options{}); err == nil || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), "\x1b") {
			t.Errorf("%q: got %v", path, err)
		}
	}
}

func FuzzParse(f *testing.F) {
	for _, content := range spellings {
		f.Add([]byte(content), uint8(Complete))
	}
	for content := range labelled {
		f.Add([]byte(content), uint8(WithHoles))
	}
	for content := range distances {
		f.Add([]byte(content), uint8(Distances))
	}
	for content := range refusals {
		f.Add([]byte(content[:min(len(content), 200)]), uint8(Complete))
	}
	for _, files := range arrays {
		for _, content := range files {
			f.Add([]byte(content), uint8(anyShape))
		}
	}
	paths, _ := filepath.Glob("testdata/meaning/*.[cdmnt]*")
	for _, path := range paths {
		content, _ := os.ReadFile(path)
		f.Add(content, uint8(Distances))
	}
	f.Fuzz(func(t *testing.T, data []byte, k uint8) {
		kind := Kind(k % 4)
		if kind == anyShape {
			if a, err := ParseArray("file", data); err == nil {
				rows, _ := a.Values.Dims()
				if largest := floats.Norm(a.Values.RawMatrix().Data, math.Inf(1)); !(largest < math.Inf(1)) || a.Labels != nil && len(a.Labels) != rows {
					t.Errorf("accepted %v with the labels %q", a.Values, a.Labels)
				}
			}
			return
		}
		m, err := parse(data, Options{Kind: kind, Missing: []string{"", "", "0", "x"}[k/4%4*min(uint8(kind), 1)]})
		if err != nil {
			if text.Line(err.Error()) != strings.ReplaceAll(err.Error(), "\ufffd", "?") {
				t.Errorf("the message %q has control characters", err)
			}
			return
		}
		n, said := m.Values.SymmetricDim(), m.Account()+strings.Join(m.Notes, "")
		if m.Labels != nil && len(m.Labels) != n || !(m.Rounding >= 0) || text.Line(said) != strings.ReplaceAll(said, "\ufffd", "?") {
			t.Errorf("accepted %+v", m)
		}
		for i := range n {
			for j := range i + 1 {
				x := m.Values.At(i, j)
				if math.IsInf(x, 0) || math.IsNaN(x) && (kind == Complete || i == j) || kind == Distances && (x < 0 || i == j && x != 0) {
					t.Fatalf("entry (%d,%d) is %v", i, j, x)
				}
			}
		}
	})
}
