package lesson

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"conewalk/energy"
	"conewalk/internal/base/trait"
	"conewalk/internal/input/setting"
)

const pageBreak = "---"

// parser reads a line at a time, so that each error has its line.
type parser struct {
	Lesson
	folder folder
	line   int
	gap    string // comes before the next line of text, and is "" among the directives
	given  []string
	steps  int64
}

// Parse reads a lesson from the file of that name in a folder, or from no file if that is "".
// Its errors have the name and the line.
func Parse(name string, content []byte, dir string) (*Lesson, error) {
	p := parser{Lesson: Lesson{Name: name}, folder: folder(dir)}
	if dir != "" {
		p.Path = name
	}
	size := 0
	for line := range strings.Lines(string(content)) {
		p.line, size = p.line+1, size+len(line)
		if size > MaxBytes {
			return nil, p.At(p.line, fmt.Errorf("the file is longer than the limit of %d KB: split the lesson", MaxBytes>>10))
		}
		if err := p.read(strings.TrimRight(strings.TrimPrefix(line, "\ufeff"), "\r\n")); err != nil {
			return nil, p.At(p.line, err)
		}
	}
	p.dropEmptyPage()
	if len(p.Pages) == 0 {
		return nil, p.At(max(p.line, 1), errors.New("there is no page: write a title, and start each page with a line of ---"))
	}
	for _, page := range p.Pages {
		if page.Reveal.Line > 0 && page.Question == "" {
			return nil, p.At(page.Reveal.Line, errors.New("there is nothing to reveal: give the page an ask: line"))
		}
	}
	return &p.Lesson, nil
}

func (p *parser) read(line string) error {
	line = strings.ReplaceAll(line, "\t", " ")
	if !utf8.ValidString(line) {
		return errors.New("this is not UTF-8: save the lesson as plain text in that encoding")
	}
	if i := strings.IndexFunc(line, unicode.IsControl); i >= 0 {
		r, _ := utf8.DecodeRuneInString(line[i:])
		return fmt.Errorf("a lesson is plain text: remove the control character %U", r)
	}
	switch line = strings.TrimSpace(line); {
	case line == pageBreak:
		return p.newPage()
	case len(p.Pages) == 0:
		return p.readHeading(line)
	case line == "":
		p.gap = "\n"
		return nil
	case p.gap != "":
		gap := p.gap
		p.gap = " "
		return extend(&p.Pages[len(p.Pages)-1].Text, gap, line)
	case strings.HasPrefix(line, "#"):
		return nil
	}
	return p.readDirective(&p.Pages[len(p.Pages)-1], line)
}

// dropEmptyPage forgives a --- that nothing follows.
func (p *parser) dropEmptyPage() {
	if last := len(p.Pages) - 1; last >= 0 && p.given == nil && p.Pages[last].Text == "" {
		p.Pages = p.Pages[:last]
	}
}

func (p *parser) newPage() error {
	switch p.dropEmptyPage(); {
	case p.Title == "":
		return errors.New("the lesson has no title: write one before the first ---")
	case len(p.Pages) == MaxPages:
		return fmt.Errorf("a lesson is limited to %d pages: split it", MaxPages)
	}
	p.Pages, p.gap, p.given = append(p.Pages, Page{}), "", nil
	return nil
}

func (p *parser) readHeading(line string) error {
	switch version, named := strings.CutPrefix(line, "format:"); {
	case named:
		if n, err := strconv.Atoi(strings.TrimSpace(version)); err != nil || n < 1 {
			return fmt.Errorf("the format is a whole number: write format: %d", Format)
		} else if n > Format {
			return fmt.Errorf("the lesson is in format %d, and this conewalk reads up to %d: install a newer one", n, Format)
		}
	case p.Title == "":
		return extend(&p.Title, "", line)
	case line != "":
		return extend(&p.About, " ", line)
	}
	return nil
}

func extend(text *string, gap, line string) error {
	if *text != "" {
		*text += gap
	}
	if *text += line; utf8.RuneCountInString(*text) > MaxText {
		return fmt.Errorf("the text is longer than the limit of %d characters: start another page", MaxText)
	}
	return nil
}

