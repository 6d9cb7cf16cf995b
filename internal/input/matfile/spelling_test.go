package matfile

import (
	"encoding/binary"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"
)

func npyFile(version byte, descr, order, shape string, payload []byte) string {
	return npyWithHeader(version, fmt.Sprintf("{'descr': '%s', 'fortran_order': %s, 'shape': %s, }\n", descr, order, shape), payload)
}

func npyWithHeader(version byte, header string, payload []byte) string {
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

	"Mathematica output":   "Out[7]= {{4, -3/2, 0}, {-3/2, 2.*^3, 1/4}, {0, 25.*^-2, 3}}",
	"Julia sparse":         "3×3 Symmetric{Float64, Matrix{Float64}}:\n 4.0 -1.5 ⋅\n -1.5 2000.0 0.25\n ⋅ 0.25 3.0",
	"R sparse":             "3 x 3 sparse Matrix of class \"dsCMatrix\"\n[1,] 4 -1.5 .\n[2,] -1.5 2000 .25\n[3,] . .25 3",
	"factor with no space": "1.0E+01*\n.4 -.15 0\n-.15 200 .025\n0 .025 .3",
	"LaTeX on one line":    `$A = \begin{bmatrix} 4 & -1.5 & 0 \\ -1.5 & 2 \times 10^{3} & .25 \\ 0 & .25 & 3 \end{bmatrix}$`,
	"LaTeX dressed":        "\\begin{tabular}{l*{3}{r}}\n\\textbf{4} & \\textminus{}1.5 & 0\\\\[2pt]\n$-$1.5\\sym{**} & \\multicolumn{1}{c}{2000} & 25\\%\\\\\n\\phantom{0}0 & $.25^{\\dagger}$ & 3\n\\end{tabular}",
	"Markdown in bold":     "| **a** | **4** | -1.5** | 0 |\n| **b** | -1.5** | **2000** | .25 |\n| **c** | 0 | .25 | **3** |",
	"means and SDs first":  "Variable  N  Mean  Std Dev\na  31  4.7  2.0\nb  31  7.7  44.7\nc  31  1.1  1.7\n\n   a  b  c\na  4\nb -1.5 2000\nc 0 .25 3",

	"npy header in another order": npyWithHeader(1, `{"shape":(3L,3L,),"fortran_order":False,"descr":"<d"}`, pack(binary.LittleEndian, 4, -1.5, 0, -1.5, 2000, 0.25, 0, 0.25, 3)),
	"half precision":              npyFile(1, "<f2", "False", "(3, 3)", pack[int16](binary.LittleEndian, 0x4400, -0x4200, 0, -0x4200, 0x67d0, 0x3400, 0, 0x3400, 0x4200)),
	"market array":                "%%MatrixMarket matrix array real general\n%\n3 3\n4\n-1.5\n0\n-1.5\n2000\n.25\n0\n.25\n3\n",
	"market symmetric array":      "%%MatrixMarket matrix array real symmetric\n3 3\n4\n-1.5\n0\n2000\n.25\n3\n",
	"market general":              "%%matrixmarket MATRIX Coordinate Real General\n3 3 7\n1 1 4\n1 2 -1.5\n2 1 -1.5\n2 2 2e3\n2 3 .25\n3 2 .25\n3 3 3\n",
	"market hermitian":            "%%MatrixMarket matrix coordinate complex hermitian\n3 3 5\n1 1 4 0\n2 1 -1.5 0\n2 2 2e3 0\n3 2 .25 0\n3 3 3 0\n",
	"Octave save":                 "# Created by Octave 8.4.0, Mon May 06 10:10:10 2024\n# name: A\n# type: matrix\n# rows: 3\n# columns: 3\n 4 -1.5 0\n -1.5 2000 0.25\n 0 0.25 3\n",
	"Octave blocks":               "A =\n\nCommon scale factor is 100\n\n Columns 1 and 2:\n\n .04 -.015\n -.015 20\n 0 .0025\n\n Column 3:\n\n 0\n .0025\n .03\n",
	"scaled literal":              "C = 10^-1 * ...\n[40 -15 0\n -15 2e4 2.5\n 0 2.5 30];",
	"divided literal":             "[16 -6 0; -6 8000 1; 0 1 12] / 4",
	"Mathematica":                 "{{4, -1.5, 0}, {-1.5, 2000, 0.25}, {0, 0.25, 3}}",
	"Julia":                       "3×3 Matrix{Float64}:\n 4.0 -1.5 0.0\n -1.5 2000.0 0.25\n 0.0 0.25 3.0\n",
	"size line":                   "3 3\n4 -1.5 0\n-1.5 2000 0.25\n0 0.25 3\n",
	"size line over a triangle":   "3\n4\n-1.5 2000\n0 0.25 3\n",
	"commented numbers":           "# 1 2 3\na 4 -1.5 0\n# was 7 8 9\nb -1.5 2000 0.25\nc 0 0.25 3\n",
	"Stata matrix list":           ". matrix list C\n\nsymmetric C[3,3]\n      c1    c2    c3\nr1     4\nr2  -1.5  2000\nr3     0   .25     3\n",
	"zero corner":                 "0,2019,2020,2021\n2019,4,-1.5,0\n2020,-1.5,2000,0.25\n2021,0,0.25,3\n",
	"two label columns":           "id,name,a,b,c\n1,a,4,-1.5,0\n2,b,-1.5,2000,0.25\n3,c,0,0.25,3\n",
	"subheadings":                 ",a,b,c\nInputs\na,4,-1.5,0\nb,-1.5,2000,0.25\nOutputs\nc,0,0.25,3\n",
	"notes with numbers":          "Table 3. Wave 2 (N = 305)\n   a  b  c\na  4\nb -1.5 2000\nc 0 .25 3\nNote. N = 305.\n* p < .05. ** p < .01.\n",
}

