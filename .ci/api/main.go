// Api holds the library to the exported names of every release, with apidiff.
// It is a module of its own, so that the library's users need none of its dependencies.
package main

import (
	"bytes"
	"errors"
	"flag"
	"fmt"
	"go/token"
	"go/types"
	"log"
	"os"
	"path"
	"path/filepath"
	"strings"

	"golang.org/x/exp/apidiff"
	"golang.org/x/tools/go/gcexportdata"
	"golang.org/x/tools/go/packages"
)

const (
	root    = "../.."
	records = root + "/internal/testing/release/testdata"
	suffix  = ".api"
)

var library = []string{"./energy", "./sampler", "./theory", "./model", "./ui"}

func main() {
	version := flag.String("record", "", "record the library as the release `VERSION`, instead of checking it")
	flag.Parse()
	log.SetFlags(0)
	current, err := load()
	if err == nil && *version != "" {
		err = record(filepath.Join(records, *version), current)
	} else if err == nil {
		err = check(current)
	}
	if err != nil {
		log.Fatal(err)
	}
}

func load() (map[string]*types.Package, error) {
	loaded, err := packages.Load(&packages.Config{Dir: root, Mode: packages.NeedName | packages.NeedTypes}, library...)
	if err != nil {
		return nil, err
	}
	if packages.PrintErrors(loaded) > 0 {
		return nil, errors.New("the library does not build")
	}
	var all []*types.Package
	for _, p := range loaded {
		all = append(all, p.Types)
	}
	return publicFaces(all), nil
}

func record(dir string, current map[string]*types.Package) error {
	for name, p := range current {
		data, err := encode(p)
		if err == nil {
			err = os.WriteFile(filepath.Join(dir, name+suffix), data, 0o666)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// encode uses an empty set of files, which keeps their paths out of the record.
func encode(p *types.Package) ([]byte, error) {
	var data bytes.Buffer
	err := gcexportdata.Write(&data, token.NewFileSet(), p)
	return data.Bytes(), err
}

func check(current map[string]*types.Package) error {
	files, _ := filepath.Glob(filepath.Join(records, "*", "*"+suffix))
	if len(files) == 0 {
		return fmt.Errorf("%s holds no release", records)
	}
	var broken []error
	for _, file := range files {
		version, name := filepath.Base(filepath.Dir(file)), strings.TrimSuffix(filepath.Base(file), suffix)
		data, err := os.ReadFile(file)
		if err != nil {
			return err
		}
		changes, err := breaks(data, current[name])
		if err != nil {
			return fmt.Errorf("%s: %w", file, err)
		}
		for _, change := range changes {
			broken = append(broken, fmt.Errorf("since %s: %s", version, change))
		}
	}
	return errors.Join(broken...)
}

// breaks lists the changes that could stop a program written for the recorded package from compiling.
func breaks(recorded []byte, current *types.Package) (changes []string, err error) {
	if current == nil {
		return nil, errors.New("the package is gone")
	}
	old, err := gcexportdata.Read(bytes.NewReader(recorded), token.NewFileSet(), map[string]*types.Package{}, current.Path())
	if err != nil {
		return nil, err
	}
	for _, change := range apidiff.Changes(old, current).Changes {
		if !change.Compatible {
			changes = append(changes, path.Base(current.Path())+"."+change.Message)
		}
	}
	return changes, nil
}
