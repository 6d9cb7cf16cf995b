package ui

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"conewalk/energy"
	"conewalk/internal/input/setting"
)

func TestGoldenMatrix(t *testing.T) {
	t.Parallel()
	a, s := newAlbum(t, "matrix"), newFitStage(t, setting.Values{setting.PresetName: "cars"}, 0.02)
	s.press("down", "right", "right")
	a.addSizes("entries that span six decades", s.digested())
	a.addExpanded(s)
	s.loseColour()
	a.add("without colour", s)

	holed := func(i, j int) float64 {
		if i+j == 5 && i*j < 6 {
			return math.NaN()
		}
		return waves(6)(i, j)
	}
	s = newFitStage(t, setting.Values{setting.Target: matrixFile(t, 6, numbered, holed), setting.Complete: "on", setting.Rank: "2"}, 0.03)
	s.press("tab", "tab", "u")
	a.addSizes("holes, under BW", s.digested())

	s = newFitStage(t, setting.Values{setting.Target: matrixFile(t, 100, numbered, waves(100))}, 0.03)
	s.digested().frame()
	s.press("down", "down", "down")
	a.add("too large to label", s)
	s.press("z", "down")
	a.add("zoomed", s.digested())

	s = newFitStage(t, setting.Values{setting.PresetName: "cities"}, 20)
	s.press("7")
	a.add("distances", s.digested())

	s = newStage(t, nil)
	s.press("7")
	a.add("no data", s.digested())
}

func TestAMatrixOpensOnItsViewAndTheKeysChangeItsRank(t *testing.T) {
	t.Parallel()
	d := open(t, setting.Values{setting.Target: matrixFile(t, 4, numbered, waves(4)), setting.Rank: "2", setting.Beta: "1e4", setting.Method: "hmc", setting.Metric: "e"})
	d.press("]", "]", "]")
	d.session.Step(1500)
	d.settle()
	d.digest(func() {})
	d.press("down")
	d.expect("mean of X", "item3, item1", "p = 4", "A -0.4288", "mean -0.42")
	if d.press("[", "[", "[", "[", "["); d.Setup.P != 1 || d.message.isError {
		t.Errorf("the rank is %d, with the message %q", d.Setup.P, d.message.text)
	}
}

func TestAHugeXIsExplained(t *testing.T) {
	t.Parallel()
	d := open(t, setting.Values{setting.Size: "1e8"})
	d.press("7")
	d.expect("only the eigenvalues are sampled", ":n 100")
}

func TestLabelsStayTextInEveryWindow(t *testing.T) {
	t.Parallel()
	labels := []string{"\x1b[2Jwipe", "漢字漢字漢字漢字漢字漢字", "a\nb", strings.Repeat("long", 99), "e\u0301\u202e"}
	path := matrixFile(t, 5, func(i int) string { return fmt.Sprint("x", i) }, func(i, j int) float64 { return math.Sqrt(math.Abs(float64(i - j))) })
	s := newFitStage(t, setting.Values{setting.Distances: path}, 0.05)
	labelled, err := energy.WithLabels(s.Setup.Energy, labels)
	if err != nil {
		t.Fatal(err)
	}
	s.Setup.Energy = labelled
	for _, c := range s.fixed {
		c.Job.Energy = labelled
	}
	for _, view := range []string{"4", "7"} {
		s.press("x", view)
		s.digested()
		for _, size := range [][2]int{{60, 16}, {80, 24}, {61, 70}, {250, 17}, {200, 55}} {
			s.resize(size[0], size[1])
			frame := s.frame()
			if strings.Contains(frame, "\x1b[2J") || strings.Contains(frame, "\u202e") || strings.Count(frame, "\n") != size[1]-1 || !strings.Contains(frame, "漢") {
				t.Errorf("view %s at %v:\n%q", view, size, frame)
			}
		}
	}
}

func BenchmarkLargeFrame(b *testing.B) {
	spiral := func(i, j int) float64 {
		r, s := math.Sqrt(float64(i)), math.Sqrt(float64(j))
		return math.Sqrt(max(r*r+s*s-2*r*s*math.Cos(2.4*float64(i-j)), 0))
	}
	for name, values := range map[string]setting.Values{
		"cars":   {setting.PresetName: "cars"},
		"matrix": {setting.Target: matrixFile(b, 100, numbered, waves(100))},
		"map":    {setting.Distances: matrixFile(b, 100, numbered, func(i, j int) float64 { return math.Round(100*spiral(i, j)) / 100 })},
	} {
		s := newFitStage(b, values, 0.1).digested()
		s.resize(200, 55)
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				s.frame()
			}
		})
	}
}
