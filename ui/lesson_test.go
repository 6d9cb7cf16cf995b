package ui

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"conewalk/internal/input/lesson"
	"conewalk/internal/input/setting"
)

func TestLessonsKeepTheirPromises(t *testing.T) {
	if testing.Short() {
		t.Skip("a long statistical test")
	}
	t.Parallel()
	for _, l := range lesson.All() {
		t.Run(l.Name, func(t *testing.T) {
			t.Parallel()
			claims := 0
			err := CheckLesson(t.Context(), &l, func(claim lesson.Step, holds bool, found string) {
				if claims++; !holds {
					t.Errorf("line %d: %q does not hold: %s", claim.Line, claim.Text, found)
				}
			})
			if err != nil || claims == 0 {
				t.Errorf("%d claims, and the error %v", claims, err)
			}
		})
	}
}

func TestLessonsFitAndNameTheirKeys(t *testing.T) {
	t.Parallel()
	s := newStage(t, nil)
	for _, l := range lesson.All() {
		for i, page := range l.Pages {
			for _, asking := range []bool{page.Question != "", false} {
				s.lesson = &lessonState{Lesson: &l, page: i, asking: asking}
				if rest := s.drawLesson(s.canvas.Begin(80, 21)); rest.H < 14 {
					t.Errorf("%s, page %d leaves the charts %d rows", l.Name, i+1, rest.H)
				}
			}
			steps := slices.Concat(page.Before, page.After)
			if l.Number < lesson.CourseLength && !slices.ContainsFunc(steps, func(s lesson.Step) bool { return s.Verb == lesson.Claim }) {
				t.Errorf("%s, page %d makes no claim", l.Name, i+1)
			}
			for _, step := range steps {
				names := slices.Clone(step.Keys)
				if step.Verb == lesson.Type {
					names = []string{":" + strings.TrimPrefix(step.Text, "type ")}
				}
				for _, name := range names {
					if name = strings.NewReplacer("left", "←", "up", "↑").Replace(name); !strings.Contains(page.Question+page.Text, "`"+name+"`") {
						t.Errorf("%s, page %d does not tell the student of %q", l.Name, i+1, name)
					}
				}
			}
		}
	}
}

func parseLesson(t *testing.T, source string) *lesson.Lesson {
	t.Helper()
	l, err := lesson.Parse("made-up", []byte(source), "")
	if err != nil {
		t.Fatal(err)
	}
	return l
}

func TestAQuestionHidesItsAnswerUntilItIsRevealed(t *testing.T) {
	t.Parallel()
	d := open(t, nil)
	d.openLesson(parseLesson(t, "T\n---\nset: preset cone\nask: Whither?\nreveal: beta 5\n\nThither.\n---\nview: mixing\n\n"+strings.Repeat("Long. ", 150)+"The end."))
	d.expect("Predict: Whither?", "n reveal")
	if strings.Contains(d.screen(), "Thither") || d.Setup.Beta != 1 {
		t.Errorf("the answer is given away, at β = %g", d.Setup.Beta)
	}
	d.press("n")
	d.expect("Thither.", "β 5")
	d.press("n")
	d.expect("n more")
	d.press("n")
	d.expect("The end.", "n finish")
	d.press("N", "N")
	d.expect("Predict: Whither?", "β 1")
}

func TestTheFirstLessonIsOfferedOnce(t *testing.T) {
	t.Parallel()
	for _, key := range []string{"0", "B", "2"} {
		d := open(t, nil)
		d.offerLesson()
		d.expect("New here?")
		if d.press(key); strings.Contains(d.screen(), "New here?") || (d.lesson != nil) != (key == "0") {
			t.Errorf("after %s:\n%s", key, d.screen())
		}
	}
	d := open(t, setting.Values{setting.Beta: "2"})
	if d.offerLesson(); strings.Contains(d.screen(), "New here?") {
		t.Error("it is offered to a user who came with settings")
	}
}

