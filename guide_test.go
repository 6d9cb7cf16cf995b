//go:build unix

package main

import (
	"flag"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"testing"

	"golang.org/x/sys/cpu"
)

var update = flag.Bool("update", false, "rewrite the outputs in the guide")

// transcript matches a block with one command and its output.
var transcript = regexp.MustCompile("(?s)```console\n\\$ ([^\n]*)\n(.*?)```")

// TestTheGuideShowsRealOutput runs the guide's commands in order, in one directory.
func TestTheGuideShowsRealOutput(t *testing.T) {
	t.Parallel()
	if runtime.GOARCH != "amd64" || !cpu.X86.HasAVX2 || !cpu.X86.HasFMA {
		t.Skip("this processor rounds differently, so a seed gives other draws than in the guide")
	}
	const page = "docs/guide.md"
	content := readFile(t, page)
	dir, commands := t.TempDir(), 0
	updated := transcript.ReplaceAllStringFunc(content, func(block string) string {
		match := transcript.FindStringSubmatch(block)
		command, shown := match[1], match[2]
		commands++
		if name, ok := strings.CutPrefix(command, "cat "); ok { // the reader is asked to write this file
			if err := os.WriteFile(filepath.Join(dir, name), []byte(shown), 0o600); err != nil {
				t.Fatal(err)
			}
		}
		output, err := shell(t, dir, command).CombinedOutput()
		if err != nil {
			t.Fatalf("%s: %v\n%s", command, err, output)
		}
		if withoutTimes(string(output)) == withoutTimes(shown) {
			return block
		}
		if !*update {
			t.Errorf("%s prints\n%s\nbut the guide shows\n%s", command, output, shown)
		}
		return "```console\n$ " + command + "\n" + string(output) + "```"
	})
	if want := strings.Count(content, "\n$ "); commands == 0 || commands != want {
		t.Errorf("ran %d of the guide's %d commands", commands, want)
	}
	if *update {
		if err := os.WriteFile(page, []byte(updated), 0o600); err != nil {
			t.Fatal(err)
		}
	}
}

// withoutTimes drops the column of seconds from a table, and the spacing that depends on it.
func withoutTimes(output string) string {
	var lines []string
	column := -1
	for line := range strings.Lines(output) {
		cells := regexp.MustCompile(`  +`).Split(strings.Trim(line, "─\n"), -1)
		if i := slices.Index(cells, "secs"); i >= 0 || line == "\n" {
			column = i
		}
		if column >= 0 && column < len(cells) {
			cells[column] = ""
		}
		lines = append(lines, strings.Join(cells, "|"))
	}
	return strings.Join(lines, "\n")
}
