package tty

import (
	"bytes"
	"strings"
	"time"
	"unicode/utf8"

	tea "github.com/charmbracelet/bubbletea"
	"github.com/charmbracelet/x/ansi"
)

const (
	// escWait is how long an ESC waits for the rest of a sequence, before it counts as a key.
	escWait = 50 * time.Millisecond
	// burstWait replaces it for an ESC right behind a report, which most likely begins another.
	burstWait = 500 * time.Millisecond
	// reportWait is the silence after which half a sequence is given up.
	reportWait = 5 * time.Second

	esc = "\x1b"
)

// decoder turns a terminal's bytes into messages, however they are cut.
type decoder struct {
	held []byte // the start of something
	// spent says that held begins with an ESC that has been sent on as a key. It
	// is kept because the rest of a report may still follow.
	spent   bool
	inBurst bool // the last thing in this read was a report
}

// feed returns the messages that the bytes complete.
func (d *decoder) feed(data []byte) (msgs []tea.Msg) {
	d.held, d.inBurst = append(d.held, data...), false
	for len(d.held) > 0 {
		size, msg := scan(d.held)
		if size == 0 {
			break
		}
		key, isKey := msg.(tea.KeyMsg)
		if d.spent && isKey && (key.Alt && size <= 2 || key.Type == tea.KeyEsc || d.held[1] == ansi.ESC || d.held[1] >= utf8.RuneSelf) {
			size, msg = 1, nil // it was the Esc key after all, and what follows is typed
		}
		d.held, d.spent, d.inBurst = d.held[size:], false, !isKey
		if msg != nil {
			msgs = append(msgs, msg)
		}
	}
	return msgs
}

// patience returns how long to wait for more before calling expire, or 0 for ever.
func (d *decoder) patience() time.Duration {
	switch {
	case len(d.held) == 0:
		return 0
	case !d.mayBeEsc():
		return reportWait
	case d.inBurst:
		return burstWait
	}
	return escWait
}

func (d *decoder) mayBeEsc() bool {
	return string(d.held) == esc && !d.spent || bytes.HasPrefix(d.held, []byte(esc+esc))
}

// expire returns what the held bytes mean, given that nothing followed them.
func (d *decoder) expire() (msgs []tea.Msg) {
	if !d.mayBeEsc() {
		*d = decoder{}
	}
	for d.mayBeEsc() {
		if !d.spent {
			msgs = append(msgs, tea.KeyMsg{Type: tea.KeyEsc})
		}
		if d.spent = len(d.held) == 1; !d.spent {
			d.held = d.held[1:]
		}
	}
	return msgs
}

// scan returns the size of the first thing in b, or 0 if that is unfinished,
// and its message, if it has one.
func scan(b []byte) (int, tea.Msg) {
	switch {
	case b[0] != ansi.ESC:
		return scanKey(b, false)
	case len(b) == 1:
		return 0, nil
	case b[1] == ansi.ESC:
		return scanAfterEsc(b[1:])
	}
	switch opens, sure := opensSequence(b[1], b[2:]); {
	case !sure:
		return 0, nil
	case opens && (b[1] == '[' || b[1] == 'O'):
		return scanControl(b)
	case opens:
		return scanString(b)
	}
	size, msg := scanKey(b[1:], true)
	if size == 0 {
		return 0, nil
	}
	return 1 + size, msg
}

// opensSequence tells the start of a sequence from Alt with its first
// character, by what follows.
func opensSequence(first byte, rest []byte) (opens, sure bool) {
	var next string
	switch first {
	case '[':
		next = "0123456789;<=>?[ABCDEFGHILMOPQRSZabcd"
	case 'O':
		next = "0123456789ABCDEFHMPQRSabcd"
	case ']': // OSC has a number and a semicolon, or is a title
		if next = "Ll"; len(rest) > 0 && rest[0] >= '0' && rest[0] <= '9' {
			next, rest = ";\a"+esc, bytes.TrimLeft(rest, "0123456789")
		}
	case 'P': // DCS has a marker, perhaps after a number
		next, rest = "!$+=>", bytes.TrimLeft(rest, "0123456789;")
	case '_':
		next = "G"
	default:
		return false, true
	}
	return len(rest) > 0 && strings.IndexByte(next, rest[0]) >= 0, len(rest) > 0
}

// scanAfterEsc reads what follows an ESC and begins with another. Some terminals send Alt and an arrow so.
func scanAfterEsc(b []byte) (int, tea.Msg) {
	if arrow, found := sequenceKeys[string(b[1:min(len(b), 3)])]; found && !arrow.Alt {
		arrow.Alt = true
		return 4, arrow
	}
	if rest := string(b[1:min(len(b), 3)]); rest == "" || rest == "[" || rest == "O" {
		return 0, nil
	}
	return 1, tea.KeyMsg{Type: tea.KeyEsc}
}

// scanControl reads a CSI or SS3 sequence, and whatever belongs to it.
func scanControl(b []byte) (int, tea.Msg) {
	const x10Mouse, linuxKey = "[M", "[[" // three raw bytes follow the one, and a function key's letter the other
	switch start := string(b[1:3]); {
	case start == x10Mouse && len(b) < 6, start == linuxKey && len(b) < 4:
		return 0, nil
	case start == x10Mouse:
		return 6, mouse(int(b[3])-32, int(b[4])-32, int(b[5])-32, false)
	case start == linuxKey:
		return 4, nil
	}
	if pasted, found := bytes.CutPrefix(b, []byte(ansi.BracketedPasteStart)); found {
		pasted, rest, whole := bytes.Cut(pasted, []byte(ansi.BracketedPasteEnd))
		if !whole {
			return 0, nil
		}
		return len(b) - len(rest), tea.KeyMsg{Type: tea.KeyRunes, Runes: bytes.Runes(bytes.ToValidUTF8(pasted, nil)), Paste: true}
	}
	// SS3 has the shape of CSI, so one parser finds the end of both.
	_, _, size, state := ansi.DecodeSequence(b[2:], ansi.PrefixState, nil)
	if state != ansi.NormalState {
		return 0, nil
	}
	return 2 + size, controlMsg(string(b[1 : 2+size]))
}

// scanString reads an OSC, DCS or APC string. Any control character but its
// terminator breaks it off, so that a lost end cannot swallow Ctrl+C.
func scanString(b []byte) (int, tea.Msg) {
	end := 1 + bytes.IndexFunc(b[1:], func(r rune) bool { return r < ' ' })
	switch rest := string(b[end:min(len(b), end+2)]); {
	case end == 0 || rest == esc:
		return 0, nil
	case rest == esc+`\`:
		return end + 2, stringMsg(string(b[1:end]))
	case b[end] == ansi.BEL:
		return end + 1, stringMsg(string(b[1:end]))
	}
	return end, nil
}

func scanKey(b []byte, alt bool) (int, tea.Msg) {
	switch r, size := utf8.DecodeRune(b); {
	case !utf8.FullRune(b):
		return 0, nil
	case r == utf8.RuneError:
		return size, nil
	case r == '\n': // Enter, if it was typed before the terminal was raw
		return 1, tea.KeyMsg{Type: tea.KeyEnter, Alt: alt}
	case r < ' ' || r == ansi.DEL:
		return 1, tea.KeyMsg{Type: tea.KeyType(r), Alt: alt}
	case r == ' ':
		return 1, tea.KeyMsg{Type: tea.KeySpace, Runes: []rune{r}, Alt: alt}
	default:
		return size, tea.KeyMsg{Type: tea.KeyRunes, Runes: []rune{r}, Alt: alt}
	}
}
