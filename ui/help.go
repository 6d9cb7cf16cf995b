package ui

import (
	_ "embed"
	"slices"
	"strconv"
	"strings"

	tea "github.com/charmbracelet/bubbletea"

	"conewalk/internal/input/setting"
	"conewalk/internal/numeric/number"
	"conewalk/internal/report/chart"
	"conewalk/theory"
	"conewalk/ui/internal/kit"
)

// helpText has a part for each view, the general keys, and the glossary. A line is "# heading", or a
// term, a tab and its meaning.
//
//go:embed help.txt
var helpText string

const helpColumn, narrowestHelp = 76, 56

// help explains the view that is shown, the keys, and every word on the screen.
type help struct {
	top     int
	starts  []int // the line of each section, as last drawn
	visible int   // the number of lines that were in sight
}

type topic struct{ term, meaning string }

type helpSection struct {
	heading string
	topics  []topic
}

func (h *help) press(a *app, key tea.KeyMsg) {
	screenful := max(h.visible-1, 1)
	by, scrolls := map[string]int{"up": -1, "k": -1, "down": 1, "j": 1, "pgup": -screenful, "pgdown": screenful, " ": screenful}[key.String()]
	switch {
	case scrolls:
		h.top += by
	case key.Type == tea.KeyTab:
		next, _ := slices.BinarySearch(h.starts, h.top+1)
		h.top = append(h.starts, 0)[next]
	default:
		a.overlay = nil
	}
}

// helpSections leaves out those of the views that are not shown.
func (a *app) helpSections() (sections []helpSection) {
	for line := range strings.Lines(strings.ReplaceAll(helpText, "{views}", strconv.Itoa(len(a.tabs)))) {
		term, meaning, _ := strings.Cut(strings.TrimSpace(line), "\t")
		if heading, ok := strings.CutPrefix(term, "# "); ok {
			sections = append(sections, helpSection{heading: heading})
		} else if last := &sections[len(sections)-1]; term == "{laws}" {
			last.topics = append(last.topics, a.lawTopics()...)
		} else {
			last.topics = append(last.topics, topic{term, meaning})
		}
	}
	return slices.DeleteFunc(sections, func(s helpSection) bool {
		return strings.HasSuffix(s.heading, " view") && s.heading != "The "+a.shown.Name+" view"
	})
}

// lawTopics says what kind of law each chain is compared with.
func (a *app) lawTopics() (topics []topic) {
	for _, c := range a.Started() {
		if law := a.Shown(c).Law; law.Known() {
			kind := "The kind in use is " + string(law.Kind)
			if law.Kind == theory.Reference {
				kind += ", with an error of " + number.Short(law.Error, 1) + " in KS"
			}
			topics = append(topics, topic{setting.ShortName(c.Job.Metric) + "'s law", kind + "."})
		}
	}
	return topics
}

func (a *app) helpLines(section helpSection, width int) [][]chart.Span {
	lines, indent := [][]chart.Span{{a.Strong.Text(section.heading)}}, 13
	for _, t := range section.topics {
		indent = max(indent, chart.Width(chart.Span{Text: t.term})+2)
	}
	for _, t := range section.topics {
		term := a.Accent.Ink().Text(t.term)
		for _, part := range chart.Wrap(t.meaning, width-indent) {
			lines = append(lines, kit.Spans(term, a.Plain.Text(strings.Repeat(" ", indent-chart.Width(term))+part)))
			term.Text = ""
		}
	}
	return append(lines, nil)
}

func (h *help) draw(a *app, area chart.Area) {
	body, footer := area.CutBottom(1)
	columns := min(max((body.W-2)/(narrowestHelp+2), 1), 3)
	width := min((body.W-2)/columns-2, helpColumn)
	var lines [][]chart.Span
	h.starts = nil
	for _, section := range a.helpSections() {
		h.starts, lines = append(h.starts, len(lines)), append(lines, a.helpLines(section, width)...)
	}
	inside := body.Centre(columns*(width+2)+2, body.H).Box(a.Accent.Ink(), a.Key.Text("Help"))
	h.visible = columns * inside.H
	last := max(len(lines)-h.visible, 0)
	h.top = max(min(h.top, last), 0)
	if h.top == last { // so that tab goes back to the top
		h.starts = nil
	}
	for i, line := range lines[h.top:min(len(lines), h.top+h.visible)] {
		inside.Column(i/inside.H, columns).Inset(1, 0).Write(0, i%inside.H, line...)
	}
	a.Mouse.OnWheel(inside, func(by int) { h.top -= 3 * by })
	hints := []kit.Hint{kit.Key(0, "esc", "back")}
	if last > 0 {
		hints = append(hints, kit.Key(0, "↑↓ space", "scroll"), kit.Key(0, "tab", "next section"))
	}
	a.DrawHints(footer.Inset(1, 0), hints...)
}
