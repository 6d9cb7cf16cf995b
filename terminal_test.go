//go:build unix

package main

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/charmbracelet/x/term"
	"github.com/charmbracelet/x/vt"
	"github.com/creack/pty"
)

// patience bounds every wait. It guards against hangs, and measures nothing.
const patience = 90 * time.Second

// binaries is the directory that holds conewalk.
var binaries string

func TestMain(m *testing.M) {
	var err error
	if binaries, err = os.MkdirTemp("", "conewalk"); err == nil {
		var out []byte
		if out, err = exec.Command("go", "build", "-ldflags=-s -w", "-o", binaries, ".", "./examples/...").CombinedOutput(); err != nil {
			err = fmt.Errorf("%w\n%s", err, out)
		}
	}
	code := 1
	if err == nil {
		code = m.Run()
	} else {
		fmt.Println(err)
	}
	_ = os.RemoveAll(binaries)
	os.Exit(code)
}

// shell returns a command that runs in dir, with the binaries on its path.
func shell(t testing.TB, dir, script string) *exec.Cmd {
	cmd := exec.CommandContext(t.Context(), "bash", "-c", script)
	cmd.Dir = dir
	cmd.Env = append(os.Environ(), "TERM=xterm-256color", "CI=", "NO_COLOR=", "CONEWALK_THEME=", "COLORFGBG=", "PATH="+binaries+string(filepath.ListSeparator)+os.Getenv("PATH"))
	return cmd
}

// terminal is a program on a pty, seen through an emulator.
type terminal struct {
	t        testing.TB
	dir      string
	cmd      *exec.Cmd
	pty, tty *os.File
	cooked   *term.State
	exited   chan struct{}

	mu       sync.Mutex
	emulator *vt.Emulator
	output   []byte
}

func launch(t testing.TB, dir, command string) *terminal {
	t.Helper()
	s := start(t, dir, command)
	go func() { _, _ = io.Copy(s.pty, s.emulator) }() // answers to queries
	return s
}

// launchMute uses a terminal that answers no query.
func launchMute(t testing.TB, dir, command string) *terminal {
	t.Helper()
	s := start(t, dir, command)
	go func() { _, _ = io.Copy(io.Discard, s.emulator) }()
	return s
}

func start(t testing.TB, dir, command string) *terminal {
	t.Helper()
	s := &terminal{t: t, dir: dir, cmd: shell(t, dir, "exec "+command), emulator: vt.NewEmulator(80, 24), exited: make(chan struct{})}
	var err error
	if s.pty, s.tty, err = pty.Open(); err != nil {
		t.Fatal(err)
	}
	s.resize(80, 24)
	s.cooked, _ = term.GetState(s.tty.Fd())
	s.cmd.Stdin, s.cmd.Stdout, s.cmd.Stderr = s.tty, s.tty, s.tty
	s.cmd.SysProcAttr = &syscall.SysProcAttr{Setsid: true, Setctty: true}
	if err := s.cmd.Start(); err != nil {
		t.Fatal(err)
	}
	go func() { _, _ = io.Copy(s, s.pty) }()
	go func() {
		_ = s.cmd.Wait()
		close(s.exited)
	}()
	t.Cleanup(func() {
		<-s.exited
		_, _ = s.tty.Close(), s.pty.Close()
	})
	return s
}

func (s *terminal) Write(output []byte) (int, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.output = append(s.output, output...)
	return s.emulator.Write(output)
}

// wrote reports whether the program has written those bytes.
func (s *terminal) wrote(sequence string) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	return bytes.Contains(s.output, []byte(sequence))
}

func (s *terminal) resize(width, height uint16) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.emulator.Resize(int(width), int(height))
	if err := pty.Setsize(s.pty, &pty.Winsize{Cols: width, Rows: height}); err != nil {
		s.t.Fatal(err)
	}
}

func (s *terminal) send(keys string) { _, _ = s.pty.WriteString(keys) }

func (s *terminal) screen() (text string, alternate bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.emulator.String(), s.emulator.IsAltScreen()
}

func (s *terminal) until(what string, holds func(screen string, alternate bool) bool) {
	s.t.Helper()
	for deadline := time.Now().Add(patience); !holds(s.screen()); time.Sleep(time.Millisecond) {
		if screen, _ := s.screen(); time.Now().After(deadline) {
			s.t.Fatalf("never saw %s:\n%s", what, screen)
		}
	}
}

func (s *terminal) expect(texts ...string) {
	s.t.Helper()
	for _, text := range texts {
		s.until(text, func(screen string, _ bool) bool { return strings.Contains(screen, text) })
	}
}

// finish waits for the exit, and checks its code and that the terminal is as it was.
func (s *terminal) finish(codes ...int) {
	s.t.Helper()
	select {
	case <-s.exited:
	case <-time.After(patience):
		s.t.Fatal("it did not exit")
	}
	s.until("the main screen", func(_ string, alternate bool) bool { return !alternate })
	state, err := term.GetState(s.tty.Fd())
	if screen, _ := s.screen(); !slices.Contains(codes, s.cmd.ProcessState.ExitCode()) || err == nil && !reflect.DeepEqual(state, s.cooked) {
		s.t.Errorf("%v, and the terminal's modes are %v:\n%s", s.cmd.ProcessState, state, screen)
	}
}
