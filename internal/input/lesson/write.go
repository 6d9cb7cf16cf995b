package lesson

import (
	"bytes"
	"cmp"
	"crypto/sha256"
	"encoding/csv"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"codeberg.org/sbinet/npyio"

	"conewalk/energy"
	"conewalk/internal/base/text"
	"conewalk/internal/base/trait"
	"conewalk/internal/input/matfile"
	"conewalk/internal/input/setting"
	"conewalk/internal/numeric/number"
)

const newHeading = "My lesson\nA line about it\nformat: 2\n"

// Moment is what a new page brings back.
type Moment struct {
	Setup       setting.Setup
	View, Chart string
	Pace        float64
}

// Append adds a page to the lesson in a file, or starts one, and returns the
// whole. It copies data that the lesson could not read into a file beside it. On
// an error the lesson is as it was.
func Append(path string, m Moment) (*Lesson, error) {
	old, err := read(path)
	added, dir := newHeading, filepath.Dir(path)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	if len(old) > 0 {
		if _, err := Parse(path, old, dir); err != nil {
			return nil, err
		}
		if added = ""; !bytes.HasSuffix(old, []byte("\n")) {
			added = "\n"
		}
	}
	settings, err := folder(dir).settingsOf(m.Setup)
	if err != nil {
		return nil, err
	}
	added += fmt.Sprintf("---\nset: %s\nview: %s\npace: %s\n\nThis is %s at β = %s. Say here what to look for.\n",
		settings, strings.TrimSpace(strings.ToLower(m.View)+" "+m.Chart), number.Exact(m.Pace), m.Setup.Title(), number.Short(m.Setup.Beta, 4))
	l, err := Parse(path, append(old, added...), dir)
	if err != nil {
		return nil, err
	}
	return l, appendWhole(path, os.O_APPEND, []byte(added))
}

// appendWhole writes all of the content at the end of a file, or none.
func appendWhole(path string, flag int, content []byte) error {
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|flag, 0o666)
	if err != nil {
		return err
	}
	before, err := file.Stat()
	if err == nil {
		if _, err = file.Write(content); err != nil {
			_ = file.Truncate(before.Size())
		}
	}
	return cmp.Or(err, file.Close())
}

// settingsOf spells a setup so that it owes nothing to the pages before it.
func (dir folder) settingsOf(s setting.Setup) (string, error) {
	values := s.Recipe()
	if values == nil {
		return "", errors.New("a lesson cannot name the energy of a Go program")
	}
	values[setting.Seed] = fmt.Sprint(s.Seed) // a preset keeps the seed
	sheet, code := values[setting.Sheet], values[setting.Missing]
	values, err := values.MapPaths(func(dataName, path string) (string, error) {
		relative := dir.relative(path)
		if _, err := dir.resolve(relative); err == nil && path != matfile.Stdin && isPlain(relative) && isPlain(sheet) && isPlain(code) {
			return relative, nil
		}
		if dataName == "" { // they belong to the energy's own file
			sheet, code = "", ""
		}
		return dir.copyData(s, dataName)
	})
	if err != nil {
		return "", err
	}
	values[setting.Sheet], values[setting.Missing] = sheet, code
	var items []string
	for _, known := range setting.All {
		for _, value := range values.Items(known.Name) {
			if strings.Contains(value, ";") {
				items = append(items, string(known.Name)+` "`+value+`"`)
			} else if value != "" {
				items = append(items, string(known.Name)+" "+value)
			}
		}
	}
	return strings.Join(items, "; "), nil
}

// copyData saves an energy's matrix, or the named data of a formula or the start, in the
// folder, and returns the name of the copy.
func (dir folder) copyData(s setting.Setup, dataName string) (name string, err error) {
	var array bytes.Buffer
	var content []byte
	e, extension := energy.TraitsOf(s.Energy), "csv"
	switch {
	case dataName != "":
		err = npyio.Write(&array, s.Array(dataName))
		content, extension = array.Bytes(), "npy"
	case e.Map:
		content, err = copyOf(e.Data, e.Labels, matfile.Distances)
	default:
		content, err = copyOf(e.Data, e.Labels, matfile.WithHoles)
	}
	if err != nil {
		return "", err
	}
	sum := sha256.Sum256(content)
	name = fmt.Sprintf("matrix-%x.%s", sum[:4], extension)
	path := filepath.Join(string(dir), name)
	if _, err := dir.resolve(name); err == nil {
		if there, _ := os.ReadFile(path); bytes.Equal(there, content) {
			return name, nil
		}
	}
	err = appendWhole(path, os.O_EXCL, content)
	if err != nil && !errors.Is(err, fs.ErrExist) {
		_ = os.Remove(path)
	}
	return name, err
}

// isPlain reports whether a value reads back from a set: line as it is.
func isPlain(value string) bool {
	return text.Line(value) == strings.TrimSpace(value) && !strings.ContainsAny(value, `;"'~=`) && !strings.Contains(value, "--")
}

// copyOf returns a CSV that reads back as exactly that matrix: with its labels,
// unless they could be taken for something else.
func copyOf(data trait.Data, labels []string, kind matfile.Kind) ([]byte, error) {
	var content bytes.Buffer
	w, n := csv.NewWriter(&content), data.Size()
	if slices.ContainsFunc(labels, func(l string) bool { return strings.IndexAny(l, "=+-@") == 0 || text.Line(l) != l }) {
		labels = nil
	}
	if labels != nil {
		_ = w.Write(append([]string{""}, labels...)) // a buffer takes everything
	}
	for i := range n {
		var row []string
		if labels != nil {
			row = append(row, labels[i])
		}
		for j := range n {
			row = append(row, strings.Replace(fmt.Sprint(data.At(i, j)), "NaN", "NA", 1))
		}
		_ = w.Write(row)
	}
	w.Flush()
	m, err := matfile.Parse("the copy of the matrix", content.Bytes(), matfile.Options{Kind: kind})
	same := err == nil && m.Values.SymmetricDim() == n
	for k := 0; same && k < n*n; k++ {
		got, want := m.Values.At(k/n, k%n), data.At(k/n, k%n)
		same = got == want || math.IsNaN(got) && math.IsNaN(want)
	}
	switch {
	case same:
		return content.Bytes(), nil
	case labels != nil:
		return copyOf(data, nil, kind)
	}
	return nil, errors.New("the matrix cannot be copied exactly: put its file in the lesson's folder, and open it from there")
}
