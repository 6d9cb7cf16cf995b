package matfile

import (
	"encoding/binary"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"conewalk/internal/text"
)

func TestEveryHarmanFileIsTheSameMatrix(t *testing.T) {
	want, _, err := Read("testdata/harman-r.csv")
	if err != nil || want.SymmetricDim() != 8 || want.At(6, 2) != 0.237 {
		t.Fatal(want, err)
	}
	paths, _ := filepath.Glob("testdata/harman-*")
	for _, path := range paths {
		if got, notes, err := Read(path); err != nil || !mat.Equal(got, want) || notes != nil {
			t.Errorf("%s: notes %v, error %v", path, notes, err)
		}
	}
}

func npyFile(version byte, descr, order, shape string, payload []byte) string {
	header := fmt.Sprintf("{'descr': '%s', 'fortran_order': %s, 'shape': %s, }\n", descr, order, shape)
	length := binary.LittleEndian.AppendUint32(nil, uint32(len(header)))
	if version == 1 {
		length = length[:2]
	}
	return npyMagic + string([]byte{version, 0}) + string(length) + header + string(payload)
}

func pack[T int16 | int64 | float32 | float64](order binary.ByteOrder, values ...T) []byte {
	data, _ := binary.Append(nil, order, values)
	return data
}

var spellings = map[string]string{
	"plain":                    "4,-1.5,0\n-1.5,2000,0.25\n0,0.25,3",
	"classic Mac":              "4,-1.5,0\r-1.5,2000,0.25\r0,0.25,3\r\x1a",
	"trailing commas":          ",4,-1.5,0,,\n,,,\n,-1.5,2000,0.25,\n,0,0.25,3,\n",
	"code page":                "Gr\xf6\xdfe,b,c\n4,\x961.5,0\n\x961.5,2000,0.25\n0,0.25,3\n",
	"Shift JIS":                "\x94\xca\x95\x5c,4,-1.5,0\nb,-1.5,2000,0.25\nc,0,0.25,3\n",
	"sep line":                 "sep=;\n4;-1,5;0\n-1,5;2.000,0;0,25\n0;0,25;3\n",
	"quoted decimal commas":    "4,\"-1,5\",0\n\"-1,5\",2 000,\"0,25\"\n0,\"0,25\",3\n",
	"aligned decimal commas":   "4 -1,5 0\n-1,5 2000 0,25\n0 0,25 3\n",
	"dressed":                  "400%,(1.5),0\n−1.5**,\"2,000\",25%\n0,2.5D-01,3\n",
	"title with a number":      "Table 1\n\na b c\n4 -1.5 0\n-1.5 2000 0.25\n0 0.25 3\nN 305\n",
	"title and footer":         "Covariance, 2024\n,a,b,c\na,4,-1.5,0\nb,-1.5,2000,0.25\nc,0,0.25,3\nSource: survey\n",
	"labels of several words":  "arm span 4 -1.5 0\nleg -1.5 2000 0.25\nchest girth cm 0 0.25 3\n",
	"labels on the right":      "a,b,c,\n4,,,a\n-1.5,2000,,b\n0,0.25,3,c\n",
	"row label NA":             ",NA,EU,AS\nNA,4,-1.5,0\nEU,-1.5,2000,0.25\nAS,0,0.25,3\n",
	"numeric header":           "0,1,2\n4,-1.5,0\n-1.5,2000,0.25\n0,0.25,3\n",
	"numeric index":            "\"\",\"V1\",\"V2\",\"V3\"\n\"1\",4,-1.5,0\n\"2\",-1.5,2000,0.25\n\"3\",0,0.25,3\n",
	"years":                    "year,2019,2020,2021\n2019,4,-1.5,0\n2020,-1.5,2000,0.25\n2021,0,0.25,3\n",
	"words down, numbers over": ",1,2,3\na,4,-1.5,0\nb,-1.5,2000,0.25\nc,0,0.25,3\n",
	"pandas printout":          "     0    1    2\n0  4.0 -1.5 0\n1 -1.5 2000 0.25\n2  0 0.25 3\n",
	"R printout":               "     [,1] [,2] [,3]\n[1,]  4.0 -1.5 0\n[2,] -1.5 2000 0.25\n[3,]  0 0.25 3\n",
	"MATLAB printout":          "A =\n\n   1.0e+03 *\n\n 0.004 -0.0015 0\n -0.0015 2 0.00025\n 0 0.00025 0.003\n",
	"Markdown":                 "|   | a | b | c |\n|---|---|---|---|\n| a | 4 | -1.5 | 0 |\n| b | -1.5 | 2000 | 0.25 |\n| c | 0 | 0.25 | 3 |\n",
	"lower":                    "4\n-1.5 2000\n0 0.25 3\n",
	"labelled lower":           "Table 2\na,4\nb,-1.5,2000\nc,0,0.25,3\n",
	"numbered lower":           ",0,1,2\n0,4,,\n1,-1.5,2000,\n2,0,0.25,3\n",
	"upper":                    "4,-1.5,0\n,2000,0.25\n,,3\n",
	"upper with NA":            "4 -1.5 0\nNA 2000 0.25\nNA NA 3\n",
	"ragged upper":             "4 -1.5 0\n  2000 0.25\n     3\n",
	"MATLAB":                   "% made up\nA = [4, -1.5, ...\n 0; -1.5 2e3 .25 % row 2\n 0 .25 3];\n",
	"NumPy repr":               "array([[ 4.0e+00, -1.5e+00,\n  0.],\n [-1.5, 2000., 0.25],\n [0, np.float64(0.25), 3]], dtype=float32)",
	"NumPy print":              "[[ 4. -1.5 0.]\n [-1.5 2000. 0.25]\n [0. 0.25 3.]]",
	"JSON":                     "[\n [4,-1.5,0],\n [-1.5,2000,0.25],\n [0,0.25,3]\n]",
	"big-endian float32":       npyFile(2, ">f4", "False", "(3, 3)", pack[float32](binary.BigEndian, 4, -1.5, 0, -1.5, 2000, 0.25, 0, 0.25, 3)),
	"version 3":                npyFile(3, "<f8", "True", "(3, 3)", pack(binary.LittleEndian, 4, -1.5, 0, -1.5, 2000, 0.25, 0, 0.25, 3)),
}

