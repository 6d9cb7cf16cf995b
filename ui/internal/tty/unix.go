//go:build unix

package tty

import (
	"errors"
	"io"
	"os"
	"os/signal"
	"syscall"
	"time"

	tea "github.com/charmbracelet/bubbletea"
)

const (
	controllingTerminal = "/dev/tty"
	readsReplies        = true

	stopWait = 50 * time.Millisecond
)

// Suspend stops the program as Ctrl+Z does, and calls resumed when it runs
// again, with an error if it never stopped. [tea.Suspend] would wait for good.
func Suspend(resumed func(error) tea.Msg) tea.Cmd { return tea.Exec(stop{}, resumed) }

// stop runs while bubbletea has let go of the terminal.
type stop struct{}

func (stop) SetStdin(io.Reader)  {}
func (stop) SetStdout(io.Writer) {}
func (stop) SetStderr(io.Writer) {}

func (stop) Run() error {
	continued := make(chan os.Signal, 1)
	signal.Notify(continued, syscall.SIGCONT)
	defer signal.Stop(continued)
	// The system drops this signal if no shell could continue the program.
	if err := syscall.Kill(0, syscall.SIGTSTP); err != nil {
		return err
	}
	for range 2 { // the first wait runs out while the program is stopped
		select {
		case <-continued:
			return nil
		case <-time.After(stopWait):
		}
	}
	return errors.New("there is no shell to suspend to: press q to quit")
}
