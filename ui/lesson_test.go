package ui

import (
	"math"
	"slices"
	"sort"
	"strconv"
	"strings"
	"testing"

	"conewalk/energy"
	"conewalk/internal/lesson"
	"conewalk/internal/setting"
	"conewalk/internal/study"
	"conewalk/internal/walk"
)

func TestLessonsKeepTheirPromises(t *testing.T) {
	if testing.Short() {
		t.Skip("a long statistical test")
	}
	if len(lesson.All()) != 8 {
		t.Fatalf("there are %d lessons", len(lesson.All()))
	}
	for _, l := range lesson.All() {
		t.Run(l.Name, func(t *testing.T) {
			t.Parallel()
			d := open(t, nil)
			d.press("l", strconv.Itoa(l.Number))
			for i, page := range l.Pages {
				d.checkPage(page)
				for _, step := range page.Tests {
					if got, ok := d.play(page, strings.Fields(step)); !ok {
						t.Errorf("page %d: %q does not hold: %s", i+1, step, got)
					}
				}
				d.press("n")
			}
			d.expect("Lessons")
		})
	}
}

// checkPage checks that the page was set up as written, and fits in 80×24.
func (d driver) checkPage(page lesson.Page) {
	d.t.Helper()
	for _, line := range page.Settings {
		if _, err := setting.ParseLine(line); err != nil || d.message.isError {
			d.t.Errorf("%s: %v %s", line, err, d.message.text)
		}
	}
	if page.View != "" && !strings.EqualFold(d.shown.Name, page.View) || page.Chart != "" && d.expanded == 0 {
		d.t.Errorf("there is no view %q with the chart %q", page.View, page.Chart)
	}
	_, text, _ := strings.Cut(d.screen(), ". "+d.course.Title)
	if rows := strings.Count(text, "\n"); rows > 8 {
		d.t.Errorf("a page leaves the charts too little room:\n%s", d.screen())
	}
	d.expect(strings.Fields(strings.ReplaceAll(page.Text, "`", ""))...)
}

// play carries out a step: an action, or a claim such as "bw ks > 0.3".
func (d driver) play(page lesson.Page, step []string) (got string, ok bool) {
	switch rest := strings.Join(step[1:], " "); step[0] {
	case "press":
		d.press(step[1:]...)
		key := strings.NewReplacer("left", "←", "up", "↑").Replace(step[1])
		return "the text does not name the key", strings.Contains(page.Text, "`"+key+"`")
	case "type":
		d.set(rest)
		return "the text does not name the setting", strings.Contains(page.Text, "`:"+rest+"`")
	case "run":
		steps, err := setting.ParseCount("steps", rest)
		d.run(steps)
		return "not a count", err == nil
	case "tune":
		d.await("the ladder", func() bool { return !d.tuning().Running() })
		return "", true
	case "race":
		d.await("the race", func() bool { return d.race().Lanes() != nil })
		return "", true
	}
	metric := energy.Metric(step[0])
	if step[1] == "verdict" {
		return d.chain(metric).Reason, string(d.chain(metric).Verdict) == step[2]
	}
	value := d.quantity(metric, step[1])
	bound, err := strconv.ParseFloat(step[3], 64)
	return strconv.FormatFloat(value, 'g', 4, 64), err == nil && (step[2] == "<" && value < bound || step[2] == ">" && value > bound)
}

func (d driver) quantity(metric energy.Metric, name string) float64 {
	lane := func() study.Lane {
		lanes := d.race().Lanes()
		return lanes[slices.IndexFunc(lanes, func(l study.Lane) bool { return l.Job.Metric == metric })]
	}
	c := d.chain(metric)
	switch name {
	case "D":
		return c.Recent[len(c.Recent)-1]
	case "drift":
		return c.Anatomy.Drift[0]
	case "cone-gap":
		at := c.Trail[len(c.Trail)-1]
		return math.Abs(math.Hypot(at.XX-at.YY, 2*at.XY) - at.XX - at.YY)
	case "least":
		least := math.Inf(1)
		for i := range c.Kept[0].Draws.Rows() {
			least = min(least, slices.Min(c.Kept[0].Draws.Row(i)[walk.FirstEigenvalue:]))
		}
		return least
	case "tuned":
		return d.tuning().Ladders()[0].Dt
	case "arrival":
		return lane().Arrival
	case "at-one":
		return lane().D[sort.SearchFloat64s(lane().Times, 1-1e-9)]
	}
	if value, ok := map[string]float64{"mean": c.Mean, "ks": c.KS, "band": c.Band, "ess": c.ESS, "tau": c.Tau(), "dt": c.Dt, "acceptance": c.Acceptance}[name]; ok {
		return value
	}
	return math.NaN()
}

func TestGoldenLesson(t *testing.T) {
	a, s := bareStage(t, "lesson", nil)
	page := lesson.Page{Text: "A page names its keys, such as `b` and `:dt 0.01`, and is long enough to be wrapped at either of the two sizes of the window.\nIt has a second paragraph."}
	s.openLesson(&lesson.Lesson{Number: 3, Title: "A made-up lesson", Pages: []lesson.Page{page, page}})
	a.addSizes("the first page", s)
}
