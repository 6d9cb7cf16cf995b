package ui

import (
	"errors"
	"math"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/charmbracelet/x/ansi"
	"github.com/muesli/termenv"

	"conewalk/internal/input/setting"
	"conewalk/internal/law/laws"
	"conewalk/internal/law/observable"
	"conewalk/internal/live"
	"conewalk/internal/report/chart"
	"conewalk/internal/run/judge"
	"conewalk/sampler"
	"conewalk/theory"
	"conewalk/ui/internal/kit"
	"conewalk/ui/internal/liveview"
)

// addChecks gives each made-up chain three checks, with D's draws and verdict.
func (s stage) addChecks() {
	for _, c := range s.fixed {
		check := c.Check(observable.D)
		for _, check.Observable = range []observable.Name{observable.D, observable.Largest, observable.Smallest} {
			c.Checks = append(c.Checks, check)
		}
	}
}

func (d driver) useProfile(profile termenv.Profile) {
	d.Theme, d.canvas = kit.NewTheme(profile, true), chart.NewCanvas(profile)
}

// panelRows returns the rows of the i-th of two panels.
func panelRows(frame string, i int) (rows []string) {
	for row := range strings.SplitSeq(frame, "\n") {
		cells := []rune(row)
		rows = append(rows, string(cells[len(cells)*i/2:len(cells)*(i+1)/2]))
	}
	return rows
}

func rowWith(rows []string, text string) int {
	return slices.IndexFunc(rows, func(row string) bool { return strings.Contains(row, text) })
}

func TestGoldenLive(t *testing.T) {
	t.Parallel()
	a, s := newAlbum(t, "live"), newStage(t, nil)
	s.addChecks()
	a.addSizes("consistent and biased", s)
	a.addExpanded(s)
	s.useProfile(termenv.Ascii)
	a.add("without colour", s)
	s.useProfile(termenv.TrueColor)

	s.fixed[0] = nil
	c := s.fixed[1]
	c.Recent = append(c.Recent, 9, 14, 60, 3e3, 4e8)
	c.Finding = judge.Finding{Verdict: judge.Diverged, Urgency: judge.Wrong, Remedy: judge.Remedy{Curvature: sampler.CurvatureOn},
		Reason: "the state blew up: the curvature term is flipped; turn it on"}
	a.add("starting and diverged", s)

	s = newStage(t, setting.Values{setting.Method: "hmc"})
	s.fixed[0].Law.Kind, s.fixed[0].Law.Error = theory.Reference, 0.004
	c = s.fixed[1]
	c.Law, c.KS, c.Band = laws.Law{Missing: errors.New("there is no law"), Final: true}, math.NaN(), math.NaN()
	c.Finding = judge.Finding{Verdict: judge.NoLaw, Reason: "there is no law"}
	s.press("tab")
	a.add("HMC, with a reference law and with none", s)
}

// rankOne makes a problem whose laws are all known at once. Its D has the default's law.
func rankOne(values setting.Values) setting.Values {
	values[setting.Size], values[setting.Rank] = "12", "1"
	return values
}

// axesOf returns the labels of a panel's histogram, and the column of its mean.
func axesOf(d driver, panel int) (labels string, mean int) {
	rows := panelRows(d.screen(), panel)
	top := rowWith(rows, "mean ")
	if top < 0 {
		d.t.Fatalf("no mean is marked:\n%s", d.screen())
	}
	for _, row := range rows[top:rowWith(rows, "CDF")] {
		labels += regexp.MustCompile(`[\d.]+┤|╰.*D`).FindString(row) + "\n"
	}
	return labels, slices.Index([]rune(rows[rowWith(rows, "╎")]), '╎')
}

