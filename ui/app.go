package ui

import (
	"context"
	"fmt"
	"os"
	"slices"
	"strings"
	"time"

	tea "github.com/charmbracelet/bubbletea"

	"conewalk/energy"
	"conewalk/internal/input/lesson"
	"conewalk/internal/input/setting"
	"conewalk/internal/law/observable"
	"conewalk/internal/live"
	"conewalk/internal/report/chart"
	"conewalk/internal/run/plan"
	"conewalk/ui/internal/kit"
	"conewalk/ui/internal/tty"
)

const (
	// The shortest time between frames, which is longer when the chains want every core.
	frameGap, busyFrameGap = 25 * time.Millisecond, 55 * time.Millisecond
	// longestFrame is the most that an animation moves on at once, as after a pause.
	longestFrame = 4 * busyFrameGap
	// maxSide bounds the canvas, whatever size the terminal claims.
	maxSide = 1000
)

// app is the state of the explorer. Only bubbletea's goroutine touches it.
type app struct {
	kit.Scene
	canvas        *chart.Canvas
	width, height int

	session    *live.Session
	finiteBeta float64 // where b returns to from ∞
	betaDial   dial
	dtDials    map[energy.Metric]dial
	paces      []float64
	watched    bool
	changes    changes

	tabs     []*tab
	shown    *tab
	expanded int // 1 + the index of the chart that fills the view, or 0
	overlay  overlay
	message  message
	lesson   *lessonState

	// The features that keep state of their own, each in its file.
	author   author
	cooling  cooling
	problems problems

	saveAs      string
	saveWanted  bool
	saves       saves
	lastFrame   time.Time
	interrupted bool
	invited     bool // to the first lesson, until the first key or click
	// askBackground says that the theme is a guess, which the terminal may correct.
	askBackground bool
}

// event is a message that acts on the app, from work done off its goroutine.
type event func(a *app)

// frameMsg says that there is something new to show, or that the session is over.
type frameMsg struct{ open bool }

// newApp returns an explorer that has yet to adopt a setup.
func newApp(ctx context.Context, t kit.Theme) *app {
	a := &app{canvas: chart.NewCanvas(t.Profile), session: live.Open(ctx), finiteBeta: 1, paces: paces, tabs: newTabs(newViews())}
	a.Scene, a.shown = kit.Scene{Theme: t, Observable: observable.D, Tolerance: plan.DefaultTolerance, Mouse: new(kit.Mouse), Shell: a}, a.tabs[0]
	a.author.path, a.dtDials = ownLesson, map[energy.Metric]dial{}
	return a
}

func (a *app) close() error {
	a.saves.running.Wait()
	err := a.session.Close()
	a.Chains = a.session.Snapshots()
	return err
}

// Init starts the chains. The terminal is raw by now, and no frame waits for its answer.
func (a *app) Init() tea.Cmd {
	if a.askBackground {
		tty.AskBackground(os.Stdout)
	}
	a.reconcile(0)
	return func() tea.Msg { return frameMsg{a.session.Wait()} }
}

// awaitFrame sleeps for as long as nothing changes, so a paused explorer is idle.
func (a *app) awaitFrame() tea.Cmd {
	gap := frameGap
	if a.pace() >= 1e6 {
		gap = busyFrameGap
	}
	return func() tea.Msg {
		time.Sleep(gap)
		return frameMsg{a.session.Wait()}
	}
}

// Update handles a message.
func (a *app) Update(msg tea.Msg) (tea.Model, tea.Cmd) {
	var cmd tea.Cmd
	var elapsed time.Duration
	switch msg := msg.(type) {
	case tea.WindowSizeMsg:
		a.width, a.height = min(msg.Width, maxSide), min(msg.Height, maxSide)
	case tea.KeyMsg:
		cmd = a.handleKey(msg)
	case tea.MouseMsg:
		a.handleMouse(msg)
	case tty.Background:
		if a.askBackground {
			a.Theme = kit.NewTheme(a.Profile, msg.Dark)
		}
	case event:
		msg(a)
	case frameMsg:
		if !msg.open {
			return a, tea.Quit
		}
		elapsed, a.lastFrame = min(time.Since(a.lastFrame), longestFrame), time.Now()
		cmd = tea.Batch(a.awaitFrame(), a.saveIfWanted())
	}
	a.advanceChanges()
	a.reconcile(elapsed)
	return a, cmd
}

