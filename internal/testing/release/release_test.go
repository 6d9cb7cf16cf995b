package release

import (
	"encoding/json"
	"flag"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"conewalk/internal/input/lesson"
)

var version = flag.String("record", "", "record this tree as the release `VERSION`")

// These paths are absolute, because the tests change directory.
var (
	records        = must(filepath.Abs("testdata"))
	builtInLessons = must(filepath.Abs("../../input/lesson/text"))
)

// stored are the runs whose files a record keeps.
var stored = map[string]string{
	"target":  "run --target matrix.csv -p 2 --beta 1e6 --seed 7 --steps 12 --chains 2",
	"formula": "run --energy l^4/4-l^2 -n 3 -p 2 --beta 2 --metric bw --method mala --start 2,1 --steps 12",
	"preset":  "run --preset cone --metric e,flat --curvature off --dt e=0.01 -k 1 -m 3 --alpha 2 --steps 12",
	"map":     "run --distances miles.csv --beta 50 --steps 12",
	"holes":   "run --target holes.csv --complete -p 1 --beta 4 --steps 12",
	"anneal":  "anneal --distances miles.csv --chains 4 --steps 12",
}

func find(t *testing.T, pattern string) []string {
	t.Helper()
	paths := must(filepath.Glob(filepath.Join(records, pattern)))
	if len(paths) == 0 {
		t.Fatalf("no record has %s", pattern)
	}
	return paths
}

func TestEveryReleasesPromisesHold(t *testing.T) {
	now := survey(t)
	for _, path := range find(t, "*/promises.txt") {
		for line := range strings.Lines(string(must(os.ReadFile(path)))) {
			if promise := strings.TrimSpace(line); !now[promise] {
				t.Errorf("broken since %s: %s", filepath.Base(filepath.Dir(path)), promise)
			}
		}
	}
}

type summary struct {
	Config  map[string]any
	Results []struct{ Mean float64 }
}

func decode(t *testing.T, data string) (s summary, flags []string) {
	t.Helper()
	if err := json.Unmarshal([]byte(data), &s); err != nil {
		t.Fatal(err)
	}
	for _, word := range s.Config["flags"].([]any) {
		flags = append(flags, word.(string))
	}
	return s, flags
}

func rerun(t *testing.T, flags []string) summary {
	t.Helper()
	_, stdout := execute(t, slices.Concat([]string{"run", "--steps", "12", "--json"}, flags)...)
	s, _ := decode(t, stdout)
	return s
}

func TestStoredFlagsRecreateTheirSetup(t *testing.T) {
	enterWorkspace(t)
	for _, path := range find(t, "*/saved/*/summary.json") {
		then, flags := decode(t, string(must(os.ReadFile(path))))
		now := rerun(t, flags)
		for key, want := range then.Config {
			// The flags are of the setup, not of the run's length.
			if !slices.Contains([]string{"flags", "notes", "chains", "thin"}, key) && !reflect.DeepEqual(now.Config[key], want) {
				t.Errorf("%s: %s was %v, and is %v", path, key, want, now.Config[key])
			}
		}
	}
}

func TestStoredTargetsOpen(t *testing.T) {
	enterWorkspace(t)
	for _, path := range find(t, "*/saved/*/target.npy") {
		_, flags := decode(t, string(must(os.ReadFile(filepath.Join(filepath.Dir(path), "summary.json")))))
		flags = append(flags, "--beta", "inf") // which spares a reference run for the law
		want := rerun(t, flags)
		flags[slices.IndexFunc(flags, func(word string) bool { return inputs[word] != "" })] = path
		if got := rerun(t, flags); !reflect.DeepEqual(got.Results, want.Results) || got.Results[0].Mean == 0 {
			t.Errorf("%s gives %v, and the matrix that it was saved from %v", path, got.Results, want.Results)
		}
	}
}

func TestStoredLessonsOpenAndTheirClaimsHold(t *testing.T) {
	checked := map[string]bool{} // a lesson that did not change is checked once
	for _, path := range find(t, "*/lessons/*.txt") {
		content := string(must(os.ReadFile(path)))
		if checked[content] {
			continue
		}
		checked[content] = true
		t.Run(strings.TrimPrefix(path, records), func(t *testing.T) {
			if testing.Short() {
				t.Skip("samples for a long time")
			}
			t.Parallel()
			if code, stdout := execute(t, "learn", "--check", path); code != 0 {
				t.Errorf("exit %d:\n%s", code, stdout)
			}
		})
	}
}

func TestLessonsKeepTheirNamesAndNumbers(t *testing.T) {
	for _, path := range find(t, "*/lessons/*.txt") {
		number, name, _ := strings.Cut(strings.TrimSuffix(filepath.Base(path), ".txt"), "-")
		if l, err := lesson.Find(number); err != nil || l.Name != name {
			t.Errorf("lesson %s is no longer %s (%v)", number, name, err)
		}
	}
}

func TestRecord(t *testing.T) {
	if *version == "" {
		t.Skip("run by .ci/record")
	}
	now := survey(t)
	for _, fact := range now.lines() {
		if command, ok := strings.CutSuffix(strings.TrimPrefix(fact, "flag conewalk "), " --json: a switch"); ok && !now["json "+command+" .schema"] {
			t.Errorf("add a use of %s, so that its output is recorded", command)
		}
	}
	if t.Failed() {
		return
	}
	dir := filepath.Join(records, *version)
	if err := os.Mkdir(dir, 0o777); err != nil {
		t.Fatal("a record never changes:", err)
	}
	if err := os.WriteFile(filepath.Join(dir, "promises.txt"), []byte(strings.Join(now.lines(), "\n")+"\n"), 0o666); err != nil {
		t.Fatal(err)
	}
	for name, use := range stored {
		execute(t, append(strings.Fields(use), "--out", filepath.Join(dir, "saved", name))...)
	}
	for _, figure := range find(t, *version+"/saved/*/*.[ps][nv]g") { // large, and never read back
		if err := os.Remove(figure); err != nil {
			t.Error(err)
		}
	}
	if err := os.CopyFS(filepath.Join(dir, "lessons"), os.DirFS(builtInLessons)); err != nil {
		t.Error(err)
	}
}
