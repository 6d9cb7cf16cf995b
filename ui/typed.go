package ui

import (
	"errors"
	"fmt"
	"maps"
	"os"
	"regexp"
	"slices"
	"strings"

	"conewalk/internal/input/matfile"
	"conewalk/internal/input/setting"
	"conewalk/sampler"
)

// Besides a setting, the prompt takes a formula, a file, or one of a setting's choices.
var (
	formulaPrefix = regexp.MustCompile(`^[Ee] *(\(X\))? *= *`)
	openPrefix    = regexp.MustCompile(`(?i)^(open|load)( +|$)`)
	// Advice on a file is followed by adding it to the line, as in "open a.csv :distances".
	fileKind       = regexp.MustCompile(` *(?::|--)(target|distances)\b`)
	fileOption     = regexp.MustCompile(` *:(complete|sheet|missing|data)\b`)
	fileAdviceWord = regexp.MustCompile(`use :(target|distances|complete)\b`)
	extension      = regexp.MustCompile(`\.[A-Za-z]\w*$`)
)

// submitLine does what a line of the prompt means.
func (a *app) submitLine(line string, refused func(error)) {
	line = fileOption.ReplaceAllString(" "+strings.TrimLeft(line, ": "), " --$1")[1:]
	if prefix := pathPrefix.FindString(line); prefix != "" && fileKind.MatchString(line) { // the kind at the end wins
		line = "open " + line[len(prefix):]
	}
	values, err := setting.ParseLine(line)
	_, noFile := os.Stat(line)
	isFormula := formulaPrefix.MatchString(line) || strings.ContainsAny(line, "^(*+|‖")
	switch word, _, _ := strings.Cut(line, " "); {
	case err == nil:
		a.change(values, refused)
	case openPrefix.MatchString(line):
		a.openFile(openPrefix.ReplaceAllString(line, ""), refused)
	case noFile == nil || extension.MatchString(word) && !isFormula:
		a.openFile(line, refused)
	case isFormula:
		a.typeFormula(formulaPrefix.ReplaceAllString(line, ""), refused)
	case choiceOf(line) != "":
		a.change(setting.Values{choiceOf(line): line}, refused)
	case strings.HasPrefix(err.Error(), "unknown setting"):
		refused(fmt.Errorf("%w. Or type a formula such as E = l^4, or open FILE", err))
	default:
		refused(err)
	}
}

// typeFormula makes Δt automatic, since a step that suited the last energy may not suit this one.
func (a *app) typeFormula(formula string, refused func(error)) {
	values, err := setting.ParseLine("energy " + formula)
	if err != nil {
		refused(err)
		return
	}
	values[setting.Dt] = "auto"
	a.change(values, refused)
}

// choiceOf returns the setting that a word such as cars or hmc is a choice of, or "".
func choiceOf(word string) setting.Name {
	for _, s := range setting.All {
		if (s.Name == setting.PresetName || s.Name == setting.Method) && slices.Contains(s.Choices, word) {
			return s.Name
		}
	}
	return ""
}

// openFile starts afresh on a matrix, with an automatic β. It uses HMC, which
// has no bias and needs no step, whatever the scale of the data.
func (a *app) openFile(line string, refused func(error)) {
	kind := fileKind.FindStringSubmatch(line)
	if kind == nil {
		kind = []string{"", string(setting.Target)}
	}
	values, err := setting.ParseLine(kind[1] + " " + fileKind.ReplaceAllString(line, ""))
	if err != nil {
		refused(errors.New("name the file to open, as in open cov.csv"))
		return
	}
	maps.Copy(values, setting.Values{setting.PresetName: setting.Presets[0].Name, setting.Beta: "auto", setting.Method: string(sampler.HMC)})
	if kind[0] == "" {
		a.changeWith(values, detectDistances, refused)
	} else {
		a.change(values, refused)
	}
}

// detectDistances takes a matrix with zeros on its diagonal for distances, as no covariance has those.
func detectDistances(values setting.Values) setting.Values {
	path := values[setting.Target]
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() { // a pipe can be read only once
		return values
	}
	m, err := matfile.Load(path, matfile.Options{Kind: matfile.WithHoles, Sheet: values[setting.Sheet], Missing: values[setting.Missing]})
	if err != nil {
		return values
	}
	for i := range m.Values.SymmetricDim() {
		if m.Values.At(i, i) != 0 {
			return values
		}
	}
	values = maps.Clone(values)
	values[setting.Distances] = path
	delete(values, setting.Target)
	delete(values, setting.Complete)
	return values
}
