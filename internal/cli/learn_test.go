package cli

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestTheSampleLessonAlwaysOpensAndRepeats(t *testing.T) {
	if testing.Short() {
		t.Skip("under the race detector its clouds come near the time limit of a lesson")
	}
	t.Parallel()
	code, first, errs := execute(t, "learn --check ../input/lesson/testdata/format1.txt")
	if _, second, _ := execute(t, "learn --check ../input/lesson/testdata/format1.txt"); code != 0 || first != second || !strings.Contains(first, "claims 24, none false") {
		t.Errorf("exit %d: %s\n%s\nand then\n%s", code, errs, first, second)
	}
}

func TestTheManualsLessonHolds(t *testing.T) {
	if testing.Short() {
		t.Skip("under the race detector its clouds come near the time limit of a lesson")
	}
	t.Parallel()
	manual, _ := os.ReadFile("../../docs/lessons.md")
	_, example, _ := strings.Cut(string(manual), "```text\n")
	example, _, _ = strings.Cut(example, "```")
	if code, out, errs := execute(t, "learn --check "+lessonFile(t, example)); code != 0 || !strings.Contains(out, "claims 2,") {
		t.Errorf("exit %d: %s%s", code, out, errs)
	}
}

func lessonFile(t *testing.T, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "lesson.txt")
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestCheckingALessonExitsByWhatIsWrong(t *testing.T) {
	t.Parallel()
	const page = "T\n---\nset: preset cone; metric e\n"
	for _, c := range []struct {
		flag, source string
		code         int
		want         string
	}{
		{"--check", page + "test: run 1e4; e mean < 0.1; e mean > 0.1", 1, "FALSE  line 4: e mean < 0.1 (it is "},
		{"--check", "T\n---\nset: preset cities\nview: relax\ntest: press enter; flow 1; e cloud-D > 0", 0, "none false"},
		{"--check", page + "test: e mean > 0", 1, "no value"},
		{"--check", page + "test: bw verdict consistent", 1, "no chain has that metric"},
		{"--check", page + "test: run 100; e verdict consistent", 1, "it is too-few"},
		{"--check", page + "test: e mean > 0\n---\nset: beta -1", 2, "line 6: "},
		{"--check", page + "test: type n 0", 2, "line 4: "},
		{"--check", page + "test: tune", 2, "line 4: tune needs"},
		{"--check", page + "test: e arrival < 1", 2, "line 4: race needs"},
		{"--check", page + "test: run 9e8", 2, "line 4: these steps"},
		{"--check", page + "view: relax\ntest: flow 1e7", 2, "line 5: these steps"},
		{"--check", "T\n---\nset: preset none", 2, "line 3: unknown preset"},
		{"", page + "view: live nothing", 2, "line 4: the view live has no chart"},
		{"", page + "---\nset: p 9", 2, "line 5: "},
		{"", page, 2, "needs a terminal"},
	} {
		if code, out, errs := execute(t, "learn "+c.flag+" "+lessonFile(t, c.source)); code != c.code || !strings.Contains(out+errs, c.want) {
			t.Errorf("%q: exit %d: %s%s", c.source, code, out, errs)
		}
	}
	if code, _, errs := execute(t, "learn --check "+os.DevNull); code != 2 || !strings.Contains(errs, "plain text file") {
		t.Errorf("a device: exit %d: %s", code, errs)
	}
}
