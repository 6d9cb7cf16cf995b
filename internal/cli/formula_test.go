package cli

import (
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
