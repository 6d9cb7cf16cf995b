package export

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/charmbracelet/lipgloss"
	"github.com/charmbracelet/lipgloss/table"

	"conewalk/internal/base/text"
	"conewalk/internal/input/setting"
	"conewalk/internal/law/laws"
	"conewalk/internal/numeric/number"
	"conewalk/sampler"
)

// textReport gathers text for people.
type textReport struct{ strings.Builder }

func (p *textReport) line(parts ...string) { p.WriteString(text.Line(strings.Join(parts, "")) + "\n") }

// table aligns the rows under the header, with the first column to the left.
func (p *textReport) table(header []string, rows [][]string) {
	t := table.New().Headers(header...).Rows(rows...).
		BorderTop(false).BorderBottom(false).BorderLeft(false).BorderRight(false).BorderColumn(false).
		StyleFunc(func(_, col int) lipgloss.Style {
			if col == 0 || header[col] == "verdict" {
				return lipgloss.NewStyle().PaddingLeft(min(col, 1) * 2)
			}
			return lipgloss.NewStyle().PaddingLeft(2).Align(lipgloss.Right)
		})
	for line := range strings.Lines(t.String()) {
		p.line(strings.TrimRight(line, " \n"))
	}
}

func (p *textReport) flush(w io.Writer, partial bool) error {
	if partial {
		p.line()
		p.line("Partial: interrupted before the end.")
	}
	_, err := io.WriteString(w, p.String())
	return err
}

func describe(s setting.Setup) string {
	parts := []string{s.Title(), s.Equation(), fmt.Sprintf("n = %d, p = %d, β = %s", s.N, s.P, number.Short(s.Beta, 6)), string(s.Method)}
	if s.Curvature != sampler.CurvatureOn && s.Method.Traits().Geometric {
		parts = append(parts, "curvature "+string(s.Curvature))
	}
	return strings.Join(slices.DeleteFunc(parts, func(part string) bool { return part == "" }), " · ")
}

// lawInWords names the kind of a law, with its error.
func lawInWords(law laws.Law) string {
	switch {
	case !law.Known():
		return "none"
	case law.Error > 0:
		return fmt.Sprintf("%s ± %s", law.Kind, number.Short(law.Error, 1))
	}
	return string(law.Kind)
}
