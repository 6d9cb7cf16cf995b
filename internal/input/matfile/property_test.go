package matfile

import (
	"cmp"
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"
	"unicode/utf8"
)

var printouts = flag.Int("printouts", 1500, "how many random printouts each property test reads")

func pick[T bool | int | string | Kind](r *rand.Rand, choices ...T) T {
	return choices[r.IntN(len(choices))]
}

// A printout is a random matrix and a way to print it.
type printout struct {
	kind    Kind
	entries [][]string // "" where unknown
	labels  []string

	delimiter            string // "" aligns the columns
	rowLabels, header    bool
	part                 string // full, lower or upper
	noDiagonal, trimmed  bool   // trimmed also drops the row and the column that are then empty
	wrap                 int
	corner, title, note  string
	unknown, star, comma string
}

var labelStyles = [][]string{
	{"age", "bmi", "height", "weight", "pulse", "income", "score", "rank", "sleep"},
	{"x1", "x2", "x3", "x4", "x5", "x6", "x7", "x8", "x9"},
	{"0", "1", "2", "3", "4", "5", "6", "7", "8"},
	{"1", "2", "3", "4", "5", "6", "7", "8", "9"},
	{"New York", "Rome", "Le Havre", "Oslo", "Rio de Janeiro", "Köln", "San José", "Lima", "Cape Town"},
	// The rest are awkward on purpose.
	{"Item 1", "Item 2", "Item 3", "Item 4", "Item 5", "Item 6", "Item 7", "Item 8", "Item 9"},
	{"2016", "2017", "2018", "2019", "2020", "2021", "2022", "2023", "2024"},
	{"N", "%fat", "#rooms", "mean", "(Intercept)", "5HT", "log(x)", "=1+1", "SD"},
	{"1. Stress", "2. Sleep", "3. Mood", "4. Age", "5. Pain", "6. Diet", "7. Work", "8. Rest", "9. Play"},
	{"age", "Wave 2", "NA", "10", "T 1 score", "none", "p", "3M", "e"},
}

const commonLabelStyles = 5

func randomPrintout(r *rand.Rand, awkward bool) printout {
	n := 3 + r.IntN(7)
	p := printout{
		kind:      pick(r, Complete, Complete, WithHoles, Distances),
		labels:    labelStyles[r.IntN(commonLabelStyles)][:n],
		delimiter: pick(r, "", "", "", ",", ",", "\t", ";", " | "),
		part:      pick(r, "full", "full", "lower", "upper"),
		title:     pick(r, "", "", "Correlation matrix", "Table 1", "Table 2. Results for wave 3 (N = 305)", "# made on 2024-05-01"),
		note:      pick(r, "", "", "Note. N = 305.", "* p < .05. ** p < .01.", "Source: survey of 2019"),
		unknown:   pick(r, "", "NA", "NaN"),
		star:      pick(r, "", "", "", "*", "**", "†"),
		comma:     ".",
	}
	p.header = r.IntN(4) > 0
	p.rowLabels = p.header
	if p.delimiter == ";" {
		p.comma = ","
	}
	if p.header && p.delimiter == "" && r.IntN(2) == 0 {
		p.wrap = 2 + r.IntN(4)
	}
	if p.kind == Distances && p.part != "full" && r.IntN(2) == 0 {
		p.noDiagonal, p.trimmed = true, p.part == "lower" || r.IntN(2) == 0
	}
	if awkward {
		p.labels = labelStyles[r.IntN(len(labelStyles))][:n]
		p.rowLabels = r.IntN(4) > 0
		p.corner = pick(r, "", "", "name", "Variable")
		p.noDiagonal = p.part != "full" && (p.kind == Distances || p.header && p.rowLabels && p.corner == "") && r.IntN(3) == 0
		p.trimmed = p.noDiagonal && r.IntN(2) == 0
	}
	p.entries = randomEntries(r, n, p.kind, pick(r, "%.2f", "%.4f", "%.6g", "%.3e", "%.0f"))
	if p.kind != Complete && n > 4 && (awkward || p.part == "full") {
		if !awkward && p.delimiter == "" && p.unknown == "" {
			p.unknown = "NA"
		}
		i := 1 + r.IntN(n-1)
		j := r.IntN(i)
		p.entries[i][j], p.entries[j][i] = "", ""
	}
	return p
}

// randomEntries prints a covariance, or the distances between points.
func randomEntries(r *rand.Rand, n int, kind Kind, format string) [][]string {
	scale := math.Pow10(r.IntN(3))
	if format == "%.0f" {
		scale = 30
	}
	points, entries := make([][]float64, n), make([][]string, n)
	for i := range n {
		entries[i] = make([]string, n)
		for range n + 2 {
			points[i] = append(points[i], scale*r.NormFloat64())
		}
		for j := range i + 1 {
			product, squares := 0.0, 0.0
			for k, x := range points[i] {
				y := points[j][k]
				product, squares = product+x*y, squares+(x-y)*(x-y)
			}
			if kind == Distances {
				product = math.Sqrt(squares)
			}
			entries[i][j] = fmt.Sprintf(format, product)
			entries[j][i] = entries[i][j]
		}
	}
	return entries
}

