//go:build unix

package main

import (
	"image/color"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"
)

const (
	backgroundQuery = "\x1b]11;?"
	// cursorQuery follows it when a library waits for the answer.
	cursorQuery = "\x1b[6n"
)

func TestReportsAreNotKeys(t *testing.T) {
	t.Parallel()
	s := launch(t, t.TempDir(), "conewalk")
	s.expect("Scheme BW")
	s.send(" " + strings.Repeat("\x1b[<65;19;12M", 400) + "B\x1b]11;rgba:1d1d/1b1b/1d1d/ffff\x1b\\\x1b[I\x1b]11;rg")
	s.expect("β 0.5")
	time.Sleep(100 * time.Millisecond)
	s.send("b:1d1d/1b1b/1d1d\a\x1b[Ma2D\x1b[200~bbq\x1b[201~\x1bb\x1bd?")
	s.expect("lower, raise β")
	s.send("\x1b")
	s.expect("Scheme BW")
	s.send("q")
	s.finish(0)
	s.expect("--preset quadratic --beta 0.5 --dt 0.001\n")
}

// hintsAreBright reports whether the first key in the last row has the ink of a dark theme.
func (s *terminal) hintsAreBright() bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	ink := s.emulator.CellAt(1, 23).Style.Fg
	return ink == nil || color.GrayModel.Convert(ink).(color.Gray).Y > 128
}

func TestNoFrameWaitsForTheBackground(t *testing.T) {
	t.Parallel()
	s := launchMute(t, t.TempDir(), "env COLORTERM=truecolor conewalk")
	s.expect("q quit")
	if !s.wrote(backgroundQuery) || s.wrote(cursorQuery) || !s.hintsAreBright() {
		t.Error("it should ask, wait for nothing, and start dark")
	}
	s.send("\x1b]11;rgba:ffff/ffff/ffff/ffff\x1b\\")
	s.until("the light theme", func(string, bool) bool { return !s.hintsAreBright() })
	s.send("q")
	s.finish(0)
}

func TestImportingTheExplorerAsksNothing(t *testing.T) {
	t.Parallel()
	here, _ := os.Getwd()
	dir := t.TempDir()
	for name, content := range map[string]string{
		"go.mod": "module a.example/host\ngo 1.26.0\n",
		// Unlike a replace directive, a workspace shares this module's build cache.
		"go.work": "go 1.26.0\nuse .\nuse " + strconv.Quote(here) + "\n",
		"main.go": "package main\nimport _ \"conewalk/ui\"\nfunc main() { println(\"in main\") }\n",
	} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	if out, err := exec.Command("go", "build", "-C", dir, "-ldflags=-s -w").CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, out)
	}
	s := launchMute(t, dir, "./host")
	s.finish(0)
	if s.expect("in main"); s.wrote("\x1b") {
		t.Error("the program wrote an escape sequence")
	}
}

func TestSuspendWithNoShellAbove(t *testing.T) {
	t.Parallel()
	s := launch(t, t.TempDir(), "conewalk")
	s.expect("Scheme BW")
	s.send("\x1a")
	s.expect("no shell to suspend to")
	s.send("\x1b[<0;14;2M")
	s.expect("autocorrelation")
	s.send("q")
	s.finish(0)
}

func TestAChangeASaveAndAQuitInOneWrite(t *testing.T) {
	t.Parallel()
	s := launch(t, t.TempDir(), "conewalk")
	s.expect("Scheme BW")
	s.send(":beta 0.37\rsq")
	s.finish(0)
	saved, _ := filepath.Glob(filepath.Join(s.dir, "conewalk-*", "summary.json"))
	if len(saved) != 1 {
		t.Fatalf("saved %v", saved)
	}
	if summary, _ := os.ReadFile(saved[0]); !strings.Contains(string(summary), `"beta": 0.37`) {
		t.Errorf("saved %s", summary)
	}
}

func TestADumbTerminalIsPointedToRun(t *testing.T) {
	t.Parallel()
	s := launch(t, t.TempDir(), "env TERM=dumb conewalk --beta 2")
	s.finish(2)
	if s.expect("move its cursor", "conewalk run --preset quadratic --beta 2"); s.wrote("\x1b") {
		t.Error("the program wrote an escape sequence")
	}
}

func TestKeysWorkAfterAMatrixOnStandardInput(t *testing.T) {
	t.Parallel()
	s := launch(t, t.TempDir(), `bash -c "printf '2,0\n0,1\n' | conewalk --target - --beta 100"`)
	s.expect("n=2")
	s.send(":target -\r")
	s.expect("cannot read a matrix from the terminal")
	s.send("\x1b:beta 77\r")
	s.expect("β 77")
	s.send("q")
	s.finish(0)
}

func TestChangesDuringASlowLoadAreKept(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	pipe := filepath.Join(dir, "m.csv")
	if err := syscall.Mkfifo(pipe, 0o600); err != nil {
		t.Fatal(err)
	}
	s := launch(t, dir, "conewalk")
	s.expect("Scheme BW")
	s.send(":target m.csv\r:beta 77\r")
	s.expect("β 77", "Reading the file")
	if err := os.WriteFile(pipe, []byte("2,0\n0,1\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	s.expect("n=2", "β 77")
	s.send(":target m.csv\r") // which is never written again
	s.expect("Reading the file")
	s.send("q")
	s.finish(0)
}
