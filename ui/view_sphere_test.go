package ui

import (
	"math"
	"strings"
	"testing"

	"github.com/charmbracelet/x/ansi"

	"conewalk/internal/input/setting"
)

// ringStage puts the vertices of a ring of six on the rows that place gives.
func ringStage(t *testing.T, place func(i float64) []float64) stage {
	ring := matrixFile(t, 6, numbered, func(i, j int) float64 { return map[int]float64{0: 0.5, 1: -0.25, 5: -0.25}[(i-j+6)%6] })
	s := newStage(t, setting.Values{setting.PresetName: "maxcut", setting.Data: "C=" + ring})
	for _, c := range s.fixed {
		c.Rows = nil
		for i := range 6 {
			c.Rows = append(c.Rows, place(float64(i)))
		}
	}
	s.press("4")
	return s
}

func TestTheSphereCountsTheCutThatItDraws(t *testing.T) {
	t.Parallel()
	for legend, place := range map[string]func(i float64) []float64{
		"6 edges cross the plane": func(i float64) []float64 { return []float64{(i - 2.5) / 2, 3 * math.Cos(math.Pi*i), 0} },
		"2 edges cross the plane": func(i float64) []float64 { return []float64{math.Copysign(3, i-2.5), math.Sin(i), math.Cos(2 * i)} },
	} {
		frame := ansi.Strip(ringStage(t, place).frame())
		left, right := 0, 0
		for row := range strings.Lines(frame) {
			if row := []rune(row); !strings.Contains(string(row), "rows of Y") {
				left += strings.Count(string(row[:len(row)/2]), "○")
				right += strings.Count(string(row[len(row)/2:]), "●")
			}
		}
		if !strings.Contains(frame, legend) || left != 3 || right != 3 {
			t.Errorf("want %q and three points on each side, got %d and %d in\n%s", legend, left, right, frame)
		}
	}
}

func TestTheSphereOffersNoCone(t *testing.T) {
	t.Parallel()
	s := ringStage(t, func(i float64) []float64 { return []float64{math.Sin(i), math.Cos(i), 1} })
	if frame := ansi.Strip(s.frame()); !strings.Contains(s.screen(), "e matrix") {
		t.Errorf("e should lead to the matrix:\n%s", frame)
	}
}

func TestGoldenSphere(t *testing.T) {
	t.Parallel()
	a, s := newAlbum(t, "sphere"), ringStage(t, func(i float64) []float64 { return []float64{math.Sin(2.2 * i), 1.5 * math.Cos(2.2*i), math.Cos(i) / 2} })
	a.addSizes("a ring of six", s)
	s.press("left", "left", "left")
	a.add("turned", s)
}