func TestSpellingsOfOneMatrix(t *testing.T) {
	for name, content := range spellings {
		if got, err := parse([]byte(content), Options{}); err != nil || !mat.EqualApprox(got.Values, sample, 1e-15) {
			t.Errorf("%s: got %v, error %v", name, got.Values, err)
		}
	}
}

var sample = mat.NewSymDense(3, []float64{4, -1.5, 0, -1.5, 2000, 0.25, 0, 0.25, 3})

// labelled holds the same matrix, with the labels that each file gives it.
var labelled = map[string]string{
	"        age Wave 2   NA\nage       4   -1.5    0\nWave 2 -1.5   2000 0.25\nNA        0   0.25    3":                             "age|Wave 2|NA",
	" age Wave 2   NA\n   4   -1.5    0\n-1.5   2000 0.25\n   0   0.25    3":                                                         "age|Wave 2|NA",
	"      x = 5 x = 7\nx = 5     4  -1.5\nx = 7  -1.5  2000\nx = 9     0   .25\n      x = 9\nx = 5     0\nx = 7   .25\nx = 9     3": "x = 5|x = 7|x = 9",
	"id    0    1\nid\n0     4 -1.5\n1  -1.5 2000\n2     0  .25\n\nid   2\nid\n0    0\n1  .25\n2    3":                               "0|1|2",
	"     0.5   -2\n0.5    4 -1.5\n-2  -1.5 2000\n2      0  .25\n      2\n0.5   0\n-2  .25\n2     3":                                 "0.5|-2|2",
	",5%,50%,95%\n5%,4,-1.5,0\n50%,-1.5,2000,.25\n95%,0,.25,3":                                                                       "5%|50%|95%",
	",72,67,99\n72,4\n67,-1.5,2000\n99,0,.25,3":                                                                                      "72|67|99",
	"a,4,-1.5,0\nNA,,2000,.25\nc,,,3":                                                                                                "a|NA|c",
	"age,height,2019\n4\n-1.5,2000\n0,.25,3":                                                                                         "age|height|2019",
	". corr a b cost, cov\n     | a b c~t\n   a | 4\n   b | -1.5 2000\ncost | 0 .25 3":                                               "a|b|cost",
	"The SAS System  10:15 Monday, May 6, 2024  1\nProb > |r| under H0: Rho=0\n      a      b      c\na     4   -1.5      0\n        <.0001  .9\nb  -1.5   2000    .25\n <.0001         .0200\nc     0    .25      3\n     .9  .0200": "a|b|c",
	"Covariance of x1 to x10, 10 x 10 cm plots, 5/10/2020\n,a,a,a\na,4,-1.5,0\na,-1.5,2000,.25\na,0,.25,3":                                                                                                                            "a|a|a",
	"# A tibble: 3 × 3\n      a     b     c\n  <dbl> <dbl> <dbl>\n1   4    -1.5  0\n2  -1.5 2000   0.25\n3   0     0.25 3":                                                                                                            "a|b|c",
	"       a     b     c\n   <num> <num> <num>\n1:     4  -1.5     0\n2:  -1.5  2000  0.25\n3:     0  0.25     3":                                                                                                                    "a|b|c",
	"shape: (3, 3)\n│ a ┆ b ┆ c │\n│ f64 ┆ f64 ┆ f64 │\n│ 4 ┆ -1.5 ┆ 0 │\n│ -1.5 ┆ 2000 ┆ 0.25 │\n│ 0 ┆ 0.25 ┆ 3 │":                                                                                                                   "a|b|c",
	"a,4\nb,-1.5,2000\nc,0,.25,3\nNote. Variances are on the diagonal.":                                                                                                                                                               "a|b|c",
	",a,b,c,Remarks\na,4,-1.5,0,checked\nb,-1.5,2000,.25,checked\nc,0,.25,3,new":                                                                                                                                                      "a|b|c",
	",a,b,c,Remarks\na,4,,,\nb,-1.5,2000,,in euros\nc,0,.25,3,":                                                                                                                                                                       "a|b|c",
	"Variable,α,1,2,3\n1. a,.85,4\n2. b,.9,-1.5,2000\n3. c,.7,0,.25,3":                                                                                                                                                                "1. a|2. b|3. c",
	"| | 0.5 | 1.0 | 10.0 |\n| 0.5 | 4 | -1.5 | 0 |\n| 1 | -1.5 | 2000 | .25 |\n| 10 | 0 | .25 | 3 |":                                                                                                                                 "0.5|1|10",
	"\t0.5\t1.0\t2.0\n0.5\t4\t-1.5\t0\n1.0\t-1.5\t2000\t.25\n2.0\t0\t.25\t3\n3 rows × 3 columns":                                                                                                                                      "0.5|1.0|2.0",
	"Sample: 1990 2020\n\ta\tb\tc\na\t4\nb\t-1.5\t2000\nc\t0\t.25\t3":                                                                                                                                                                 "a|b|c",
	"[4, -1.5, 0]\n[-1.5, 2000, .25]\n[0, .25, 3]":                                                                                                                                                                                    "",
	"cov(x)\n##      a    b   c\n## a    4 -1.5   0\n## b -1.5 2000 .25\n## c    0  .25   3":                                                                                                                                          "a|b|c",
	"# 7 8 9\n4 -1.5 0\n-1.5 2000 0.25\n0 0.25 3":                                                                                                                                                                                     "7|8|9",
	"# a,b,c\n4,-1.5,0\n-1.5,2000,0.25\n0,0.25,3":                                                                                                                                                                                     "a|b|c",
	"Sample covariance matrix\n4 -1.5 0\n-1.5 2000 0.25\n0 0.25 3":                                                                                                                                                                    "",
	"     [,1] [,2] [,3]\n[1,]  4.0 -1.5 0\n[2,] -1.5 2000 0.25\n[3,]  0 0.25 3\n":                                                                                                                                                    "",
	",=1+1,\"b,\nc\",d\n=1+1,4,-1.5,0\n\"b,\nc\",-1.5,2000,0.25\nd,0,0.25,3":                                                                                                                                                          "=1+1|b,\nc|d",
	",a,2019,2020\na,4,-1.5,0\n2019,-1.5,2000,0.25\n2020,0,0.25,3":                                                                                                                                                                    "a|2019|2020",
	",arm.span,X2019,X.fat\narm span,4,-1.5,0\n2019,-1.5,2000,0.25\n%fat,0,0.25,3":                                                                                                                                                    "arm span|2019|%fat",
	",N,M,SD\nN,4,-1.5,0\nM,-1.5,2000,0.25\nSD,0,0.25,3":                                                                                                                                                                              "N|M|SD",
	"       Item 1 Item 2\nItem 1    4.0   -1.5\nItem 2   -1.5   2000\nItem 3      0   0.25\n       Item 3\nItem 1      0\nItem 2   0.25\nItem 3      3":                                                                              "Item 1|Item 2|Item 3",
	"     0     1  \\\n0  4.0  -1.5\n1 -1.5  2000\n2  0.0  0.25\n\n      2\n0  0.00\n1  0.25\n2  3.00\n\n[3 rows x 3 columns]":                                                                                                        "0|1|2",
	"asset     a     b     c\nname\na       4.0  -1.5     0\nb      -1.5  2000  0.25\nc         0  0.25     3":                                                                                                                        "a|b|c",
	"(obs=74)\n     |    a     b\n-----+-----\n   a |    4\n   b | -1.5* 2000\n   c |    0   .25\n\n     |    c\n-----+-----\n   c |    3\n":                                                                                          "a|b|c",
	"Variable     M    SD     1     2     3\n1. Stress  3.2   0.8     4\n2. Sleep   6.9   1.1  -1.5† 2000\n3. Mood    4.1   0.9     0   .25**   3":                                                                                    "1. Stress|2. Sleep|3. Mood",
	"Variables,(1),(2),(3)\n(1) a,4\n(2) b,-1.5,2000\n(3) c,0,.25,3\nMean,1.1,2.2,3.3\nSD,1,2,3":                                                                                                                                      "(1) a|(2) b|(3) c",
	"_TYPE_,_NAME_,a,b,c\nCOV,a,4,-1.5,0\nCOV,b,-1.5,2000,.25\nCOV,c,0,.25,3\nMEAN,,1,2,3\nN,,9,9,9":                                                                                                                                  "a|b|c",
	"\t\t\ta\tb\tc\nSpearman's rho\ta\tCorrelation Coefficient\t4\t-1,5\t,0\n\t\tSig. (2-tailed)\t.\t<,001\t,9\n\tb\tCorrelation Coefficient\t-1,5**\t2000\t,25\n\t\tN\t9\t9\t9\n\tc\tCorrelation Coefficient\t0\t,25\t3":             "a|b|c",
	"\t\ta\tb\tc\nPearson Correlation\ta\t4\t-1.5\t0\n\tb\t-1.5\t2000\t.25\n\tc\t0\t.25\t3\nSig. (1-tailed)\ta\t.\t.1\t.2\n\tb\t.1\t.\t.3\n\tc\t.2\t.3\t.":                                                                            "a|b|c",
	"                          a     b     c\na  Pearson Correlation    4  -1.5     0\n   Sig. (2-tailed)           <.001  .020\n   N                     60    60    60\nb  Pearson Correlation -1.5  2000   .25\n   N                     60    60    60\nc  Pearson Correlation    0   .25     3": "a|b|c",
	"\\begin{tabular}{lrrr}\n\\toprule\n & a & b & c \\\\\n\\midrule\na & 4 & $-1.5^{**}$ & 0 \\\\\nb & -1.5 & 2000 & 0.25 \\\\\nc & 0 & 0.25 & 3 \\\\ \\hline\n\\end{tabular}":                                                                                                                      "a|b|c",
}

