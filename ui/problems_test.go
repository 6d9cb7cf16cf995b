package ui

import (
	"fmt"
	"os"
	"testing"

	"conewalk/internal/input/setting"
)

func TestThePickerKeepsTheUsersProblem(t *testing.T) {
	t.Parallel()
	path := matrixFile(t, 4, numbered, waves(4))
	d := open(t, setting.Values{setting.Target: path, setting.Rank: "2", setting.Beta: "50"})
	d.press("B")
	want := d.Setup.Command()
	if err := os.Remove(path); err != nil { // as if it had come through a pipe
		t.Fatal(err)
	}
	for _, keys := range [][]string{{"p", "2"}, {"l", "3", "n"}} {
		if d.press(keys...); d.Setup.Path() != "" {
			t.Fatalf("%v did not leave the file", keys)
		}
		d.press("p")
		d.expect("made-up.csv", "n = 4, p = 2, β = 70")
		if d.press("0"); d.Setup.Command() != want || d.shown.Name != "Matrix" || d.lesson != nil {
			t.Errorf("after %v it is back in %s at\n%s, and not\n%s", keys, d.shown.Name, d.Setup.Command(), want)
		}
	}
	for power := range maxOwnProblems + 1 {
		d.set(fmt.Sprint("energy l^", power+3))
	}
	d.press("p")
	d.expect("made-up.csv", "l^7", "l^5")
}

func TestPresetsWithDataOpenOnTheirViews(t *testing.T) {
	t.Parallel()
	d := open(t, nil)
	for _, c := range [][2]string{{"cars", "Matrix"}, {"cities", "Geometry"}, {"cities", "Geometry"}, {"target", "Live"}, {"maxcut", "Geometry"}, {"factors", "Matrix"}, {"state", "Matrix"}} {
		d.press("esc", "1")
		d.pickPreset(c[0])
		if d.settle(); d.shown.Name != c[1] || len(d.problems.own) > 0 {
			t.Errorf("%s opens on %s", c[0], d.shown.Name)
		}
	}
}
