package ui

import (
	"flag"
	"math/rand/v2"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"time"

	tea "github.com/charmbracelet/bubbletea"
	"github.com/charmbracelet/x/ansi"
	"github.com/muesli/termenv"

	"conewalk/internal/base/text"
	"conewalk/internal/input/lesson"
	"conewalk/internal/input/setting"
	"conewalk/internal/report/chart"
	"conewalk/ui/internal/kit"
)

var monkeySeed = flag.Uint64("monkey-seed", 1, "the seed of the random keys")

var (
	monkeyKeys = strings.Fields("b B d D DDDDDDDDDD dddddddddd BBBBBBBB tab space . < > >>>>>>> r R c m e e esc esc : p l ? n N t T k K x X a A o o f f 0 w z z Z u [ ] " +
		"1 2 3 4 5 6 7 1 2 3 4 5 6 7 enter up down left right backspace pgup pgdown é 界")
	monkeySettings = []string{
		"beta 1e-300", "beta 1e-50", "beta 1e50", "beta 1e300", "beta inf", "beta 0", "beta 2", "dt 1e-300", "dt 1e300", "dt auto", "dt 0.01",
		"n 1", "p 1", "n 2", "p 2", "n 30", "p 5", "n 1e9", "metric flat", "metric e,bw,flat", "metric bw", "metric e,bw", "start 1e50", "start 1e-50", "start auto",
		"energy -l", "energy 0", "energy sqrt(1-l)", "energy l^4/4-l^2", "energy exp(l", "energy 1/0", "energy target", "energy quadratic", "seed 7",
		"k -99", "k 1e300", "m 1e-300", "alpha 1e300", "preset cone", "preset relaxation", "preset quadratic",
		"n 1e6", "preset cars", "preset cities", "beta auto", "method underdamped", "momentum 0", "momentum 0.999", "momentum 1",
		"preset maxcut", "preset factors", "preset state", "energy norm(X)^4", "energy -log(1-tr(X))", "energy sum(cor(X))", "energy logdet(X)",
		"distances testdata/zero.csv", "distances testdata/square.csv", "target testdata/holes.csv --complete", "target testdata/holes.csv",
		"target testdata/zero.csv", "target ../internal/input/matfile/testdata/indefinite.csv", "target 界\x1b[2J", "energy " + strings.Repeat("l+", 400) + "?",
	}
)

// TestMonkey lets the chains run freely, so a seed fixes the keys but not the
// timing. TestMain checks for leaked goroutines.
func TestMonkey(t *testing.T) {
	t.Parallel()
	profiles := []termenv.Profile{termenv.TrueColor, termenv.Ascii, termenv.ANSI256, termenv.ANSI}
	for i, l := range lesson.All() {
		random := rand.New(rand.NewPCG(*monkeySeed, uint64(i)))
		t.Run(l.Name, func(t *testing.T) {
			t.Parallel()
			folder := t.TempDir() // it must outlast the explorer
			d := open(t, nil)
			profile := profiles[i%len(profiles)]
			d.paces, d.Theme, d.canvas = paces, kit.NewTheme(profile, i < 4), chart.NewCanvas(profile)
			d.author.path = filepath.Join(folder, ownLesson)
			d.openLesson(&l)
			for range 250 {
				d.jab(random)
				d.Update(frameMsg{open: true})
				d.checkFrame()
				time.Sleep(time.Duration(random.IntN(4)/3) * time.Millisecond)
			}
			d.settle()
		})
	}
}

