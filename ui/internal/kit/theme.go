package kit

import (
	"github.com/muesli/termenv"

	"conewalk/energy"
	"conewalk/internal/base/trait"
	"conewalk/internal/report/chart"
	"conewalk/internal/run/judge"
)

// Theme gives each metric one colour everywhere, and laws a neutral one.
type Theme struct {
	chart.Look
	Profile                 termenv.Profile
	Ink, Band, Accent       chart.Color
	Good, Bad, Warn         chart.Color
	Negative                chart.Color // of entries below zero
	Plain, Strong, Dim, Key chart.Style

	dark bool
}

// NewTheme returns the theme for a terminal's colours and its background.
func NewTheme(profile termenv.Profile, dark bool) Theme {
	pick := func(onDark, onLight uint32) chart.Color {
		if dark {
			return chart.RGB(onDark)
		}
		return chart.RGB(onLight)
	}
	t := Theme{
		Look:    chart.Look{Axis: pick(0x585f70, 0xa8aebb), Label: pick(0x9aa2b4, 0x5c6474), Paper: pick(0x15171c, 0xffffff)},
		Profile: profile, Ink: pick(0xf2f4f8, 0x1b1e26), Band: pick(0x2c2e33, 0xe9eaee), Accent: pick(0xf5d67b, 0x8a5a00),
		Good: pick(0x7ee0a0, 0x137a3a), Bad: pick(0xff7b86, 0xc4202f), Warn: pick(0xf5d67b, 0x8a5a00),
		Negative: pick(0xc9a2ff, 0x7d43c4), dark: dark,
	}
	if profile == termenv.Ascii || profile == termenv.ANSI { // too few colours for tints
		t.Paper = 0
	}
	if profile == termenv.ANSI {
		t.useBasicColours()
	}
	t.Strong, t.Dim, t.Key = chart.Style{Bold: true}, t.Label.Ink(), t.Accent.Strong()
	return t
}

// useBasicColours gives each role its own of 16 colours. The nearest
// ones would make one yellow of BW and the keys.
func (t *Theme) useBasicColours() {
	t.Ink, t.Label, t.Axis = chart.Basic(termenv.ANSIBlack), chart.Basic(termenv.ANSIBrightBlack), chart.Basic(termenv.ANSIWhite)
	t.Warn = chart.Basic(termenv.ANSIBrightMagenta) // bright yellow cannot be read on white
	if t.dark {
		t.Ink, t.Label, t.Axis, t.Warn = chart.Basic(termenv.ANSIBrightWhite), t.Axis, t.Label, chart.Basic(termenv.ANSIYellow)
	}
	t.Good, t.Bad, t.Accent, t.Negative = t.hue(termenv.ANSIGreen), t.hue(termenv.ANSIRed), t.hue(termenv.ANSICyan), t.hue(termenv.ANSIMagenta)
	t.Band = t.Axis
}

// hue returns a basic colour, in its bright form on a dark background.
func (t Theme) hue(c termenv.ANSIColor) chart.Color {
	if t.dark {
		c += termenv.ANSIBrightBlack
	}
	return chart.Basic(c)
}

// Metric returns a metric's colour.
func (t Theme) Metric(m energy.Metric) chart.Color {
	switch colour := trait.MetricOf(m).Colour; {
	case t.Profile == termenv.ANSI:
		return t.hue(termenv.ANSIColor(colour.Basic))
	case t.dark:
		return chart.RGB(colour.OnDark)
	default:
		return chart.RGB(colour.OnLight)
	}
}

// Fade returns a share of a colour over the background.
func (t Theme) Fade(c chart.Color, share float64) chart.Color {
	if t.Paper == 0 {
		return c
	}
	return t.Paper.Blend(c, share)
}

// Colourless reports whether colours are off.
func (t Theme) Colourless() bool { return t.Profile == termenv.Ascii }

// LineStyle returns the line that tells a metric from the others on one chart, if colour cannot.
func (t Theme) LineStyle(m energy.Metric) chart.LineStyle {
	if !t.Colourless() {
		return chart.Thin
	}
	styles := []chart.LineStyle{chart.Thick, chart.Thin, chart.Broken}
	return styles[max(trait.MetricIndex(m), 0)%len(styles)]
}

// PinnedLineStyle returns the line of pinned curves, whose colour is the accent.
func (t Theme) PinnedLineStyle() chart.LineStyle {
	if t.Colourless() {
		return chart.Thick
	}
	return chart.Thin
}

// Verdict returns a sign that carries the meaning without the colour. Only what
// is wrong is red.
func (t Theme) Verdict(v judge.Verdict, u judge.Urgency) (sign string, c chart.Color) {
	switch {
	case u == judge.Wrong:
		return "✗", t.Bad
	case u == judge.Doubtful:
		return "!", t.Warn
	case v == judge.Consistent:
		return "✓", t.Good
	case v == judge.Biased:
		return "≈", t.Good
	case v == judge.NoLaw:
		return "•", t.Label
	}
	return "…", t.Label
}