func TestTheMetricsShareAnAxisThatHoldsStill(t *testing.T) {
	t.Parallel()
	d := open(t, rankOne(setting.Values{setting.Dt: "e=0.02,bw=0.003"}))
	d.resize(120, 28)
	d.run(40_000)
	labels, mean := axesOf(d, 0)
	if other, lower := axesOf(d, 1); other != labels || lower > mean-5 {
		t.Errorf("the means are in the columns %d and %d:\n%s", mean, lower, d.screen())
	}
	d.press("B")
	d.run(40_000)
	if after, colder := axesOf(d, 0); after != labels || colder >= mean {
		t.Errorf("the mean was in column %d on the axes\n%sand now:\n%s", mean, labels, d.screen())
	}
	d.expect("β 0.4")
}

func TestLawsFarApartKeepTheirOwnAxes(t *testing.T) {
	t.Parallel()
	d := open(t, setting.Values{setting.Size: "1e6", setting.Rank: "1"})
	d.resize(100, 24)
	d.run(100)
	d.expect("n=1e6  rank p=1", "◂ BW's law at 1120", "▸ E's law at 1580", "┴1580", "┴1118")
}

// inkBetween counts the cells of a colour in the rows of a panel's chart.
func inkBetween(frame string, panel int, from, to string, letter string) int {
	var colours []string
	for row := range strings.SplitSeq(frame, "\n") {
		colours = append(colours, colourMap(row))
	}
	rows := panelRows(ansi.Strip(frame), panel)
	return strings.Count(strings.Join(panelRows(strings.Join(colours, "\n"), panel)[rowWith(rows, from)+1:rowWith(rows, to)], ""), letter)
}

func TestTheGhostAndThePinAreDrawn(t *testing.T) {
	t.Parallel()
	s := newStage(t, setting.Values{})
	s.resize(120, 28)
	ink := func(letter string) int { return inkBetween(s.frame(), 0, "D = ‖X‖", "CDF", letter) }
	if ink("b") < 10 || ink("l") > 0 || ink("K") > 0 {
		t.Errorf("there should be BW's faint law, and no previous law or pin:\n%s", s.frame())
	}
	first := *s.fixed[0]
	viewOf[*liveview.View](s.driver).Follow(s.Scene, true, 0)
	moved := *s.fixed[1]
	moved.Job.Metric, moved.Job.Beta, s.fixed[0] = first.Job.Metric, 2, &moved
	if ink("l") < 10 {
		t.Errorf("there is no previous law:\n%s", s.frame())
	}
	s.Pinned = append(s.Pinned, &first)
	if ink("K") < 10 || ink("l") > 0 {
		t.Errorf("the pin does not replace the previous law:\n%s", s.frame())
	}
	s.Pinned = nil
	if viewOf[*liveview.View](s.driver).Restart(); ink("l") > 0 {
		t.Errorf("the previous law outlives a restart:\n%s", s.frame())
	}
}

func TestTheDifferenceLeavesItsBandExactlyWhenKSDoes(t *testing.T) {
	t.Parallel()
	s := newStage(t, nil)
	c := s.fixed[1]
	for height := 22; height < 60; height += 3 {
		s.resize(100, height)
		for _, excess := range []float64{0.3, 0.999, 1.001, 1.5, 3, 40} {
			c.Band = c.KS / excess
			frame := s.frame()
			if red := inkBetween(frame, 1, "draws − law", " noise 0", "R"); red > 0 != (excess > 1) {
				t.Fatalf("KS is %g bands, and %d cells are red:\n%s", excess, red, frame)
			}
		}
	}
}

func TestAnotherObservablesBiasIsExplained(t *testing.T) {
	t.Parallel()
	s := newStage(t, nil)
	s.addChecks()
	c := s.fixed[1]
	c.Checks[0].Verdict, c.Checks[0].Band, c.Checks[1].Verdict, c.Checks[1].Band = judge.Consistent, 0.2, judge.Consistent, 0.2
	s.frame()
	s.expect("[D ✓] λ1 ✓  λp ✗", "o to see λp", "≤ noise 0.2")
	s.press("o", "o")
	s.frame()
	s.expect("D ✓  λ1 ✓ [λp ✗]", "> noise 0.044", " λp│")

	c.Urgency = judge.Fine
	if frame := s.frame(); inkBetween(frame, 1, "Scheme BW", "q quit", "R") > 0 || !strings.Contains(ansi.Strip(frame), "λp ≈") {
		t.Errorf("a tolerable bias is not calm:\n%s", frame)
	}
}

