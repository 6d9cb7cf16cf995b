package chart

import (
	"math"
	"math/rand/v2"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/muesli/termenv"
)

func drawnAxes(width, height int, f Frame) (Plot, []string) {
	c := NewCanvas(termenv.Ascii)
	plot := look.Plot(c.Begin(width, height), f)
	return plot, strings.Split(c.String(), "\n")
}

func evenlySpaced(places []int) bool {
	for i := 2; i < len(places); i++ {
		if places[i]-places[i-1] != places[1]-places[0] {
			return false
		}
	}
	return true
}

func TestTicksAreEvenlySpacedAndTheDataStillFits(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 2000 {
		low := float64(random.IntN(3)-1) * random.Float64()
		y := Axis{Min: low, Max: low + 0.1 + 9*random.Float64()}
		if y.Log = low > 0.5; y.Log {
			y.Max *= 1e3
		}
		plot, lines := drawnAxes(20, 4+random.IntN(30), Frame{X: Axis{Max: 1}, Y: y})
		var rows []int
		for row, line := range lines {
			if strings.Contains(line, "┤") {
				rows = append(rows, row)
				value, _ := strconv.ParseFloat(strings.Trim(line, " ┤"), 64)
				// The gaps of 1, 3, 10 are a little unequal.
				if _, dot := plot.dot(1, value); math.Abs(dot-float64(DotsDown*row+2)) > 0.01 && !y.Log || plot.row(value) != row {
					t.Fatalf("%+v: %g is at the dot %g, and its label in the row %d", y, value, dot, row)
				}
			}
		}
		if len(rows) < 2 || !evenlySpaced(rows) || plot.row(y.Min) < 0 || plot.row(y.Max) < 0 {
			t.Fatalf("%+v has ticks in the rows %v:\n%s", y, rows, strings.Join(lines, "\n"))
		}
	}
	digit := regexp.MustCompile(`\d`)
	for width := 40; width < 120; width++ {
		_, lines := drawnAxes(width, 3, Frame{X: Axis{Min: 1.5, Max: 8.3}, Y: Axis{Max: 1}})
		var columns []int
		for _, at := range digit.FindAllStringIndex(strings.NewReplacer("─", "-", "╰", "-", "┴", "-").Replace(lines[2]), -1) {
			columns = append(columns, at[0])
		}
		if len(columns) < 3 || !evenlySpaced(columns) {
			t.Errorf("uneven: %s", lines[2])
		}
	}
}

func TestANarrowAxisCountsFromAnOrigin(t *testing.T) {
	plot, lines := drawnAxes(60, 3, Frame{X: Axis{Min: 1234.567, Max: 1234.573}, Y: Axis{Max: 1}, XName: "D"})
	axis := []rune(lines[2])
	if !strings.HasSuffix(lines[2], "D − 1234.57") || !strings.Contains(lines[2], "┴-0.002─") || string(axis[plot.X+plot.column(1234.57):][:3]) != "┴0─" {
		t.Errorf("got %s", lines[2])
	}
}

func TestGreysStayGreyAmong256Colours(t *testing.T) {
	for _, hex := range []uint32{0x585f70, 0x9aa2b4, 0x2c2e33, 0x5c6474, 0xa8aebb, 0x15171c} {
		if index := RGB(hex).among256(); index < 232 {
			t.Errorf("%06x became colour %d", hex, index)
		}
	}
	if got := []termenv.ANSI256Color{RGB(0x4fc3f7).among256(), RGB(0xffa24f).among256(), RGB(0x9d6839).among256(), RGB(0xffffff).among256()}; !slices.Equal(got, []termenv.ANSI256Color{81, 215, 137, 231}) {
		t.Errorf("blue, orange, dim orange and white became %v", got)
	}
}
