package matfile

import (
	"slices"
	"strings"
	"testing"
)

func TestColumnsThatAreRoundedDifferently(t *testing.T) {
	for content, want := range map[string]struct {
		entries  []float64
		rounding float64
	}{
		"       a    b\na  18.97  291\nb 291.06 6945":                                     {[]float64{18.97, 291.06, 291.06, 6945}, 0.5},
		"      a     b\na  1.00 -.133\nb -0.13 1.000":                                     {[]float64{1, -0.133, -0.133, 1}, 0.0005},
		"              x         y\nx  5.100000e-06 -0.000002\ny -1.944526e-06  0.000007": {[]float64{5.1e-6, -1.944526e-6, -1.944526e-6, 7e-6}, 5e-7},
	} {
		got, err := parse([]byte(content), Options{})
		if err != nil {
			t.Fatalf("%q: %v", content, err)
		}
		entries := []float64{got.Values.At(0, 0), got.Values.At(0, 1), got.Values.At(1, 0), got.Values.At(1, 1)}
		if !slices.Equal(entries, want.entries) || got.Rounding < want.rounding || !strings.Contains(got.Account(), "rounded differently") {
			t.Errorf("%q: got %v, rounding %g: %s", content, entries, got.Rounding, got.Account())
		}
	}
}

func TestAsymmetryIsNotTakenForRounding(t *testing.T) {
	for why, content := range map[string]string{
		"it rounds to another number": "1.00 0.137\n0.13 1.000",
		"one digit":                   "1.00 0.5\n0.54 1.0",
		"a ragged column":             "1 0.134\n0.13 1.000",
		"the same precision":          "1.00 0.14\n0.13 1.00",
		"no printout":                 "1.00,0.134\n0.13,1.000",
	} {
		if _, err := parse([]byte(content), Options{}); err == nil || !strings.Contains(err.Error(), "not symmetric") {
			t.Errorf("%s: got the error %v", why, err)
		}
	}
}
