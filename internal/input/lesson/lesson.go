// Package lesson reads and writes lessons, which are text files, and holds the
// built-in ones. docs/lessons.md describes the format, which is a promise.
//
// A lesson is untrusted text. Whatever [Parse] accepts is safe to carry out.
package lesson

import (
	"embed"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"sync"

	"conewalk/internal/input/setting"
)

//go:embed text/*.txt
var files embed.FS

// Format is the newest version of the format that this program reads.
const Format = 2

// The limits on a lesson.
const (
	MaxBytes = 256 << 10
	MaxPages = 200
	// MaxText bounds the characters of a page's text, and those of its question.
	MaxText = 2000
	// MaxSteps bounds the steps that all its tests ask for together.
	MaxSteps = 1_000_000_000
)

// Lesson is a few pages.
type Lesson struct {
	// Number is that of a built-in lesson, and Path the file of any other.
	Number int
	Path   string

	Name, Title, About string
	Pages              []Page
}

// Page is some text beside an experiment. What it leaves unset stays as it is.
type Page struct {
	// Set restarts the chains, and Reveal lets them carry on.
	Set, Reveal Change
	View, Chart string
	ViewLine    int
	Pace        float64
	// Question, if there is one, is shown first, and Text is then its answer.
	Question, Text string
	// The tests come before and after Reveal.
	Before, After []Step
}

// Change is the settings of one line. The zero value changes nothing.
type Change struct {
	Line   int
	Values setting.Values
}

// At names a line of the lesson's file in an error.
func (l *Lesson) At(line int, err error) error {
	return fmt.Errorf("%s, line %d: %w", l.Name, line, err)
}

// CourseLength is the number of built-in lessons that form the course. The rest are further topics.
const CourseLength = 6

// All returns the built-in lessons in order, from number 0.
var All = sync.OnceValue(func() []Lesson {
	paths, _ := fs.Glob(files, "text/*.txt")
	lessons := make([]Lesson, len(paths))
	for _, file := range paths {
		number, name, _ := strings.Cut(strings.TrimSuffix(path.Base(file), ".txt"), "-")
		content, _ := files.ReadFile(file)
		l, err := Parse(name, content, "")
		if err != nil {
			panic(err)
		}
		l.Number, _ = strconv.Atoi(number)
		lessons[l.Number] = *l
	}
	return lessons
})

// Find returns the built-in lesson with a number or a name, or else the lesson in a file.
func Find(key string) (*Lesson, error) {
	var names []string
	for _, l := range All() {
		if key == l.Name || key == strconv.Itoa(l.Number) {
			return &l, nil
		}
		names = append(names, l.Name)
	}
	l, err := Open(key)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("there is no lesson %q: name a file, a number from 0 to %d, or %s", key, len(names)-1, strings.Join(names, ", "))
	}
	return l, err
}

// Open reads the lesson in a file.
func Open(path string) (*Lesson, error) {
	content, err := read(path)
	if err != nil {
		return nil, err
	}
	return Parse(path, content, filepath.Dir(path))
}

// read stops just past the limit, for Parse to refuse.
func read(path string) ([]byte, error) {
	if info, err := os.Stat(path); err != nil {
		return nil, err
	} else if !info.Mode().IsRegular() {
		return nil, fmt.Errorf("%s is a folder, a pipe or a device: a lesson is a plain text file", path)
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	return io.ReadAll(io.LimitReader(file, MaxBytes+1))
}

// folder is where a lesson lies, which is all that it may read.
type folder string

// resolve returns the real path of a data file that the lesson names. Its error
// is the same whether or not a file outside the folder exists.
func (f folder) resolve(name string) (string, error) {
	if f != "" && isVisible(name) {
		path := realPath(filepath.Join(string(f), name))
		// The kernel's own files claim to be regular, but have no size.
		if info, err := os.Stat(path); err == nil && info.Mode().IsRegular() && info.Size() > 0 && f.relative(path) != "" {
			return path, nil
		}
	}
	return "", fmt.Errorf("%s is not a plain, visible file in the lesson's folder: put the data there, and name it from there", quoted(name))
}

// relative returns the name by which the lesson may read a path, or "".
func (f folder) relative(path string) string {
	name, err := filepath.Rel(realPath(string(f)), realPath(path))
	if err != nil || !isVisible(name) {
		return ""
	}
	return filepath.ToSlash(name)
}

// isVisible refuses hidden files too, because a lesson may be saved in a home folder.
func isVisible(name string) bool {
	parts := strings.Split(filepath.ToSlash(filepath.Clean(name)), "/")
	return filepath.IsLocal(name) && !slices.ContainsFunc(parts, func(part string) bool { return strings.HasPrefix(part, ".") })
}

// realPath is absolute and free of links, or "" if there is no such file.
func realPath(path string) string {
	path, err := filepath.Abs(path)
	if err == nil {
		path, err = filepath.EvalSymlinks(path)
	}
	if err != nil {
		return ""
	}
	return path
}
