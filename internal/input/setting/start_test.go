package setting

import (
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"conewalk/energy"
)

func startIn(t *testing.T, content string) string {
	path := filepath.Join(t.TempDir(), "Start.csv")
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestAChainStartsAtTheFactorOrMatrixOfAFile(t *testing.T) {
	want := mat.NewDense(3, 3, []float64{4, 2, 1, 2, 10, 6.5, 1, 6.5, 4.25})
	for _, content := range []string{"2,0\n1,3\n0.5,2\n", "4,2,1\n2,10,6.5\n1,6.5,4.25\n"} {
		path := startIn(t, content)
		s, err := Build(Values{Size: "3", Rank: "2", Start: path})
		if err != nil {
			t.Fatal(err)
		}
		var x mat.Dense
		y := s.Jobs[0].ForChain(2).StartFactor(7)
		if x.Mul(y, y.T()); !mat.EqualApprox(&x, want, 1e-12) || !slices.Contains(s.Flags(), path) {
			t.Errorf("%q starts at %v, with the flags %v", content, x, s.Flags())
		}
		if s, err = s.With(Values{Start: "auto"}); err != nil || s.Jobs[0].Start != nil {
			t.Errorf("start auto leaves %v, %v", s.Jobs[0].Start, err)
		}
	}
}

func TestAStartOfTooLowARankIsFilledUp(t *testing.T) {
	s, err := Build(Values{Size: "3", Rank: "2", Start: startIn(t, "2,0\n1,0\n0.5,0\n")})
	if err != nil {
		t.Fatal(err)
	}
	if start := s.Jobs[0].Start; math.Abs(start[0]-5.25) > 1e-12 || !(start[1] > 0.1 && start[1] < start[0]) {
		t.Errorf("the start is %v", start)
	}
}

func TestABadStartIsRefusedWithItsCause(t *testing.T) {
	for cause, content := range map[string]string{
		"is 2×2, but must be a 3×2 factor": "2,0\n0.5,3\n",
		"negative eigenvalue":              "0,5,1\n5,0,2\n1,2,0\n",
		"has the trace 0":                  "0,0\n0,0\n0,0\n",
		"not finite at the start":          "20,0\n1,3\n0.5,2\n",
	} {
		_, err := Build(Values{Energy: "-log(100 - tr(X))", Size: "3", Rank: "2", Start: startIn(t, content)})
		if err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("want %q, got %v", cause, err)
		}
	}
}

// The well at a trace of 50 is too narrow for the search to find.
func TestALowerMinimumInAStartIsRemembered(t *testing.T) {
	s, err := Build(Values{Energy: "tr(X)^2/100 - 100*exp(-1e4*(tr(X) - 50)^2)", Size: "2", Rank: "1"})
	if err != nil || s.Jobs[0].Minima[0].Energy < -1 {
		t.Fatal("the search needs no help:", err)
	}
	helped, err := s.With(Values{Start: startIn(t, "5.0001\n5\n")})
	if err != nil {
		t.Fatal(err)
	}
	lowest := helped.Jobs[0].Minima[0].Energy
	if math.Abs(lowest+75) > 1e-3 || helped.Energy == s.Energy || !energy.TraitsOf(helped.Energy).InX || EnergyName(helped.Energy) != EnergyName(s.Energy) {
		t.Errorf("the lowest energy of %v is %g", helped.Energy, lowest)
	}
}
