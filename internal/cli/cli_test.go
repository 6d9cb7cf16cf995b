package cli

import (
	"bytes"
	"encoding/json"
	"math"
	"regexp"
	"strings"
	"testing"

	"conewalk/internal/numeric/number"
)

const inputs = "../input/matfile/testdata/"

// execute splits the line at spaces.
func execute(t *testing.T, line string) (code int, stdout, stderr string) {
	t.Helper()
	args := strings.Fields(line)
	var out, errs bytes.Buffer
	code = Execute(t.Context(), args, &out, &errs)
	return code, out.String(), errs.String()
}

type saved struct {
	PerChain  int `json:"per_chain"`
	Thin      int
	FirstStep int `json:"first_step"`
}

type document struct {
	Schema  int
	Partial bool
	Config  struct {
		N, P  int
		Beta  json.RawMessage
		Flags []string
	}
	Results []struct {
		Metric, Verdict, Reason string
		Law                     *string
		Samples                 int
		Dt, Mean, ESS, KS, RHat *float64
		Band                    *float64 `json:"ks_band"`
		Acceptance              *float64
		At, CDF                 []float64
		Draws, Factors          saved
		Integral                struct{ Estimate, Exact float64 }
	}
}

func executeJSON(t *testing.T, line string, wantCode int) (doc document, stderr string) {
	t.Helper()
	code, stdout, stderr := execute(t, line+" --json")
	if err := json.Unmarshal([]byte(stdout), &doc); err != nil || code != wantCode || doc.Schema != 1 {
		t.Fatalf("%s: exit %d, %v\n%s%s", line, code, err, stdout, stderr)
	}
	return doc, stderr
}

func TestBadInputExitsWithItsCause(t *testing.T) {
	t.Parallel()
	for line, want := range map[string]string{
		"run -p 6": "exceeds the size", "run --beta 0": "must be positive", "run --beta NaN": "must be a number", "run --beta 1e300": "double precision",
		"run --preset nope": "unknown preset", "run --dt -1": "positive", "run --dt x=1": "unknown metric", "run --dt 0,001": "unclear",
		"run --metric e,e": "twice", "run --metric q": "unknown metric", "run --method nuts": "unknown method", "run --curvature up": "unknown curvature",
		"run --energy entropi": "unknown energy", "run --energy l+": "position 3", "run --start 1,2": "2 eigenvalues", "run --start 0": "positive",
		"run --steps 0": "steps must be", "run --steps 1.5": "whole number", "run --steps 9 --burn-in 9": "burn-in", "run --thin 0": "at least 1",
		"run -n 1000000001": "limit of 1000000000", "run -n 100001 --method mala": "n ≤ 100000", "run -n 200 -p 101": "limit of 100", "run -n 30000 -p 100 --method hmc": "n·p ≤ 2000000", "run -n 0": "at least 1",
		"run --chains 1025": "1 to 1024", "run -n 1e5 -p 20 --chains 1024 --method mala": "4 GB", "run --steps 1e12 --thin 1 --out x": "4 GB",
		"run --preset target -n 2001": "n ≤ 2000", "run --metric flat -n 2001": "n ≤ 2000", "run --preset entropy --metric flat": "quadratic energy",
		"run --beta inf --method hmc": "finite β", "run --preset entropy --alpha 1": "quadratic energy", "run -k -20": "infinite", "run --seed -1": "seed",
		"reproduce --seed -1": "seed must be", "reproduce --seed 0x10": "seed must be", "reproduce --seed=": "seed must be",
		"run --nope": "unknown flag", "run extra": "unknown command", "rnu": "run", "law --at NaN": "finite", "tune --tolerance 0": "KS distance",
		"run --band 0.02": "--steps auto", "run --steps auto --beta inf": "no verdict", "learn 99": "no lesson", "--preset cone": "conewalk run --preset cone", "learn 1": "needs a terminal",
		"run --target " + inputs + "bad-asymmetric.csv": "entry (1,2) is 0.5 but (2,1)", "run --target " + inputs + "bad-data-table.csv": "4×2",
		"run --target " + inputs + "bad-missing.csv": "row 1, column 2", "run --target nowhere.csv": "nowhere.csv",
		"run -n 5 --target " + inputs + "harman-r.csv": "8×8", "run --energy entropy --target x": "implies the energy",
	} {
		if code, stdout, stderr := execute(t, line); code != exitUsage || stdout != "" || !strings.Contains(stderr, want) {
			t.Errorf("%s: exit %d, %q", line, code, stderr)
		}
	}
}

