package main

import (
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"strings"
	"testing"
)

const released = `
type Verdict string
const Biased Verdict = "biased"
type Result struct { Verdict Verdict; KS float64 }
func (Result) Band() float64
type Energy interface { Eval() float64 }
`

const (
	run     = "\nfunc Run(steps int) []Result"
	aliases = `
import judge "conewalk/internal/run/judge"
type ( Verdict = judge.Verdict; Result = judge.Result; Energy = judge.Energy )
const Biased = judge.Biased`
)

type importer struct{ judge *types.Package }

func (i importer) Import(string) (*types.Package, error) { return i.judge, nil }

func compile(t *testing.T, path, source string, judge *types.Package) *types.Package {
	t.Helper()
	files := token.NewFileSet()
	file, err := parser.ParseFile(files, "", "package model\n"+source, 0)
	if err != nil {
		t.Fatal(err)
	}
	p, err := (&types.Config{Importer: importer{judge}, IgnoreFuncBodies: true}).Check(path, files, []*ast.File{file}, nil)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func face(p *types.Package) *types.Package { return publicFaces([]*types.Package{p})["model"] }

func TestBreaksAreFoundWhereverATypeLives(t *testing.T) {
	recorded, err := encode(face(compile(t, "conewalk/model", released+run, nil)))
	if err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct{ from, to, want string }{
		{"", "", ""},
		{"KS float64", "KS, ESS float64; hidden int", ""},
		{"; KS float64", "", "Result.KS: removed"},
		{"KS float64", "KS float32", "Result.KS: changed"},
		{"KS float64", "KS float64; hidden []int", "comparable"},
		{`"biased"`, `"off"`, "Biased: value changed"},
		{"Band()", "band()", "Band: removed"},
		{"(Result) Band", "(*Result) Band", "Band: removed"},
		{"Eval() float64", "Eval() float64; Name() string", "Energy.Name: added"},
		{"steps int", "steps int64", "Run: changed"},
		{"func Run", "func Walk", "Run: removed"},
	} {
		change := strings.NewReplacer(c.from, c.to).Replace
		judge := compile(t, "conewalk/internal/run/judge", change(released), nil)
		for home, source := range map[string]string{"model": change(released + run), "judge": aliases + change(run)} {
			changes, err := breaks(recorded, face(compile(t, "conewalk/model", source, judge)))
			if got := strings.Join(changes, "\n"); err != nil || !strings.Contains(got, c.want) || c.want == "" && got != "" {
				t.Errorf("%q to %q in %s: %q, %v", c.from, c.to, home, got, err)
			}
		}
	}
}

func TestAnUnnamedInternalTypeMayMoveButItsFunctionMayNotGo(t *testing.T) {
	at := func(path, function string) *types.Package {
		source := "import judge \"" + path + "\"\nfunc " + function + "() judge.Result"
		return face(compile(t, "conewalk/model", source, compile(t, path, released, nil)))
	}
	recorded, err := encode(at("conewalk/internal/judge", "Plan"))
	if err != nil {
		t.Fatal(err)
	}
	for function, want := range map[string]int{"Plan": 0, "Other": 1} {
		if changes, err := breaks(recorded, at("conewalk/internal/run/judge", function)); err != nil || len(changes) != want {
			t.Errorf("with %s: %q, %v", function, changes, err)
		}
	}
}
