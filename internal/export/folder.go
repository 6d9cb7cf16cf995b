// Package export writes results: JSON, tables, CSV, .npy and figures.
package export

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"

	"conewalk/internal/task"

	"golang.org/x/sync/errgroup"
)

// File is a file to be written.
type File struct {
	Name  string
	Write func(io.Writer) error
}

// Folder is a directory that has been found fit to write to.
type Folder struct {
	path  string
	force bool
}

// OpenFolder creates the directory if need be, and checks that the named files
// can be written there without overwriting any, unless force allows it.
func OpenFolder(path string, names []string, force bool) (Folder, error) {
	err := os.MkdirAll(path, 0o777)
	if err == nil {
		var probe string
		probe, err = writeTemporary(path, File{Name: "probe", Write: func(w io.Writer) error {
			_, err := io.WriteString(w, "probe")
			return err
		}})
		_ = os.Remove(probe)
	}
	if err != nil {
		return Folder{}, fmt.Errorf("cannot write to %s (%w): choose another directory", path, cause(err))
	}
	for _, name := range names {
		switch info, err := os.Lstat(filepath.Join(path, name)); {
		case err == nil && info.IsDir():
			return Folder{}, fmt.Errorf("%s is a directory: choose another place", filepath.Join(path, name))
		case err == nil && !force:
			return Folder{}, fmt.Errorf("%s exists: choose another directory, or overwrite it with --force", filepath.Join(path, name))
		}
	}
	return Folder{path, force}, nil
}

// NewFolder returns an empty directory with the given name, or that name with a number.
func NewFolder(name string) (Folder, error) {
	name = filepath.Clean(name)
	if filepath.Base(name) == "." || filepath.Base(name) == ".." {
		name = filepath.Join(name, "conewalk")
	}
	for path, i := name, 2; ; path, i = fmt.Sprintf("%s-%d", name, i), i+1 {
		if entries, _ := os.ReadDir(path); len(entries) == 0 {
			return OpenFolder(path, nil, false)
		}
	}
}

// Path returns the directory.
func (f Folder) Path() string { return f.path }

// Write writes every file under a temporary name, and gives them their own
// names, in order, only once all are whole.
func (f Folder) Write(files []File) error {
	temporary := make([]string, len(files))
	var all errgroup.Group
	all.SetLimit(runtime.GOMAXPROCS(0))
	for i, file := range files {
		all.Go(func() (err error) {
			if temporary[i], err = writeTemporary(f.path, file); err != nil {
				return fmt.Errorf("cannot write %s (%w): free some space, or choose another directory", filepath.Join(f.path, file.Name), cause(err))
			}
			return nil
		})
	}
	if err := all.Wait(); err != nil {
		for _, path := range temporary {
			_ = os.Remove(path)
		}
		return err
	}
	for _, file := range files { // another run may have finished first
		if _, err := os.Lstat(filepath.Join(f.path, file.Name)); err == nil && !f.force {
			return f.stepAside(files, temporary, file.Name)
		}
	}
	return f.name(files, temporary)
}

func (f Folder) name(files []File, temporary []string) error {
	for i, file := range files {
		if err := os.Rename(temporary[i], filepath.Join(f.path, file.Name)); err != nil {
			return err
		}
	}
	return nil
}

func (f Folder) stepAside(files []File, temporary []string, taken string) error {
	aside, err := NewFolder(filepath.Join(f.path, "rescued"))
	if err == nil {
		err = aside.name(files, temporary)
	}
	if err != nil {
		return err
	}
	return fmt.Errorf("%s appeared during the run, so the results are in %s", filepath.Join(f.path, taken), aside.path)
}

// writeTemporary returns the path of the file that it created, even with an error.
func writeTemporary(dir string, file File) (path string, err error) {
	path = filepath.Join(dir, fmt.Sprintf(".%s.%d.part", file.Name, os.Getpid()))
	out, err := os.Create(path)
	if err != nil {
		return "", err
	}
	defer func() { err = errors.Join(err, out.Close()) }()
	defer task.Recover(&err)
	buffered := bufio.NewWriterSize(out, 1<<16)
	if err := file.Write(buffered); err != nil {
		return path, err
	}
	if err := buffered.Flush(); err != nil {
		return path, err
	}
	return path, out.Sync()
}

// cause strips the operation and path, which the messages give better.
func cause(err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		return pathErr.Err
	}
	return err
}

// Names returns the names of the files.
func Names(files []File) (names []string) {
	for _, file := range files {
		names = append(names, file.Name)
	}
	return names
}
