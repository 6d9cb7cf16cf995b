package matfile

import (
	"encoding/binary"
	"strings"
	"testing"
)

var refusals = map[string]string{
	"100 x covariance\n4,1\n1,3":                                     "scale",
	"Covariances ('000)\n4,1\n1,3":                                   "scale",
	"a,1\nb,.5,1\nc,ns,ns,1":                                         "line 3",
	",a,b\na,.85\nb,.5,.9\nNote. Reliabilities are on the diagonal.": "other than variances",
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
	"1,0,0\n0,1,\x1b[2J\n0,0.3,1":          `"?[2J"`,
	"1,0,0\n0,1,0,7\n0,0,1":                "row 2 has 4 values",
	"2,0,0\n1,2,0\n1,1,2":                  "Cholesky",
	",a,b,c\na,,,\nb,0.5,,\nc,0.3,0.2,":    "no diagonal",
	"2,500\t1,250\n1,250\t3,000":           "ambiguous",
	"2.500;1.250\n1.250;3.000":             "ambiguous",
	"1;0,5\n0.5;1":                         "decimal comma",
	"[[1, 0, ..., 0],\n ...,\n [0, 0, 1]]": "shortened",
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
	npyFile(1, "<f8", "False", "(4,)", make([]byte, 32)):                           "1 dimension",
	npyFile(1, "<f8", "True", "(2, 2)", pack(binary.LittleEndian, 1, 0.1, 0.5, 1)): "entry (1,2) is 0.5",

	"1 & \\frac{1}{2}\\\\\n.5 & 1":                               "line 1",
	"1 & .5\\\\\n$.5^{1}$ & 1":                                   `".5^1"`,
	"S = 0.5 \\begin{pmatrix}\n2 & 1\\\\\n1 & 2\n\\end{pmatrix}": "computes with",
	"\\begin{pmatrix}\n2 & 1\\\\\n1 & 2\n\\end{pmatrix}^{-1}":    "line 4",
	"  a b\na 1 0\nb 0 1\n[30 rows x 30 columns]":                "line 4: this announces 30 rows",
	"1 .5\n.5 1\n\n1 .4\n.4 1":                                   "line 4: a second matrix",
	",a,b,Average\na,1,.5,.75\nb,.5,1,.75\nAverage,.75,.75,.75":  "averages",

	"     speed\ndist   110":                      "no diagonal",
	"1/2 *\n4 1\n1 3":                             "scale",
	"10^(-4) *\n4 1\n1 3":                         "scale",
	"a,2.5\nb,.5,3.1\nNote. SDs on the diagonal.": "other than variances",
	"a,.85\nb,.5,.9\nDiagonal: omega.":            "other than variances",
	"1.250\t950\n950\t2.500":                      "ambiguous",
	"# A tibble: 12 × 2\n  a b\n1 4 1\n2 1 3":     "announces 12 rows",
	"1,NA\nNA,1":                                  "--complete",
	"[1 0; 0 1] + 4":                              "followed by",
	"inv([2 0; 0 1])":                             "computes with",
	"A = s * [\n2 0\n0 1\n]":                      "compute with",
	"[1 0 0; 0 1; 0 0 1]":                         "row 2 has 2 values",
	"a 1\nb .5 1\nc .3a .2a 1":                    "line 3",
	"a,1\nb,.5,1\nc .3 .2 1":                      "line 3",
	"1\n.5 1\nx .3 y .2 z":                        "line 3",
	"1,.5\n.5,inf":                                "line 2: the value in row 2, column 2 is not finite",
	".5\n.3 .2\n.1 .4 .6":                         "no diagonal",
	"a\nb .9\nc .1 .8":                            "no diagonal",
	"2. b .9\n3. c .1 .8":                         "no diagonal",
	"Variable  1  2  3\n1. Stress  —\n2. Sleep  .5  —\n3. Mood  .3  .2  —": "no diagonal",
	"Variable,M,SD,1,2\n1. a,3.1,.8\n2. b,4.2,.9,.5\n3. c,2.2,.7,.3,.2":    "no diagonal",
	",a,b,c\na,1\nb,.5,1":                                                     `column "c" has no row`,
	",a,b\nb,1,.5\na,.5,1":                                                    `line 2: "b" is row 1 but column 2`,
	",a,b\na,1,.5\nb,.5,1\nTotal,1.5,1.5":                                     "line 4: the last row holds totals",
	"1,.5,.2\n.5,1,.1\n.2,.1,1\n1.7,1.6,1.3":                                  "line 4: the last row holds totals",
	",a,b,Sum\na,1,.5,1.5\nb,.5,1,1.5":                                        "last column holds totals",
	",a,b,All\na,1,.5,1.5\nb,.5,1,1.5\nAll,1.5,1.5,3":                         "last row holds totals",
	",a,b\na,1,.5\nb,.5,1\nskew,.1,.7":                                        `line 4: the row "skew" has no column`,
	",a,b\na,1,.5\nb,.5,1\n\n,a,b\na,1,.4\nb,.4,1":                            "line 6: a second table",
	"_TYPE_,_NAME_,a,b\nCOV,a,4,1\nCOV,b,1,1\nCORR,a,1,.5\nCORR,b,.5,1":       "more than one matrix",
	"  |      a      b\na | 1.0000\n  |\nb | 0.5000 1.0000\n  | 0.0100":       "line 5: these numbers have no label",
	"     a  ...    z\na  1.0  ...  0.5\n..  ...  ...  ...\nz  0.5  ...  1.0": "shortened",
	"Columns 1 through 2\n1 0\n0 1\n0 0\nColumn 4\n0\n0\n1":                   "line 5: this announces",
	"1 0\n0 1\n1.0e+03 *":                                                     "line 3: the factor",
	"Covariances ×100\n4,1\n1,3":                                              "line 1: \"Covariances ×100\" gives a scale",
	"4,1\n1,3\nAll entries are multiplied by 1000.":                           "line 3",
	"# in units of 1e-4\n4,1\n1,3":                                            "scale",
	"cov (10⁻³),a,b\na,4,1\nb,1,3":                                            "scale",
	"Scale,0.001\n4,1\n1,3":                                                   "scale",
	"4\n1 0 0\n0 1 0\n0 0 1":                                                  "announces 4 rows",
	"%%MatrixMarket matrix coordinate real symmetric\n2 2 3\n1 1 2\n2 2 1":    "2 of its 3 entries",
	"%%MatrixMarket matrix coordinate real symmetric\n2 2 2\n1 2 2\n2 1 2":    "line 4: the entry repeats",
	"%%MatrixMarket matrix coordinate real general\n2 2 1\n3 1 2":             "from 1 to 2",
	"%%MatrixMarket matrix coordinate real general\n9999999 9999999 0":        "the limit",
	"%%MatrixMarket matrix array complex hermitian\n2 2\n1 0\n1 1\n1 0":       "complex",
	"%%MatrixMarket matrix array real skew-symmetric\n2 2\n1":                 "skew",
}

