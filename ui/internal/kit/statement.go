package kit

import (
	"regexp"
	"strings"

	"conewalk/internal/input/setting"
	"conewalk/internal/law/observable"
	"conewalk/internal/live"
	"conewalk/internal/numeric/number"
	"conewalk/internal/report/chart"
	"conewalk/internal/run/judge"
)

// noticeableWait is the time, in seconds, from which a wait is worth a word.
const noticeableWait = 5

// Statement is what a panel says about its chain.
type Statement struct {
	Verdict judge.Verdict
	Urgency judge.Urgency
	// Long is shown where it fits, and else Short. Up to the first colon or
	// bracket they are in the colour of the urgency.
	Long, Short string
	// Offers are the keys that act on it.
	Offers []Hint
}

// Finding returns a chain's verdict, with the key that follows its remedy.
func (s Scene) Finding(c *live.Snapshot) Statement {
	st := Statement{Verdict: c.Verdict, Urgency: c.Urgency, Long: c.Reason, Short: c.Headline}
	if c.Advice != "" {
		st.Short += ": " + c.Advice
	}
	if wait := float64(c.StepsNeeded) / c.Rate; c.Cause == judge.CauseShort && !s.Paused && c.Rate > 0 && wait >= noticeableWait {
		st.Long += ", about " + number.Duration(wait) + " at this rate"
		st.Short += ", about " + number.Duration(wait)
		if c.Rate > 0.7*s.Pace { // the pace holds it back, not the processor
			st.Offers = append(st.Offers, Key(0, ">", "speeds up"))
		}
	}
	if c.Remedy != (judge.Remedy{}) {
		st.Offers = append(st.Offers, Key(0, "f", "applies it"))
	}
	return st
}

// lines lays a statement out, in its long form if that fits in the rows.
func (s Scene) lines(st Statement, width, rows int) (lines [][]chart.Span) {
	sign, colour := s.Verdict(st.Verdict, st.Urgency)
	for _, text := range []string{Respell(st.Long), Respell(st.Short)} {
		if text == "" {
			continue
		}
		head, _, _ := strings.Cut(text, ": ")
		head, _, _ = strings.Cut(head, " (")
		lines = chart.WrapSpans(width, colour.Strong().Text(sign+" "+head), s.Plain.Text(text[len(head):]))
		for _, offer := range st.Offers {
			if s.OnSlide {
				break
			}
			spans, last := s.hint(offer), &lines[len(lines)-1]
			if chart.Width(*last...)+2+chart.Width(spans...) <= width {
				*last = append(append(*last, chart.Span{Text: "  "}), spans...)
			} else {
				lines = append(lines, spans)
			}
		}
		if len(lines) <= rows {
			break
		}
	}
	return lines
}

// StatementRows returns the rows that a statement takes, at most the given number.
func (s Scene) StatementRows(st Statement, width, most int) int {
	return min(len(s.lines(st, width, most)), most)
}

// DrawStatement writes a statement from the top of the area. If even its short
// form is too long, the end stays, since that says what to do.
func (s Scene) DrawStatement(area chart.Area, st Statement) {
	lines := s.lines(st, area.W, area.H)
	if extra := len(lines) - area.H; extra > 0 && area.H > 1 {
		lines = append([][]chart.Span{append(lines[0], s.Dim.Text("…"))}, lines[1+extra:]...)
	}
	for y, line := range lines {
		area.Write(0, y, line...)
	}
}

// Judged draws a panel for each chain, with a statement under the drawing and
// the state of every check in the frame. All the drawings get the same height.
func Judged(draw ChainDrawing, say func(Scene, *live.Snapshot) Statement) Drawing {
	return func(s Scene, area chart.Area) {
		// The usual statements all fit in these rows, so that the charts seldom move.
		count, rows := len(s.Setup.Jobs), 2
		if area.W/count < 56 && area.H >= 20 {
			rows = 3
		}
		for _, c := range s.Started() {
			if c.Verdict != judge.Diverged {
				rows = max(rows, s.StatementRows(say(s, c), area.W/count-4, min(max(area.H/5, 3), 6)))
			}
		}
		for i := range count {
			panel := area.Column(i, count)
			s.DrawChain(panel, i, func(s Scene, inside chart.Area, c *live.Snapshot) {
				above, words := inside.CutBottom(rows)
				draw(s, above, c)
				s.DrawStatement(words.Inset(1, 0), say(s, c))
				s.drawChecks(panel.Row(panel.H-1).Inset(1, 0), c)
			})
		}
	}
}

var settingFlag = func() *regexp.Regexp {
	var names []string
	for _, s := range setting.All {
		names = append(names, string(s.Name))
	}
	return regexp.MustCompile(`(^|[ (])--(` + strings.Join(names, "|") + `)\b`)
}()

// Respell turns the flags in some advice into what is typed in the explorer, so
// that --beta auto becomes :beta auto. A command for the shell stays as it is.
func Respell(advice string) string {
	own, _, _ := strings.Cut(advice, " conewalk ")
	return settingFlag.ReplaceAllString(own, "$1:$2") + advice[len(own):]
}

// nearEdge is the share of its band beyond which a check of a result that is at
// the edge keeps one sign, whichever side it is on.
const nearEdge = 0.75

// IsOptimizing reports whether a chain descends or is being cooled, so that it has no one law to sample.
func IsOptimizing(c *live.Snapshot) bool {
	return c.Job.Descends() || c.Cooling != nil && !c.Cooling.Over
}

// Shown returns a chain's check of the observable that the user chose.
func (s Scene) Shown(c *live.Snapshot) judge.Check { return c.Check(s.Observable) }

// CheckSign is [Theme.Verdict] for one check. It is never graver than the
// chain's own verdict, unless that is still waiting for another check.
func (t Theme) CheckSign(c *live.Snapshot, check judge.Check) (string, chart.Color) {
	urgency := judge.Fine
	switch {
	case c.Edge && check.Gap() > nearEdge*check.Band:
		return t.Verdict(judge.Biased, c.Urgency)
	case check.Verdict != judge.Biased:
	case c.Urgency == judge.Wrong && (check.Gap()-check.Band > c.Job.Tolerance || check.Observable == c.Worst().Observable):
		urgency = judge.Wrong
	case c.Urgency != judge.Fine && check.Gap() > c.Job.Tolerance:
		urgency = judge.Doubtful
	}
	return t.Verdict(check.Verdict, urgency)
}

// drawChecks lists the observables with their signs, and marks the one that is shown.
func (s Scene) drawChecks(row chart.Area, c *live.Snapshot) {
	if len(c.Checks) < 2 || IsOptimizing(c) {
		return
	}
	shown := s.Shown(c).Observable
	items := []Item{{Rank: 2, Spans: Spans(s.Dim.Text(" checks "))}}
	for _, check := range c.Checks {
		sign, colour := s.CheckSign(c, check)
		name, style, before, after := check.Observable.Symbol(), s.Dim, " ", " "
		if check.Observable == observable.Direction && row.W < 40 {
			name = "dir"
		}
		if check.Observable == shown {
			style, before, after = s.Strong, "[", "]"
		}
		items = append(items, Item{
			Spans: Spans(style.Text(before+name+" "), colour.Strong().Text(sign), style.Text(after)),
			Click: func() { s.Shell.SetObservable(check.Observable) },
		})
	}
	if !s.OnSlide {
		items = append(items, Item{Rank: 1, Spans: chart.Padded(s.hint(Key(0, "o", "next")))})
	}
	s.DrawItems(row, 0, items...)
}