// followFeatures comes after every event, before the views follow it.
func (a *app) followFeatures() {
	a.cooling.follow(a)
	a.problems.follow(a)
}

const minWidth, minHeight = 60, 16

// overlay is a dialogue that takes the keys while it is open.
type overlay interface {
	press(a *app, key tea.KeyMsg)
	draw(a *app, area chart.Area)
}

// View draws a frame.
func (a *app) View() string {
	screen := a.canvas.Begin(a.width, a.height)
	a.Mouse.Forget()
	if screen.W < minWidth || screen.H < minHeight {
		screen.Notice(fmt.Sprintf("The window is too small: %d×%d, and conewalk needs %d×%d. Enlarge it, or press q.", screen.W, screen.H, minWidth, minHeight), a.Plain)
		return a.canvas.String()
	}
	header, rest := screen.CutTop(2)
	body, footer := rest.CutBottom(1)
	a.drawStatus(header.Row(0).Inset(1, 0))
	a.drawTabs(header.Row(1).Inset(1, 0))
	a.DrawHints(footer.Inset(1, 0), a.hints()...)
	a.drawWithMessage(a.drawLesson(body))
	if a.overlay != nil {
		a.Mouse.Forget()
		a.overlay.draw(a, rest)
	}
	return a.canvas.String()
}

// message is shown under the view, or over it in a small window, until the next key.
type message struct {
	text    string
	isError bool
}

func (a *app) showError(err error) { a.message = message{kit.Respell(err.Error()), true} }

// lines wraps the message. A formula's mistake has two more lines, the formula
// and a pointer under it, which scroll together instead.
func (m message) lines(width int) []string {
	parts := strings.Split(m.text, "\n")
	if len(parts) != 3 || !strings.HasSuffix(parts[2], "^") {
		return chart.Wrap(m.text, width)
	}
	formula, skip := []rune(parts[1]), max(len(parts[2])-width*3/4, 0)
	return append(chart.Wrap(parts[0], width), string(formula[min(skip, len(formula)):]), parts[2][skip:])
}

// drawWithMessage leaves the view the part of the area that the message does not need, if
// that is enough for it. A note on a file stays until a key, so it should hide nothing.
func (a *app) drawWithMessage(area chart.Area) {
	if a.message.text == "" {
		a.drawView(a.Scene, area)
		return
	}
	lines, frame := a.message.lines(area.W-4), a.Accent
	rest, box := area.CutBottom(min(len(lines)+2, area.H))
	if rest.H < minHeight {
		rest = area
	}
	if a.message.isError {
		frame = a.Bad
	}
	a.drawView(a.Scene, rest)
	inside := box.Box(frame.Ink()).Inset(1, 0)
	for y, line := range lines {
		inside.Write(0, y, a.Plain.Text(line))
	}
}

func (a *app) openFirstLesson() { a.openLesson(&lesson.All()[0]) }

// offerLesson points to the first lesson under the first screen, unless the user came with settings.
func (a *app) offerLesson() {
	plain, err := setting.Build(nil)
	a.invited = err == nil && slices.Equal(plain.Flags(), a.Setup.Flags())
}

func (a *app) drawOffer(area chart.Area) chart.Area {
	if !a.invited {
		return area
	}
	rest, row := area.CutBottom(1)
	line := row.Write(1, 0, a.Good.Strong().Text("New here? "), a.Plain.Text("Press "), a.Key.Text("0"), a.Plain.Text(" for a first lesson on what this shows."))
	a.Mouse.OnClick(line, a.openFirstLesson)
	return rest
}