func (p *parser) readDirective(page *Page, line string) (err error) {
	name, value, _ := strings.Cut(line, ":")
	value = strings.TrimSpace(value)
	switch {
	case !slices.Contains([]string{"set", "view", "pace", "ask", "reveal", "test"}, name):
		return fmt.Errorf("%s is not a directive: use set:, view:, pace:, ask:, reveal: or test:, and leave a blank line before the text", quoted(name))
	case value == "":
		return fmt.Errorf("%s: needs a value", name)
	case name != "ask" && name != "test" && slices.Contains(p.given, name):
		return fmt.Errorf("the page has a %s: line already: keep one", name)
	}
	p.given = append(p.given, name)
	switch name {
	case "set":
		page.Set, err = p.readChange(value)
	case "reveal":
		page.Reveal, err = p.readChange(value)
	case "view":
		page.View, page.Chart, _ = strings.Cut(strings.Join(strings.Fields(strings.ToLower(value)), " "), " ")
		page.ViewLine = p.line
	case "pace":
		if page.Pace, err = strconv.ParseFloat(value, 64); err != nil || !(page.Pace > 0) {
			return fmt.Errorf("the pace is a number of steps per second, such as 1000 or inf, not %s", quoted(value))
		}
	case "ask":
		return extend(&page.Question, " ", value)
	case "test":
		return p.readTests(page, value)
	}
	return err
}

func (p *parser) readChange(value string) (Change, error) {
	change := Change{p.line, setting.Values{}}
	for _, item := range split(value) {
		values, err := p.readSetting(item)
		if err != nil {
			return change, err
		}
		change.Values.Merge(values)
	}
	return change, nil
}

// readSetting is the only way in which a lesson can name a file.
func (p *parser) readSetting(item string) (setting.Values, error) {
	values, err := setting.ParseLine(item)
	if err != nil {
		return nil, err
	}
	return values.MapPaths(func(_, path string) (string, error) { return p.folder.resolve(path) })
}

// split cuts at each semicolon that is not in double quotes.
func split(value string) (items []string) {
	inQuotes := false
	for _, item := range strings.FieldsFunc(value, func(r rune) bool {
		inQuotes = inQuotes != (r == '"')
		return r == ';' && !inQuotes
	}) {
		if item = strings.TrimSpace(item); item != "" {
			items = append(items, item)
		}
	}
	return items
}

func quoted(s string) string { return fmt.Sprintf("%.40q", s) }

func (p *parser) readTests(page *Page, value string) error {
	for _, item := range split(value) {
		step := Step{Change: Change{Line: p.line}, Text: item}
		if err := p.readStep(&step); err != nil {
			return fmt.Errorf("%s: %w", quoted(item), err)
		}
		if page.Reveal.Line == 0 {
			page.Before = append(page.Before, step)
		} else {
			page.After = append(page.After, step)
		}
	}
	return nil
}

func (p *parser) readStep(s *Step) (err error) {
	fields := strings.Fields(s.Text)
	rest := strings.TrimSpace(s.Text[len(fields[0]):])
	switch s.Verb = Verb(fields[0]); s.Verb {
	case Press:
		s.Keys = fields[1:]
		if len(s.Keys) == 0 || slices.ContainsFunc(s.Keys, func(key string) bool { return !slices.Contains(Keys, key) }) {
			return errors.New("a lesson may press only " + strings.Join(Keys, " "))
		}
	case Type:
		s.Values, err = p.readSetting(rest)
	case Run, Flow:
		s.Count, err = setting.ParseCount("the number of steps", rest)
		if p.steps += s.Count; p.steps > MaxSteps {
			return fmt.Errorf("the tests of a lesson are limited to %.0e steps in all: take fewer", float64(MaxSteps))
		}
	case Tune, Race:
		if rest != "" {
			return fmt.Errorf("%s takes no argument: separate test steps with a semicolon", s.Verb)
		}
	default:
		return s.readClaim(fields)
	}
	return err
}

func (s *Step) readClaim(fields []string) error {
	s.Verb, s.Metric = Claim, energy.Metric(fields[0])
	if len(fields) < 2 || trait.MetricIndex(s.Metric) < 0 {
		return errors.New("a test is press, type, run, flow, tune or race, or a claim about e, bw or flat such as bw ks < 0.05")
	}
	s.Quantity = Quantity(fields[1])
	if choices, isWord := words[s.Quantity]; isWord {
		if s.Word = strings.Join(fields[2:], " "); !slices.Contains(choices, s.Word) {
			return fmt.Errorf("a %s must be one of %s", s.Quantity, strings.Join(choices, ", "))
		}
		return nil
	}
	if measures[s.Quantity] == nil {
		return errors.New("a claim must be about one of " + strings.Join(Quantities(), ", "))
	}
	bound, err := strconv.ParseFloat(fields[len(fields)-1], 64)
	if len(fields) != 4 || fields[2] != "<" && fields[2] != ">" || err != nil || math.IsNaN(bound) {
		return fmt.Errorf("write %s %s < NUMBER, or the same with >", s.Metric, s.Quantity)
	}
	s.Bound, s.Above = bound, fields[2] == ">"
	return nil
}
