package cli

import (
	"encoding/json"
	"math"
	"strconv"
	"strings"
	"testing"
)

// For φ = λ at n = p under the embedded metric, λ_p is exponential with rate pβ.
// At p = 2 the gap above it is gamma, which gives λ₁ the CDF 1 − 2x·e^−x − e^−2x.
func TestLawGivesEachEigenvalue(t *testing.T) {
	t.Parallel()
	for name, want := range map[string]func(x float64) float64{
		"smallest": func(x float64) float64 { return 1 - math.Exp(-2*x) },
		"largest":  func(x float64) float64 { return 1 - 2*x*math.Exp(-x) - math.Exp(-2*x) },
	} {
		code, out, stderr := execute(t, "law --energy l -n 2 -p 2 --beta 1 --metric e --json --observable "+name)
		var doc struct {
			Results []struct {
				Observable string
				Error      float64
				At, CDF    []float64
			}
		}
		if err := json.Unmarshal([]byte(out), &doc); err != nil || code != 0 || len(doc.Results) != 1 || len(doc.Results[0].At) == 0 {
			t.Fatalf("exit %d, %v: %s%s", code, err, out, stderr)
		}
		got := doc.Results[0]
		for i, at := range got.At {
			if got.Observable != name || got.Error > 0.01 || math.Abs(got.CDF[i]-want(at)) > got.Error {
				t.Errorf("%s: %+v, but the CDF at %g is %g", name, got, at, want(at))
			}
		}
	}
}

func TestLawPrintsTheDigitsOfANarrowSpread(t *testing.T) {
	t.Parallel()
	_, out, _ := execute(t, "law --energy (l-1000)^2/2 -n 1 -p 1 --beta 1e8 --metric e")
	var at float64
	for line := range strings.Lines(out) {
		if cells := strings.Fields(line); len(cells) == 2 && cells[1] == "0.9500000" {
			at, _ = strconv.ParseFloat(cells[0], 64)
		}
	}
	if deviations := (at - 1000) * 1e4; math.Abs(deviations-1.6449) > 1e-3 {
		t.Errorf("the 95%% point is %g deviations up:\n%s", deviations, out)
	}
}

func TestLawNamesWhatItCannotGive(t *testing.T) {
	t.Parallel()
	if code, _, stderr := execute(t, "law --observable middle"); code == 0 || !strings.Contains(stderr, "use d, largest or smallest") {
		t.Errorf("exit %d: %s", code, stderr)
	}
	if _, out, _ := execute(t, "law --metric flat --observable largest"); !strings.Contains(out, "use the metrics e,bw") {
		t.Error(out)
	}
}