func TestRunReportsItsNumbers(t *testing.T) {
	t.Parallel()
	doc, _ := executeJSON(t, "run --dt e=0.005,bw=0.03 --steps 1.2e5 --chains 2", exitDone)
	e, bw := doc.Results[0], doc.Results[1]
	if e.Metric != "e" || e.Samples != 200_000 || e.Verdict != "consistent" || *e.Law != "closed-form" || *e.KS > *e.Band || e.Acceptance != nil ||
		bw.Verdict != "biased" || *bw.Dt != 0.03 || *bw.RHat > 1.01 || doc.Partial {
		t.Errorf("%+v", doc)
	}
	again, _ := executeJSON(t, "run --steps 1.2e5 --chains 2 "+strings.Join(doc.Config.Flags, " "), exitDone)
	other, _ := executeJSON(t, "run --dt e=0.005,bw=0.03 --steps 1.2e5 --chains 2 --seed 2", exitDone)
	if *again.Results[0].Mean != *e.Mean || *other.Results[0].Mean == *e.Mean {
		t.Error("the seed does not decide the numbers")
	}
}

func TestTablesShowTheNumbersOfTheJSON(t *testing.T) {
	t.Parallel()
	const run, law, tune = "run --preset cone --dt 0.05 --steps 12000", "law --preset cone", "tune --preset cone --metric bw --tolerance 0.1"
	doc, _ := executeJSON(t, run, exitDone)
	_, table, _ := execute(t, run)
	for _, r := range doc.Results {
		checkRow(t, table, strings.ToUpper(r.Metric), "0.05", "10k", number.Short(*r.Mean, 5), number.Count(*r.ESS), number.Fixed(*r.RHat, 3), number.Short(*r.KS, 2), number.Short(*r.Band, 2))
	}
	doc, _ = executeJSON(t, law, exitDone)
	_, table, _ = execute(t, law)
	checkRow(t, table, number.Short(doc.Results[0].At[4], 7), "0.5000000")
	checkRow(t, table, number.Short(math.Sqrt(2*math.Ln2), 7), "0.5000000") // the median of χ(2)
	doc, _ = executeJSON(t, tune, exitDone)
	_, table, _ = execute(t, tune)
	checkRow(t, table, "--dt", "bw="+number.Exact(*doc.Results[0].Dt))
}

func TestWhatIsUnknownIsNull(t *testing.T) {
	t.Parallel()
	doc, stderr := executeJSON(t, "run --dt 0.5 --steps 6000", exitFailed)
	if bw := doc.Results[1]; bw.Verdict != "diverged" || bw.Mean != nil || bw.KS != nil || doc.Results[0].Verdict != "biased" || !strings.Contains(stderr, "lower Δt") {
		t.Errorf("%+v, %s", doc, stderr)
	}
	doc, _ = executeJSON(t, "run --beta inf --steps 100", exitDone)
	if r := doc.Results[0]; r.Verdict != "no-law" || r.Law != nil || r.ESS != nil || string(doc.Config.Beta) != `"inf"` {
		t.Errorf("%+v", doc)
	}
}

