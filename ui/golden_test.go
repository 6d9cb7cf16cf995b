package ui

import (
	"cmp"
	"flag"
	"fmt"
	"hash/crc32"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"unicode"

	"github.com/charmbracelet/x/ansi"
	"github.com/muesli/termenv"

	"conewalk/energy"
	"conewalk/internal/report/chart"
	"conewalk/ui/internal/kit"
)

var update = flag.Bool("update", false, "rewrite the golden frames; look at the diff before you commit it")

// goldenKey heads each file.
const goldenKey = `Under each picture is its colour map: E, B and F are the metrics, W the law, K keys and warnings, G good,
R bad, L labels, A axes and T plain text. Lower case is a tint, and # is an empty cell that is shaded.
The checksum covers what the map leaves out: exact tints, backgrounds and bold.
`

// album gathers the frames of one golden file, and checks them when the test ends.
type album struct {
	text strings.Builder
	// whole keeps the shell's bars, which are otherwise left to the shell's own file.
	whole bool
}

func newAlbum(t *testing.T, name string) *album {
	a := new(album)
	a.text.WriteString(goldenKey)
	t.Cleanup(func() { checkGolden(t, filepath.Join("testdata", "golden", name+".txt"), a.text.String()) })
	return a
}

// add takes a frame at the stage's present size.
func (a *album) add(title string, s stage) {
	rows := strings.Split(s.frame(), "\n")
	if !a.whole {
		rows = rows[2 : len(rows)-1]
	}
	frame := strings.Join(rows, "\n")
	fmt.Fprintf(&a.text, "\n== %s, %d×%d\n", title, s.width, s.height)
	for _, row := range rows {
		fmt.Fprintln(&a.text, strings.TrimRight(ansi.Strip(row), " "))
	}
	fmt.Fprintf(&a.text, "-- colours, checksum %08x\n", crc32.ChecksumIEEE([]byte(frame)))
	for _, row := range rows {
		fmt.Fprintln(&a.text, strings.TrimRight(colourMap(row), " "))
	}
}

// addSizes takes a frame at both of the usual sizes, and leaves the stage at the smaller.
func (a *album) addSizes(title string, s stage) {
	s.resize(120, 36)
	a.add(title, s)
	s.resize(80, 24)
	a.add(title, s)
}

// addExpanded takes a frame of each chart that e expands.
func (a *album) addExpanded(s stage) {
	for s.press("e"); s.expanded > 0; s.press("e") {
		a.add(fmt.Sprint("chart ", s.expanded, " expanded"), s)
	}
}

func checkGolden(t *testing.T, path, got string) {
	if *update {
		if err := os.WriteFile(path, []byte(got), 0o644); err != nil {
			t.Error(err)
		}
		return
	}
	want, err := os.ReadFile(path)
	if err != nil {
		t.Errorf("%v: run the test with -update", err)
		return
	}
	gotFrames, wantFrames := strings.Split(got, "\n== "), strings.Split(strings.ReplaceAll(string(want), "\r\n", "\n"), "\n== ")
	for i := range min(len(gotFrames), len(wantFrames)) {
		if gotFrames[i] != wantFrames[i] {
			t.Errorf("%s differs; if that is meant, run the test with -update.\ngot %s\nwant %s", path, gotFrames[i], wantFrames[i])
			return
		}
	}
	if len(gotFrames) != len(wantFrames) {
		t.Errorf("%s has %d frames, and the test takes %d", path, len(wantFrames)-1, len(gotFrames)-1)
	}
}

// colourLetters names each colour of the dark theme, and each tint of it, by its "r;g;b".
var colourLetters = func() map[string]rune {
	t, letters := kit.NewTheme(termenv.TrueColor, true), map[string]rune{"": 'T'}
	name := func(c chart.Color, letter rune) {
		rgb := strings.TrimPrefix(termenv.TrueColor.Color(fmt.Sprintf("#%06x", uint32(c)&0xffffff)).Sequence(false), "38;2;")
		letters[rgb] = cmp.Or(letters[rgb], letter)
	}
	name(t.Band, '#')
	for i, c := range []chart.Color{t.Metric(energy.Embedded), t.Metric(energy.BuresWasserstein), t.Metric(energy.Flat), t.Ink, t.Accent, t.Good, t.Bad, t.Label, t.Axis} {
		letter := rune("EBFWKGRLA"[i])
		name(c, letter)
		for share := 0.05; share < 1; share += 0.05 {
			name(t.Fade(c, share), unicode.ToLower(letter))
		}
	}
	return letters
}()

var styledRun = regexp.MustCompile(`(?:\x1b\[0(?:;1)?(?:;7)?(?:;38;2;(\d+;\d+;\d+))?(;48;2;[\d;]+)?m)?([^\x1b]*)`)

func colourMap(row string) string {
	var letters []rune
	for _, run := range styledRun.FindAllStringSubmatch(row, -1) {
		for _, r := range run[3] {
			switch {
			case r != ' ':
				letters = append(letters, cmp.Or(colourLetters[run[1]], '?'))
			case run[2] != "":
				letters = append(letters, '#')
			default:
				letters = append(letters, ' ')
			}
		}
	}
	return string(letters)
}