// TestEveryChartOfEveryOddSetup leaves nothing to chance: it draws each chart
// before the first step, after one, and after many.
func TestEveryChartOfEveryOddSetup(t *testing.T) {
	t.Parallel()
	for _, lines := range []string{
		"beta 1e-50", "beta 1e50", "beta inf", "dt 1e-300", "dt 1e300", "p 1; n 1", "n 3", "n 70; p 12", "metric flat", "start 1e50", "start 1e-50",
		"energy -l", "energy 0", "energy sqrt(1-l)", "energy sqrt(-l)", "energy 1/0", "energy log(l); method hmc", "target testdata/zero.csv",
		"target testdata/zero.csv; beta inf", "energy target; beta 1e50; method mala", "k -99", "k 1e300", "m 1e-300", "alpha 1e300", "method hmc; dt 1e300; beta 1e-50",
		"preset cone; beta inf", "preset cone; dt 3", "preset cone; dt 1e-300; beta 1e50", "preset cone; start 1e50", "preset cone; metric flat,bw", "preset cone; energy -l", "preset cone; method mala",
		"preset maxcut; p 1", "preset maxcut; p 2; method langevin; beta inf", "preset maxcut; p 5; method langevin; dt 1e300", "preset cone; energy -log(1-tr(X))",
		"n 1e9", "distances testdata/zero.csv; method underdamped", "target testdata/holes.csv --complete; beta auto; method mala",
	} {
		t.Run(lines, func(t *testing.T) {
			t.Parallel()
			d := open(t, nil)
			for line := range strings.SplitSeq(lines, "; ") {
				values, _ := setting.ParseLine(line)
				d.Change(values)
				if d.message.isError {
					t.Fatal(d.message.text)
				}
			}
			for _, steps := range []int64{0, 1, 1500} {
				d.press("4")
				d.session.Step(steps)
				d.settle()
				for _, v := range d.tabs {
					d.show(v)
					d.reconcile(0)
					for d.expanded = range len(v.Charts) + 1 {
						d.checkFrame()
					}
				}
				d.tuning().Press(d.Scene, "esc")
			}
		})
	}
}

func (d driver) jab(random *rand.Rand) {
	line := monkeySettings[random.IntN(len(monkeySettings))]
	switch roll := random.IntN(100); {
	case roll < 3:
		d.resize(1+random.IntN(3)*random.IntN(32), 1+random.IntN(3)*random.IntN(9))
	case roll < 12:
		d.resize(minWidth+random.IntN(150), minHeight+random.IntN(45))
	case roll < 15:
		d.Update(tea.KeyMsg{Type: tea.KeyRunes, Runes: []rune(line + "\n\x1b[31m👩‍👩‍👧🇩🇪"), Paste: true})
	case roll < 22:
		button := []tea.MouseButton{tea.MouseButtonLeft, tea.MouseButtonWheelUp, tea.MouseButtonWheelDown}[random.IntN(3)]
		d.Update(tea.MouseMsg{X: random.IntN(d.width + 2), Y: random.IntN(1 + random.IntN(d.height+2)), Button: button})
	case roll < 24: // or the chains would spend the test diverged
		d.overlay = nil
		d.Update(keyMsg("p" + strconv.Itoa(1+random.IntN(len(setting.Presets)))))
	case roll < 36:
		d.overlay = nil
		d.Update(keyMsg(":" + line))
		if _, read := d.Update(keyMsg("enter")); read != nil {
			d.Update(read())
		}
		d.checkFrame()
		if random.IntN(5) > 0 {
			d.overlay = nil
		}
	default:
		d.Update(keyMsg(monkeyKeys[random.IntN(len(monkeyKeys))]))
	}
}

func (d driver) checkFrame() {
	screen := d.screen()
	lines := strings.Split(screen, "\n")
	for _, line := range lines {
		if ansi.StringWidth(line) > d.width || len(lines) > d.height {
			d.t.Fatalf("the frame is larger than %d×%d:\n%s", d.width, d.height, screen)
		}
	}
	for _, bad := range []string{"NaN", "+Inf", "-Inf", "%!", "panic", "<nil>"} {
		if strings.Contains(screen, bad) || text.Lines(screen) != strings.ReplaceAll(screen, "\ufffd", "?") {
			d.t.Fatalf("the screen shows %q or a control character:\n%s", bad, screen)
		}
	}
}