func TestAwkwardTargetsRun(t *testing.T) {
	if testing.Short() {
		t.Skip("a long statistical test")
	}
	t.Parallel()
	onlyUsualNotes := regexp.MustCompile(`^note: read .*\nnote: the SDs assume .*\n$`)
	for flags, note := range map[string]string{
		"rounding-asymmetry.csv": "", "indefinite.csv -p 2": "negative eigenvalue -0.54",
		"repeated-eigenvalues.csv -p 2": "", "repeated-eigenvalues.csv -p 3": "",
	} {
		doc, stderr := executeJSON(t, "run --metric e --beta 20 --steps 1e5 --target "+inputs+flags, exitDone)
		if r := doc.Results[0]; *r.Law != "reference" || !(*r.KS < 0.01+*r.Band) || !strings.Contains(stderr, note) || note == "" && !onlyUsualNotes.MatchString(stderr) {
			t.Errorf("%s: %+v, %q", flags, r, stderr)
		}
	}
}

func TestLawAtPoints(t *testing.T) {
	t.Parallel()
	// In the cone, D² is χ²(2) under E and χ²(1) under BW.
	doc, _ := executeJSON(t, "law --preset cone --at -1,1,2.5", exitDone)
	for i, d := range []float64{0, 1, 2.5} {
		if e, bw := doc.Results[0].CDF[i], doc.Results[1].CDF[i]; math.Abs(e-(1-math.Exp(-d*d/2))) > 1e-12 || math.Abs(bw-math.Erf(d/math.Sqrt2)) > 1e-12 {
			t.Errorf("at %g: %g and %g", d, e, bw)
		}
	}
	if _, stdout, _ := execute(t, "law --energy -l"); !strings.Contains(stdout, "no Gibbs law") {
		t.Error(stdout)
	}
}

func TestRunEstimatesTheIntegral(t *testing.T) {
	t.Parallel()
	doc, _ := executeJSON(t, "run --preset cone -k 2 -m 2 --alpha 2 --method hmc --steps 1e5", exitDone)
	// ∫ρ³exp(−ρ²)dρ / ∫ρ·exp(−ρ²/2)dρ = ½, and the weights have a deviation of 0.2.
	if in := doc.Results[0].Integral; math.Abs(in.Exact-0.5) > 1e-12 || math.Abs(in.Estimate-0.5) > 4*0.2/math.Sqrt(20_000) {
		t.Errorf("%+v", in)
	}
}

func TestHelpVersionAndCompletion(t *testing.T) {
	t.Parallel()
	for _, command := range []string{"", "run", "tune", "law", "learn", "reproduce"} {
		if code, stdout, _ := execute(t, command+" --help"); code != exitDone || !strings.Contains(stdout, "Examples:") {
			t.Errorf("%s: %s", command, stdout)
		}
	}
	for line, want := range map[string]string{
		"--version": "conewalk 1.", "completion bash": "__start_conewalk", "__complete run --preset e": "entropy-wide",
		"__complete learn c": "curvature", "learn": "Removing the bias with Metropolis",
	} {
		if code, stdout, _ := execute(t, line); code != exitDone || !strings.Contains(stdout, want) {
			t.Errorf("%s: %.200s", line, stdout)
		}
	}
}

// The flag library's own whole numbers take a leading zero for octal, and so refuse 09.
func TestEveryFlagReadsDecimal(t *testing.T) {
	t.Parallel()
	_, help, _ := execute(t, "--help")
	_, list, _ := strings.Cut(help, "Available Commands:")
	tried := 0
	for _, command := range append(regexp.MustCompile(`(?m)^  (\w+)  `).FindAllString(list, -1), "") {
		_, help, _ := execute(t, command+" --help")
		for _, flag := range regexp.MustCompile(`(?m)^ +(?:-\w, )?(--[\w-]+) \S`).FindAllStringSubmatch(help, -1) {
			tried++
			if _, _, stderr := execute(t, command+" "+flag[1]+" 09 --help"); strings.Contains(stderr, "invalid syntax") {
				t.Errorf("%s: %s", command, stderr)
			}
		}
	}
	if tried < 60 {
		t.Errorf("found only %d flags", tried)
	}
}
