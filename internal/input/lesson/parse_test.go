package lesson_test

import (
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"conewalk/internal/input/lesson"
	"conewalk/internal/input/setting"
)

func TestReleasedLessonsKeepTheirNumbers(t *testing.T) {
	for number, name := range strings.Fields("basics noise cone metrics curvature step ess race metropolis map annealing momentum") {
		byNumber, err := lesson.Find(fmt.Sprint(number))
		if byName, _ := lesson.Find(name); err != nil || byNumber.Name != name || byName.Number != number {
			t.Errorf("lesson %d is not %s: %v", number, name, err)
		}
	}
}

func TestTheSampleReadsTheSameFromAnyEditor(t *testing.T) {
	content, _ := os.ReadFile("testdata/format1.txt")
	l, err := lesson.Parse("sample", content, "testdata")
	if err != nil {
		t.Fatal(err)
	}
	first, second := l.Pages[0], l.Pages[1]
	if len(l.Pages) != 6 || l.Title != "A sample in format 1" || first.Chart != "histogram" || first.Pace != 1e4 || first.Set.Values[setting.Dt] != "e=0.01,bw=0.005" ||
		first.Text != "Lines are joined into a paragraph, and `b` is shown as a key.\nA blank line starts another." ||
		second.Question != "A question may take several lines. What will a larger β do?" || len(second.Before) != 1 || len(second.After) != 4 {
		t.Errorf("%+v", l)
	}
	fromWindows, err := lesson.Parse("sample", []byte("\ufeff"+strings.ReplaceAll(string(content), "\n", " \t\r\n")+"---"), "testdata")
	if err != nil || !reflect.DeepEqual(l, fromWindows) {
		t.Errorf("%v: %+v", err, fromWindows)
	}
}

func TestMalformedLessonsNameTheLine(t *testing.T) {
	const page = "T\n---\n"
	for source, want := range map[string]string{
		"":                                                  "1: there is no page",
		"---\n\nText":                                       "1: the lesson has no title",
		"T\nformat: 3\n---\nnew: thing":                     "2: the lesson is in format 3",
		page + "Text too soon":                              "3: \"Text too soon\" is not a directive",
		page + "pace: fast":                                 "3: the pace",
		page + "pace: NaN":                                  "3: the pace",
		page + "set: n 3\nset: p 2":                         "4: the page has a set: line",
		page + "set: out here":                              "3: unknown setting",
		page + "reveal: beta 2\n\nText":                     "3: there is nothing to reveal",
		page + "\nText\n\x1b[2J":                            "5: a lesson is plain text",
		page + "\n\u009b2J":                                 "4: a lesson is plain text",
		page + "\nd\xe9j\xe0":                               "4: this is not UTF-8",
		page + "test: press b s":                            "may press only",
		page + "test: press w":                              "may press only",
		page + "test: press :":                              "may press only",
		page + "test: press sq":                             "may press only",
		page + "test: press":                                "may press only",
		page + "test: type out here":                        "unknown setting",
		page + "test: bw":                                   "a test is press",
		page + "test: bw luck > 1":                          "a claim must be about",
		page + "test: bw ks":                                "write bw ks < NUMBER",
		page + "test: bw ks = 1":                            "write bw ks < NUMBER",
		page + "test: bw ks < NaN":                          "write bw ks < NUMBER",
		page + "test: bw verdict fine":                      "a verdict must be one of",
		page + "test: run 6e8\ntest: flow 6e8":              "4: \"flow 6e8\": the tests of a lesson are limited",
		page + "\n" + strings.Repeat("λ", lesson.MaxText+1): "4: the text is longer",
		"T\n" + strings.Repeat("---\n\n.\n", lesson.MaxPages+1): "602: a lesson is limited to 200 pages",
		page + strings.Repeat("#\n", lesson.MaxBytes):           "the file is longer",
	} {
		if _, err := lesson.Parse("x.txt", []byte(source), ""); err == nil || !strings.HasPrefix(err.Error(), "x.txt, line ") || !strings.Contains(err.Error(), want) {
			t.Errorf("%.40q: %v, not %q", source, err, want)
		}
	}
}

func write(t *testing.T, path, content string) string {
	t.Helper()
	if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestALessonReadsOnlyItsOwnFolder(t *testing.T) {
	root := t.TempDir()
	dir, outside := filepath.Join(root, "course"), write(t, filepath.Join(root, "outside.csv"), "1")
	write(t, filepath.Join(dir, "data", "a b.csv"), "1")
	write(t, filepath.Join(dir, ".hidden", "a.csv"), "1")
	for link, target := range map[string]string{"out.csv": outside, "up": root, "null.csv": os.DevNull, "shy.csv": ".hidden/a.csv", "in.csv": "data/a b.csv"} {
		if err := os.Symlink(target, filepath.Join(dir, link)); err != nil {
			t.Skip(err)
		}
	}
	for name, allowed := range map[string]bool{
		"data/a b.csv": true, "./in.csv": true, "../outside.csv": false, "data/../../outside.csv": false, outside: false, "~/a.csv": false, "out.csv": false,
		"up/outside.csv": false, "null.csv": false, os.DevNull: false, "-": false, "data": false, ".hidden/a.csv": false, "shy.csv": false, "missing.csv": false,
	} {
		for _, line := range []string{"set: target %s", "set: --distances=%s --sheet A", "ask: ?\nreveal: target %s", "test: type target %s"} {
			if _, err := lesson.Parse("x", fmt.Appendf(nil, "T\n---\n"+line, name), dir); (err == nil) != allowed {
				t.Errorf(line+": %v", name, err)
			}
		}
	}
}

func TestTheManualListsWhatATestMayUse(t *testing.T) {
	manual, _ := os.ReadFile("../../../docs/lessons.md")
	for _, word := range append(lesson.Quantities(), strings.Join(lesson.Keys, " ")) {
		if !strings.Contains(string(manual), "`"+word+"`") {
			t.Errorf("docs/lessons.md lacks %q", word)
		}
	}
}
