package study

import (
	"context"
	"fmt"

	"conewalk/internal/numeric/number"
	"conewalk/internal/numeric/stats"
	"conewalk/internal/run/judge"
)

// seekFastest tunes an exact method. It has no bias, so its best step is the one
// at which its slowest observable mixes fastest.
func (t *tuner) seekFastest(ctx context.Context) {
	const wantedBand, lowAcceptance = 0.02, 0.1
	t.Note = "measuring what each step buys…"
	if t.Job.Method.Traits().TunesItself {
		t.measure(ctx, t.Job.Dt, wantedBand, t.budget/2)
	} else {
		dt := number.Step(t.Job.SafeDt, -5)
		for i := 0; i < 2*maxRungsUp && t.measure(ctx, dt, wantedBand, t.budget/20).Acceptance > lowAcceptance; i++ {
			dt = number.Step(dt, 1)
		}
	}
	var best *Rung
	for i, r := range t.Rungs {
		sound := r.Verdict != judge.TooFew && r.Urgency != judge.Wrong && r.SlowestESSPerStep*float64(r.Steps) > stats.MinESS
		if sound && (best == nil || r.SlowestESSPerStep > best.SlowestESSPerStep) {
			best = &t.Rungs[i]
		}
	}
	if best == nil {
		t.Note = t.whyNone()
		return
	}
	t.Dt, t.Bias = best.Dt, 0
	t.Note = fmt.Sprintf("no bias; mixes fastest, with %s accepted", number.Percent(best.Acceptance))
	if t.Job.Method.Traits().TunesItself {
		t.Note = fmt.Sprintf("no bias; its own choice, with %s accepted and %s ESS a gradient", number.Percent(best.Acceptance), number.Short(best.ESSPerGradient, 2))
	}
}
