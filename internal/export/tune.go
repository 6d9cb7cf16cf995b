package export

import (
	"io"
	"math"
	"strings"

	"conewalk/energy"
	"conewalk/internal/judge"
	"conewalk/internal/number"
	"conewalk/internal/setting"
	"conewalk/internal/study"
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
	Dt         decimal       `json:"dt"`
	KS         decimal       `json:"ks"`
	KSBand     decimal       `json:"ks_band"`
	ESSPerStep decimal       `json:"ess_per_step"`
	Steps      int64         `json:"steps"`
	Verdict    judge.Verdict `json:"verdict"`
}

// WriteJSON writes the ladders for programs.
func (t Tuning) WriteJSON(w io.Writer) error {
	var results []ladderJSON
	for _, l := range t.Ladders {
		entry := ladderJSON{l.Job.Metric, decimal(l.Dt), decimal(l.Slope * l.Dt), l.Note, nullable(l.Law.Kind), []rungJSON{}}
		for _, r := range l.Rungs {
			entry.Ladder = append(entry.Ladder, rungJSON{decimal(r.Dt), decimal(r.KS), decimal(r.Band), decimal(r.ESSPerStep), r.Steps, r.Verdict})
		}
		results = append(results, entry)
	}
	return writeJSON(w, newDocument(tuneConfigJSON{configOf(t.Setup), t.Ladders[0].Tolerance}, results, t.Partial))
}

// WriteText writes the ladders for people.
func (t Tuning) WriteText(w io.Writer) error {
	var p page
	p.line(describe(t.Setup), " · tolerance ", number.Exact(t.Ladders[0].Tolerance))
	var steps []string
	for _, l := range t.Ladders {
		p.line()
		name := setting.ShortName(l.Job.Metric)
		if math.IsNaN(l.Dt) {
			p.line(name, ": ", l.Note)
		} else {
			p.line(name, ": use Δt = ", number.Exact(l.Dt), " (", l.Note, "; law: ", lawInWords(l.Law), ")")
			steps = append(steps, string(l.Job.Metric)+"="+number.Exact(l.Dt))
		}
		var rows [][]string
		for _, r := range l.Rungs {
			verdict := string(r.Verdict)
			if r.Dt == l.Dt {
				verdict += "  ◀ within tolerance"
			}
			rows = append(rows, []string{number.Exact(r.Dt), number.Short(r.KS, 2), number.Short(r.Band, 2), number.Short(r.ESSPerStep, 2), number.Count(float64(r.Steps)), verdict})
		}
		if rows != nil {
			p.table([]string{"Δt", "KS", "band", "ESS/step", "steps", "verdict"}, rows)
		}
	}
	if steps != nil {
		p.line()
		p.line("Run with --dt ", strings.Join(steps, ","))
	}
	return p.flush(w, t.Partial)
}
