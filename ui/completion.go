package ui

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"conewalk/internal/base/text"
	"conewalk/internal/input/setting"
	"conewalk/ui/internal/kit"
)

// In the advice above the prompt, backquotes mark what can be typed.
const (
	generalAdvice = "Type a setting (`beta 2`), a formula (`E = l^4`) or a file (`open cov.csv`).\n"
	formulaAdvice = "Type the energy, or press tab to edit the current one.\n" +
		"A formula in `l` is summed over the eigenvalues: `l^4/4 - l^2` is a double well.\n" +
		"A formula in `X` is the whole energy: `norm(X)^4`, or `tr(X @ X @ X) - tr(X)`.\n" +
		"It can use your data files: `norm(X - A)^4 :data A=cov.csv`."
	fileAdvice = "Type the path of a matrix, such as a covariance or a table of distances: " +
		"`~/data/cov.csv`. It may be text, .xlsx or .npy.\n"
	// mostListed is how many files the advice names.
	mostListed = 12
)

// pathPrefix matches a line up to where a path begins.
var pathPrefix = regexp.MustCompile(`(?i)^((open|load|target|distances) +|.*\bdata +\w+=)`)

// matrixExtension matches the files that are listed before any of a name is typed.
var matrixExtension = regexp.MustCompile(`(?i)\.(csv|tsv|txt|dat|xlsx|npy|mtx)$`)

// completions returns the lines that the typed one may become.
func (a *app) completions(typed string) (lines []string) {
	if prefix := pathPrefix.FindString(typed); prefix != "" {
		return pathsLike(prefix, typed[len(prefix):])
	}
	if prefix := formulaPrefix.FindString(typed); prefix != "" {
		lines = append(lines, prefix+setting.EnergyName(a.Setup.Energy))
	}
	for _, s := range setting.All {
		name := string(s.Name) + " "
		if !strings.Contains(typed, " ") {
			lines = append(lines, name)
		}
		for _, choice := range s.Choices {
			if strings.HasPrefix(typed, name) {
				lines = append(lines, name+choice)
			}
		}
	}
	lines = slices.DeleteFunc(append(lines, "open "), func(line string) bool { return !strings.HasPrefix(line, typed) })
	if len(lines) == 0 && typed != "" {
		return pathsLike("", typed)
	}
	return lines
}

// pathsLike returns the prefix followed by each path that begins as typed.
func pathsLike(prefix, typed string) (lines []string) {
	dir, start := filepath.Split(typed)
	parsed, _ := setting.ParseLine("target " + dir + ".") // which expands ~
	entries, _ := os.ReadDir(parsed[setting.Target])      // what cannot be read completes nothing
	for _, entry := range entries {
		name := entry.Name()
		if !strings.HasPrefix(name, start) || start == "" && (name[0] == '.' || !entry.IsDir() && !matrixExtension.MatchString(name)) {
			continue
		}
		if entry.IsDir() {
			name += string(filepath.Separator)
		}
		lines = append(lines, prefix+dir+name)
	}
	return lines
}

// complete extends a line by what all its completions share or, if that is nothing, to the first.
func complete(typed string, lines []string) string {
	if len(lines) == 0 {
		return typed
	}
	shared := []rune(lines[0])
	for _, line := range lines {
		for !strings.HasPrefix(line, string(shared)) && len(shared) > 0 {
			shared = shared[:len(shared)-1]
		}
	}
	if len(string(shared)) <= len(typed) {
		return lines[0]
	}
	return string(shared)
}

// advice says how to go on from what is typed.
func (a *app) advice(typed string) string {
	matches := a.completions(typed)
	switch {
	case pathPrefix.MatchString(typed):
		if len(matches) == 0 {
			return fileAdvice + "No matrix file here matches that name."
		}
		settled := max(len(pathPrefix.FindString(typed)), strings.LastIndexByte(typed, filepath.Separator)+1)
		for i, match := range matches {
			matches[i] = text.Line(match[settled:])
		}
		if len(matches) > mostListed {
			matches = append(matches[:mostListed], "…")
		}
		return fileAdvice + "Files: " + strings.Join(matches, " · ")
	case formulaPrefix.MatchString(typed) || strings.HasPrefix(typed, "energy "):
		return formulaAdvice
	case typed == "":
		return generalAdvice + "Settings: " + strings.Join(matches, "")
	}
	for _, s := range setting.All {
		if strings.HasPrefix(typed, string(s.Name)+" ") {
			return kit.Respell(strings.ReplaceAll(s.Usage, "`", ""))
		}
	}
	return text.Line(strings.Join(matches[:min(len(matches), mostListed)], " "))
}
