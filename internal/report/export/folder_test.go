package export

import (
	"encoding/json"
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func holding(name, content string) File {
	return File{name, func(w io.Writer) error {
		_, err := io.WriteString(w, content)
		return err
	}}
}

// force saves the files, with a summary, over what the directory holds.
func force(t *testing.T, dir string, files ...File) error {
	t.Helper()
	files = append(files, holding(summaryName, "{\n  \"schema\": 1\n}\n"))
	folder, err := OpenFolder(dir, Names(files), true)
	check(t, err)
	_, err = folder.Save(files)
	return err
}

func put(t *testing.T, dir, name, content string) {
	t.Helper()
	check(t, os.WriteFile(filepath.Join(dir, name), []byte(content), 0o600))
}

func expectFiles(t *testing.T, dir, want string) {
	t.Helper()
	entries, err := os.ReadDir(dir)
	check(t, err)
	var names []string
	for _, entry := range entries {
		names = append(names, entry.Name())
	}
	if got := strings.Join(names, " "); got != want {
		t.Errorf("the directory holds %q, not %q", got, want)
	}
}

func TestForceRemovesWhatWasSavedAndNothingElse(t *testing.T) {
	dir := t.TempDir()
	check(t, force(t, dir, holding("e.csv", "1"), holding("e-map.csv", "2"), holding("edited.csv", "3"), holding("gone.csv", "4")))
	put(t, dir, "edited.csv", "mine")
	put(t, dir, "target.npy", "mine")
	put(t, dir, "copy.csv", "2")
	check(t, os.Remove(filepath.Join(dir, "gone.csv")))
	check(t, force(t, dir, holding("e.csv", "5")))
	expectFiles(t, dir, "copy.csv e.csv edited.csv summary.json target.npy")
	check(t, force(t, dir))
	expectFiles(t, dir, "copy.csv edited.csv summary.json target.npy")
}

func TestAFailedSaveRemovesNothing(t *testing.T) {
	dir := t.TempDir()
	check(t, force(t, dir, holding("bw.csv", "1")))
	if force(t, dir, holding("e.csv", "2"), File{"figure.png", func(io.Writer) error { return errors.New("full") }}) == nil {
		t.Error("the failure is not reported")
	}
	expectFiles(t, dir, "bw.csv summary.json")
}

func TestNoSummaryLeadsOutOfItsFolder(t *testing.T) {
	parent := t.TempDir()
	dir, outside := filepath.Join(parent, "out"), filepath.Join(parent, "bw.csv")
	check(t, os.Mkdir(dir, 0o777))
	put(t, parent, "bw.csv", beginnings[".csv"])
	if err := errors.Join(os.Symlink(outside, filepath.Join(dir, "link.csv")), os.Symlink(parent, filepath.Join(dir, "up"))); err != nil {
		t.Skip("this system has no links:", err)
	}
	for _, name := range []string{"../bw.csv", outside, "up/bw.csv", "link.csv", ".", ""} {
		quoted, err := json.Marshal(name)
		check(t, err)
		for _, list := range []string{`"files": [{"name": NAME, "sha256": "` + checksum(outside) + `"}]`, `"results": [{"draws": {"file": NAME}}]`} {
			put(t, dir, summaryName, `{"schema": 1, `+strings.Replace(list, "NAME", string(quoted), 1)+"}")
			check(t, force(t, dir))
			expectFiles(t, parent, "bw.csv out")
			expectFiles(t, dir, "link.csv summary.json up")
		}
	}
}

func TestAnotherProgramsSummaryRemovesNothing(t *testing.T) {
	for _, summary := range []string{"", "[1]", `{"schema": 1`, `{"results": [{"draws": {"file": "bw.csv"}}]}`} {
		dir := t.TempDir()
		put(t, dir, "bw.csv", beginnings[".csv"])
		put(t, dir, summaryName, summary)
		check(t, force(t, dir))
		expectFiles(t, dir, "bw.csv summary.json")
	}
}

func TestForceClearsTheFirstReleasesFiles(t *testing.T) {
	saved := func(name string) string {
		dir := t.TempDir()
		check(t, os.CopyFS(dir, os.DirFS("../../testing/release/testdata/1.0.0/saved/"+name)))
		return dir
	}
	dir := saved("target")
	put(t, dir, "figure.png", beginnings[".png"])
	check(t, force(t, dir))
	expectFiles(t, dir, "summary.json")

	dir = saved("target")
	put(t, dir, "bw.csv", "mine")
	check(t, os.Chtimes(filepath.Join(dir, "e.csv"), time.Time{}, time.Now().Add(time.Hour)))
	check(t, force(t, dir))
	expectFiles(t, dir, "bw.csv e.csv summary.json")

	dir = saved("formula") // it has no target, and only BW
	put(t, dir, "target.npy", beginnings[".npy"])
	put(t, dir, "e.csv", beginnings[".csv"])
	check(t, force(t, dir))
	expectFiles(t, dir, "e.csv summary.json target.npy")

	for partial, want := range map[string]string{"false": "summary.json", "true": "figure2-entropy.svg summary.json"} {
		dir = t.TempDir()
		put(t, dir, summaryName, `{"schema": 1, "relaxation": [{}], "partial": `+partial+"}")
		put(t, dir, "figure2-entropy.svg", beginnings[".svg"])
		check(t, force(t, dir))
		expectFiles(t, dir, want)
	}
}
