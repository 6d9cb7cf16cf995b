//go:build unix

package main

import (
	"image/png"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

// Each of these everyday tasks presses only keys that the screen names, in a window of 80×24.

const down = "\x1b[B"

// follow presses the key that the screen gives for an action, as in "s save" or "3 Tune".
func (s *terminal) follow(action string) {
	s.t.Helper()
	key := s.find(`(\S+) +` + regexp.QuoteMeta(action))
	s.send(strings.Replace(key, "enter", "\r", 1))
}

// find waits for a pattern, and returns its first group.
func (s *terminal) find(pattern string) (found string) {
	s.t.Helper()
	wanted := regexp.MustCompile(pattern)
	s.until(pattern, func(screen string, _ bool) bool {
		match := wanted.FindStringSubmatch(screen)
		if match != nil {
			found = match[1]
		}
		return match != nil
	})
	return found
}

func (s *terminal) quit(command string) {
	s.t.Helper()
	s.follow("quit")
	s.finish(0)
	s.until(command, func(screen string, _ bool) bool {
		return strings.Contains(strings.ReplaceAll(screen, "\n", ""), command)
	})
}

func TestTaskTypeAnEnergy(t *testing.T) {
	t.Parallel()
	s := launch(t, t.TempDir(), "conewalk")
	s.follow("problem")
	s.follow("Type a formula…")
	s.send(s.find(`(\S+ - \S+) is a double well`) + "\r")
	s.expect("energy Σ (l^4/4 - l^2)", "exact law", "≤ noise")
	s.quit("--energy 'l^4/4 - l^2'")
}

func TestTaskOpenACovariance(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	covariance := ",height,weight,age,pulse\nheight,90,60,5,-4\nweight,60,150,20,9\nage,5,20,210,-12\npulse,-4,9,-12,3\n"
	if err := os.WriteFile(filepath.Join(dir, "survey.csv"), []byte(covariance), 0o600); err != nil {
		t.Fatal(err)
	}
	s := launch(t, dir, "conewalk")
	s.follow("problem")
	s.follow("Open a file…")
	s.expect("survey.csv", "tab completes")
	s.send("\t\r")
	s.expect("read survey.csv: 4×4", "is automatic", "HMC on E", "mean of X", "consistent")
	s.quit("--target survey.csv")
}

func TestTaskFindASafeStep(t *testing.T) {
	t.Parallel()
	s := launch(t, t.TempDir(), "conewalk --metric bw --dt 0.03")
	s.expect("✗ biased")
	s.follow("Tune")
	step := s.find(`★ use Δt (\S+)`)
	s.follow("adopt Δt")
	s.expect("in use")
	s.follow("Live")
	s.expect("Δt "+step+" ╮", "✓ consistent")
	s.quit("--dt " + step)
}

func TestTaskCompareMethodsAndAdoptOne(t *testing.T) {
	t.Parallel()
	s := launch(t, t.TempDir(), "conewalk --metric bw")
	s.follow("Tune")
	s.follow("compare methods")
	s.expect("↑↓ pick a method")
	s.send(down)
	step := s.find(`▸ mala +([\d.]+) +none`)
	s.follow("adopt mala")
	s.expect("The chains now use mala")
	s.follow("to watch them")
	s.expect("MALA on BW", "β 0.4", "✓ consistent")
	s.quit("--dt " + step + " --method mala")
}

func TestTaskSaveASlide(t *testing.T) {
	t.Parallel()
	s := launch(t, t.TempDir(), "conewalk")
	s.follow("Mixing")
	s.expect("autocorrelation of D")
	s.follow("save")
	dir := filepath.Join(s.dir, s.find(`Saved in (\S+)`))
	svg, err := os.ReadFile(filepath.Join(dir, s.find(`(\S+\.svg) show this view`)))
	if err != nil || strings.Count(string(svg), "autocorrelation of D") != 2 {
		t.Errorf("the SVG is not of this view: %v", err)
	}
	file, err := os.Open(filepath.Join(dir, "slide.png"))
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	if size, err := png.DecodeConfig(file); err != nil || size.Width != 1920 || size.Height != 1080 {
		t.Errorf("the PNG is %d×%d: %v", size.Width, size.Height, err)
	}
	if _, err := os.Stat(filepath.Join(dir, "figure.png")); err != nil {
		t.Error(err)
	}
	s.quit("--preset quadratic")
}