func TestSpellingsOfOneMatrix(t *testing.T) {
	want := mat.NewSymDense(3, []float64{4, -1.5, 0, -1.5, 2000, 0.25, 0, 0.25, 3})
	for name, content := range spellings {
		if got, err := parse([]byte(content)); err != nil || !mat.EqualApprox(got, want, 1e-15) {
			t.Errorf("%s: got %v, error %v", name, got.SymDense, err)
		}
	}
}

func TestSmallAndIntegerMatrices(t *testing.T) {
	for content, want := range map[string][]float64{
		"5\n": {5}, "[5]": {5}, "0,1\n1,0\n": {0, 1, 1, 0}, "1,2\n2,3": {1, 2, 2, 3}, "3,0.7\n0.7000000000000001,2": {3, 0.7, 0.7, 2},
		"0,1\n2,1\n1,3\n": {2, 1, 1, 3}, "2.500,1.250\n1.250,3.000": {2.5, 1.25, 1.25, 3}, "2,500;1,250\n1,250;3,000": {2.5, 1.25, 1.25, 3},
		npyFile(1, "<i8", "False", "(2, 2)", pack[int64](binary.LittleEndian, 2, -1, -1, 3)): {2, -1, -1, 3},
		npyFile(1, ">i2", "True", "(2, 2)", pack[int16](binary.BigEndian, 2, -1, -1, 3)):     {2, -1, -1, 3},
	} {
		if got, err := parse([]byte(content)); err != nil || !mat.EqualApprox(got, mat.NewSymDense(int(math.Sqrt(float64(len(want)))), want), 1e-15) {
			t.Errorf("%q: got %v, error %v", content, got.SymDense, err)
		}
	}
}

