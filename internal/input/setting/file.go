package setting

import (
	"errors"
	"fmt"
	"maps"
	"os"
	"slices"
	"strings"

	"conewalk/energy"
	"conewalk/internal/base/text"
	"conewalk/internal/input/matfile"
)

// file says which matrix to read, and as what.
type file struct {
	flag Name
	path string
	matfile.Options
}

// source is what must be remembered about an energy besides the energy itself.
type source struct {
	file              // zero unless the user named one
	builtIn  bool     // the data are a preset's
	rounding float64  // how far that of the data can move an eigenvalue
	notes    []string // on the data
	// ofSize, if set, makes the energy again for another size.
	ofSize func(n, p int) (energy.Energy, error)
}

// ReadsFile reports whether the values may have to read a file, which can be slow.
func (v Values) ReadsFile() bool {
	return v.fileFlags() != nil || v.has(Complete) || v.has(Sheet) || v.has(Missing) || v.has(Data) || v.StartFile() != ""
}

// fileFlags returns those of the values that name the file of an energy.
func (v Values) fileFlags() (flags []Name) {
	for _, e := range fileEnergies {
		if v.has(e.flag) {
			flags = append(flags, e.flag)
		}
	}
	return flags
}

// Loaded is a change of settings whose file, if it has one, has been read.
type Loaded struct {
	values Values
	energy energy.Energy // nil if there was nothing to read
	source source
	data   map[string]datum
	start  datum
}

// Load reads the file that the values name, if any, which may never end. Give
// its result to the Apply of whatever the setup has become meanwhile.
func (s Setup) Load(values Values) (Loaded, error) {
	_, err := values.MapPaths(func(_, path string) (string, error) {
		if info, err := os.Stat(path); path == matfile.Stdin || err == nil && info.Mode()&os.ModeCharDevice != 0 {
			return "", errors.New("the explorer cannot read a matrix from the terminal: name a file, or give - on the command line that starts it")
		}
		return path, nil
	})
	if err != nil {
		return Loaded{}, err
	}
	return s.load(values)
}

func (s Setup) load(values Values) (l Loaded, err error) {
	l.values = values
	if l.data, err = loadData(values.Items(Data)); err != nil {
		return l, err
	}
	if path := values.StartFile(); path != "" {
		if l.start, err = readDatum("the start", path); err != nil {
			return l, fmt.Errorf("start must be numbers, auto or a file: %w", err)
		}
	}
	if values.has(PresetName) || values.has(Energy) && values[Energy] != EnergyName(s.Energy) {
		s.source = source{}
	}
	f, err := s.source.changed(values)
	again := values.fileFlags() == nil
	if err != nil || again && f == s.source.file {
		return l, err
	}
	if info, err := os.Stat(f.path); again && (f.path == matfile.Stdin || err == nil && !info.Mode().IsRegular()) {
		return l, errors.New("the matrix came through a pipe, which can be read only once: start again with that flag")
	}
	m, err := matfile.Load(f.path, f.Options)
	if err != nil {
		return l, err
	}
	if l.energy, err = fileEnergyOf(f.flag).of(m); err != nil {
		return l, fmt.Errorf("%s: %w", text.Line(f.name()), err)
	}
	l.source = source{file: f, rounding: m.Rounding, notes: append([]string{"read " + text.Line(f.name()) + ": " + m.Account()}, m.Notes...)}
	return l, nil
}

// changed returns the file that the values ask for. A new target inherits
// whether it may have holes, but not the sheet or the code for them.
func (f file) changed(values Values) (file, error) {
	switch flags := values.fileFlags(); {
	case len(flags) > 1:
		return f, fmt.Errorf("--%s and --%s cannot be combined: give only one of them", flags[0], flags[1])
	case len(flags) == 1:
		kind := fileEnergyOf(flags[0]).kind
		if flags[0] == f.flag {
			kind = f.Kind
		}
		f = file{flags[0], values[flags[0]], matfile.Options{Kind: kind}}
		if f.path == "" {
			return f, errors.New("the name of the file is empty: give a path, or - for standard input")
		}
		if name, given := values[Energy]; given && Name(name) != f.flag && (name != "completion" || f.flag != Target) {
			return f, fmt.Errorf("a %s file implies the energy, so it cannot be %q: give only one of them", f.flag, name)
		}
	}
	if values.has(Sheet) {
		f.Sheet = values[Sheet]
		if f.path == "" {
			return f, errors.New("a sheet is part of a workbook: write --target FILE --sheet NAME, or the same with --distances")
		}
	}
	switch on, known := switchWords[strings.ToLower(values[Complete])]; {
	case !values.has(Complete):
	case !known:
		return f, fmt.Errorf("complete is on or off, not %q", values[Complete])
	case on && f.Kind == matfile.Distances:
		return f, errors.New("a distance table may always have empty cells: remove --complete")
	case on && f.path == "":
		return f, errors.New("there is no matrix to complete: write --target FILE --complete")
	case on:
		f.Kind = matfile.WithHoles
	case f.Kind == matfile.WithHoles:
		f.Kind, f.Missing = matfile.Complete, ""
	}
	if values.has(Missing) {
		if f.Missing = strings.TrimSpace(values[Missing]); f.Kind == matfile.Complete {
			return f, errors.New("--missing marks unknown pairs: give it with --distances FILE, or with --target FILE --complete")
		}
	}
	return f, nil
}

var switchWords = map[string]bool{"on": true, "true": true, "yes": true, "off": false, "false": false, "no": false}

func (f file) name() string {
	if f.path == matfile.Stdin {
		return "standard input"
	}
	return f.path
}

// setData gives the setup an energy with data, and its size. A first map is a plane.
func (s *Setup) setData(e energy.Energy, from source) {
	traits := energy.TraitsOf(e)
	if traits.Map && s.source.Kind != matfile.Distances {
		s.P = 2
	}
	s.Energy, s.source, s.betaChosen = e, from, false
	s.N, s.P = traits.Size, min(s.P, traits.Size)
}

// HasMatrix reports whether X is fitted to real data: a file's, a preset's or a
// program's. The made-up target of Example III is not.
func (s Setup) HasMatrix() bool {
	traits := energy.TraitsOf(s.Energy)
	return traits.Data != nil && s.source.ofSize == nil || traits.InX && traits.Size > 0
}

// FromPreset reports whether picking the preset would bring back the energy and its size.
func (s Setup) FromPreset() bool { return s.onPreset || s.source.builtIn }

// Path returns the file that the problem was read from, or "" if there is none.
func (s Setup) Path() string { return s.source.path }

// FileSettings returns how that file was read, and those of a formula's data that the user gave.
func (s Setup) FileSettings() Values {
	v := Values{s.source.flag: s.source.path, Sheet: s.source.Sheet, Missing: s.source.Missing}
	if s.source.Kind == matfile.WithHoles {
		v[Complete] = "on"
	}
	for _, name := range slices.Sorted(maps.Keys(energy.TraitsOf(s.Energy).Inputs)) {
		if typed := s.data[name].typed; typed != "" {
			v.Add(Data, name+"="+typed)
		}
	}
	return v.withoutEmpty()
}
