//go:build unix

package main

import (
	"flag"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"
)

var wholeCommands = flag.Bool("whole-commands", false, "let the manual's long commands run to their end")

var (
	shellBlock  = regexp.MustCompile("(?s)```sh\n.*?```")
	commandLine = regexp.MustCompile("(?m)^((?:parallel .*)?conewalk(?: [^#\n]*)?)(?:#.*)?$")
	inProse     = regexp.MustCompile("`(conewalk (?:run|tune|law|learn|reproduce|-)[^`]*)`")
)

// commandsOf returns the commands in a page's shell blocks, and those quoted in its text.
func commandsOf(page string) (commands []string) {
	blocks := strings.Join(shellBlock.FindAllString(page, -1), "\n")
	for _, match := range append(commandLine.FindAllStringSubmatch(blocks, -1), inProse.FindAllStringSubmatch(page, -1)...) {
		commands = append(commands, strings.TrimSpace(match[1]))
	}
	return commands
}

// TestTheManualsCommandsRun runs each on a terminal. It quits the explorer once
// that has drawn, and interrupts a long command once that is under way.
func TestTheManualsCommandsRun(t *testing.T) {
	t.Parallel()
	matrix, err := os.ReadFile("internal/input/matfile/testdata/harman-r.csv")
	if err != nil {
		t.Fatal(err)
	}
	seen := map[string]bool{}
	for _, page := range manualPages() {
		for _, command := range commandsOf(readFile(t, page)) {
			if !seen[command] {
				seen[command] = true
				t.Run(command, func(t *testing.T) {
					t.Parallel()
					runDocumented(t, command, matrix)
				})
			}
		}
	}
	if len(seen) < 20 {
		t.Errorf("found only %d commands", len(seen))
	}
}

func runDocumented(t *testing.T, command string, matrix []byte) {
	dir, interruptible := t.TempDir(), !*wholeCommands
	if err := os.WriteFile(filepath.Join(dir, "covariance.csv"), matrix, 0o600); err != nil {
		t.Fatal(err)
	}
	if strings.HasPrefix(command, "parallel") {
		if _, err := exec.LookPath("parallel"); err != nil || !*wholeCommands {
			t.Skip("needs GNU parallel and -whole-commands")
		}
	}
	s, stopped := launch(t, dir, command), false
	for began := time.Now(); !stopped; time.Sleep(5 * time.Millisecond) {
		select {
		case <-s.exited:
			s.finish(0)
			return
		default:
		}
		switch screen, _ := s.screen(); {
		case strings.Contains(screen, "q quit"):
			s.send("q")
			s.finish(0)
			return
		case interruptible && strings.Contains(screen, "%") || time.Since(began) > patience:
			s.send("\x03")
			stopped = true
		}
	}
	if s.finish(0, 130); !interruptible {
		t.Error("it did not end")
	}
}
