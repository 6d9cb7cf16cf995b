package tty

import (
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	tea "github.com/charmbracelet/bubbletea"
	"pgregory.net/rapid"
)

// sample is something that a terminal sends, and what it means.
type sample struct{ bytes, means string }

var reports = []sample{
	{"\x1b[<65;19;12M", "wheel down 18,11"}, {"\x1b[<80;300;2M", "wheel up 299,1"}, {"\x1b[<0;1;1M", "left press 0,0"}, {"\x1b[<0;1;1m", ""}, {"\x1b[<32;4;4M", ""},
	{"\x1b[M`bq", "wheel up 65,80"}, {"\x1b[M \xe2\xff", "left press 193,222"}, {"\x1b[M#DD", ""},
	{"\x1b]11;rgb:ffff/ffff/dddd\a", "{false}"}, {"\x1b]11;rgba:1b1b/1d1d/2b2b/ffff\x1b\\", "{true}"}, {"\x1b]11;rgb:fd/f6/e3\x1b\\", "{false}"},
	{"\x1b]11;bad\a", ""}, {"\x1b]10;rgb:bbbb/dddd/bbbb\x1b\\", ""}, {"\x1b]lbad ✜ q\x1b\\", ""}, {"\x1b]52;c;cQ==\a", ""},
	{"\x1bP>|tmux 3.4b\x1b\\", ""}, {"\x1bP1$r0;1m\x1b\\", ""}, {"\x1bP1+r5463\x1b\\", ""}, {"\x1bP!|00D0\x1b\\", ""}, {"\x1b_Gi=3;OK\x1b\\", ""},
	{"\x1b[?62;4;22c", ""}, {"\x1b[>1;4000;29c", ""}, {"\x1b[12;40R", ""}, {"\x1b[?2026;2$y", ""}, {"\x1b[8;24;80t", ""}, {"\x1b[0n", ""},
	{"\x1b[" + strings.Repeat("1;", 40) + "c", ""}, {"\x1b[I", ""}, {"\x1b[O", ""}, {"\x1b[[B", ""}, {"\x1bO2R", ""}, {"\x1b[15~", ""},
	{"\x1b[200~bq\x1b[A\x03β\x1b[201~", "[bq\x1b[A\x03β]"},
}

var keys = []sample{
	{"b", "b"}, {"D", "D"}, {"2", "2"}, {"[", "["}, {"]", "]"}, {"M", "M"}, {"\\", "\\"}, {" ", " "}, {"β", "β"}, {"界", "界"}, {"\r", "enter"}, {"\t", "tab"},
	{"\x7f", "backspace"}, {"\x03", "ctrl+c"}, {"\x1b[A", "up"}, {"\x1bOD", "left"}, {"\x1b[6~", "pgdown"}, {"\x1b[Z", "shift+tab"}, {"\x1b[1;5C", "ctrl+right"},
	{"\x1bb", "alt+b"}, {"\x1b\x7f", "alt+backspace"}, {"\x1bé", "alt+é"}, {"\x1b[1;3D", "alt+left"}, {"\x1b\x1b[D", "alt+left"},
	{"\x1b\x1b[I", "esc"},
}

func names(msgs ...tea.Msg) (all []string) {
	for _, msg := range msgs {
		if m, ok := msg.(tea.MouseMsg); ok {
			msg = fmt.Sprintf("%s %d,%d", tea.MouseEvent(m), m.X, m.Y)
		}
		all = append(all, fmt.Sprint(msg))
	}
	return all
}

func join(samples ...sample) (stream string, want []string) {
	for _, s := range samples {
		if stream += s.bytes; s.means != "" {
			want = append(want, s.means)
		}
	}
	return stream, want
}

// silence, as a piece, is a pause too long for an ESC and too short to give up a report.
const silence = ""

func decode(pieces ...string) (got []string) {
	var d decoder
	for _, piece := range pieces {
		if piece != silence {
			got = append(got, names(d.feed([]byte(piece))...)...)
		} else if wait := d.patience(); wait > 0 && wait < reportWait {
			got = append(got, names(d.expire()...)...)
		}
	}
	return got
}

