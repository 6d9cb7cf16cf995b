package cli

import (
	"encoding/json"
	"math"
	"os"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"conewalk/internal/input/matfile"
)

func TestARunOfAFormulaSavesTheMomentsOfXAndItsData(t *testing.T) {
	t.Chdir(t.TempDir())
	if err := os.WriteFile("v.csv", []byte("2,0.5\n0.5,1\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	doc, _ := executeJSON(t, "run --energy tr(inv(V)@X)/2-v*logdet(X) --data V=v.csv --data v=1.5 --beta 1 --metric e --method hmc --steps 2e4 --out out", 0)
	if !slices.Contains(doc.Config.Flags, "V=v.csv") || doc.Config.N != 2 || doc.Results[0].Verdict != "consistent" {
		t.Errorf("the flags are %q, and the results %+v", doc.Config.Flags, doc.Results)
	}
	saved := func(name string) *mat.Dense {
		a, err := matfile.LoadArray("out/" + name)
		if err != nil {
			t.Fatal(err)
		}
		return a.Values
	}
	v, mean, sd := saved("data-V.npy"), saved("e-mean.csv"), saved("e-sd.csv")
	if !mat.Equal(v, mat.NewDense(2, 2, []float64{2, 0.5, 0.5, 1})) || saved("data-v-2.npy").At(0, 0) != 1.5 {
		t.Errorf("the copy of V is %v", v)
	}
	const freedom = 6 // of this Wishart law: n + 1 + 2v
	for k := range 4 {
		i, j := k/2, k%2
		wantSD := math.Sqrt(freedom * (v.At(i, j)*v.At(i, j) + v.At(i, i)*v.At(j, j)))
		if math.Abs(mean.At(i, j)-freedom*v.At(i, j)) > 0.1*wantSD || math.Abs(sd.At(i, j)/wantSD-1) > 0.1 {
			t.Errorf("entry (%d,%d) is %g ± %g, want %g ± %g", i+1, j+1, mean.At(i, j), sd.At(i, j), freedom*v.At(i, j), wantSD)
		}
	}
}

func TestTheEnergyOfAFormulaInXIsChecked(t *testing.T) {
	for dt, want := range map[string]string{"--method hmc": "consistent", "--dt 0.2": "biased"} {
		_, stdout, _ := execute(t, "run --energy 2*tr(X)-50 -n 3 -p 1 --beta 1 --metric bw --steps 2e4 --json "+dt)
		var doc struct {
			Results []struct {
				Checks []struct {
					Observable, Verdict string
					Mean, SD, ESS       float64
				}
			}
		}
		if err := json.Unmarshal([]byte(stdout), &doc); err != nil {
			t.Fatal(err, stdout)
		}
		// Y is normal, so the energy lies n/2β above its lowest on average.
		c := doc.Results[0].Checks[len(doc.Results[0].Checks)-1]
		if isRight := math.Abs(c.Mean-1.5) < 4*c.SD/math.Sqrt(c.ESS); c.Observable != "energy" || c.Verdict != want || isRight != (want == "consistent") {
			t.Errorf("%s: the last check is %+v", dt, c)
		}
	}
}
