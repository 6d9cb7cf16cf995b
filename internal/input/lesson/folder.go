package lesson

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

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
