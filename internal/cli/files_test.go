package cli

import (
	"bytes"
	"encoding/csv"
	"io"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"conewalk/internal/report/export"

	"codeberg.org/sbinet/npyio/npy"
	"gonum.org/v1/gonum/mat"
)

func read(t *testing.T, path ...string) []byte {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(path...))
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func readNPY(t *testing.T, path ...string) (shape []int, values []float64) {
	t.Helper()
	r, err := npy.NewReader(bytes.NewReader(read(t, path...)))
	if err != nil || r.Read(&values) != nil {
		t.Fatal(path, err)
	}
	return r.Header.Descr.Shape, values
}

func TestSavedDrawsMatchTheirFactors(t *testing.T) {
	t.Parallel()
	dir, target := t.TempDir(), filepath.Join(t.TempDir(), "<script>&\x1b[2J.csv")
	if err := os.WriteFile(target, []byte("2e4,1,0\n1,1e4,0\n0,0,0.00005\n"), 0o600); err != nil {
		t.Skip("this system cannot name such a file:", err)
	}
	doc, _ := executeJSON(t, "run -p 2 --steps 600 --thin 5 --chains 3 --target "+target+" --out "+dir, exitDone)
	if draws := doc.Results[0].Draws; draws != (saved{PerChain: 100, Thin: 5, FirstStep: 105}) || !bytes.Contains(read(t, dir, "summary.json"), []byte(`"seed": 1`)) {
		t.Errorf("%+v", draws)
	}
	if title := readFigure(t, dir, "figure")[0].words; !strings.HasPrefix(title[0], "<script>&") {
		t.Errorf("the file's name is not in the title as text: %q", title)
	}
	_, a := readNPY(t, dir, "target.npy")
	for _, metric := range []string{"e", "bw"} {
		rows, err := csv.NewReader(bytes.NewReader(read(t, dir, metric+".csv"))).ReadAll()
		shape, factors := readNPY(t, dir, metric+"-factors.npy")
		if err != nil || len(rows) != 301 || strings.Join(rows[0], " ") != ".chain .iteration D energy lambda[1] lambda[2]" || !slices.Equal(shape, []int{3, 100, 3, 2}) {
			t.Fatalf("%s: %d rows, shape %v, %v", metric, len(rows), shape, err)
		}
		for i, row := range rows[1:] {
			var x mat.Dense
			y := mat.NewDense(3, 2, factors[6*i:6*i+6])
			x.Mul(y, y.T())
			trace := mat.Trace(&x)
			x.Sub(&x, mat.NewDense(3, 3, a))
			field := func(k int) float64 { return parseFloat(row[k]) }
			if d := mat.Norm(&x, 2); field(0) != float64(i/100+1) || field(1) != float64(i%100+1) ||
				!(math.Abs(field(2)-d) < 1e-9 && math.Abs(field(3)-d*d/2) < 1e-8 && math.Abs(field(4)+field(5)-trace) < 1e-9 && field(4) > field(5)) {
				t.Fatalf("%s: the row %v does not match its factor, whose D is %g", metric, row, d)
			}
		}
	}
}

func TestNothingIsOverwrittenUnasked(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	mine := filepath.Join(dir, "bw.csv")
	if err := os.WriteFile(mine, []byte("mine"), 0o600); err != nil {
		t.Fatal(err)
	}
	// A refusal that came after this many steps would never come.
	for out, want := range map[string]string{dir: "--force", mine: "cannot write", filepath.Join(mine, "sub"): "cannot write"} {
		if code, _, stderr := execute(t, "run --steps 1e14 --out "+out); code != exitUsage || !strings.Contains(stderr, want) || string(read(t, mine)) != "mine" {
			t.Errorf("%s: exit %d, %s", out, code, stderr)
		}
	}
	// Draws that are all lost to a divergence still make whole files.
	if code, _, stderr := execute(t, "run --steps 600 --dt 1e300 --metric e,bw,flat --force --out "+dir); code != exitFailed || !bytes.HasPrefix(read(t, mine), []byte(".chain")) {
		t.Errorf("exit %d, %s", code, stderr)
	}
	if readFigure(t, dir, "figure"); len(read(t, dir, "flat.csv")) == 0 {
		t.Error("flat.csv has no header")
	}
}

func TestLargeFactorsAreThinnedFurther(t *testing.T) {
	t.Parallel()
	doc, _ := executeJSON(t, "run -n 500 -p 2 --metric bw --steps 24000 --out "+t.TempDir(), exitDone)
	if r := doc.Results[0]; r.Draws != (saved{10_000, 2, 4002}) || r.Factors != (saved{1000, 20, 4020}) {
		t.Errorf("draws %+v, factors %+v", r.Draws, r.Factors)
	}
}

func TestForceLeavesOneRun(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	executeJSON(t, "run --preset target --steps 12 --out "+dir, exitDone)
	code, stdout, stderr := execute(t, "run --metric flat --steps 12 --json --force --out "+dir)
	names, _ := fs.Glob(os.DirFS(dir), "*")
	if code != exitDone || strings.Join(names, " ") != "figure.png figure.svg flat.csv summary.json" || stdout != string(read(t, dir, "summary.json")) {
		t.Errorf("exit %d, %v\n%s%s", code, names, stdout, stderr)
	}
}

func TestForceSparesAnInput(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	matrix := export.File{Name: "e-mean.csv", Write: func(w io.Writer) error {
		_, err := io.WriteString(w, "2,1\n1,2\n")
		return err
	}}
	summary := export.File{Name: "summary.json", Write: func(w io.Writer) error {
		_, err := io.WriteString(w, `{"schema": 1}`)
		return err
	}}
	folder, err := export.NewFolder(dir)
	if err == nil {
		_, err = folder.Save([]export.File{matrix, summary})
	}
	if err != nil {
		t.Fatal(err)
	}
	executeJSON(t, "run --metric bw -p 2 --beta 1e6 --steps 12 --force --out "+dir+" --target "+filepath.Join(dir, matrix.Name), exitDone)
	if got := string(read(t, dir, matrix.Name)); got != "2,1\n1,2\n" {
		t.Errorf("the input is now %q", got)
	}
}
