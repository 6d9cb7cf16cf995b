package ui

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"os"
	"regexp"
	"slices"
	"strings"

	"github.com/charmbracelet/bubbles/cursor"
	binding "github.com/charmbracelet/bubbles/key"
	"github.com/charmbracelet/bubbles/textinput"
	tea "github.com/charmbracelet/bubbletea"

	"conewalk/internal/input/matfile"
	"conewalk/internal/input/setting"
	"conewalk/internal/report/chart"
	"conewalk/sampler"
)

// maxPromptLength leaves room for the longest formula.
const maxPromptLength = 1100

// prompt is where a setting is typed.
type prompt struct {
	input textinput.Model
	// advice was worked out for the line advised, since it may read a directory.
	advice, advised string
}

func newPrompt(line string) *prompt {
	input := textinput.New()
	input.CharLimit = maxPromptLength
	input.KeyMap.Paste.SetEnabled(false) // it would run a clipboard program; the terminal's paste works
	input.Cursor.SetMode(cursor.CursorStatic)
	input.Focus()
	input.SetValue(line)
	return &prompt{input: input}
}

func (p *prompt) press(a *app, key tea.KeyMsg) {
	switch line := p.input.Value(); {
	case key.Alt:
		p.edit(key)
	case key.Type == tea.KeyEsc || line == "" && (key.Type == tea.KeyEnter || key.Type == tea.KeyBackspace):
		a.overlay = nil
	case key.Type == tea.KeyEnter:
		p.submit(a, line)
	case key.Type == tea.KeyTab:
		p.input.SetValue(complete(line, a.completions(line)))
		p.input.CursorEnd()
	default:
		p.edit(key)
	}
}

// edit hands a key to the text field, which would type the letter of an Alt key that it has no use for.
func (p *prompt) edit(key tea.KeyMsg) {
	switch keys := p.input.KeyMap; {
	case binding.Matches(key, keys.DeleteWordForward):
		// The field's own takes two words if the first is one letter, and panics if that is the last.
		line, from := []rune(p.input.Value()), p.input.Position()
		p.edit(tea.KeyMsg{Type: tea.KeyCtrlRight})
		p.input.SetValue(string(slices.Delete(line, from, p.input.Position())))
		p.input.SetCursor(from)
	case !key.Alt || binding.Matches(key, keys.WordBackward, keys.WordForward, keys.DeleteWordBackward):
		p.input, _ = p.input.Update(key)
	}
}

// submit opens the prompt again after a mistake, so that it can be corrected.
func (p *prompt) submit(a *app, line string) {
	refused := func(err error) {
		if a.overlay == nil {
			a.overlay = p
		}
		if a.showError(err); fileAdviceWord.MatchString(a.message.text) {
			a.message.text += "\nYou can add that to the end of the line below."
		}
	}
	a.overlay = nil
	switch values, anyKind, err := interpret(line); {
	case err != nil:
		refused(err)
	case anyKind:
		a.changeWith(values, detectDistances, refused)
	default:
		a.change(values, refused)
	}
}

func (p *prompt) draw(a *app, area chart.Area) {
	above, row := area.CutBottom(1)
	if line := p.input.Value(); p.advice == "" || p.advised != line {
		p.advice, p.advised = a.advice(line), line
	}
	if a.message.text == "" && p.advice != "" {
		lines := chart.WrapSpans(area.W-4, a.marked(p.advice, false)...)
		_, box := above.CutBottom(min(len(lines)+2, above.H))
		inside := box.Box(a.Accent.Ink(), a.Dim.Text("tab completes · enter applies · esc cancels")).Inset(1, 0)
		for y, line := range lines {
			inside.Write(0, y, line...)
		}
	}
	row.Fill(' ', a.Plain)
	typed, at := append([]rune(p.input.Value()), ' '), p.input.Position()
	from := max(at-(row.W-8), 0)
	row.Write(1, 0, a.Key.Text(":"), a.Plain.Text(string(typed[from:at])), chart.Style{Reverse: true}.Text(string(typed[at])), a.Plain.Text(string(typed[at+1:])))
}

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

// interpret returns the change that a line of the prompt means, and whether it opens a file of unknown kind.
func interpret(line string) (values setting.Values, anyKind bool, err error) {
	line = fileOption.ReplaceAllString(" "+strings.TrimLeft(line, ": "), " --$1")[1:]
	if prefix := pathPrefix.FindString(line); prefix != "" && fileKind.MatchString(line) { // the kind at the end wins
		return opening(line[len(prefix):])
	}
	values, err = setting.ParseLine(line)
	_, noFile := os.Stat(line)
	isFormula := formulaPrefix.MatchString(line) || strings.ContainsAny(line, "^(*+|‖")
	switch word, _, _ := strings.Cut(line, " "); {
	case err == nil:
	case openPrefix.MatchString(line) || noFile == nil || extension.MatchString(word) && !isFormula:
		return opening(openPrefix.ReplaceAllString(line, ""))
	case isFormula:
		if values, err = setting.ParseLine("energy " + formulaPrefix.ReplaceAllString(line, "")); err == nil {
			values[setting.Dt] = "auto" // a step that suited the last energy may not suit this one
		}
	case slices.Contains(setting.PresetNames(), line):
		return setting.Values{setting.PresetName: line}, false, nil
	case slices.Contains(sampler.Methods(), sampler.Method(line)):
		return setting.Values{setting.Method: line}, false, nil
	case strings.HasPrefix(err.Error(), "unknown setting"):
		err = fmt.Errorf("%w. Or type a formula such as E = l^4, or open FILE", err)
	}
	return values, false, err
}

// opening starts afresh on a matrix, with an automatic β. It uses HMC, which
// has no bias and needs no step, whatever the scale of the data.
func opening(line string) (values setting.Values, anyKind bool, err error) {
	kind := strings.Trim(fileKind.FindString(line), " :-")
	if values, err = setting.ParseLine(cmp.Or(kind, "target") + " " + fileKind.ReplaceAllString(line, "")); err != nil {
		return nil, false, errors.New("name the file to open, as in open cov.csv")
	}
	maps.Copy(values, setting.Values{setting.PresetName: setting.Presets[0].Name, setting.Beta: "auto", setting.Method: string(sampler.HMC)})
	return values, kind == "", nil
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
