package matfile

import (
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"
)

func TestFilesWhoseTextMatters(t *testing.T) {
	causes := map[string]string{
		"zeros-for-unknown.csv": "--missing 0", "missing-code.csv": "--missing 999", "similarity-triangle.csv": `"Similarity"`,
		"squared.txt": "square roots", "scale-line.txt": `"10-4 ×"`, "other-matrix.csv": "L·Lᵀ", "date-cell.xlsx": "2025-05-12",
		"tsplib.tsp": "TSPLIB", "error-cell.csv": "#DIV/0!", "cut-short.xlsx": "cut short",
	}
	var expected map[string]struct {
		Flags  []string
		Must   string
		Matrix [][]float64
	}
	data, _ := os.ReadFile("testdata/meaning/expected.json")
	if err := json.Unmarshal(data, &expected); err != nil {
		t.Fatal(err)
	}
	for name, e := range expected {
		got, err := Load("testdata/meaning/"+name, Options{Kind: map[string]Kind{"--distances": Distances}[e.Flags[0]]})
		if cause, refused := causes[name]; refused && e.Must != "read" {
			if err == nil || !strings.Contains(err.Error(), cause) {
				t.Errorf("%s: got the error %v, want %q", name, err, cause)
			}
		} else if err != nil || e.Matrix == nil || !mat.EqualApprox(got.Values, mat.NewSymDense(len(e.Matrix), slices.Concat(e.Matrix...)), 1e-15) {
			t.Errorf("%s: got %v, error %v", name, got.Values, err)
		}
	}
}

var triangles = map[Kind]string{Complete: ",a,b,c\na,4\nb,1,3\nc,.5,.2,2\n", Distances: ",a,b,c\na\nb,.5\nc,.7,.3\n"}

// placed puts a text where a file may have it: as a title, as a comment and as a note.
func placed(text, table string) []string {
	return []string{text + "\n" + table, "# " + text + "\n" + table, table + text}
}

func TestWordsThatChangeTheMeaning(t *testing.T) {
	for kind, texts := range map[Kind][]string{
		Distances: {
			"Similarity", "Jaccard similarity (%)", "similarity_matrix", "Similarity (1 - distance)", "Percent identity matrix", "Higher values = more similar",
			"Pearson correlations", "Squared Euclidean Distance", "Distances (squared)", "metric=sqeuclidean", "Mahalanobis D²", "Sq. distances",
		},
		Complete: {
			"Cholesky factor", "L = chol(S)", "Lower triangular factor", "L such that S = LL'",
			"10-4 ×", "Covariance x10^-3", "Values ×10⁻³", "Covariance [10^-6 m2]", "units: 10^-4", "All values x10-3",
		},
	} {
		for _, text := range texts {
			for _, content := range placed(text, triangles[kind]) {
				if _, err := parse([]byte(content), Options{Kind: kind}); err == nil || !strings.Contains(err.Error(), text) {
					t.Errorf("%q: got the error %v", content, err)
				}
			}
		}
	}
}

func TestHarmlessWords(t *testing.T) {
	for kind, texts := range map[Kind][]string{
		Distances: {
			"Dissimilarity", "Distances (1 - similarity)", "1 - Jaccard similarity", "Computed from similarity ratings", "Chi-squared distances", "Correlation distance",
			"Square matrix of distances", "Euclidean distance (not squared)", "Root mean squared deviation", "Proximity Matrix", "No missing values", "0 = identical",
			"999 = not compared", "Survey of 10-14 year olds", "Distance matrix (3 x 3)", "A 2 x 2 design", "Distances in the Cholesky basis",
		},
		Complete: {
			"Covariance of similarity ratings", "Covariance of squared returns", "Input to the Cholesky decomposition", "Precision matrix",
			"mesh h = 1/100, solved to 10^-8", "Mean of 10^4 draws", "p < 10^-3", "Gender: 0 = male, 1 = female",
		},
	} {
		want, _ := parse([]byte(triangles[kind]), Options{Kind: kind})
		for _, text := range texts {
			for _, content := range placed(text, triangles[kind]) {
				if got, err := parse([]byte(content), Options{Kind: kind}); err != nil || !mat.Equal(got.Values, want.Values) {
					t.Errorf("%q: got %v, error %v", content, got.Values, err)
				}
			}
		}
	}
}

