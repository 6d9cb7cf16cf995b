package ui

import (
	"context"
	"time"

	"conewalk/internal/base/task"
	"conewalk/internal/input/setting"
)

// A change of settings may read a file and must be planned, and either can take
// seconds. Both run off the screen's goroutine, which waits only for quick ones.

const (
	changePatience = 40 * time.Millisecond
	lastSaveLimit  = 10 * time.Second

	readingNotice  = "Reading the file… (esc cancels)"
	planningNotice = "Planning the chains… (esc cancels)"
)

// changes holds the changes of settings that are not done yet.
type changes struct {
	// patience is how long the screen waits for one, or 0 for as long as it takes.
	patience          time.Duration
	reading, planning <-chan event // nil when there is none
	queue             []func()     // waits for planning
}

func (c *changes) busy() bool { return c.reading != nil || c.planning != nil }

// inTurn runs an action that builds on the setup, once earlier changes are in it.
func (a *app) inTurn(action func()) {
	if a.changes.planning == nil {
		action()
	} else {
		a.changes.queue = append(a.changes.queue, action)
	}
}

// change moves the chains to the setup with those values, or calls refused.
// Other changes overtake one whose file is still being read, and are kept.
func (a *app) change(values setting.Values, refused func(error)) {
	a.changeWith(values, func(v setting.Values) setting.Values { return v }, refused)
}

// changeWith lets revise look at the values' file first, which may be slow too.
func (a *app) changeWith(values setting.Values, revise func(setting.Values) setting.Values, refused func(error)) {
	a.inTurn(func() {
		setup := a.Setup
		if values[setting.PresetName] != "" || values[setting.Energy] != "" {
			a.changes.reading = nil // the user wants another problem now
		}
		if !values.ReadsFile() {
			a.replan(func(s setting.Setup) (setting.Setup, error) { return s.With(values) }, refused)
			return
		}
		a.changes.reading = a.inBackground(refused, func() (event, error) {
			loaded, err := setup.Load(revise(values))
			return func(a *app) {
				a.replan(func(s setting.Setup) (setting.Setup, error) { return s.Apply(loaded) }, refused)
			}, err
		})
	})
}

func (a *app) replan(change func(setting.Setup) (setting.Setup, error), refused func(error)) {
	a.inTurn(func() {
		setup := a.Setup
		a.changes.planning = a.inBackground(refused, func() (event, error) {
			changed, err := change(setup)
			return func(a *app) { a.adopt(changed) }, err
		})
	})
}

// inBackground runs work on a goroutine that nothing joins, since reading a pipe may
// never end. It acts on a quick outcome itself, and then returns nil.
func (a *app) inBackground(refused func(error), work func() (event, error)) <-chan event {
	done, session := make(chan event, 1), a.session
	go func() {
		outcome, err := func() (_ event, err error) {
			defer task.Recover(&err)
			return work()
		}()
		if err != nil {
			outcome = func(*app) { refused(err) }
		}
		done <- outcome
		session.Notify()
	}()
	var late <-chan time.Time
	if a.changes.patience > 0 {
		late = time.After(a.changes.patience)
	}
	select {
	case outcome := <-done:
		outcome(a)
		return nil
	case <-late:
		return done
	}
}

// advanceChanges takes in the slow changes that are done, and starts what waited for them.
func (a *app) advanceChanges() {
	c := &a.changes
	if a.message.text == readingNotice || a.message.text == planningNotice {
		a.message = message{}
	}
	a.collect(&c.planning)
	for c.planning == nil && len(c.queue) > 0 {
		next, rest := c.queue[0], c.queue[1:]
		c.queue = nil
		next() // whatever it queues is part of it, and goes first
		c.queue = append(c.queue, rest...)
	}
	a.collect(&c.reading)
	switch {
	case a.message.text != "" || a.overlay != nil:
	case c.planning != nil:
		a.Say(planningNotice)
	case c.reading != nil:
		a.Say(readingNotice)
	}
}

func (a *app) collect(pending *<-chan event) {
	select {
	case outcome := <-*pending:
		*pending = nil
		outcome(a)
	default:
	}
}

func (a *app) cancelChanges() {
	a.changes = changes{patience: a.changes.patience}
	a.Say("Cancelled. The settings are as shown.")
	a.Redraw() // a save may have been waiting
}

// upToDate reports whether the snapshots show every change that was asked for.
func (a *app) upToDate() bool { return !a.changes.busy() && a.session.Settled() }

// catchUp lets the keys just before a q take effect. Only a save is worth a long wait.
func (a *app) catchUp(ctx context.Context) {
	limit, done := task.Grace, func() bool { return !a.changes.busy() }
	if a.saveWanted || a.saveAs != "" {
		limit, done = lastSaveLimit, a.upToDate
	}
	for deadline := time.Now().Add(limit); !done() && ctx.Err() == nil && time.Now().Before(deadline); time.Sleep(time.Millisecond) {
		a.advanceChanges()
	}
}
