// Package export writes results: JSON, tables, CSV, .npy and figures.
package export

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"slices"

	"golang.org/x/sync/errgroup"

	"conewalk/internal/base/task"
)

// File is a file to be written.
type File struct {
	Name  string
	Write func(io.Writer) error
}

// Folder is a directory that has been found fit to write to.
type Folder struct {
	path   string
	force  bool
	spared []fs.FileInfo
}

// OpenFolder creates the directory if need be, and checks that the named files
// can be written there without overwriting any, unless force allows it.
func OpenFolder(path string, names []string, force bool) (Folder, error) {
	err := os.MkdirAll(path, 0o777)
	if err == nil {
		var probe string
		probe, err = writeTemporary(path, File{"probe", func(w io.Writer) error { return writeJSON(w, "probe") }})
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
	return Folder{path: path, force: force}, nil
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

// Spare keeps the file at path, if there is one, from being cleared away with an earlier run's.
func (f *Folder) Spare(path string) {
	if info, err := os.Stat(path); err == nil {
		f.spared = append(f.spared, info)
	}
}

// Save writes every file under a temporary name, and gives them their own
// names, in order, only once all are whole. With force, they replace all that
// the earlier run saved. The last file is the summary: Save adds the list of
// the others to it, and returns it.
func (f Folder) Save(files []File) (summary []byte, err error) {
	temporary, summary, err := f.writeAll(files)
	if err != nil {
		for _, path := range temporary {
			_ = os.Remove(path)
		}
		return nil, err
	}
	if f.force {
		// The earlier summary goes last, so whatever a crash leaves is still listed.
		err = f.clear(Names(files))
		return summary, cmp.Or(f.name(files, temporary), err)
	}
	for _, file := range files { // another run may have finished first
		if _, err := os.Lstat(filepath.Join(f.path, file.Name)); err == nil {
			return summary, f.stepAside(files, temporary, file.Name)
		}
	}
	return summary, f.name(files, temporary)
}

func (f Folder) writeAll(files []File) (temporary []string, summary []byte, err error) {
	last := len(files) - 1
	if last < 0 || files[last].Name != summaryName {
		return nil, nil, fmt.Errorf("the files %v do not end with %s", Names(files), summaryName)
	}
	temporary = make([]string, len(files))
	write := func(i int, file File) (err error) {
		if temporary[i], err = writeTemporary(f.path, file); err != nil {
			return fmt.Errorf("cannot write %s (%w): free some space, or choose another directory", filepath.Join(f.path, file.Name), cause(err))
		}
		return nil
	}
	list := make([]listed, last)
	var all errgroup.Group
	all.SetLimit(runtime.GOMAXPROCS(0))
	for i, file := range files[:last] {
		all.Go(func() error {
			err := write(i, file)
			list[i] = listed{file.Name, checksum(temporary[i])}
			return err
		})
	}
	if err := all.Wait(); err != nil {
		return temporary, nil, err
	}
	err = write(last, File{files[last].Name, func(w io.Writer) (err error) {
		if summary, err = withList(files[last].Write, list); err == nil {
			_, err = w.Write(summary)
		}
		return err
	}})
	return temporary, summary, err
}

// clear removes the earlier run's files, but for those about to be replaced.
func (f Folder) clear(replaced []string) (err error) {
	for _, name := range earlierFiles(f.path) {
		path := filepath.Join(f.path, name)
		info, _ := os.Stat(path)
		if slices.Contains(replaced, name) || slices.ContainsFunc(f.spared, func(spared fs.FileInfo) bool { return os.SameFile(spared, info) }) {
			continue
		}
		if failure := os.Remove(path); failure != nil && !errors.Is(failure, fs.ErrNotExist) {
			err = fmt.Errorf("the results are saved, but %s is left from an earlier run and cannot be removed (%w): remove it yourself", path, cause(failure))
		}
	}
	return err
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
	if err != nil {
		return err
	}
	moved := fmt.Errorf("%s appeared during the run, so the results are in %s", filepath.Join(f.path, taken), aside.path)
	return cmp.Or(aside.name(files, temporary), moved)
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
	return path, cmp.Or(file.Write(buffered), buffered.Flush(), out.Sync())
}

// cause strips the operation and path, which the messages give better.
func cause(err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		return pathErr.Err
	}
	return err
}

// Names returns the names of the files.
func Names(files []File) []string { return apply(func(f File) string { return f.Name }, files) }