var refusals = map[string]string{
	"":                                     "no numbers",
	"2,0.5,0\n0.1,2,0\n0,0,1":              "entry (1,2) is 0.5 but (2,1) is 0.1",
	",0,1\n0,2,0.5\n1,0.1,2":               "entry (1,2) is 0.5 but (2,1) is 0.1",
	"x,y\n1.2,0.4\n0.3,2.2\n1.9,0.8\n1,1":  "4×2, which is not square; it looks like data",
	"1,NA,0.2\nNA,1,0.3\n0.2,0.3,1":        "row 1, column 2 is missing",
	"NA,NA,NA\nNA,1,0.3\nNA,0.3,1":         "row 1, column 1 is missing",
	",a,b,c\na,,,\nb,,1,0.3\nc,,0.3,1":     "is empty",
	"a,b,c\n1,0.3,\n0.3,1,\n,,\n":          "names 3 columns",
	"1,0,0\n0,1,O.3\n0,0.3,1":              `row 2, column 3 holds "O.3"`,
	"l,0,0\n0,1,0.3\n0,0.3,1":              `row 1, column 1 holds "l"`,
	"1,0,0\n0,1,\x1b[2J\n0,0.3,1":          `"\x1b[2J"`,
	"1,0,0\n0,1,0,7\n0,0,1":                "row 2 has 4 values",
	"2,0,0\n1,2,0\n1,1,2":                  "Cholesky",
	",a,b,c\na,,,\nb,0.5,,\nc,0.3,0.2,":    "no diagonal",
	"2,500\t1,250\n1,250\t3,000":           "ambiguous",
	"2.500;1.250\n1.250;3.000":             "ambiguous",
	"1;0,5\n0.5;1":                         "decimal comma",
	"[[1, 0, ..., 0],\n ...,\n [0, 0, 1]]": "shortened",
	"[1 0; 0 1] / 4":                       "followed by",
	"[1 0; 0 1":                            "no closing",
	"PK\x03\x04":                           "save the sheet as CSV",
	"\x7fELF\x02\x00\x00\x01":              "neither text",
	strings.Repeat("1,", 9000):             "the limit",
	strings.Repeat("1\n", 9000):            "the limit",
	npyMagic:                               "damaged",
	npyMagic + "\x02\x00\xff\xff\xff\xff":  "damaged",
	npyFile(1, "<f8", "False", "(4000000000, 4000000000)", make([]byte, 8)):        "more than the file holds",
	npyFile(1, "<f8", "False", "(2, 2)", make([]byte, 31)):                         "more than the file holds",
	npyFile(1, "<c16", "False", "(1, 1)", make([]byte, 16)):                        "astype",
	npyFile(1, "<f8", "False", "(4,)", make([]byte, 32)):                           "1 dimensions",
	npyFile(1, "<f8", "True", "(2, 2)", pack(binary.LittleEndian, 1, 0.1, 0.5, 1)): "entry (1,2) is 0.5",
}

func TestRefusalsNameTheCause(t *testing.T) {
	for content, want := range refusals {
		if m, err := parse([]byte(content)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.60q: got %v and the error %v, want %q", content, m.SymDense, err, want)
		}
	}
}

func TestFileErrorsAreHarmless(t *testing.T) {
	huge := filepath.Join(t.TempDir(), "huge.csv")
	if err := os.WriteFile(huge, nil, 0o600); err != nil || os.Truncate(huge, MaxBytes+1) != nil {
		t.Fatal(err)
	}
	for path, want := range map[string]string{huge: "128 MB", "no\x1b[2Jfile": "no?[2Jfile", t.TempDir(): "path of a matrix file"} {
		if _, _, err := Read(path); err == nil || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), "\x1b") {
			t.Errorf("%q: got %v", path, err)
		}
	}
}

func FuzzParse(f *testing.F) {
	for _, content := range spellings {
		f.Add([]byte(content))
	}
	for content := range refusals {
		f.Add([]byte(content[:min(len(content), 200)]))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		m, err := parse(data)
		if err != nil {
			if text.Line(err.Error()) != strings.ReplaceAll(err.Error(), "\ufffd", "?") {
				t.Errorf("the message %q has control characters", err)
			}
			return
		}
		if n := m.SymmetricDim(); n < 1 || math.IsNaN(mat.Max(m)) {
			t.Errorf("accepted %v", m.SymDense)
		}
	})
}
