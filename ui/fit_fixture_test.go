package ui

import (
	"encoding/csv"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/muesli/termenv"
	"gonum.org/v1/gonum/mat"

	"conewalk/energy"
	"conewalk/internal/input/setting"
	"conewalk/internal/report/chart"
	"conewalk/ui/internal/kit"
)

// digest lets a view that works in the background catch up with the chains, or with made-up ones.
func (d driver) digest(chains func()) {
	view := d.shown.view.(interface {
		kit.Follower
		Busy() bool
	})
	for range 2 { // the first may only finish older work
		chains()
		view.Follow(d.Scene, true, 0)
		for deadline := time.Now().Add(time.Minute); view.Busy() && time.Now().Before(deadline); {
			time.Sleep(time.Millisecond)
		}
	}
}

func (s stage) digested() stage {
	s.digest(func() { s.Chains = s.fixed })
	return s
}

// newFitStage makes up draws around the best fit, with that much noise in each entry of Y.
func newFitStage(t testing.TB, values setting.Values, noise float64) stage {
	t.Helper()
	s, random := newStage(t, values), rand.New(rand.NewPCG(2, 3))
	y := mat.DenseCopyOf(energy.TraitsOf(s.Setup.Energy).Minima(s.Setup.P)[0].Factor).RawMatrix().Data
	for _, c := range s.fixed {
		factors := c.Kept[0].Factors.Data
		for k := range factors {
			factors[k] = y[k%len(y)] + noise*random.NormFloat64()
		}
		c.Rows = slices.Collect(slices.Chunk(factors[:len(y)], s.Setup.P))
	}
	return s
}

func (d driver) loseColour() {
	d.Theme, d.canvas = kit.NewTheme(termenv.Ascii, true), chart.NewCanvas(termenv.Ascii)
}

// matrixFile writes an n×n table with labels, where NaN is an empty cell.
func matrixFile(t testing.TB, n int, label func(i int) string, at func(i, j int) float64) string {
	t.Helper()
	records := [][]string{{""}}
	for i := range n {
		records[0] = append(records[0], label(i))
		records = append(records, []string{label(i)})
		for j := range n {
			records[i+1] = append(records[i+1], strings.TrimPrefix(fmt.Sprint(at(i, j)), "NaN"))
		}
	}
	var text strings.Builder
	path := filepath.Join(t.TempDir(), "made-up.csv")
	if csv.NewWriter(&text).WriteAll(records) != nil || os.WriteFile(path, []byte(text.String()), 0o644) != nil {
		t.Fatal("cannot write", path)
	}
	return path
}

func numbered(i int) string { return fmt.Sprint("item", i+1) }

// waves is a covariance whose correlations fade and change sign with the gap.
func waves(n int) func(i, j int) float64 {
	return func(i, j int) float64 {
		gap := 5 * float64(i-j) / float64(n)
		return math.Exp(-math.Abs(gap)/4) * math.Cos(gap)
	}
}
