// Package task looks after work on other goroutines: its panics, its progress and its end.
package task

import (
	"context"
	"errors"
	"fmt"
	"math"
	"sync"
	"time"
)

// ErrPanic marks an error that was a panic, most likely in a user's energy.
var ErrPanic = errors.New("panic")

// ErrStopped is what work panics with to leave a computation that has no way
// to return early, once its context has ended.
var ErrStopped = errors.New("stopped")

// Recover turns a panic into an error, when deferred. A panic that escaped
// from a goroutine would leave the terminal raw.
func Recover(err *error) {
	value := recover()
	if cause, _ := value.(error); errors.Is(cause, ErrStopped) {
		*err = ErrStopped
	} else if value != nil {
		*err = fmt.Errorf("%w: %v", ErrPanic, value)
	}
}

// Grace is how long work in progress may go on after an interrupt.
const Grace = 250 * time.Millisecond

// Await waits for the group, but for no more than Grace after the context ends:
// one step of the largest problems takes seconds.
func Await(ctx context.Context, group *sync.WaitGroup) {
	done := make(chan struct{})
	go func() {
		group.Wait()
		close(done)
	}()
	select {
	case <-done:
	case <-ctx.Done():
		select {
		case <-done:
		case <-time.After(Grace):
		}
	}
}

// Meter counts the work done, for a progress bar. The zero value is ready.
type Meter struct {
	mu          sync.Mutex
	done, total float64
	unknowns    int
}

func (m *Meter) change(done, total float64, unknowns int) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.done, m.total, m.unknowns = m.done+done, m.total+total, m.unknowns+unknowns
}

// Expect announces work.
func (m *Meter) Expect(work float64) { m.change(0, work, 0) }

// Add records work done.
func (m *Meter) Add(work float64) { m.change(work, 0, 0) }

// Share returns how much of the announced work is done.
func (m *Meter) Share() float64 {
	m.mu.Lock()
	defer m.mu.Unlock()
	return min(math.Round(1e6*m.done/max(m.total, 1))/1e6, 1)
}

// Unknown says that the amount of work, or its pace, is only a guess until known is called.
func (m *Meter) Unknown() (known func()) {
	m.change(0, 0, 1)
	return sync.OnceFunc(func() { m.change(0, 0, -1) })
}

// Work returns the work done and the work left, and whether that is known.
func (m *Meter) Work() (done, left float64, known bool) {
	m.mu.Lock()
	defer m.mu.Unlock()
	return m.done, m.total - m.done, m.total > 0 && m.unknowns == 0
}