func TestACodeIsRefusedUntilItIsNamed(t *testing.T) {
	for note, code := range map[string]string{
		"999 = not compared": "999", "Missing values are coded as 999": "999", "A value of 9.99 indicates no overlap": "9.99", "NODATA_value -9999": "-9999",
		"Zeros are missing values": "0", "missing: -1": "-1", "Table 1": "ns", "Table 2": "Inf", "Table 3": "#DIV/0!", "Table 4": "-1",
	} {
		content := fmt.Appendf(nil, "%s\n,a,b,c\na,0,5,%s\nb,5,0,3\nc,%[2]s,3,0", note, code)
		if _, err := parse(content, Options{Kind: Distances}); err == nil || !strings.Contains(err.Error(), "--missing") {
			t.Errorf("%q: got the error %v", content, err)
		}
		if m, err := parse(content, Options{Kind: Distances, Missing: code}); err != nil || !math.IsNaN(m.Values.At(0, 2)) || m.Values.At(1, 2) != 3 || m.Values.At(1, 1) != 0 {
			t.Errorf("%q: got %v, error %v", content, m.Values, err)
		}
	}
	if m, err := parse([]byte("1,1,.2\n1,4,.5\n.2,.5,1"), Options{Kind: WithHoles, Missing: "1.0"}); err != nil || m.Values.At(0, 0) != 1 || !math.IsNaN(m.Values.At(0, 1)) {
		t.Errorf("a code on the diagonal: got %v, error %v", m.Values, err)
	}
}

// mapOf prints the distances between random points of a plane, of which the first two coincide.
func mapOf(r *rand.Rand, n int, change func(i, j int, d float64) float64) []byte {
	points := make([]complex128, n)
	for i := 2; i < n; i++ {
		points[i] = complex(100*r.NormFloat64(), 100*r.NormFloat64())
	}
	var file []byte
	for i, p := range points {
		for j, q := range points[:i] {
			file = fmt.Appendf(file, "%.2f,", change(i, j, math.Hypot(real(p-q), imag(p-q))))
		}
		file = append(file, "0\n"...)
	}
	return file
}

func TestZerosAreDuplicatesOrUnknown(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for range 200 {
		n := 8 + r.IntN(20)
		noisy := mapOf(r, n, func(_, _ int, d float64) float64 { return d * (1 + 0.05*r.NormFloat64()) })
		if m, err := parse(noisy, Options{Kind: Distances}); err != nil || m.Values.At(0, 1) != 0 {
			t.Fatalf("duplicates: %v\n%s", err, noisy)
		}
		outOfRange := mapOf(r, n, func(_, _ int, d float64) float64 { return map[bool]float64{true: d}[d < 120] })
		if _, err := parse(outOfRange, Options{Kind: Distances}); err == nil || !strings.Contains(err.Error(), "add --missing 0") {
			t.Fatalf("zeros for long distances: got the error %v\n%s", err, outOfRange)
		}
	}
}

func TestRoundingInSinglePrecision(t *testing.T) {
	for content, want := range map[string]float64{
		"0,-2e-16,5\n-2e-16,0,5\n5,5,0":                               0,
		"0,31.62278,40.5\n31.62275,0.03125,12.25\n40.5,12.25,1.2e-07": 31.622765,
	} {
		if m, err := parse([]byte(content), Options{Kind: Distances}); err != nil || math.Abs(m.Values.At(0, 1)-want) > 1e-12*want || m.Values.At(1, 1) != 0 {
			t.Errorf("%q: got %v, error %v", content, m.Values, err)
		}
	}
	if _, err := parse([]byte("0,5,3000\n6,0,3001\n3000,3001,0"), Options{Kind: Distances}); err == nil {
		t.Error("a typo beside large distances passed for rounding")
	}
}
