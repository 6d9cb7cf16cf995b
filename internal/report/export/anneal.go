package export

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"conewalk/energy"
	"conewalk/internal/input/setting"
	"conewalk/internal/numeric/descent"
	"conewalk/internal/numeric/number"
	"conewalk/internal/run/anneal"
	"conewalk/internal/run/plan"
)

// Annealing is the outcome of a search for the lowest energy.
type Annealing struct {
	Setup   setting.Setup
	Options anneal.Options
	Results []anneal.Result
	Partial bool
}

type annealConfigJSON struct {
	configJSON
	Chains int   `json:"chains"`
	Steps  int64 `json:"steps"`
}

type annealJSON struct {
	Metric          energy.Metric `json:"metric"`
	Lowest          decimal       `json:"lowest"`
	Reached         int           `json:"reached"`
	DescentsReached int           `json:"descents_reached"`
	Hot             decimal       `json:"beta_hot"`
	Cold            decimal       `json:"beta_cold"`
	Eigenvalues     []decimal     `json:"eigenvalues"`
	Notes           []string      `json:"notes"`
	Energies        []decimal     `json:"energies"`
	Descents        []decimal     `json:"descent_energies"`
}

// WriteJSON writes the search for programs.
func (a Annealing) WriteJSON(w io.Writer) error {
	var results []annealJSON
	for _, r := range a.Results {
		results = append(results, annealJSON{
			r.Metric, decimal(r.Lowest), r.Reached, r.DescentsReached, decimal(r.Hot), decimal(r.Cold),
			decimals(bestEigenvalues(r)), append([]string{}, cautions(r)...), decimals(r.Energies), decimals(r.Descents),
		})
	}
	return writeJSON(w, newDocument(annealConfigJSON{configOf(a.Setup), a.Options.Chains, a.Options.Steps}, results, a.Partial))
}

// WriteText writes the search for people.
func (a Annealing) WriteText(w io.Writer) error {
	var p textReport
	s, first := a.Setup, a.Results[0]
	p.line(s.Title(), " · ", s.Equation(), fmt.Sprintf(" · n = %d, p = %d", s.N, s.P))
	p.line("β rises from ", number.Short(first.Hot, 2), " to ", number.Short(first.Cold, 2), " in ", number.Count(float64(a.Options.Steps)), " steps, and gradient descent then finishes each chain.")
	p.line()
	var rows [][]string
	for _, r := range a.Results {
		share := func(count int) string { return fmt.Sprintf("%d of %d", count, len(r.Energies)) }
		rows = append(rows, []string{setting.ShortName(r.Metric), energyInFull(r.Lowest), share(r.Reached), share(r.DescentsReached)})
	}
	p.table([]string{"metric", "lowest E", "reached by annealing", "reached by descent alone"}, rows)
	if slices.ContainsFunc(a.Results, func(r anneal.Result) bool { return cautions(r) != nil }) {
		p.line()
	}
	for _, r := range a.Results {
		for _, caution := range cautions(r) {
			p.line(setting.ShortName(r.Metric), ": ", caution)
		}
	}
	return p.flush(w, a.Partial)
}

func energyInFull(e float64) string {
	if size := math.Abs(e); !(size >= 1 && size < 1e8) {
		return number.Short(e, 8)
	}
	return strconv.FormatFloat(e, 'g', 8, 64)
}

func bestEigenvalues(r anneal.Result) []float64 {
	if r.Best == nil {
		return nil
	}
	_, lambda, _ := descent.Axes(r.Best)
	return lambda
}

// cautions returns the reasons not to take the lowest energy at face value.
func cautions(r anneal.Result) (notes []string) {
	switch {
	case r.Best == nil:
		return nil
	case r.Reached+r.DescentsReached == 0:
		notes = append(notes, "the lowest energy was found by a separate search; these chains reached only "+energyInFull(floats.Min(slices.Concat(r.Energies, r.Descents))))
	case !r.Settled:
		notes = append(notes, "the final descent had not converged, so the minimum is a little lower")
	case r.Reached+r.DescentsReached == 1:
		notes = append(notes, "this energy was reached only once, so there may be a lower minimum: try more --steps or --chains")
	}
	lambda := bestEigenvalues(r)
	if rank := slices.IndexFunc(lambda, func(l float64) bool { return l <= max(1e-14*lambda[0], 1e-60) }); rank >= 0 {
		notes = append(notes, fmt.Sprintf("the best X has rank %d, not %d", rank, len(lambda)))
	}
	return notes
}

// Files returns what a search saves, the summary last. It may be called before
// there are results, for the names.
func (a Annealing) Files() (files []File) {
	s := a.Setup
	for _, metric := range s.Metrics {
		i := slices.IndexFunc(a.Results, func(r anneal.Result) bool { return r.Metric == metric && r.Best != nil })
		if i < 0 && a.Results != nil || metric == energy.Flat {
			continue
		}
		files = append(files, factorFile(string(metric)+"-best-factor.csv", s, func() *mat.Dense { return a.Results[i].Best }))
		if s.N <= plan.MaxDense {
			files = append(files, File{string(metric) + "-best.csv", func(w io.Writer) error {
				y, rows := a.Results[i].Best, rowNames(s)
				return writeNamedCells(w, rows, rows, func(i, j int) float64 { return floats.Dot(y.RawRowView(i), y.RawRowView(j)) })
			}})
		}
	}
	return append(files, File{summaryName, a.WriteJSON})
}