var refusalsByKind = map[Kind]map[string]string{
	Complete: refusals,
	WithHoles: {
		"1,,.2\n,,.3\n.2,.3,1":          "line 2: the value in row 2, column 2 is missing",
		",a,b\nb,.5\nc,.3,.2":           "no diagonal",
		"1 .5 .25\n.5 1\n.25 .125 1 \n": "row 2 has 2 values",
	},
	Distances: {
		"0,5,7\n5,0,-3\n7,-3,0":                            "line 2: the distance in row 2, column 3 is negative",
		"4\na\nb 5\nc 7 3":                                 "announces 4 rows",
		"Distance matrix (8 x 8)\n0,5\n5,0":                "announces 8 rows",
		",a,b\nb,5\nc,7,12-May":                            "12-May",
		"0,5,7\n5,0,3\n#REF!,3,0":                          "#REF!",
		"1.5,2\n3,4.5\n5,6\n7,8":                           "save dist(data)",
		"#mega\n[1] #a\n[2] #b\n[ 1 2 ]\n[1]\n[2] 0.1 x y": "MEGA",
		"b,5\nc,7,3":                                       "leaves its diagonal out",
		"5\n-7 3":                                          "negative",
		"1,.5\n.5,1":                                       "similarity",
		"1\n.5 1\n.3 .2 1":                                 "similarity",
		"  a b c\na 4\nb 5 9\nc 7 3 8":                     "similarity",
		"0,5\n6,0":                                         "not symmetric",
		",a,b,c\na,0\nb,5,0":                               `column "c" has no row`,
	},
}

func TestRefusalsNameTheCause(t *testing.T) {
	for kind, cases := range refusalsByKind {
		for content, want := range cases {
			if m, err := parse([]byte(content), Options{Kind: kind}); err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("%.80q: got %v and the error %v, want %q", content, m.Values, err, want)
			}
		}
	}
}
