package release

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"codeberg.org/sbinet/npyio/npy"

	"conewalk/internal/cli"
)

// uses are command lines that between them give every JSON field a value and
// save every file. Records name them, so add to them and change none. They give β
// and Δt themselves, so that the automatic choices stay free to improve.
var uses = []string{
	"run --steps 600 --out DIR",
	"run --steps 600 --metric flat --out DIR",
	"run --steps 600 --preset target --chains 2 --thin 5 --out DIR",
	"run --steps 600 --target matrix.csv -p 2 --beta 1e6 --dt 1e-7 --metric e --out DIR",
	"run --steps 6 --preset entropy",
	"run --steps 6 --preset entropy-wide",
	"run --steps 6 --preset integral",
	"run --steps 6 --preset relaxation",
	"run --steps 6 --preset cone --beta inf --dt 0.01",
	"run --steps 6000 --preset cone --method hmc --dt 0.1 -k 2",
	"run --steps 600 --preset cone --dt 1e300",
	"tune --preset cone --metric bw --tolerance 0.02",
	"law --preset integral --start 1",
	"law --target matrix.csv -p 2 --beta inf --dt 0.01 --at 1",
	"reproduce --quick --out DIR",
	"run --steps 600 --distances miles.csv --beta 50 --dt 0.01 --method hmc --out DIR",
	"run --steps 600 --target holes.csv --complete -p 1 --beta 4 --dt 0.001 --out DIR",
	"run --steps auto --preset cone --method underdamped --momentum 0.3 --dt 0.05",
	"run --steps 600 --preset cars --beta 9 --dt 1e-9",
	"tune --preset cone --metric bw --method mala",
	"anneal --distances miles.csv --chains 4 --steps 200 --out DIR",
	"anneal --energy l^4/4-l^2 -n 3 -p 2 --chains 4 --steps 200",
}

// inputs are the files that the uses read.
var inputs = map[string]string{
	"matrix.csv": "4,1,0\n1,3,0\n0,0,-1\n", // indefinite, so that there is a note on it
	"holes.csv":  "4,2,\n2,1.2,3\n,3,9\n",
	"miles.csv":  ",a,b,c,d\na,0,3,4,5.2\nb,3,0,5,4\nc,4,5,0,3\nd,5.2,4,3,0\n",
}

func execute(t *testing.T, args ...string) (code int, stdout string) {
	t.Helper()
	var out, errs bytes.Buffer
	if code = cli.Execute(t.Context(), args, &out, &errs); out.Len() == 0 {
		t.Errorf("%s: exit %d, %s", strings.Join(args, " "), code, &errs)
	}
	return code, out.String()
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// enterWorkspace moves to an empty directory with the inputs in it.
func enterWorkspace(t *testing.T) {
	t.Chdir(t.TempDir())
	for name, content := range inputs {
		if err := os.WriteFile(name, []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
	}
}

// facts is what a user can rely on, each as a line of text.
type facts map[string]bool

func (f facts) add(format string, args ...any) {
	f[strings.TrimSpace(fmt.Sprintf(format, args...))] = true
}

func (f facts) lines() []string { return slices.Sorted(maps.Keys(f)) }

// survey finds the facts by using the program.
func survey(t *testing.T) facts {
	enterWorkspace(t)
	f := facts{}
	f.addCommand(t, nil)
	for _, use := range uses {
		dir, args := t.TempDir(), append(strings.Fields(use), "--json")
		if i := slices.Index(args, "DIR"); i >= 0 {
			args[i] = dir
		}
		code, stdout := execute(t, args...)
		f.add("use %s: exit %d", use, code)
		f.addDocument(args[0], use, []byte(stdout))
		for _, entry := range must(os.ReadDir(dir)) {
			f.addFile(args[0], use, entry.Name(), must(os.ReadFile(filepath.Join(dir, entry.Name()))))
		}
	}
	return f
}

var (
	commandList = regexp.MustCompile(`(?s)Commands:\n(.*?)\n\n`)
	flagLine    = regexp.MustCompile(`(?m)^ +(?:(-\w), )?(--[\w-]+)( \S+)?  +(.*)$`)
	flagDefault = regexp.MustCompile(`\(default "?([^ "]+)"?\)`)
)

// addCommand reads the help of a command, and of those under it.
func (f facts) addCommand(t *testing.T, words []string) {
	_, help := execute(t, append(slices.Clone(words), "--help")...)
	name := strings.Join(append([]string{"conewalk"}, words...), " ")
	f.add("command %s", name)
	for _, match := range flagLine.FindAllStringSubmatch(help, -1) {
		short, long, value, usage := match[1], match[2], match[3], match[4]
		if value == "" {
			f.add("flag %s %s: a switch", name, long)
		} else {
			f.add("flag %s %s: takes a value", name, long)
		}
		if short != "" {
			f.add("flag %s %s: also %s", name, long, short)
		}
		if given := flagDefault.FindStringSubmatch(usage); given != nil {
			if x, err := strconv.ParseFloat(given[1], 64); err == nil { // 6e6 is 6000000
				given[1] = fmt.Sprint(x)
			}
			f.add("flag %s %s: default %s", name, long, given[1])
		}
	}
	for _, list := range commandList.FindAllStringSubmatch(help, -1) {
		for line := range strings.Lines(list[1]) {
			f.addCommand(t, append(slices.Clone(words), strings.Fields(line)[0]))
		}
	}
}

// addDocument adds the fields of a document, and the settings that the use
// ended up with: those that it leaves out are the defaults in effect.
func (f facts) addDocument(name, use string, data []byte) {
	var doc map[string]any
	if json.Unmarshal(data, &doc) != nil {
		return // its facts will be missed
	}
	f.addFields(name+" ", doc)
	f.add("json %s: schema %v", name, doc["schema"])
	config, _ := doc["config"].(map[string]any)
	for key, value := range config {
		chosen := key == "dt" && strings.HasPrefix(name, "anneal") // anneal has no --dt
		if value != nil && key != "flags" && key != "notes" && !chosen {
			f.addSetting(use, key, value)
		}
	}
}

func (f facts) addSetting(use, path string, value any) {
	fields, ok := value.(map[string]any)
	if !ok {
		f.add("use %s: %s = %v", use, path, value)
	}
	for key, field := range fields {
		f.addSetting(use, path+"."+key, field)
	}
}

func (f facts) addFields(path string, value any) {
	switch value := value.(type) {
	case map[string]any:
		for key, field := range value {
			f.addFields(path+"."+key, field)
		}
	case []any:
		for _, item := range value {
			f.addFields(path+"[]", item)
		}
	case float64:
		f.add("json %s: number", path)
	case string:
		f.add("json %s: string", path)
	case bool:
		f.add("json %s: boolean", path)
	}
	if !strings.HasSuffix(path, " ") && !strings.HasSuffix(path, "[]") {
		f.add("json %s", path) // even if it is null
	}
}

func (f facts) addFile(command, use, name string, data []byte) {
	f.add("use %s: saves %s", use, name)
	switch filepath.Ext(name) {
	case ".json":
		f.addDocument(command+"/"+name, use, data)
	case ".csv":
		for i, column := range must(csv.NewReader(bytes.NewReader(data)).Read()) {
			f.add("use %s: column %d of %s is %s", use, i+1, name, column)
		}
	case ".npy":
		array := must(npy.NewReader(bytes.NewReader(data))).Header.Descr
		f.add("use %s: %s holds %s of shape %v, Fortran order %t", use, name, array.Type, array.Shape, array.Fortran)
	}
}
