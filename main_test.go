//go:build unix

package main

import (
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"
)

func TestASessionFromStartToFinish(t *testing.T) {
	t.Parallel()
	s := launch(t, t.TempDir(), "conewalk")
	s.expect("Scheme E", "Scheme BW", "β 0.4", "consistent with the exact law")
	s.send("\t\tDDDDDDDDD")
	s.expect("Δt 0.03", "✗ biased in", "f applies it")
	time.Sleep(500 * time.Millisecond) // a setting that is only passed through is not listed as an earlier one
	s.send("m")
	s.expect("MALA on BW", "acc.")
	s.resize(120, 55)
	s.expect("running KS")
	s.send("eeeee")
	s.expect("Earlier settings", "✗ biased")
	s.resize(40, 10)
	s.expect("too small")
	s.resize(80, 24)
	s.send("?")
	s.expect("lower, raise β")
	s.send("\x1b[<65;9;9M")
	s.expect("bars show the draws")
	s.send("q:beta 0.37\rs")
	s.expect("β 0.37", "Saved in conewalk-")
	s.send("q")
	s.finish(0)
	s.expect("verdict", "conewalk --preset quadratic --beta 0.37 --dt e=0.001,bw=0.03 --method mala")
	if saved, _ := filepath.Glob(filepath.Join(s.dir, "conewalk-*", "*")); len(saved) != 9 {
		t.Errorf("saved %v", saved)
	}
}

func checkPartialSummary(t *testing.T, dir string) {
	t.Helper()
	var summary struct {
		Partial bool
		Results []struct{ Verdict string }
	}
	data, err := os.ReadFile(filepath.Join(dir, "out", "summary.json"))
	if err != nil || json.Unmarshal(data, &summary) != nil || !summary.Partial || len(summary.Results) < 2 {
		t.Errorf("%v: %s", err, data)
	}
	if litter, _ := filepath.Glob(filepath.Join(dir, "out", ".*")); litter != nil {
		t.Errorf("left %v", litter)
	}
}

func TestInterruptsLeavePartialResultsAndACleanTerminal(t *testing.T) {
	t.Parallel()
	for command, busy := range map[string]string{
		"conewalk --out out":                               "ESS",
		"conewalk run --steps 1e12 --chains 3 --out out":   "%",
		"conewalk run --steps 1e12 --burn-in 10 --out out": "%",
		"conewalk reproduce --out out":                     "%",
		"conewalk tune":                                    "%",
		"conewalk law --energy l^4 -n 12 -p 6":             "%",
	} {
		for _, signal := range []syscall.Signal{syscall.SIGINT, syscall.SIGTERM, syscall.SIGHUP} {
			t.Run(command+"/"+signal.String(), func(t *testing.T) {
				t.Parallel()
				s := launch(t, t.TempDir(), command)
				if s.expect(busy); signal == syscall.SIGINT {
					s.send("\x03")
				} else if err := s.cmd.Process.Signal(signal); err != nil {
					t.Fatal(err)
				}
				began := time.Now()
				s.finish(130)
				t.Log("ended in", time.Since(began))
				if s.expect("Partial"); strings.Contains(command, "--out") {
					checkPartialSummary(t, s.dir)
				}
			})
		}
	}
}

func TestASlowSetupSaysWhatItIsDoing(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	if err := syscall.Mkfifo(filepath.Join(dir, "silent"), 0o600); err != nil {
		t.Fatal(err)
	}
	s := launch(t, dir, "conewalk --target silent")
	s.expect("still reading the input")
	s.send("\x03")
	s.finish(130)
}

func TestSuspendAndResume(t *testing.T) {
	t.Parallel()
	s := launch(t, t.TempDir(), "env PS1=ready: bash --norc -i")
	s.expect("ready:")
	s.send("conewalk\r")
	s.expect("Scheme BW")
	s.send("\x1a")
	s.expect("Stopped")
	s.send("fg\r")
	s.until("the explorer", func(screen string, alternate bool) bool { return alternate && strings.Contains(screen, "Scheme BW") })
	s.send("\x1b[<0;14;2M")
	s.expect("autocorrelation")
	s.send("q")
	s.expect("To return to this setup")
	s.send("exit\r")
	s.finish(0)
}

func TestOutputThatCannotBeWritten(t *testing.T) {
	t.Parallel()
	for script, want := range map[string]string{
		// A limit on the size of files stands in for a full disk.
		"ulimit -f 64; conewalk run --steps 2e4 --out out; echo exit $? files $(ls -A out)":   "free some space, or choose another directory\nexit 1 files\n",
		"conewalk run --steps 2e5 --out out | true; echo exit ${PIPESTATUS[0]} $(ls out/e.*)": "Saved in out\nexit 0 out/e.csv\n",
		"conewalk law 1</dev/null; echo exit $?":                                              "exit 1\n",
	} {
		if out, _ := shell(t, t.TempDir(), script).CombinedOutput(); !strings.HasSuffix(string(out), want) {
			t.Errorf("%s:\n%s", script, out)
		}
	}
}

func TestTheExamplesRun(t *testing.T) {
	t.Parallel()
	if out, err := shell(t, "", "sample").CombinedOutput(); err != nil || strings.Count(string(out), "consistent with the reference law") != 2 {
		t.Errorf("%v: %s", err, out)
	}
	s := launch(t, t.TempDir(), "explore")
	s.expect("Tr WX", "reference law")
	s.send("q")
	s.finish(0)
}

// BenchmarkLatency times what a user waits for, through the pty and the emulator.
func BenchmarkLatency(b *testing.B) {
	for _, command := range []string{"conewalk", "conewalk -n 10000 -p 5"} {
		b.Run("first frame/"+command, func(b *testing.B) {
			for range b.N {
				s := launch(b, b.TempDir(), command)
				s.expect("Scheme BW")
				b.StopTimer()
				s.send("q")
				s.finish(0)
				b.StartTimer()
			}
		})
		b.Run("key, full speed/"+command, func(b *testing.B) {
			s := launch(b, b.TempDir(), command+" --beta 1")
			s.expect("Scheme BW")
			s.send(">>>>")
			for b.Loop() { // two keys
				s.send("B")
				s.expect("β 1.5  langevin") // in the top row, since a legend shows the β before
				s.send("b")
				s.expect("β 1  langevin")
			}
			b.ReportMetric(b.Elapsed().Seconds()*1000/float64(2*b.N), "ms/key")
		})
	}
}
