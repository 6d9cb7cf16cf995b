// Package lesson holds the guided lessons, which are text files.
//
// A file starts with its title and a line about it. Each page starts with a line
// of "---", then has directives, a blank line, and its text, in which `keys` are
// marked with backquotes. The directives are:
//
//	set: preset cone; dt 0.01   start this experiment afresh
//	view: live                  show this view, or "live difference" for one chart
//	pace: 1000                  steps a second
//	test: …                     a step of the test that the text is true
package lesson

import (
	"embed"
	"fmt"
	"io/fs"
	"strconv"
	"strings"
	"sync"
)

//go:embed text/*.txt
var files embed.FS

// Lesson is a few pages.
type Lesson struct {
	Number             int
	Name, Title, About string
	Pages              []Page
}

// Page is some text beside an experiment. What it leaves unset stays as it is.
type Page struct {
	Settings    []string
	View, Chart string
	Pace        float64
	Tests       []string
	Text        string
}

// All returns the lessons in order.
var All = sync.OnceValue(func() (lessons []Lesson) {
	paths, _ := fs.Glob(files, "text/*.txt")
	for i, path := range paths {
		content, _ := files.ReadFile(path)
		parts := strings.Split(strings.ReplaceAll(string(content), "\r\n", "\n"), "\n---\n")
		l := Lesson{Number: i + 1}
		_, l.Name, _ = strings.Cut(strings.TrimSuffix(path, ".txt"), "-")
		l.Title, l.About, _ = strings.Cut(strings.TrimSpace(parts[0]), "\n")
		for _, part := range parts[1:] {
			l.Pages = append(l.Pages, parsePage(part))
		}
		lessons = append(lessons, l)
	}
	return lessons
})

func parsePage(source string) (p Page) {
	directives, text, _ := strings.Cut("\n"+source, "\n\n")
	for line := range strings.Lines(directives) {
		switch name, value, _ := strings.Cut(strings.TrimSpace(line), ": "); name {
		case "set":
			p.Settings = strings.Split(value, "; ")
		case "view":
			p.View, p.Chart, _ = strings.Cut(value, " ")
		case "pace":
			p.Pace, _ = strconv.ParseFloat(value, 64)
		case "test":
			p.Tests = append(p.Tests, strings.Split(value, "; ")...)
		}
	}
	var paragraphs []string
	for paragraph := range strings.SplitSeq(strings.TrimSpace(text), "\n\n") {
		paragraphs = append(paragraphs, strings.ReplaceAll(paragraph, "\n", " "))
	}
	p.Text = strings.Join(paragraphs, "\n")
	return p
}

// Find returns the lesson with a number or a name.
func Find(key string) (*Lesson, error) {
	var names []string
	for _, l := range All() {
		if key == l.Name || key == strconv.Itoa(l.Number) {
			return &l, nil
		}
		names = append(names, l.Name)
	}
	return nil, fmt.Errorf("there is no lesson %q: use 1 to %d, or %s", key, len(names), strings.Join(names, ", "))
}
