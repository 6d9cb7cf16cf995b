package ui

import (
	"context"
	"math"
	"slices"
	"strings"
	"time"

	tea "github.com/charmbracelet/bubbletea"

	"conewalk/internal/chart"
	"conewalk/internal/live"
	"conewalk/internal/setting"
	"conewalk/ui/internal/kit"
)

const (
	// The shortest time between frames, which is longer when the chains want every core.
	frameGap, busyFrameGap = 25 * time.Millisecond, 55 * time.Millisecond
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
	pacing

	view     viewID
	expanded int // 1 + the index of the chart that fills the view, or 0
	overlay  overlay
	message  message
	course   *course
	camera   camera
	tuning   tuning
	race     race

	saveAs      string
	saveWanted  bool
	saves       saves
	lastFrame   time.Time
	interrupted bool
}

// overlay is a dialogue that takes the keys while it is open.
type overlay interface {
	press(a *app, key tea.KeyMsg) tea.Cmd
	draw(a *app, area chart.Area)
}

// event is a message that acts on the app, from work done off its goroutine.
type event func(a *app)

// frameMsg says that there is something new to show, or that the session is over.
type frameMsg struct{ open bool }

func newApp(ctx context.Context, setup setting.Setup, t kit.Theme) *app {
	a := &app{
		Scene: kit.Scene{Theme: t, Mouse: new(kit.Mouse)}, canvas: chart.NewCanvas(t.Profile), session: live.Open(ctx),
		finiteBeta: 1, pacing: newPacing(), camera: defaultCamera, tuning: newTuning(),
	}
	a.adopt(setup)
	return a
}

func (a *app) close() error {
	a.saves.running.Wait()
	err := a.session.Close()
	a.Chains = a.session.Snapshots()
	return err
}

// Init starts the chains.
func (a *app) Init() tea.Cmd {
	a.reconcile()
	return a.awaitFrame(0)
}

// awaitFrame sleeps for as long as nothing changes, so a paused explorer is idle.
func (a *app) awaitFrame(gap time.Duration) tea.Cmd {
	session := a.session
	return func() tea.Msg {
		time.Sleep(gap)
		return frameMsg{session.Wait()}
	}
}

// Update handles a message.
func (a *app) Update(msg tea.Msg) (tea.Model, tea.Cmd) {
	var cmd tea.Cmd
	switch msg := msg.(type) {
	case tea.WindowSizeMsg:
		a.width, a.height = min(msg.Width, maxSide), min(msg.Height, maxSide)
	case tea.KeyMsg:
		cmd = a.handleKey(msg)
	case tea.MouseMsg:
		a.handleMouse(msg)
	case tea.ResumeMsg:
		cmd = tea.EnableMouseCellMotion
	case event:
		msg(a)
	case frameMsg:
		if !msg.open {
			return a, tea.Quit
		}
		cmd = a.nextFrame()
	}
	a.reconcile()
	return a, cmd
}

func (a *app) nextFrame() tea.Cmd {
	now := time.Now()
	if a.view == relaxView && !a.Paused {
		a.race.play(min(now.Sub(a.lastFrame), 4*busyFrameGap))
	}
	a.lastFrame = now
	gap := frameGap
	if a.pace() >= 1e6 {
		gap = busyFrameGap
	}
	return tea.Batch(a.awaitFrame(gap), a.saveIfWanted())
}

// reconcile makes the work in the background match what is on the screen.
func (a *app) reconcile() {
	a.session.SetPace(a.pace(), a.view == geometryView)
	a.Chains = a.session.Snapshots()
	a.reconcileTuning()
	a.reconcileRace()
}

// adopt moves the chains to a new setup.
func (a *app) adopt(setup setting.Setup) {
	if len(setup.Notes) > 0 && !slices.Equal(setup.Notes, a.Setup.Notes) {
		a.say("Note: " + strings.Join(setup.Notes, "\nNote: "))
	}
	if !math.IsInf(setup.Beta, 1) {
		a.finiteBeta = setup.Beta
	}
	if !slices.Contains(setup.Metrics, a.Focus) {
		a.Focus = ""
	}
	a.Setup = setup
	a.session.Configure(setup.Jobs)
	a.Chains = a.session.Snapshots()
}

// change applies settings, or says why it cannot and leaves everything as it is.
func (a *app) change(values setting.Values) {
	if setup, err := a.Setup.With(values); err != nil {
		a.complain(err)
	} else {
		a.adopt(setup)
	}
}
