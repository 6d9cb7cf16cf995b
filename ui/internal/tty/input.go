// Package tty reads the terminal for bubbletea, whose own reader takes a report
// that is cut, or that it does not know, for keys. It also suspends the program.
package tty

import (
	"fmt"
	"image/color"
	"io"
	"os"
	"strings"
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
	// turn counts what has happened, so that a timer can tell that it is out of date.
	turn int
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
	in.mu.Lock()
	defer in.mu.Unlock()
	in.turn++
	if in.File == os.Stdin {
		return nil
	}
	return in.File.Close()
}

// Read sends the messages of the bytes that are ready, and always returns 0.
func (in *Input) Read([]byte) (int, error) {
	var data [4096]byte
	n, err := in.File.Read(data[:])
	in.mu.Lock()
	defer in.mu.Unlock()
	in.advance(in.decoder.feed(data[:n]))
	return 0, err
}

// advance sends what the decoder yielded, and sets a timer for what it still holds.
func (in *Input) advance(msgs []tea.Msg) {
	for _, msg := range msgs {
		in.Send(msg)
	}
	in.turn++
	if wait, turn := in.decoder.patience(), in.turn; wait > 0 {
		time.AfterFunc(wait, func() {
			in.mu.Lock()
			defer in.mu.Unlock()
			if in.turn == turn {
				in.advance(in.decoder.expire())
			}
		})
	}
}

// AskBackground asks for a [Background] message, which may come late or never.
// The terminal must be raw, or the answer is echoed.
func AskBackground(screen io.Writer) {
	if readsReplies && os.Getenv("TERM") != "linux" { // whose console may print the question
		_, _ = io.WriteString(screen, ansi.RequestBackgroundColor)
	}
}

// Background is the terminal's answer to [AskBackground].
type Background struct{ Dark bool }

// sequenceKeys are the keys that the explorer has a use for, by what follows their ESC.
var sequenceKeys = func() map[string]tea.KeyMsg {
	keys := map[string]tea.KeyMsg{"[1;3C": {Type: tea.KeyRight, Alt: true}, "[1;3D": {Type: tea.KeyLeft, Alt: true}, "[3;3~": {Type: tea.KeyDelete, Alt: true}}
	for key, sequences := range map[tea.KeyType]string{
		tea.KeyUp: "[A OA", tea.KeyDown: "[B OB", tea.KeyRight: "[C OC", tea.KeyLeft: "[D OD",
		tea.KeyShiftUp: "[1;2A [a", tea.KeyShiftDown: "[1;2B [b", tea.KeyShiftRight: "[1;2C [c", tea.KeyShiftLeft: "[1;2D [d",
		tea.KeyCtrlRight: "[1;5C Oc", tea.KeyCtrlLeft: "[1;5D Od",
		tea.KeyHome: "[H OH [1~ [7~", tea.KeyEnd: "[F OF [4~ [8~", tea.KeyPgUp: "[5~", tea.KeyPgDown: "[6~",
		tea.KeyDelete: "[3~", tea.KeyShiftTab: "[Z", tea.KeyEnter: "OM",
	} {
		for sequence := range strings.FieldsSeq(sequences) {
			keys[sequence] = tea.KeyMsg{Type: key}
		}
	}
	return keys
}()

// controlMsg returns the key or mouse event of a sequence without its ESC, or nil.
func controlMsg(sequence string) tea.Msg {
	if key, found := sequenceKeys[sequence]; found {
		return key
	}
	var code, x, y int
	var final rune
	if _, err := fmt.Sscanf(sequence, "[<%d;%d;%d%c", &code, &x, &y, &final); err == nil && (final == 'M' || final == 'm') {
		return mouse(code, x, y, final == 'm')
	}
	return nil
}

// mouse returns a click or a turn of the wheel, at a position counted from 1.
// Anything else that a mouse does is nil, which spares the screen a frame.
func mouse(code, x, y int, released bool) tea.Msg {
	const modifiers = 4 | 8 | 16
	button, used := map[int]tea.MouseButton{0: tea.MouseButtonLeft, 64: tea.MouseButtonWheelUp, 65: tea.MouseButtonWheelDown}[code&^modifiers]
	if !used || released {
		return nil
	}
	return tea.MouseMsg{X: x - 1, Y: y - 1, Button: button, Action: tea.MouseActionPress}
}

// stringMsg returns the background that a string without its ESC reports, or nil.
func stringMsg(body string) tea.Msg {
	name, found := strings.CutPrefix(body, "]11;")
	c := ansi.XParseColor(name)
	if !found || c == nil {
		return nil
	}
	return Background{Dark: color.GrayModel.Convert(c).(color.Gray).Y < 128}
}
