package export

import (
	"io"
	"math"
	"strings"

	"conewalk/energy"
	"conewalk/internal/input/setting"
	"conewalk/internal/numeric/number"
	"conewalk/internal/run/judge"
	"conewalk/internal/run/study"
	"conewalk/theory"
)

// Tuning holds the ladder of each job of a setup.
type Tuning struct {
	Setup   setting.Setup
	Ladders []study.Ladder
	Partial bool
}

type tuneConfigJSON struct {
	configJSON
	Tolerance float64 `json:"tolerance"`
}

type ladderJSON struct {
	Metric energy.Metric `json:"metric"`
	Dt     decimal       `json:"dt"`
	Bias   decimal       `json:"bias"`
	Reason string        `json:"reason"`
	Law    *theory.Kind  `json:"law"`
	Ladder []rungJSON    `json:"ladder"`
}

type rungJSON struct {
	Dt             decimal       `json:"dt"`
	KS             decimal       `json:"ks"`
	KSBand         decimal       `json:"ks_band"`
	ESSPerStep     decimal       `json:"ess_per_step"`
	Steps          int64         `json:"steps"`
	Verdict        judge.Verdict `json:"verdict"`
	Checks         []checkJSON   `json:"checks"`
	Acceptance     decimal       `json:"acceptance"`
	ESSPerGradient decimal       `json:"ess_per_gradient"`
}

// WriteJSON writes the ladders for programs.
func (t Tuning) WriteJSON(w io.Writer) error {
	var results []ladderJSON
	for _, l := range t.Ladders {
		entry := ladderJSON{l.Job.Metric, decimal(l.Dt), decimal(l.Bias), l.Note, nullable(l.Law.Kind), []rungJSON{}}
		for _, r := range l.Rungs {
			ofD := judge.Check{KS: math.NaN(), Band: math.NaN()}
			if len(r.Checks) > 0 {
				ofD = r.Checks[0]
			}
			entry.Ladder = append(entry.Ladder, rungJSON{
				decimal(r.Dt), decimal(ofD.KS), decimal(ofD.Band), decimal(r.ESSPerStep), r.Steps, r.Verdict,
				apply(checkOf, r.Checks), decimal(r.Acceptance), decimal(r.ESSPerGradient),
			})
		}
		results = append(results, entry)
	}
	return writeJSON(w, newDocument(tuneConfigJSON{configOf(t.Setup), t.Ladders[0].Tolerance}, results, t.Partial))
}

// WriteText writes the ladders for people.
func (t Tuning) WriteText(w io.Writer) error {
	var p textReport
	p.line(describe(t.Setup), " · tolerance ", number.Exact(t.Ladders[0].Tolerance))
	var steps []string
	for _, l := range t.Ladders {
		p.line()
		name := setting.ShortName(l.Job.Metric)
		switch {
		case math.IsNaN(l.Dt):
			p.line(name, ": ", l.Note)
		case l.Job.Method.Traits().TunesItself:
			p.line(name, ": this method chooses its own Δt (", l.Note, ")")
		default:
			p.line(name, ": use Δt = ", number.Exact(l.Dt), " (", l.Note, "; law: ", lawInWords(l.Law), ")")
			steps = append(steps, string(l.Job.Metric)+"="+number.Exact(l.Dt))
		}
		writeRungs(&p, l)
	}
	if steps != nil {
		p.line()
		p.line("Run with --dt ", strings.Join(steps, ","))
	}
	return p.flush(w, t.Partial)
}

func writeRungs(p *textReport, l study.Ladder) {
	exact := l.Job.Method.Exact()
	header, mark := []string{"Δt", "KS", "band", "ESS/step", "steps", "check", "verdict"}, "  ◀ within tolerance"
	if exact {
		header[5], mark = "accepted", "  ◀ fastest"
	}
	var rows [][]string
	for _, r := range l.Rungs {
		row := []string{
			number.Short(r.Dt, 3), number.Short(r.KS, 2), number.Short(r.Band, 2), number.Short(r.ESSPerStep, 2), number.Count(float64(r.Steps)),
			r.Observable.Symbol(), string(r.Verdict),
		}
		if exact {
			row[5] = number.Percent(r.Acceptance)
		} else if math.IsNaN(r.KS) {
			row[5] = number.Unknown
		}
		if r.Verdict == judge.Biased && r.Dt <= l.Dt && !exact { // the fit puts it within the tolerance
			row[6] = "tolerable bias"
		}
		if r.Dt == l.Dt {
			row[6] += mark
		}
		rows = append(rows, row)
	}
	if rows != nil {
		p.table(header, rows)
	}
}
