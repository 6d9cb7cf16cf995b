package geometry

import (
	"math"
	"strings"

	"conewalk/energy"
	"conewalk/internal/base/trait"
	"conewalk/internal/live"
	"conewalk/internal/numeric/number"
	"conewalk/internal/report/chart"
	"conewalk/sampler"
	"conewalk/ui/internal/kit"
)

// A value and its bar take at least this many columns, and names this many.
const valueColumns, nameColumns = 13, 11

// line is a row of a formula: a term, with the notation that follows it.
type line struct {
	trait.Term
	after string
}

// linesOf gives each term of a chain's update a row.
func linesOf(c *live.Snapshot) (lines []line) {
	method := c.Job.Method.Traits()
	terms := method.Update
	if c.Job.Metric == energy.Embedded && method.EmbeddedUpdate != nil {
		terms = method.EmbeddedUpdate
	}
	for i, term := range terms {
		switch {
		case term.Cause == trait.Notation && i > 0 && len(term.Text) == 1:
			lines[len(lines)-1].after = " " + term.Text
		case term.Cause == trait.Notation || i == 0:
			term.Text = strings.TrimPrefix(term.Text, "; ")
			lines = append(lines, line{Term: term})
		default:
			term.Text = " " + term.Text
			lines = append(lines, line{Term: term})
		}
	}
	return lines
}

func causeOf(s kit.Scene, cause trait.Cause) (name string, colour chart.Color) {
	switch cause {
	case trait.Drift:
		return "drift", s.Good
	case trait.Noise:
		return "noise", s.Negative
	case trait.Curvature:
		return "curvature", s.Accent
	case trait.Volume:
		return "volume", s.Accent
	case trait.Inertia:
		return "inertia", s.Label
	case trait.Correction:
		return "Metropolis", s.Label
	default:
		return "", 0
	}
}

// drawUpdate writes the step as a formula, a term to a row, and beside each term
// what it did to the eigenvalues in the last step.
func drawUpdate(s kit.Scene, area chart.Area, c *live.Snapshot) {
	lines, width := linesOf(c), 0
	for y, l := range lines {
		_, colour := causeOf(s, l.Cause)
		width = max(width, area.Write(0, y, colour.Strong().Text(l.Text), s.Strong.Text(l.after)).W+1)
	}
	_, beside := area.CutLeft(width)
	named := c.Terms() == nil || beside.W >= nameColumns+valueColumns
	if y := len(lines) - 1; !named && lines[y].Cause == trait.Correction && !math.IsNaN(c.Acceptance) {
		beside.Write(0, y, s.Dim.Text(number.Percent(c.Acceptance)))
	}
	if named {
		drawCauses(s, beside.Sub(min(beside.W/nameColumns, 1), 0, beside.W, beside.H), c, lines)
		_, beside = beside.CutLeft(nameColumns)
	}
	used := len(lines)
	if c.Terms() != nil {
		used = drawChanges(s, area, beside, c, lines)
	}
	_, below := area.CutTop(used + min(max(area.H-used-2, 0), 1))
	if !named {
		var key []kit.Item
		for _, l := range lines {
			name, colour := causeOf(s, l.Cause)
			key = append(key, kit.Item{Spans: kit.Spans(colour.Ink().Text(name))})
		}
		s.DrawItems(below.Row(0), 2, key...)
		_, below = below.CutTop(1)
	}
	below.Paragraph(footnote(c), s.Dim)
}

func drawCauses(s kit.Scene, area chart.Area, c *live.Snapshot, lines []line) {
	for y, l := range lines {
		name, colour := causeOf(s, l.Cause)
		if l.Cause == trait.Correction && !math.IsNaN(c.Acceptance) {
			name = number.Percent(c.Acceptance)
		}
		area.Write(0, y, colour.Ink().Text(name))
	}
}

// drawChanges gives each eigenvalue a column, in as many blocks of rows as fit, and
// returns the rows that they took. Room for one goes to the smallest, which the
// curvature term moves most.
func drawChanges(s kit.Scene, area, beside chart.Area, c *live.Snapshot, lines []line) int {
	terms, pitch, largest := c.Terms(), len(lines)+min(area.H/(3*len(lines)), 1), 0.0
	across := min(max(beside.W/(valueColumns+4), 1), c.Job.P)
	indices := kit.ShownEigenvalues(c.Job.P, across*max((area.H+pitch-len(lines))/pitch, 1))
	if len(indices) == 1 {
		indices[0] = c.Job.P - 1
	}
	for _, i := range indices {
		for _, changes := range terms {
			largest = max(largest, math.Abs(changes[i]))
		}
	}
	for k, i := range indices {
		top := k / across * pitch
		column := beside.Sub(0, top, beside.W, len(lines)).Column(k%across, across)
		column.Write(0, 0, s.Dim.Text("Δ"+lambdaName(i)))
		for y, l := range lines {
			name, colour := causeOf(s, l.Cause)
			if changes := terms[l.Cause]; changes != nil {
				label, bar := column.Row(y).CutLeft(9)
				label.Write(0, 0, colour.Ink().Text(signed(changes[i], c.Eigenvalues[i])))
				bar.Sub(0, 0, min(bar.W, 41), 1).Swing(changes[i]/largest, colour, s.Axis)
				if top > 0 && k%across == 0 {
					area.Sub(0, top+y, beside.X-area.X-1, 1).WriteRight(0, colour.Ink().Text(name))
				}
			}
		}
	}
	return (len(indices)-1)/across*pitch + len(lines)
}

func footnote(c *live.Snapshot) string {
	method, note := c.Job.Method.Traits(), "G is standard normal"
	if method.TunesItself {
		return note + ", in units of the mass."
	}
	note = "s = √(2Δt/β) = " + number.Short(math.Sqrt(2*c.Job.Dt/c.Job.Beta), 2) + ", and " + note
	switch {
	case method.HasMomentum:
		return note + "; v is the velocity."
	case !method.Geometric:
	case !live.HasAnatomy(c.Job):
		return "A step of this size is too dear to take apart."
	case c.Terms() == nil:
		return "Press . to see what one step does."
	case c.Job.Curvature != sampler.CurvatureOn:
		return "The curvature term is " + string(c.Job.Curvature) + "."
	}
	return note + "."
}

// signed writes a change, which is 0 if it is lost in the rounding of the value.
func signed(change, value float64) string {
	switch {
	case math.Abs(change) < 1e-14*value:
		return " 0"
	case change > 0:
		return "+" + number.Short(change, 2)
	}
	return number.Short(change, 2)
}
