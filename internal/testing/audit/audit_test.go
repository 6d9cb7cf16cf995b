package audit

import (
	"cmp"
	"flag"
	"fmt"
	"math"
	"strconv"
	"sync"
	"testing"

	"gonum.org/v1/gonum/stat"

	"conewalk/internal/base/task"
	"conewalk/internal/run/batch"
	"conewalk/internal/run/judge"
	"conewalk/internal/run/plan"
	"conewalk/internal/run/walk"
	"conewalk/internal/testing/testkit"
	"conewalk/model"
)

var (
	first  = flag.Int("audit-from", 0, "the first problem of the audit")
	cases  = flag.Int("audit", 18, "the number of problems in the audit")
	follow = flag.Bool("audit-remedies", false, "follow every remedy too")
)

// length returns the steps of an audited chain: a fixed work, unless a trial on
// another stream shows that its band would then be too fine for the true laws,
// which are good to about 0.012, to judge.
func length(t *testing.T, job plan.Job) int64 {
	const work, finestBand = 1.5e8, 0.03
	steps := work / job.TransitionCost()
	trial := walk.New(job, walk.Options{Purpose: plan.ForTuning, Open: true})
	trial.Advance(t.Context(), int64(steps/8))
	most := steps
	for _, s := range walk.Pool(trial).All() {
		if enough := float64(s.Draws) * s.Noise * s.Noise / (finestBand * finestBand); enough < most {
			most = max(enough*walk.BurnInShare/(walk.BurnInShare-1), 4000)
		}
	}
	return int64(most)
}

// score counts what the audit found.
type score struct {
	sync.Mutex
	counts map[string]int
	// worst is the largest true KS beside a consistent verdict, in bands.
	worst float64
	// Of the entries of simulated truths, covered lie within two SDs of the mean.
	entries, covered int
	farthest         float64 // in SDs
}

func (s *score) count(what string) {
	s.Lock()
	defer s.Unlock()
	s.counts[what]++
}

func TestTheVerdictAgainstIndependentLaws(t *testing.T) {
	if testing.Short() {
		t.Skip("a long statistical test")
	}
	s := score{counts: map[string]int{}}
	t.Run("problem", func(t *testing.T) {
		for index := *first; index < *first+*cases; index++ {
			t.Run(strconv.Itoa(index), func(t *testing.T) {
				t.Parallel()
				s.audit(t, drawProblem(t, index))
			})
		}
	})
	t.Logf("%d problems: %v; the largest true KS beside consistent is %.2f bands", *cases, s.counts, s.worst)
	t.Logf("two SDs cover %d of %d simulated entries, and the farthest is %.1f SDs off", s.covered, s.entries, s.farthest)
	for what, share := range map[string]float64{"falsely biased": 0.02, string(judge.NoLaw): 0.1} {
		if s.counts[what] > int(math.Ceil(share*float64(*cases))) {
			t.Errorf("%s: %d of %d", what, s.counts[what], *cases)
		}
	}
}

func (s *score) audit(t *testing.T, p problem) {
	job := testkit.Plan(t, p.Config)[0]
	steps := length(t, job)
	r := batch.Run(t.Context(), []plan.Job{job}, batch.Length{Steps: steps, BurnIn: steps / walk.BurnInShare, Chains: 1, Keep: p.simulated != nil}, new(task.Meter))[0]
	t.Logf("%s, n=%d p=%d β=%g, %s on %s at Δt %g (auto %g), momentum %g, term %s: %s: %s",
		p.about, p.N, p.P, p.Beta, job.Method, job.Metric, job.Dt, job.SafeDt, job.Momentum.Value(), job.Curvature, r.Verdict, r.Reason)
	s.count(string(r.Verdict))
	switch {
	case p.simulated != nil && r.Verdict == judge.Consistent:
		s.cover(t, r, p.simulated)
	case p.simulated == nil && (r.Verdict == judge.Consistent || r.Verdict == judge.Biased):
		s.compare(t, r, p.truth(job.Gibbs))
	}
	if *follow && r.Urgency != judge.Fine && r.Verdict != judge.NoLaw {
		s.count(followRemedies(t, p.Config, r))
	}
}

func (s *score) compare(t *testing.T, r judge.Result, laws truth) {
	bands, momentsOff := 0.0, false
	for _, c := range r.Checks {
		law := laws[c.Observable]
		if c.Verdict == judge.NoLaw || law == nil {
			continue
		}
		ks := law.distance(c.ECDF.At)
		bands = max(bands, ks/c.Band)
		// The tails are right if the mean and SD are within ten bands' worth of SDs.
		mean, sd := stat.PopMeanStdDev(law.values, law.weights)
		off := max(math.Abs(c.Mean-mean), math.Abs(c.SD-sd)) / sd / c.Band
		momentsOff = momentsOff || off > 3
		if r.Verdict == judge.Consistent && (ks > 2*c.Band || off > 10 && c.Law.Moments.Kurtosis < 9) {
			t.Errorf("consistent, but %s has the true KS %.3g in a band of %.3g, and %.4g ± %.3g for %.4g ± %.3g", c.Observable, ks, c.Band, c.Mean, c.SD, mean, sd)
		}
	}
	if r.Verdict == judge.Consistent {
		t.Logf("the true KS is %.2f bands", bands)
		s.Lock()
		defer s.Unlock()
		s.worst = max(s.worst, bands)
	} else if r.Job.Method.Exact() && r.Job.AutoDt || bands < 1 && !momentsOff {
		t.Logf("falsely biased, at %.2f bands", bands)
		s.count("falsely biased")
	}
}

// followRemedies does as it is told until all is well, and says how that ended.
func followRemedies(t *testing.T, c model.Config, r judge.Result) string {
	const band, mostRemedies, mostWork = 0.1, 3, 3e9 // nanoseconds
	const timesForBand = 240                         // autocorrelation times, with the burn-in
	for taken := 1; taken <= mostRemedies; taken++ {
		if r.Remedy == (judge.Remedy{}) && r.Cause != judge.CauseShort {
			return "no setting to change"
		}
		next, length := testkit.Remedied(c, r, band)
		job := testkit.Plan(t, next)[0]
		if cmp.Or(float64(length.Steps), timesForBand*job.AutocorrelationTime())*job.TransitionCost() > mostWork {
			return "remedy too long to try"
		}
		c, r = next, testkit.Follow(t, c, r, band)
		t.Logf("then %s: %s", r.Verdict, r.Reason)
		if r.Urgency == judge.Fine {
			return fmt.Sprint("mended by ", taken)
		}
	}
	t.Log("NOT MENDED")
	return "not mended"
}