func TestLabels(t *testing.T) {
	for content, labels := range labelled {
		var want []string
		if labels != "" {
			want = strings.Split(labels, "|")
		}
		if got, err := parse([]byte(content), Options{}); err != nil || !mat.Equal(got.Values, sample) || !slices.Equal(got.Labels, want) {
			t.Errorf("%q: got %v, labels %q, error %v", content, got.Values, got.Labels, err)
		}
	}
}

// distances holds the same three points, 5, 7 and 3 apart.
var distances = map[string]string{
	"  a b c\na   5 7\nb 5   3\nc 7 3":   "a|b|c",
	"  %fat b\nb    5\nc    7 3":         "%fat|b|c",
	"3\na 0 5\n 7\nb 5 0\n 3\nc 7 3\n 0": "a|b|c",
	"               Merc 230 Hornet 4 Drive\nHornet 4 Drive        5\nFiat 128              7              3": "Merc 230|Hornet 4 Drive|Fiat 128",
	"0,5,7\n5,0,3\n7,3,0": "", "0\n5 0\n7 3 0": "", "5\n7 3": "", "5 7\n3": "", ",5,7\n,,3": "", ",5,7\n5,,3\n7,3,": "", "- 5 7\n5 - 3\n7 3 -": "",
	"  1 2\n2 5\n3 7 3":                  "1|2|3",
	",1,2,3\n1,,5,7\n2,5,,3\n3,7,3,":     "1|2|3",
	"0,1,2,3\n1,0,5,7\n2,5,0,3\n3,7,3,0": "1|2|3",
	"3\na\nb 5\nc 7 3":                   "a|b|c",
	",a,b,c\na,,,\nb,5,,\nc,7,3,":        "a|b|c",
	",a,b\nb,5\nc,7,3":                   "a|b|c",
	",b,c\na,5,7\nb,,3":                  "a|b|c",
	"  a b c\na   5 7\nb     3\nc":       "a|b|c",
	"  a b c\na\nb 5\nc 7 3":             "a|b|c",
	"3\n412\n388 5\n907 7 3":             "412|388|907",
	"3\n412 0\n388 5 0\n907 7 3\n  0":    "412|388|907",
	"snp-dists 0.8.2\t41\t38\t90\n41\t0\t5\t7\n38\t5\t0\t3\n90\t7\t3\t0":             "41|38|90",
	"#ID,41,38,90\n41\n38,5\n90,7,3":                                                 "41|38|90",
	",412,388,907\n412,,5,7\n388,5,,3\n907,7,3,":                                     "412|388|907",
	",a,b,c,QC\na,0,5,7\nb,5,0,3,redone in 2019\nc,7,3,0":                            "a|b|c",
	",a,b,c,Notes\na,0,,,?\nb,5,0,,2019\nc,7,3,0":                                    "a|b|c",
	"a,0,5,7\nb,5,0,3,checked\nc,7,3,0":                                              "a|b|c",
	"a,b,c\n,,\n5,,\n7,3,":                                                           "a|b|c",
	"          New York Hook of H\nHook of H        5\nRome             7         3": "New York|Hook of H|Rome",
	"%%MatrixMarket matrix coordinate integer symmetric\n3 3 3\n2 1 5\n3 1 7\n3 2 3": "",
}

