package matrix

import (
	"math"
	"slices"
	"sort"
	"strconv"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"conewalk/energy"
	"conewalk/internal/base/trait"
	"conewalk/internal/numeric/linalg"
	"conewalk/internal/numeric/number"
	"conewalk/internal/report/chart"
	"conewalk/internal/run/average"
	"conewalk/ui/internal/kit"
)

const (
	// Beyond this order only a few eigenvalues past the cut are found.
	maxDecomposed, pastTheCut = trait.MaxDecomposed, 10
	// A spectrum that falls by this factor halfway along gets a log axis.
	widestLinear = 30
)

// spectrum holds eigenvalues, descending.
type spectrum struct {
	problem
	title  string
	values []float64
}

// spectrum returns that of the data. Holes take the value of the best fit, and
// distances become the Gram matrix of classical scaling.
func (pr problem) spectrum() *spectrum {
	traits, s := energy.TraitsOf(pr.energy), &spectrum{problem: pr, title: "Eigenvalues of A"}
	a, fitted := mat.NewSymDense(pr.n, nil), average.Fitted(pr.energy)
	var fit *mat.Dense
	for i := range pr.n {
		for j := i; j < pr.n; j++ {
			v := traits.Data.At(i, j)
			if math.IsNaN(v) {
				if fit == nil {
					fit, s.title = traits.Minima(pr.p)[0].Factor, "Eigenvalues of A, filled in"
				}
				v = fitted(fit.RawRowView(i), fit.RawRowView(j))
			}
			a.SetSym(i, j, v)
		}
	}
	if traits.Map {
		var halves mat.Dense // −d²/2, to be centred along the rows and the columns
		halves.Apply(func(_, _ int, d float64) float64 { return -d * d / 2 }, a)
		a = mat.NewSymDense(pr.n, average.Centred(average.Centred(&halves).T()).RawMatrix().Data)
		s.title = "Eigenvalues of the Gram matrix"
	}
	var eigen mat.EigenSym
	if pr.n <= maxDecomposed && eigen.Factorize(a, false) {
		s.values = eigen.Values(nil)
		slices.Reverse(s.values)
	} else {
		s.values, _, _ = linalg.Leading(a, min(pr.p+pastTheCut, pr.n))
	}
	return s
}

func (v *View) drawSpectrum(s kit.Scene, area chart.Area) {
	sp := v.spectrum.Latest()
	if energy.TraitsOf(s.Setup.Energy).Data == nil {
		sp = nil
		if c := s.FeaturedChain(); c != nil {
			sp = &spectrum{problemOf(s), "Eigenvalues of X now", c.Eigenvalues}
		}
		if sum := v.summary.Latest(); sp != nil && sum != nil && sum.problem == sp.problem {
			sp.values = sum.eigenvalues // of the X that is drawn
		}
	}
	p := s.Setup.P
	if sp == nil || sp.energy != s.Setup.Energy || len(sp.values) < p {
		s.DrawBox(area, "Eigenvalues").Notice("working…", s.Dim)
		return
	}
	inside := s.DrawBox(area, sp.title)
	s.Mouse.OnWheel(inside, func(by int) { setRank(s, p+by) })
	cut := []kit.Item{{Spans: chart.Padded(kit.Spans(s.Key.Text("["), s.Strong.Text(" p = "+strconv.Itoa(p)+" "), s.Key.Text("]")))}}
	if share := sp.shareLeftOut(p); !math.IsNaN(share) {
		cut = append(cut, kit.Item{Rank: 1, Spans: chart.Padded(kit.Spans(s.Dim.Text("unexplained "), s.Plain.Text(number.Percent(share))))})
	}
	s.DrawItems(area.Row(area.H-1).Inset(1, 0), 0, cut...)
	if inside.H > 5 {
		var around chart.Area
		around, inside = inside.CutTop(1)
		figures := []kit.Item{s.Figure(0, "last kept", number.Short(sp.values[p-1], 3))}
		if p < len(sp.values) {
			figures = append(figures, s.Figure(1, "next", number.Short(sp.values[p], 3)))
		}
		s.DrawItems(around.Inset(1, 0), 2, figures...)
	}
	sp.drawBars(s, inside, p)
}

// shareLeftOut returns that of the sizes of all the eigenvalues, or NaN if some are unknown.
func (sp *spectrum) shareLeftOut(p int) float64 {
	if len(sp.values) < sp.n {
		return math.NaN()
	}
	left := 0.0
	for k, l := range sp.values {
		if (k >= p || l < 0) && !sp.isRounding(l) {
			left += math.Abs(l)
		}
	}
	return left / floats.Norm(sp.values, 1)
}

func (sp *spectrum) isRounding(l float64) bool {
	return math.Abs(l) <= 1e-13*max(sp.values[0], -sp.values[len(sp.values)-1])
}

// drawBars shows the size of each eigenvalue near the cut, with a sign under the negative ones.
func (sp *spectrum) drawBars(s kit.Scene, area chart.Area, p int) {
	count := min(len(sp.values), max(area.W/2-4, 2), max(3*p, 16))
	first := max(p+min(3, len(sp.values)-p)-count, 0)
	shown := sp.values[first : first+count]
	var sizes chart.Extent
	for _, l := range shown {
		if !sp.isRounding(l) {
			sizes.Add(math.Abs(l))
		}
	}
	y := sizes.Log()
	if y.Min /= 2; shown[0] < widestLinear*math.Abs(shown[count/2]) || sp.isRounding(shown[count/2]) || energy.TraitsOf(sp.energy).Data == nil {
		sizes.Add(0)
		y = sizes.Linear()
	}
	if y.Max >= 1e4 && y.Max < 1e15 && (!y.Log || y.Min > 1e-3) {
		y.Label = func(v float64) string {
			if v < 1000 {
				return number.Short(v, 2)
			}
			return number.Count(v)
		}
	}
	y.Baseline = true
	bars, names := area.CutBottom(min(area.H/5, 1))
	plot := s.Plot(bars, chart.Frame{X: chart.Axis{Max: 1}, Y: y, Unlabelled: true})
	each, hues, across := min(max(plot.W/count, 1), 8), huesOf(s), plot.Across()
	colourOf := func(k int) chart.Color {
		switch {
		case shown[k] < 0:
			return hues.Negative
		case first+k < p:
			return hues.Positive
		}
		return s.Fade(s.Label, 0.6)
	}
	for k, l := range shown {
		if sp.isRounding(l) {
			continue
		}
		plot.Bars(colourOf(k), func(x, _ float64) float64 {
			if column := sort.SearchFloat64s(across, x) / chart.DotsAcross; column/each == k && (each == 1 || column%each < each-1) {
				return math.Abs(l)
			}
			return 0
		})
		if l < 0 && (s.Paper == 0 || names.H > 0) {
			area.Set(plot.X-area.X+k*each, area.H-1, '−', hues.Negative.Strong())
		} else if name := strconv.Itoa(first + k + 1); len(name) < each || first+k+1 == p {
			names.Write(plot.X-area.X+k*each, 0, s.Dim.Text(name))
		}
	}
	if p < len(sp.values) {
		plot.Sub((p-first)*each-1, 0, 1, plot.H).Fill('┆', s.Key)
	}
}
