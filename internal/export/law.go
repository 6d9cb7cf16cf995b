package export

import (
	"io"
	"math"
	"slices"

	"conewalk/energy"
	"conewalk/internal/laws"
	"conewalk/internal/number"
	"conewalk/internal/setting"
	"conewalk/theory"
)

// Laws holds the law of each job of a setup.
type Laws struct {
	Setup setting.Setup
	Laws  []laws.Law
	// At holds the points to give the CDF at, or nothing for its quantiles.
	At      []float64
	Partial bool
}

var quantileLevels = []float64{0.01, 0.05, 0.1, 0.25, 0.5, 0.75, 0.9, 0.95, 0.99}

func (l Laws) points(law laws.Law) (at, cdf []float64) {
	at = l.At
	if at == nil && law.Known() {
		for _, level := range quantileLevels {
			at = append(at, law.Quantile(level))
		}
	}
	if !law.Known() {
		return at, slices.Repeat([]float64{math.NaN()}, len(at))
	}
	return at, apply(law.CDF, at)
}

type lawJSON struct {
	Metric energy.Metric `json:"metric"`
	Law    *theory.Kind  `json:"law"`
	Error  decimal       `json:"error"`
	At     []decimal     `json:"at"`
	CDF    []decimal     `json:"cdf"`
	Reason *string       `json:"reason"`
}

// WriteJSON writes the laws for programs.
func (l Laws) WriteJSON(w io.Writer) error {
	var results []lawJSON
	for i, law := range l.Laws {
		at, cdf := l.points(law)
		entry := lawJSON{l.Setup.Jobs[i].Metric, nullable(law.Kind), lawError(law), decimals(at), decimals(cdf), nil}
		if !law.Known() {
			entry.Reason = new(law.Reason())
		}
		results = append(results, entry)
	}
	return writeJSON(w, newDocument(configOf(l.Setup), results, l.Partial))
}

// WriteText writes the laws for people.
func (l Laws) WriteText(w io.Writer) error {
	var p page
	p.line(describe(l.Setup))
	for i, law := range l.Laws {
		p.line()
		name := setting.ShortName(l.Setup.Jobs[i].Metric)
		if !law.Known() {
			p.line(name, " has no law: ", law.Reason())
			continue
		}
		p.line(name, ": the law of ", setting.Observable(l.Setup.Energy), " (", lawInWords(law), ")")
		var rows [][]string
		at, cdf := l.points(law)
		for j, d := range at {
			rows = append(rows, []string{number.Short(d, 7), number.Fixed(cdf[j], 7)})
		}
		p.table([]string{"d", "P(D ≤ d)"}, rows)
	}
	return p.flush(w, l.Partial)
}
