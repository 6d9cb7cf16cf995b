package cli

import (
	"encoding/json"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"conewalk/internal/input/matfile"
)

func TestAnnealSavesTheBestXWithLabelsThatStayText(t *testing.T) {
	t.Chdir(t.TempDir())
	if err := os.WriteFile("a.csv", []byte(",=x+y,b,c\n=x+y,5,0,0\nb,0,3,0\nc,0,0,2\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	const line = "anneal --target a.csv -p 2 --metric bw --beta 3 --chains 3 --steps 300 --json --out best"
	code, stdout, stderr := execute(t, line)
	var doc struct {
		Results []struct {
			Metric   string
			Lowest   float64
			Energies []float64
		}
	}
	if err := json.Unmarshal([]byte(stdout), &doc); err != nil || code != 0 || !strings.Contains(stderr, "ignores --beta") {
		t.Fatal(code, err, stderr)
	}
	if r := doc.Results[0]; r.Metric != "bw" || math.Abs(r.Lowest-2) > 1e-9 || len(r.Energies) != 3 {
		t.Errorf("the result is %+v", r)
	}
	best, err := matfile.Load(filepath.Join("best", "bw-best.csv"), matfile.Options{})
	if err != nil {
		t.Fatal(err)
	}
	if math.Abs(best.Values.At(0, 0)-5)+math.Abs(best.Values.At(2, 2)) > 1e-5 || strings.HasPrefix(best.Labels[0], "=") {
		t.Errorf("the best X is %v, with the labels %q", best.Values, best.Labels)
	}
	if code, _, stderr := execute(t, line); code != exitUsage || !strings.Contains(stderr, "--force") {
		t.Errorf("a second run ends with %d: %s", code, stderr)
	}
}

func TestAnnealRefusesWhatItCannotDo(t *testing.T) {
	t.Parallel()
	for flags, cause := range map[string]string{
		"--chains 0": "from 1 to", "--chains 1e6": "from 1 to", "--steps 0": "from 1 to", "-n 1e6": "lower n or p",
		"--energy -l": "no minimum", "--metric flat": "use the metrics e,bw",
	} {
		if code, _, stderr := execute(t, "anneal "+flags); code != exitUsage || !strings.Contains(stderr, cause) {
			t.Errorf("%s ends with %d: %s", flags, code, stderr)
		}
	}
}
