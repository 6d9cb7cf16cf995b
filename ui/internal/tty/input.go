// Package tty reads the terminal for bubbletea, whose own reader takes a report
// that is cut, or that it does not know, for keys. It also suspends the program.
package tty

import (
	"io"
	"os"
	"sync"
	"time"

	tea "github.com/charmbracelet/bubbletea"
	"github.com/charmbracelet/x/ansi"
	"github.com/charmbracelet/x/term"
)

// Input is the keyboard's file. Bubbletea makes it raw, waits on it and calls
// Read as on any other, but gets no bytes: they are decoded here, and sent as messages.
type Input struct {
	*os.File
	// Send must be set before the first Read.
	Send func(tea.Msg)

	mu      sync.Mutex
	decoder decoder
	timer   *time.Timer
}

// Open returns standard input, or the controlling terminal if that carries data.
func Open() (*Input, error) {
	if term.IsTerminal(os.Stdin.Fd()) {
		return &Input{File: os.Stdin}, nil
	}
	file, err := os.OpenFile(controllingTerminal, os.O_RDWR, 0)
	return &Input{File: file}, err
}

// Close leaves standard input open.
func (in *Input) Close() error {
	in.step(func() []tea.Msg {
		in.decoder = decoder{}
		return nil
	})
	if in.File == os.Stdin {
		return nil
	}
	return in.File.Close()
}

// Read sends the messages of the bytes that are ready, and always returns 0.
func (in *Input) Read([]byte) (int, error) {
	var data [4096]byte
	n, err := in.File.Read(data[:])
	in.step(func() []tea.Msg { return in.decoder.feed(data[:n]) })
	return 0, err
}

// step sends what the decoder yields, and sets the timer for what it still holds.
func (in *Input) step(decode func() []tea.Msg) {
	in.mu.Lock()
	defer in.mu.Unlock()
	in.advance(decode())
}

func (in *Input) advance(msgs []tea.Msg) {
	if in.timer != nil {
		in.timer.Stop()
		in.timer = nil
	}
	for _, msg := range msgs {
		in.Send(msg)
	}
	if wait := in.decoder.patience(); wait > 0 {
		var timer *time.Timer
		timer = time.AfterFunc(wait, func() {
			in.mu.Lock()
			defer in.mu.Unlock()
			if in.timer == timer { // else bytes came while this waited for the lock
				in.advance(in.decoder.expire())
			}
		})
		in.timer = timer
	}
}

// AskBackground asks for a [Background] message, which may come late or never.
// The terminal must be raw, or the answer is echoed.
func AskBackground(screen io.Writer) {
	if readsReplies && os.Getenv("TERM") != "linux" { // whose console may print the question
		_, _ = io.WriteString(screen, ansi.RequestBackgroundColor)
	}
}
