package matfile

import (
	"encoding/binary"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"
)

var arrays = map[*mat.Dense][]string{
	mat.NewDense(3, 2, []float64{1.5, -2, 0.25, 4.5, 7, 0.5}): {
		"1.5,-2\n.25,4.5\n7,.5", "x y\n1.5 -2\n.25 4.5\n7 .5", "# probes\n1,5;-2\n0,25;4,5\n7;0,5", "Table 1\n1.5 -2\n.25 4.5\n7 .5\nSource: the lab",
		",y1,y2\n1,1.5,-2\n2,.25,4.5\n3,7,.5", ",y1,y2\nN,1.5,-2\nmean,.25,4.5\n%fat,7,.5", ",0,1\n0,1.5,-2\n1,.25,4.5\n2,7,.5", "id,M,SD\n40,1.5,-2\n17,.25,4.5\n23,7,.5",
		"\"V1\" \"V2\"\n\"1\" 1.5 -2\n\"2\" .25 4.5\n\"3\" 7 .5", "     [,1] [,2]\n[1,] 1.50 -2.0\n[2,] 0.25  4.5\n[3,] 7.00  0.5", "      0    1\n0  1.50 -2.0\n1  0.25  4.5\n2  7.00  0.5",
		"       x    y\n348 1.50 -2.0\n17  0.25  4.5\n905 7.00  0.5",
		",2019,2020\na,1.5,-2\nb,.25,4.5\nc,7,.5", "[1.5 -2; .25 4.5; 7 .5]", "array([[1.5, -2],\n [.25, 4.5],\n [7, .5]])", "1e-1 *\n15 -20\n2.5 45\n70 5",
		"%%MatrixMarket matrix array real general\n3 2\n1.5\n.25\n7\n-2\n4.5\n.5",
		npyFile(1, "<f8", "True", "(3, 2)", pack(binary.LittleEndian, 1.5, 0.25, 7, -2, 4.5, 0.5)),
	},
	mat.NewDense(4, 1, []float64{3, 17, 2.5, 0}): {
		"3\n17\n2.5\n0", "b\n3\n17\n2.5\n0\n", "3\n\n17\n\n2.5\n\n0", "a 3\nb 17\nc 2.5\nd 0", ",0\n0,3\n1,17\n2,2.5\n3,0", "\"\",\"x\"\n\"1\",3\n\"2\",17\n\"3\",2.5\n\"4\",0",
		"[3; 17; 2.5; 0]", npyFile(1, "<f8", "False", "(4,)", pack(binary.LittleEndian, 3, 17, 2.5, 0)),
	},
	mat.NewDense(1, 4, []float64{1, 2, 3, 4}):       {"1,2,3,4", "a b c d\n1 2 3 4", ",a,b,c,d\n0,1,2,3,4", "[1, 2, 3, 4]", "array([1, 2,\n  3, 4])"},
	mat.NewDense(2, 2, []float64{2, 2, 0, 1}):       {"2 2\n0 1", "a,a,2\na,b,2\nb,a,0\nb,b,1", "%%MatrixMarket matrix coordinate real general\n2 2 3\n1 1 2\n1 2 2\n2 2 1"},
	mat.NewDense(3, 2, []float64{0, 1, 2, 1, 1, 3}): {"0,1\n2,1\n1,3"},
	mat.DenseCopyOf(sample): {
		spellings["plain"], spellings["labelled lower"], spellings["upper"], spellings["numbered lower"], spellings["Octave blocks"], spellings["market hermitian"],
		"a a 4\nb a -1.5\nb b 2000\nb c .25\nc c 3", "from,to,weight\n3,3,3\n1,1,4\n2,1,-1.5\n2,2,2000\n2,3,.25",
	},
}

func TestArraysOfAnyShape(t *testing.T) {
	for want, files := range arrays {
		for _, content := range files {
			if got, err := ParseArray("file", []byte(content)); err != nil || !mat.EqualApprox(got.Values, want, 1e-15) {
				t.Errorf("%q: got %v, error %v", content, got.Values, err)
			}
		}
	}
}

