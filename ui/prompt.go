package ui

import (
	"slices"

	"github.com/charmbracelet/bubbles/cursor"
	binding "github.com/charmbracelet/bubbles/key"
	"github.com/charmbracelet/bubbles/textinput"
	tea "github.com/charmbracelet/bubbletea"

	"conewalk/internal/report/chart"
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
	a.submitLine(line, refused)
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