func TestAStreamMeansTheSameHoweverItIsCut(t *testing.T) {
	samples := rapid.Custom(func(t *rapid.T) []sample {
		return rapid.SliceOfN(rapid.SampledFrom(slices.Concat(reports, keys)), 1, 12).Draw(t, "samples")
	})
	for seed := range 200 {
		stream, want := join(samples.Example(seed)...)
		cuts := [][]string{nil}
		for i := range len(stream) {
			cuts[0] = append(cuts[0], stream[i:i+1])
			if i > 0 {
				cuts = append(cuts, []string{stream[:i], stream[i:]})
			}
		}
		for _, pieces := range cuts {
			if got := decode(pieces...); !slices.Equal(got, want) {
				t.Fatalf("%q gives %q, not %q", pieces, got, want)
			}
		}
	}
}

func TestTheLateRestOfAReportIsNoKey(t *testing.T) {
	for _, report := range reports {
		for i := 1; i < len(report.bytes); i++ {
			_, want := join(sample{means: "b"}, report, sample{means: "D"})
			if i == 1 { // nothing tells an ESC and a silence from the key
				want = slices.Insert(want, 1, "esc")
			}
			if got := decode("b"+report.bytes[:i], silence, report.bytes[i:]+"D"); !slices.Equal(got, want) {
				t.Errorf("%q cut at %d gives %q, not %q", report.bytes, i, got, want)
			}
		}
	}
}

func TestKeysThatLookLikeTheStartOfAReport(t *testing.T) {
	for _, c := range []struct {
		pieces []string
		want   string
	}{
		{[]string{"\x1b", silence, "b"}, "esc b"},
		{[]string{"\x1b", silence, "β"}, "esc β"},
		{[]string{"\x1b", silence, "\x1b", silence}, "esc esc"},
		{[]string{"\x1b\x1b\x1b", silence, "q"}, "esc esc esc q"},
		{[]string{"\x1b", silence, "\x1b[A"}, "esc up"},
		{[]string{"\x1b", silence, "\x1bb"}, "esc alt+b"},
		{[]string{"\x1b", silence, "]", silence, "2", silence, "q"}, "esc ] 2 q"},
		{[]string{"\x1b[", silence, "q"}, "alt+[ q"},
		{[]string{"\x1bP", silence, "2q"}, "alt+P 2 q"},
		{[]string{"\x1b]11;rgb:00", "\x03"}, "ctrl+c"},
		{[]string{"\x1b[<65;1", "\x1b[Aq"}, "up q"},
		{[]string{"\xff\xe7q\n"}, "q enter"},
	} {
		if got := strings.Join(decode(c.pieces...), " "); got != c.want {
			t.Errorf("%q gives %q, not %q", c.pieces, got, c.want)
		}
	}
}

func TestHowLongEachThingIsWaitedFor(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		sent := make(chan tea.Msg, 9)
		in := &Input{File: os.Stdin, Send: func(msg tea.Msg) { sent <- msg }}
		expect := func(data string, pause time.Duration, want ...string) {
			t.Helper()
			in.mu.Lock()
			in.advance(in.decoder.feed([]byte(data)))
			in.mu.Unlock()
			time.Sleep(pause)
			var got []string
			for len(sent) > 0 {
				got = append(got, names(<-sent)...)
			}
			if !slices.Equal(got, want) {
				t.Errorf("%q and %v of silence give %q, not %q", data, pause, got, want)
			}
		}
		expect("\x1b", 60*time.Millisecond, "esc")
		expect("\x1b[I\x1b", 400*time.Millisecond)
		expect("[I\x1b", time.Second, "esc")
		expect("\x1b]11;rgb:", 4*time.Second)
		expect("bb/bb/bb\a\x1b[200~never ended", 6*time.Second, "{false}")
		expect("q", 0, "q")
	})
}