func TestSpellingsOfDistances(t *testing.T) {
	want := mat.NewSymDense(3, []float64{0, 5, 7, 5, 0, 3, 7, 3, 0})
	for content, labels := range distances {
		if got, err := parse([]byte(content), Options{Kind: Distances}); err != nil || !mat.Equal(got.Values, want) || strings.Join(got.Labels, "|") != labels {
			t.Errorf("%q: got %v, labels %q, error %v", content, got.Values, got.Labels, err)
		}
	}
	onALine := mat.NewSymDense(3, []float64{0, 1, 2, 1, 0, 1, 2, 1, 0})
	if got, err := parse([]byte("0,1,2\n1,0,1\n2,1,0"), Options{Kind: Distances}); err != nil || !mat.Equal(got.Values, onALine) {
		t.Errorf("points on a line: got %v, error %v", got.Values, err)
	}
}

func TestSmallAndIntegerMatrices(t *testing.T) {
	for content, want := range map[string][]float64{
		"Table 2\nVariable M SD 1 2\n1. a 2.4 1.2 1\n2. b 2.6 0.8 .32 1": {1, 0.32, 0.32, 1},
		"1e3 *\n4 1\n1 3": {4000, 1000, 1000, 3000},
		"5\n":             {5}, "[5]": {5}, "0,1\n1,0\n": {0, 1, 1, 0}, "1,2\n2,3": {1, 2, 2, 3}, "3,0.7\n0.7000000000000001,2": {3, 0.7, 0.7, 2},
		"0,1\n2,1\n1,3\n": {2, 1, 1, 3}, "2.500,1.250\n1.250,3.000": {2.5, 1.25, 1.25, 3}, "2,500;1,250\n1,250;3,000": {2.5, 1.25, 1.25, 3},
		npyFile(1, "<i8", "False", "(2, 2)", pack[int64](binary.LittleEndian, 2, -1, -1, 3)): {2, -1, -1, 3},
		npyFile(1, ">i2", "True", "(2, 2)", pack[int16](binary.BigEndian, 2, -1, -1, 3)):     {2, -1, -1, 3},
	} {
		if got, err := parse([]byte(content), Options{}); err != nil || !mat.EqualApprox(got.Values, mat.NewSymDense(int(math.Sqrt(float64(len(want)))), want), 1e-15) {
			t.Errorf("%q: got %v, error %v", content, got.Values, err)
		}
	}
}

func TestAPowerOfTenInATitleGetsANote(t *testing.T) {
	for title, notes := range map[string]int{"Kovarianzen mal 1000": 1, "Covariance per 10000": 1, "Covariance, N = 100": 0, "100 patients": 0} {
		if got, err := parse([]byte(title+"\n4 1 0\n1 3 0\n0 0 1"), Options{}); err != nil || len(got.Notes) != notes {
			t.Errorf("%q: got the notes %q, error %v", title, got.Notes, err)
		}
	}
}