func TestWrittenPagesBringBackTheScreen(t *testing.T) {
	t.Chdir(t.TempDir())
	d := open(t, setting.Values{setting.PresetName: "entropy"})
	d.press("B", "2", "e", "e", "<", "w")
	d.expect("Wrote page 1 of " + ownLesson)
	flags, pace := d.Setup.Flags(), *d.shown.paceIndex
	d.press("1", "m", "w")
	l, err := lesson.Open(ownLesson)
	if err != nil || len(l.Pages) != 2 {
		t.Fatal(l, err)
	}
	again := open(t, setting.Values{setting.Seed: "9"})
	again.openLesson(l)
	if !slices.Equal(again.Setup.Flags(), flags) || again.shown.Name != "Mixing" || again.expanded != 2 || *again.shown.paceIndex != pace {
		t.Errorf("%v in %s, chart %d, paceIndex %d", again.Setup.Flags(), again.shown.Name, again.expanded, *again.shown.paceIndex)
	}
}

func TestPagesGoIntoTheLessonThatIsOpen(t *testing.T) {
	t.Parallel()
	path := filepath.Join(t.TempDir(), "week3.txt")
	if err := os.WriteFile(path, []byte("Week 3\n---\n\nText."), 0o600); err != nil {
		t.Fatal(err)
	}
	l, _ := lesson.Open(path)
	d := open(t, nil)
	d.openLesson(l)
	d.press("B", "w", "esc")
	d.expect("Text.", "1/2")
}

func TestGoldenLesson(t *testing.T) {
	t.Parallel()
	a, s := bareStage(t, "lesson", nil)
	page := lesson.Page{Text: "A page names its keys, such as `b` and `:dt 0.01`, and is long enough to be wrapped at either of the two sizes of the window.\nIt has a second paragraph."}
	asked := page
	asked.Question = "What will `B` do?"
	s.openLesson(&lesson.Lesson{Number: 3, Title: "A made-up lesson", Pages: []lesson.Page{page, asked}})
	a.addSizes("the first page", s)
	s.press("n")
	a.add("a question", s)
}

func TestLeavingALessonBringsBackTheUsersSetup(t *testing.T) {
	t.Parallel()
	for _, keys := range []string{"0 esc", "0 n z B esc", "0 l 3 n n esc", "l 1 0 n n n n esc"} {
		d := open(t, setting.Values{setting.PresetName: "entropy"})
		d.press("B", "2", "e", "<", "tab")
		flags, pace := d.Setup.Flags(), *d.shown.paceIndex
		d.press(strings.Fields(keys)...)
		if !slices.Equal(d.Setup.Flags(), flags) || len(d.Chains) != 2 || d.lesson != nil || d.Paused || d.Focus != "e" ||
			d.shown.Name != "Mixing" || d.expanded != 1 || *d.shown.paceIndex != pace {
			t.Errorf("after %s it has %v, and shows\n%s", keys, d.Setup.Flags(), d.screen())
		}
	}
}

func TestEveryLessonsNumberCanBeTyped(t *testing.T) {
	t.Parallel()
	for keys, number := range map[string]int{"0": 0, "1 enter": 1, "7": 7, "1 0": 10, "1 1": 11, "1 2": 2} {
		d := open(t, nil)
		d.press("l")
		d.expect("The course", "Further topics")
		if d.press(strings.Fields(keys)...); d.lesson == nil || d.lesson.Number != number {
			t.Errorf("%s does not open lesson %d:\n%s", keys, number, d.screen())
		}
	}
}

func TestTheAnnealingLessonShowsTheCitiesWhereTheyFroze(t *testing.T) {
	t.Parallel()
	d := open(t, nil)
	d.press("l", "1", "0", "n", "n")
	d.await("the map", func() bool { d.reconcile(time.Second); return !strings.Contains(d.screen(), "starting…") })
	d.expect("wrong", "Seattle", "Miami")
}
