package lesson_test

import (
	"fmt"
	"maps"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"conewalk/energy"
	"conewalk/internal/input/lesson"
	"conewalk/internal/input/setting"
)

func build(t *testing.T, lines ...string) setting.Setup {
	t.Helper()
	s, err := setting.Build(nil)
	if err != nil {
		t.Fatal(err)
	}
	for _, line := range lines {
		values, _ := setting.ParseLine(line)
		if s, err = s.With(values); err != nil || values == nil {
			t.Fatal(line, err)
		}
	}
	return s
}

// describe spells all that decides a setup's chains.
func describe(s setting.Setup) string {
	traits := energy.TraitsOf(s.Energy)
	text := fmt.Sprintln(strings.Fields(fmt.Sprint(s.Energy)), traits.Labels, s.Integrand, s.Integrate, s.AutoBeta)
	for _, job := range s.Jobs {
		job.Energy = nil
		text += fmt.Sprintln(job.Config, job.Start)
	}
	for k := 0; traits.Data != nil && k < s.N*s.N; k++ {
		text += fmt.Sprint(traits.Data.At(k/s.N, k%s.N), " ")
	}
	for _, name := range slices.Sorted(maps.Keys(traits.Inputs)) {
		text += fmt.Sprintln(name, mat.Formatted(traits.Inputs[name]))
	}
	return text
}

func TestEachWrittenPageRecreatesItsSetup(t *testing.T) {
	const matrix, holed = ",\"a, b\",c,d\n\"a, b\",4,1,0.1234567890123\nc,1,3,1\nd,0.1234567890123,1,2\n", "4,1,NA\n1,3,1\nNA,1,2\n"
	dir, elsewhere := t.TempDir(), t.TempDir()
	path, setups := filepath.Join(dir, "lesson.txt"), []setting.Setup{}
	for _, lines := range [][]string{
		{"seed 5", "beta 0.123456789012", "dt e=0.002,bw=1e-5", "curvature flipped"},
		{},
		{"beta inf", "start 3,2,1"},
		{"preset relaxation", "start auto", "metric flat,e", "k 0"},
		{"preset target", "n 7", "p 2", "method hmc"},
		{"energy l^4/4 \n - l^2", "method underdamped", "momentum 0"},
		{"preset cities", "p 1", "beta auto"},
		{"preset cars", "energy entropy", "beta 2"},
		{"target " + write(t, filepath.Join(dir, "data", "near.csv"), matrix), "p 2"},
		{"target " + write(t, filepath.Join(dir, "odd; \"name\".csv"), matrix), "p 1"},
		{"target " + write(t, filepath.Join(elsewhere, "far.csv"), matrix), "p 1", "beta auto"},
		{"target " + write(t, filepath.Join(elsewhere, "holed.csv"), holed) + " --complete", "p 1"},
		{"energy k*norm(A @ X @ A' - B)^2 --data k=0.1 --data A=" + write(t, filepath.Join(elsewhere, "a.csv"), "1.5,2,0\n0.1,3,1\n") +
			" --data B=" + write(t, filepath.Join(dir, "b.csv"), "2,1\n1,3\n"), "p 1"},
		{"preset state", "data b=40"},
		{"preset cone", "start " + write(t, filepath.Join(elsewhere, "x.csv"), "4,2\n2,1\n")},
		{"target " + write(t, filepath.Join(dir, "coded.csv"), strings.ReplaceAll(holed, "NA", "999")) + " --complete --missing 999", "p 1",
			"start " + write(t, filepath.Join(elsewhere, "y.csv"), "4,2,2\n2,1,1\n2,1,1\n")},
		{"distances " + write(t, filepath.Join(elsewhere, "d.csv"), "0,3,4,NA\n3,0,5,4\n4,5,0,3\nNA,4,3,0\n"), "p 3"},
	} {
		setups = append(setups, build(t, lines...))
		if _, err := lesson.Append(path, lesson.Moment{Setup: setups[len(setups)-1], View: "Live", Pace: math.Inf(1)}); err != nil {
			t.Fatal(lines, err)
		}
	}
	moved := filepath.Join(t.TempDir(), "moved")
	if os.Rename(dir, moved) != nil || os.RemoveAll(elsewhere) != nil {
		t.Fatal("cannot move the lesson")
	}
	l, err := lesson.Open(filepath.Join(moved, "lesson.txt"))
	if err != nil || len(l.Pages) != len(setups) {
		t.Fatal(l, err)
	}
	s := build(t)
	for i, page := range l.Pages {
		if s, err = s.With(page.Set.Values); err != nil || describe(s) != describe(setups[i]) || !math.IsInf(page.Pace, 1) {
			t.Fatalf("page %d: %v\n%s\nnot\n%s", i+1, err, describe(s), describe(setups[i]))
		}
	}
	if copies, _ := filepath.Glob(filepath.Join(moved, "matrix-*.csv")); len(copies) != 3 {
		t.Errorf("three matrices were copied as %v", copies)
	}
}

func TestAppendingLosesNothing(t *testing.T) {
	for old, pages := range map[string]int{
		"": 1, "T\n---\n\nNo last line break": 2, "T\r\n---\r\nview: live\r\n": 2, "T\n---\n\nText\n---\n": 2, "T\n---\ntest: run 1": 2,
		"A shopping list": 0, "T\n" + strings.Repeat("---\n\n.\n", lesson.MaxPages): 0,
	} {
		path := write(t, filepath.Join(t.TempDir(), "lesson.txt"), old)
		_, err := lesson.Append(path, lesson.Moment{Setup: build(t), View: "Live", Pace: 1})
		now, _ := os.ReadFile(path)
		l, _ := lesson.Open(path)
		if pages == 0 && (err == nil || !slices.Equal(now, []byte(old))) || pages > 0 && (err != nil || len(l.Pages) != pages || !strings.HasPrefix(string(now), old)) {
			t.Errorf("%.30q became %.200q: %v", old, now, err)
		}
	}
}

func TestAFormulasDataAreConfinedToTheLessonsFolder(t *testing.T) {
	dir := t.TempDir()
	outside := write(t, filepath.Join(dir, "outside.csv"), "2,1\n1,3\n")
	write(t, filepath.Join(dir, "lesson", "inside.csv"), "2,1\n1,3\n")
	for set, allowed := range map[string]bool{
		"energy tr(A @ X)*k; data A=inside.csv; data k=2": true, "energy tr(A @ X) --data A=inside.csv": true,
		"data A=../outside.csv": false, "data k=2; data A=" + outside: false, "energy tr(A @ X) --data A=../outside.csv --data k=2": false, "data A=-": false,
	} {
		l, err := lesson.Open(write(t, filepath.Join(dir, "lesson", "l.txt"), "T\n---\nset: "+set+"\n\nText\n"))
		if (err == nil) != allowed {
			t.Errorf("%s: %v", set, err)
		} else if allowed {
			if s, err := build(t).With(l.Pages[0].Set.Values); err != nil || s.N != 2 {
				t.Errorf("%s gives n = %d: %v", set, s.N, err)
			}
		}
	}
}