func (p printout) cell(i, j int) string {
	switch {
	case p.part == "lower" && j > i || p.part == "upper" && j < i || p.noDiagonal && i == j:
		return ""
	case p.entries[i][j] == "":
		return p.unknown
	case (i+j)%3 == 1:
		return strings.Replace(p.entries[i][j], ".", p.comma, 1) + p.star
	}
	return strings.Replace(p.entries[i][j], ".", p.comma, 1)
}

func (p printout) lines() []string {
	n := len(p.entries)
	top, bottom, left, right := 0, n, 0, n
	if p.trimmed && p.part == "lower" {
		top, right = 1, n-1
	} else if p.trimmed {
		bottom, left = n-1, 1
	}
	lines := []string{p.title}
	step := cmp.Or(p.wrap, n)
	for from := left; from < right; from += step {
		to := min(from+step, right)
		var grid [][]string
		if p.header {
			grid = append(grid, append([]string{p.corner}, p.labels[from:to]...))
		}
		for i := top; i < bottom; i++ {
			cells := []string{p.labels[i]}
			for j := from; j < to; j++ {
				cells = append(cells, p.cell(i, j))
			}
			grid = append(grid, cells)
		}
		lines = append(lines, p.join(grid)...)
	}
	return append(lines, p.note)
}

func (p printout) join(grid [][]string) (lines []string) {
	widths := make([]int, len(grid[0]))
	for _, cells := range grid {
		for j, c := range cells {
			widths[j] = max(widths[j], utf8.RuneCountInString(c))
		}
	}
	for _, cells := range grid {
		for j := 0; p.delimiter == "" && j < len(cells); j++ {
			if cells[j] = fmt.Sprintf("%-*s", widths[j], cells[j]); j > 0 {
				cells[j] = fmt.Sprintf("%*s", widths[j]+1, strings.TrimSpace(cells[j]))
			}
		}
		if !p.rowLabels {
			cells = cells[1:]
		}
		lines = append(lines, strings.Join(cells, p.delimiter))
	}
	return lines
}

func (p printout) isIn(m Matrix) bool {
	if m.Values.SymmetricDim() != len(p.entries) {
		return false
	}
	for i, entries := range p.entries {
		for j, entry := range entries {
			want, err := strconv.ParseFloat(entry, 64)
			if got := m.Values.At(i, j); math.IsNaN(got) != (err != nil) || err == nil && got != want {
				return false
			}
		}
	}
	return true
}

func forPrintouts(t *testing.T, check func(r *rand.Rand) (fault string)) {
	t.Helper()
	faults := 0
	for seed := 0; seed < *printouts && faults < 5; seed++ {
		if fault := check(rand.New(rand.NewPCG(uint64(seed), 1))); fault != "" {
			faults++
			t.Errorf("seed %d: %s", seed, fault)
		}
	}
}

func TestCommonLayoutsAreRead(t *testing.T) {
	forPrintouts(t, func(r *rand.Rand) string {
		p := randomPrintout(r, false)
		file := strings.Join(p.lines(), pick(r, "\n", "\r\n"))
		m, err := parse([]byte(file), Options{Kind: p.kind})
		if err != nil || !p.isIn(m) || p.header != (m.Labels != nil) || p.header && !slices.Equal(m.Labels, p.labels) {
			return fmt.Sprintf("kind %d, labels %q, error %v\n%s", p.kind, m.Labels, err, file)
		}
		return ""
	})
}

func TestAwkwardLayoutsAreReadOrRefused(t *testing.T) {
	read, all := 0, 0
	forPrintouts(t, func(r *rand.Rand) string {
		p := randomPrintout(r, true)
		file := strings.Join(p.lines(), "\n")
		m, err := parse([]byte(file), Options{Kind: p.kind})
		if all++; err != nil {
			return ""
		}
		if read++; !p.isIn(m) {
			return fmt.Sprintf("kind %d, misread as %s %q\n%s", p.kind, m.Account(), m.Notes, file)
		}
		return ""
	})
	if t.Logf("read %d of %d", read, all); read < all*3/4 {
		t.Error("too many were refused")
	}
}

// A line that is garbled, repeated or, under a header, lost must not leave another matrix.
func TestDamageIsNeverMisread(t *testing.T) {
	forPrintouts(t, func(r *rand.Rand) string {
		p := randomPrintout(r, false)
		p.kind = pick(r, p.kind, Complete)
		if p.noDiagonal {
			return "" // without its last row it is a sound table
		}
		lines := p.lines()
		i := 1 + r.IntN(len(lines)-2)
		switch damage := r.IntN(4); {
		case damage == 0 && p.header && i > 1:
			lines = slices.Delete(lines, i, i+1)
		case damage == 1:
			lines = slices.Insert(lines, i, lines[i])
		case damage == 2:
			lines[i] += pick(r, "a", " x", " (see the note below)")
		default:
			lines[i] = strings.Replace(lines[i], pick(r, "1", "2", "0"), pick(r, "l", "O", "?x"), pick(r, 1, -1))
		}
		file := strings.Join(lines, "\n")
		if m, err := parse([]byte(file), Options{Kind: p.kind}); err == nil && !p.isIn(m) {
			return fmt.Sprintf("kind %d, misread as %s %q\n%s", p.kind, m.Account(), m.Notes, file)
		}
		return ""
	})
}
