package export

import (
	"bytes"
	"context"
	"encoding/csv"
	"math"
	"strconv"
	"strings"
	"testing"

	"conewalk/energy"
	"conewalk/internal/base/task"
	"conewalk/internal/run/batch"
)

func TestARunInterruptedBeforeItsDrawsSavesTheBestFit(t *testing.T) {
	e, err := energy.NewDistances(rectangle)
	run := shortRun(t, e, err)
	ended, end := context.WithCancel(t.Context())
	end()
	run.Results, run.Partial = batch.Run(ended, run.Setup.Jobs, *run.Length, new(task.Meter)), true

	for _, name := range Names(run.Files()) {
		if !strings.HasSuffix(name, ".png") && !strings.HasSuffix(name, ".svg") && bytes.Contains(contentOf(t, run, name), []byte("NaN")) {
			t.Errorf("%s holds NaN", name)
		}
	}
	for _, name := range []string{"e-map.csv", "best-factor.csv"} {
		rows, err := csv.NewReader(bytes.NewReader(contentOf(t, run, name))).ReadAll()
		check(t, err)
		gap := func(column int) float64 {
			a, _ := strconv.ParseFloat(rows[1][column], 64)
			c, _ := strconv.ParseFloat(rows[3][column], 64)
			return a - c
		}
		if diagonal, sds := math.Hypot(gap(1), gap(2)), strings.Join(rows[1][3:], ""); !(math.Abs(diagonal-5) < 1e-5) || sds != "" {
			t.Errorf("%s has the diagonal %g, and the SDs %q", name, diagonal, sds)
		}
	}
	var text strings.Builder
	check(t, run.WriteText(&text))
	if !strings.Contains(text.String(), "the saved means are the best fit") {
		t.Errorf("the report does not say so:\n%s", &text)
	}
}
