package export

import (
	"fmt"
	"io"

	"gonum.org/v1/gonum/mat"

	"conewalk/energy"
	"conewalk/internal/input/setting"
	"conewalk/internal/run/average"
	"conewalk/internal/run/judge"
	"conewalk/internal/run/plan"
)

// bestFit returns the factor of the lowest minimum that was found, or nil if the energy has no search.
func bestFit(job plan.Job) *mat.Dense {
	if minima := energy.TraitsOf(job.Energy).Minima; minima != nil && len(minima(job.P)) > 0 {
		return minima(job.P)[0].Factor
	}
	return nil
}

// showsBestFit reports whether a run that kept no draws has the best fit to show instead.
func showsBestFit(r judge.Result) bool {
	return len(average.Of(r.Tally, 1).Draws) == 0 && bestFit(r.Job) != nil
}

// sampleOf is [average.Of], but with the best fit in place of no draws at all.
func sampleOf(r judge.Result, most int) average.Sample {
	sample := average.Of(r.Tally, most)
	if showsBestFit(r) {
		sample.Draws = [][]float64{mat.DenseCopyOf(bestFit(r.Job)).RawMatrix().Data}
	}
	return sample
}

// numbered returns the names of p columns: y1, y2, …
func numbered(prefix string, p int) (names []string) {
	for k := range p {
		names = append(names, fmt.Sprint(prefix, k+1))
	}
	return names
}

func factorFile(name string, s setting.Setup, factor func() *mat.Dense) File {
	return File{name, func(w io.Writer) error { return writeNamedCells(w, rowNames(s), numbered("y", s.P), factor().At) }}
}