var arrayRefusals = map[string]string{
	"1.5,2\n3,\n4,5":                       "row 2, column 2 is missing",
	"NaN\n1.5\n4":                          "row 1, column 1 is missing",
	"1.5\nNA\n4":                           "row 2, column 1 is missing",
	"1.5\n2\n\n4":                          "line 3: this line is empty",
	"1.5\nten\n4":                          "line 2",
	"1.5\n4\n2.5x":                         "line 3",
	"1.5\n4\nten":                          "line 3",
	"1.5,2\n4,5\n2.5,x":                    "line 3",
	"a,1.5,2\nb,4,5\nc,2.5":                "line 3",
	"0,1,2\n.5,.2,.1\n.3,.4,.9":            "first row may number",
	"t,x\n1,.5\n2,.7\n3,.2":                "first column may number",
	"3 2\n.5 .1\n.2 .4\n.3 .9":             "first row may number",
	"age,sex,h\n25,m,1.8\n31,f,1.7":        "column of words",
	"1 2 1\n1 3 1\n2 3 1\n3 4 1":           "from to value",
	",a,b\nb,1,2\na,3,4":                   "same order",
	"a,1,2\nb,3,4\nTotal,4,6":              "totals",
	"[1 2; 3 4]'":                          "transposed",
	"[[[1, 2], [3, 4]], [[5, 6], [7, 8]]]": "dimensions",
	"Readings (×100)\n1.5\n2":              "scale",
}

func TestArrayRefusalsNameNoOtherFlag(t *testing.T) {
	for content, want := range arrayRefusals {
		if got, err := ParseArray("file", []byte(content)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v and the error %v, want %q", content, got.Values, err, want)
		}
	}
	for content := range refusals {
		got, err := ParseArray("file", []byte(content))
		said := strings.Join(got.Notes, "\n")
		if err != nil {
			said = err.Error()
		}
		if strings.Contains(said, " --") || strings.Contains(said, "cov(") {
			t.Errorf("%.80q: %s", content, said)
		}
	}
}

func TestAHeaderSettlesWhetherThreeColumnsArePairs(t *testing.T) {
	const rows = "1,2,5\n1,3,7\n2,3,3\n3,4,1"
	for content, want := range map[string]int{"from to value\n" + rows: 4, "from,to,value\n" + rows: 4, "x y z\n" + rows: 3, "x,y,z\n" + rows: 3} {
		if got, err := ParseArray("file", []byte(content)); err != nil || got.Values.RawMatrix().Cols != want {
			t.Errorf("%q: got %v, notes %q, error %v", content, got.Values, got.Notes, err)
		}
	}
	if got, err := ParseArray("file", []byte("2,1,0\n1,2,1\n0,1,2")); err != nil || got.Notes != nil {
		t.Errorf("a symmetric matrix: notes %q, error %v", got.Notes, err)
	}
}

func TestDoubtsAboutArraysAreNoted(t *testing.T) {
	for content, want := range map[string]string{
		"1,25\n0,5\n3,75":                        "decimal commas",
		"412,388\n.5,.25\n.75,.1":                "first row",
		"40 .5\n17 .25\n23 .75":                  "first column",
		"from to value\n1 2 5\n2 4 7":            "skip some numbers",
		"3 1 .5\n7 2 1.5\n1 7 2\n2 9 1\n2 8 1":   "from to value",
		"1,2,5\n1,3,7\n2,3,3":                    "from to value",
		"u,v,weight\n1,2,5\n1,3,7\n2,3,3\n3,4,1": "from to value",
		"a b 1\nA c 2\nb c 3":                    "case or punctuation",
	} {
		if got, err := ParseArray("file", []byte(content)); err != nil || !strings.Contains(strings.Join(got.Notes, "\n"), want) {
			t.Errorf("%q: notes %q, error %v", content, got.Notes, err)
		}
	}
}
