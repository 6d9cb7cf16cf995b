package mixing

import (
	"conewalk/internal/live"
	"conewalk/internal/numeric/number"
	"conewalk/internal/numeric/stats"
	"conewalk/internal/report/chart"
	"conewalk/internal/run/judge"
	"conewalk/ui/internal/kit"
)

const (
	settledRHat   = 1.05
	lowAcceptance = 0.2
	// nearLimit is the share of the unstable Δt from which a step is risky.
	nearLimit = 0.4
)

// withDiagnosis puts each chain's efficiency, and what to make of it, under a drawing.
func withDiagnosis(draw kit.ChainDrawing) kit.Drawing {
	return kit.Judged(func(s kit.Scene, area chart.Area, c *live.Snapshot) {
		rows := 1
		if area.W < 56 && area.H >= 12 {
			rows = 2
		}
		above, below := area.CutBottom(rows)
		draw(s, above, c)
		check, below := s.Shown(c), below.Inset(1, 0)
		first := []kit.Item{
			{Spans: kit.Spans(s.Plain.Text(check.Observable.Symbol() + ":"))},
			s.Figure(0, "ESS/step", number.Short(1/autocorrelationTime(c, check), 2)), s.Figure(2, "ESS/s", number.Count(check.ESS/c.Seconds)),
		}
		second := []kit.Item{s.Figure(3, "ESS", number.Count(check.ESS)), s.Figure(1, "R-hat", number.Fixed(check.RHat, 3)), s.Acceptance(1, c)}
		if rows == 1 {
			first, second = append(first, second...), nil
		}
		s.DrawItems(below.Row(0), 2, first...)
		s.DrawItems(below.Row(1), 2, second...)
	}, diagnose)
}

// autocorrelationTime returns an observable's autocorrelation time in steps, though it may not be read at each.
func autocorrelationTime(c *live.Snapshot, check judge.Check) float64 {
	return float64(c.Draws) / check.ESS
}

// diagnose returns the gravest thing to say about a chain. It mixes well only if
// its verdict is fine and its slowest observable has settled.
func diagnose(s kit.Scene, c *live.Snapshot) kit.Statement {
	method, slowest := c.Job.Method.Traits(), c.Slowest()
	warn := func(text string, offers ...kit.Hint) kit.Statement {
		return kit.Statement{Urgency: judge.Doubtful, Long: text, Offers: offers}
	}
	switch {
	case c.Job.Descends():
		return kit.Statement{Verdict: judge.NoLaw, Long: "gradient descent does not mix: lower β to sample", Offers: []kit.Hint{kit.Key(0, "b", "lowers it")}}
	case kit.IsOptimizing(c) || c.Urgency == judge.Wrong || c.Urgency == judge.Doubtful:
		return s.Finding(c)
	case !method.Exact && c.Dt > nearLimit*c.Job.UnstableDt:
		return warn("near the stability limit (about "+number.Short(c.Job.UnstableDt, 1)+"): lower Δt", kit.Key(0, "d", "lowers it"))
	case c.Acceptance < lowAcceptance && !method.TunesItself:
		return warn("most proposals are rejected: lower Δt", kit.Key(0, "d", "lowers it"))
	case c.Verdict == judge.TooFew:
		return s.Finding(c)
	case slowest.Effective() < stats.MinESS:
		return kit.Statement{Long: "too few independent draws (of " + slowest.Observable.Symbol() + "): run on"}
	}
	for _, check := range append([]judge.Check{slowest}, c.Checks...) {
		if check.RHat > settledRHat {
			return kit.Statement{Long: "not yet in equilibrium (R-hat of " + check.Observable.Symbol() + " is " + number.Fixed(check.RHat, 2) + "): run on"}
		}
	}
	forgets := slowest.Observable.Symbol() + ", the slowest, forgets in " + number.Count(autocorrelationTime(c, slowest)) + " steps"
	if c.Urgency != judge.Fine {
		return kit.Statement{Verdict: judge.NoLaw, Long: "it moves, but no law checks where: " + forgets}
	}
	return kit.Statement{Verdict: judge.Consistent, Urgency: judge.Fine, Long: "mixing well: " + forgets}
}