func TestAChainThatIsCooledShowsItsTrace(t *testing.T) {
	t.Parallel()
	s := newStage(t, setting.Values{setting.Metric: "bw"})
	s.fixed[0].Cooling = new(live.Cooling)
	if frame := s.frame(); strings.Contains(frame, "draws − law") || inkBetween(frame, 0, "trace of D", "╰┴0", "B") < 20 {
		t.Errorf("got\n%s", frame)
	}
}

func TestALongWaitIsGivenInTime(t *testing.T) {
	t.Parallel()
	s := newStage(t, setting.Values{setting.Metric: "bw"})
	s.fixed[0].Finding = judge.Finding{Verdict: judge.TooFew, Cause: judge.CauseShort, StepsNeeded: 3e7, Reason: "too few: run 30M more steps"}
	s.frame()
	s.expect("about 5 min at this rate", "> speeds up")
	if s.fixed[0].Cause = judge.CauseSlow; strings.Contains(s.frame(), "5 min") {
		t.Error("the wait is given beside a remedy that makes it needless")
	}
}

func TestEarlierSettingsAreNotClipped(t *testing.T) {
	t.Parallel()
	s := newStage(t, nil)
	o := &s.fixed[1].Earlier[0]
	o.Job.Curvature, o.Job.Beta, o.Dt, o.KS, o.Problem = sampler.CurvatureFlipped, 0.00015, 1.5e-7, 0.0012, "l^4/4 - l^2 n=50 p=10"
	s.Expand("earlier")
	for _, width := range []int{80, 200} {
		s.resize(width, 24)
		if frame := s.frame(); strings.Contains(frame, "…") {
			t.Errorf("something is cut short:\n%s", frame)
		}
		s.expect("BW flipped", "✗ biased", o.Problem)
	}
}

func TestLiveShowsTheCDFsAndGivesTheHistogramTheMostRoom(t *testing.T) {
	t.Parallel()
	s := newStage(t, nil)
	for _, c := range s.fixed {
		c.Earlier = nil
	}
	for height := 24; height <= 60; height++ {
		s.resize(100, height)
		frame := ansi.Strip(s.frame())
		rows := panelRows(frame, 0)
		var heights []int
		top := rowWith(rows, "D = ‖X‖")
		for _, caption := range []string{"CDF  ", "draws − law", "running KS", "≤ noise"} {
			if row := rowWith(rows, caption); row >= 0 {
				heights, top = append(heights, row-top), row
			}
		}
		if heights[0] <= slices.Max(heights[1:]) || height >= 30 && strings.Count(frame, "KS gap") != 2 || strings.Contains(frame, "Earlier") {
			t.Fatalf("the charts are %v rows high:\n%s", heights, frame)
		}
	}
	s.resize(80, 24)
	if s.press("e"); strings.Count(s.frame(), "KS gap") != 2 {
		t.Errorf("the CDFs are not one key away:\n%s", s.frame())
	}
	for range 3 {
		s.press("e")
	}
	if s.press("e"); s.expanded != 0 {
		t.Error("e stops at the empty list of earlier settings")
	}
}

func TestANewEnergyGetsItsOwnAxes(t *testing.T) {
	t.Parallel()
	changed, fresh := open(t, rankOne(setting.Values{})), open(t, rankOne(setting.Values{setting.Energy: "1.5*l^2"}))
	changed.run(20_000)
	changed.screen()
	changed.set("energy 1.5*l^2")
	var axes [2]string
	for i, d := range []driver{changed, fresh} {
		d.run(20_000)
		axes[i] = regexp.MustCompile(`╰┴.*?D`).FindString(d.screen())
	}
	if axes[0] != axes[1] || axes[0] == "" {
		t.Errorf("the axis is %s, and for a fresh start %s", axes[0], axes[1])
	}
}
