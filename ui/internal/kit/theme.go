package kit

import (
	"github.com/muesli/termenv"

	"conewalk/energy"
	"conewalk/internal/chart"
	"conewalk/internal/judge"
)

// Theme gives each metric one colour everywhere, and laws a neutral one.
type Theme struct {
	chart.Look
	Profile                 termenv.Profile
	Ink, Band, Accent       chart.Color
	Good, Bad, Warn         chart.Color
	Embedded, Bures, Flat   chart.Color
	Plain, Strong, Dim, Key chart.Style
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
		Embedded: pick(0x4fc3f7, 0x0b72b5), Bures: pick(0xffa24f, 0xc75b00), Flat: pick(0xc9a2ff, 0x7d43c4),
	}
	if profile == termenv.Ascii || profile == termenv.ANSI { // too few colours for tints
		t.Paper = 0
	}
	t.Strong, t.Dim, t.Key = chart.Style{Bold: true}, t.Label.Ink(), t.Accent.Strong()
	return t
}

// Metric returns a metric's colour.
func (t Theme) Metric(m energy.Metric) chart.Color {
	switch m {
	case energy.Embedded:
		return t.Embedded
	case energy.BuresWasserstein:
		return t.Bures
	default:
		return t.Flat
	}
}

// Fade returns a share of a colour over the background.
func (t Theme) Fade(c chart.Color, share float64) chart.Color {
	if t.Paper == 0 {
		return c
	}
	return t.Paper.Blend(c, share)
}

// Verdict returns a sign that carries the meaning without the colour.
func (t Theme) Verdict(v judge.Verdict) (sign string, c chart.Color) {
	switch v {
	case judge.Consistent:
		return "✓", t.Good
	case judge.Biased, judge.Diverged:
		return "✗", t.Bad
	case judge.Stuck:
		return "!", t.Warn
	case judge.NoLaw:
		return "•", t.Label
	default:
		return "…", t.Label
	}
}
