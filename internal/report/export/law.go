package export

import (
	"io"
	"math"
	"slices"

	"conewalk/energy"
	"conewalk/internal/input/setting"
	"conewalk/internal/law/laws"
	"conewalk/internal/law/observable"
	"conewalk/internal/numeric/number"
	"conewalk/theory"
)

// Laws holds the law of one observable for each job of a setup.
type Laws struct {
	Setup      setting.Setup
	Observable observable.Name
	Laws       []laws.Law
	// At holds the points to give the CDF at, or nothing for its quantiles.
	At      []float64
	Partial bool
}

var quantileLevels = []float64{0.01, 0.05, 0.1, 0.25, 0.5, 0.75, 0.9, 0.95, 0.99}

func (l Laws) points(law laws.Law) (at, cdf []float64) {
	if at = l.At; !law.Known() {
		return at, slices.Repeat([]float64{math.NaN()}, len(at))
	}
	if at == nil {
		at = apply(law.Quantile, quantileLevels)
	}
	return at, apply(law.CDF, at)
}

type lawJSON struct {
	Metric     energy.Metric   `json:"metric"`
	Law        *theory.Kind    `json:"law"`
	Error      decimal         `json:"error"`
	At         []decimal       `json:"at"`
	CDF        []decimal       `json:"cdf"`
	Reason     *string         `json:"reason"`
	Observable observable.Name `json:"observable"`
}

// WriteJSON writes the laws for programs.
func (l Laws) WriteJSON(w io.Writer) error {
	var results []lawJSON
	for i, law := range l.Laws {
		at, cdf := l.points(law)
		entry := lawJSON{l.Setup.Jobs[i].Metric, nullable(law.Kind), lawError(law), decimals(at), decimals(cdf), nil, l.Observable}
		if !law.Known() {
			entry.Reason = new(law.Reason())
		}
		results = append(results, entry)
	}
	return writeJSON(w, newDocument(configOf(l.Setup), results, l.Partial))
}

// WriteText writes the laws for people.
func (l Laws) WriteText(w io.Writer) error {
	var p textReport
	p.line(describe(l.Setup))
	for i, law := range l.Laws {
		p.line()
		name := setting.ShortName(l.Setup.Jobs[i].Metric)
		if !law.Known() {
			p.line(name, " has no law: ", law.Reason())
			continue
		}
		p.line(name, ": the law of ", l.Observable.Definition(l.Setup.Energy), " (", lawInWords(law), ")")
		var rows [][]string
		at, cdf := l.points(law)
		digits := digitsToTellApart(at)
		if l.At != nil {
			digits = allDigits
		}
		for j, d := range at {
			rows = append(rows, []string{number.Short(d, digits), number.Fixed(cdf[j], 7)})
		}
		point := "d"
		if l.Observable != observable.D {
			point = "x"
		}
		p.table([]string{point, "P(" + l.Observable.Symbol() + " ≤ " + point + ")"}, rows)
	}
	return p.flush(w, l.Partial)
}

const usualDigits, allDigits = 7, 17

// digitsToTellApart returns the significant digits that give each gap between
// ascending points four of its own, however small the spread is beside the mean.
func digitsToTellApart(points []float64) int {
	digits := float64(usualDigits)
	for i := 1; i < len(points); i++ {
		if gap := points[i] - points[i-1]; gap > 0 {
			digits = max(digits, 4+math.Ceil(math.Log10(points[i]/gap)))
		}
	}
	return int(min(digits, allDigits))
}
