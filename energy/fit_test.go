package energy

import (
	"encoding/csv"
	"math"
	"math/rand/v2"
	"os"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"
)

var unknown = math.NaN()

func readTable(t testing.TB, name string) *mat.SymDense {
	t.Helper()
	content, err := os.ReadFile("testdata/" + name)
	if err != nil {
		t.Fatal(err)
	}
	rows, err := csv.NewReader(strings.NewReader(string(content))).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	a := mat.NewSymDense(len(rows)-1, nil)
	for i, row := range rows[1:] {
		for j, cell := range row[1:] {
			v, err := strconv.ParseFloat(cell, 64)
			if err != nil {
				v = unknown
			}
			a.SetSym(i, j, v)
		}
	}
	return a
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func normalFactor(n, p int, seed uint64) *mat.Dense {
	random, y := rand.New(rand.NewPCG(seed, 0)), mat.NewDense(n, p, nil)
	y.Apply(func(int, int, float64) float64 { return random.NormFloat64() }, y)
	return y
}

func TestFitsHaveTheirValueAndGradient(t *testing.T) {
	y := mat.NewDense(3, 2, []float64{0, 0, 3, 0, 3, 4})
	for _, c := range []struct {
		e    Energy
		want float64
	}{
		{must(NewDistances(mat.NewSymDense(3, []float64{0, 2, unknown, 0, 0, 7, 0, 0, 0}))), (1+9)/2.0 + (36+16)/6.0},
		{must(NewCompletion(mat.NewSymDense(3, []float64{1, 2, unknown, 0, 9, 6, 0, 0, 20}))), (1+0+25)/2.0 + 4 + 9},
	} {
		if got := c.e.Eval(mat.NewDense(3, 2, nil), y); math.Abs(got-c.want) > 1e-12 {
			t.Errorf("%v is %g, not %g", c.e, got, c.want)
		}
		if err := CheckGradient(c.e, normalFactor(3, 2, 1)); err != nil {
			t.Errorf("%v: %v", c.e, err)
		}
	}
}

func TestCoincidentPointsGiveNoNaN(t *testing.T) {
	e, grad := must(NewDistances(mat.NewSymDense(3, []float64{0, 0, 1, 0, 0, 1, 0, 0, 0}))), mat.NewDense(3, 2, nil)
	if value := e.Eval(grad, mat.NewDense(3, 2, nil)); value != 1 || mat.Norm(grad, 1) != 0 {
		t.Errorf("E is %g, with the gradient %v", value, grad)
	}
	if best := e.traits.Minima(2)[0]; !(best.Energy < 1e-20) {
		t.Errorf("the best fit has E = %g", best.Energy)
	}
}

func TestBadTablesAreRefusedWithTheirCause(t *testing.T) {
	distances := func(n int, cells ...float64) error {
		_, err := NewDistances(mat.NewSymDense(n, cells), []string{"Ayr", "Bath", "Cork"}[:n]...)
		return err
	}
	_, noDiagonal := NewCompletion(mat.NewSymDense(2, []float64{1, 0, 0, unknown}))
	_, none := NewCompletion(nil)
	_, fewLabels := WithLabels(must(NewTarget(mat.NewSymDense(2, nil))), []string{"a"})
	for cause, err := range map[string]error{
		"Ayr to Bath is negative":      distances(2, 0, -1, -1, 0),
		"Bath to itself is 1":          distances(2, 0, 1, 1, 1),
		"(Bath; Ayr, Cork)":            distances(3, 0, unknown, 1, 0, 0, unknown, 0, 0, 0),
		"two points":                   distances(1, 0),
		"rescale":                      distances(2, 0, math.Inf(1), 0, 0),
		"diagonal entry (2,2) is miss": noDiagonal, "no matrix": none, "1 labels for 2": fewLabels,
	} {
		if err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("want %q, got %v", cause, err)
		}
	}
}

func TestTheSearchFindsTheBestMapAndItsFolds(t *testing.T) {
	cities := TraitsOf(must(NewDistances(readTable(t, "us-cities.csv"))))
	for p, want := range map[int]float64{1: 1616903.6, 2: 160.34077} {
		minima := cities.Minima(p)
		if math.Abs(minima[0].Energy/want-1) > 1e-7 || len(minima) < 2 || minima[1].Energy < want*(1+1e-5) {
			t.Errorf("at p = %d there are %d minima, from %.9g", p, len(minima), minima[0].Energy)
		}
	}
	if free := cities.Data.(*table).residuals(2); !cities.Map || free != 28 {
		t.Errorf("the cities leave %d residuals", free)
	}
	if free := must(NewCompletion(readTable(t, "holes-harman.csv"))).residuals(2); free != 15 {
		t.Errorf("the holes leave %d residuals", free)
	}
}

func TestAnExactMapIsFoundInSpareDimensions(t *testing.T) {
	for _, columns := range []int{1, 3} { // of a grid
		const n = 9
		d := mat.NewSymDense(n, nil)
		for i := range n {
			for j := range i {
				d.SetSym(i, j, math.Hypot(float64(i/columns-j/columns), float64(i%columns-j%columns)))
			}
		}
		for p := 2; p <= 4; p++ {
			if least := must(NewDistances(d)).traits.Minima(p)[0].Energy; least > 1e-24 {
				t.Errorf("%d columns at p = %d leave %g", columns, p, least)
			}
		}
	}
}

func TestHolesAreFilledOverManyDecades(t *testing.T) {
	y := normalFactor(12, 3, 2)
	y.Apply(func(_, j int, v float64) float64 { return v * math.Pow(0.03, float64(j)) }, y)
	var whole, holes, filled mat.SymDense
	whole.SymOuterK(1, y)
	holes.SymOuterK(1, y)
	for i := range 11 {
		holes.SetSym(i, i+1, unknown)
	}
	filled.SymOuterK(1, must(NewCompletion(&holes)).traits.Minima(3)[0].Factor)
	if !mat.EqualApprox(&filled, &whole, 1e-10) {
		t.Errorf("entry (1,2) is %g, not %g", filled.At(0, 1), whole.At(0, 1))
	}
}
