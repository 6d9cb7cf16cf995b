package lesson

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"conewalk/energy"
	"conewalk/internal/base/trait"
	"conewalk/internal/input/setting"
	"conewalk/internal/run/judge"
)

// Verb says what a step of a test does.
type Verb string

// The verbs. All but Claim are spelled so.
const (
	Press Verb = "press"
	Type  Verb = "type"
	Run   Verb = "run"
	Flow  Verb = "flow"
	Tune  Verb = "tune"
	Race  Verb = "race"
	Claim Verb = "claim"
)

// Step is an action, or a claim such as "bw ks > 0.3".
type Step struct {
	Change // its line, and the settings to type
	Text   string
	Verb   Verb

	Keys  []string // to press
	Count int64    // of steps to run or to flow

	Metric   energy.Metric
	Quantity Quantity
	// The quantity should be the Word, or else lie on one side of the Bound.
	Word  string
	Bound float64
	Above bool
}

// Keys are those that a test may press. None of them writes a file, opens a
// dialogue or leaves the lesson.
var Keys = strings.Fields("b B d D up down left right tab c m space . < > r R e o f k a x z u [ ] t T enter 1 2 3 4 5 6 7")

var words = map[Quantity][]string{
	verdict: {string(judge.Consistent), string(judge.Biased), string(judge.TooFew), string(judge.Stuck), string(judge.Diverged), string(judge.NoLaw)},
	cause: {
		string(judge.CauseStep), string(judge.CauseTrapped), string(judge.CauseSlow),
		string(judge.CauseCurvature), string(judge.CauseShort), string(judge.CauseEnergy),
	},
}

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
			return fmt.Errorf("nothing follows %s: part two steps with a semicolon", s.Verb)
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
			return fmt.Errorf("a %s is one of %s", s.Quantity, strings.Join(choices, ", "))
		}
		return nil
	}
	if measures[s.Quantity] == nil {
		return errors.New("a claim is about " + strings.Join(Quantities(), ", "))
	}
	bound, err := strconv.ParseFloat(fields[len(fields)-1], 64)
	if len(fields) != 4 || fields[2] != "<" && fields[2] != ">" || err != nil || math.IsNaN(bound) {
		return fmt.Errorf("write %s %s < NUMBER, or the same with >", s.Metric, s.Quantity)
	}
	s.Bound, s.Above = bound, fields[2] == ">"
	return nil
}
