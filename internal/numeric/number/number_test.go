package number

import (
	"math"
	"strconv"
	"testing"

	"pgregory.net/rapid"
)

func TestSpellings(t *testing.T) {
	for _, c := range [][2]string{
		{Short(0.011234, 2), "0.011"}, {Short(2e-7, 3), "2e-7"}, {Short(1.5e10, 3), "1.5e10"}, {Short(math.NaN(), 2), Unknown},
		{Short(math.Inf(1), 2), "∞"}, {Short(20000, 3), "20000"}, {Exact(1e-100), "1e-100"}, {Count(4712), "4.7k"},
		{Count(999.6), "1k"}, {Count(5e6), "5M"}, {Count(12), "12"}, {Count(math.NaN()), Unknown}, {Percent(0.804), "80%"},
		{Whole(1e6), "1e6"}, {Whole(1234567), "1234567"}, {Beside(5.3791, 1.1), "5.38"}, {Beside(111803.417, 1.1), "111803.4"}, {Beside(2.5551, 0), "2.56"}, {Exact(Roundest(3535.52, 3535.56)), "3535.54"},
	} {
		if c[0] != c[1] {
			t.Errorf("got %s, want %s", c[0], c[1])
		}
	}
}

func TestLadder(t *testing.T) {
	for _, c := range [][2]float64{
		{Step(0.4, 1), 0.5}, {Step(0.4, -1), 0.3}, {Step(0.001, -1), 0.0007}, {Step(0.002, 1), 0.003},
		{Step(7, 2), 15}, {Floor(0.0149), 0.01}, {Step(1e300, 1), 1e300}, {Step(1e-300, -1), 1e-300},
	} {
		if c[0] != c[1] {
			t.Errorf("got %g, want %g", c[0], c[1])
		}
	}
}

func TestExactParsesBack(t *testing.T) {
	for seed := range 2000 {
		x := rapid.Float64().Example(seed)
		if back, err := strconv.ParseFloat(Exact(x), 64); err != nil || back != x {
			t.Errorf("%g was written as %s", x, Exact(x))
		}
	}
}

func TestADialReturnsToItsStart(t *testing.T) {
	var d Dial
	x := 0.4
	for i, want := range []float64{0.5, 0.7, 0.5, 0.4, 0.3, 0.4} {
		if x = d.Turn(x, []int{1, 1, -1, -1, -1, 1}[i]); x != want {
			t.Fatalf("turn %d gave %g, not %g", i, x, want)
		}
	}
	if d.Turn(d.Turn(0.5, -1), 1) != 0.5 {
		t.Error("a value that was set by other means did not replace the start")
	}
}
