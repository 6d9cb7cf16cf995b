package ui

import (
	"os"

	"github.com/muesli/termenv"

	"conewalk/energy"
	"conewalk/internal/chart"
	"conewalk/internal/judge"
)

// theme gives each metric one colour everywhere, and laws a neutral one.
type theme struct {
	chart.Look
	profile                 termenv.Profile
	ink, band, accent       chart.Color
	good, bad, warn         chart.Color
	embedded, bures, flat   chart.Color
	plain, strong, dim, key chart.Style
}

func detectTheme() theme {
	profile := termenv.NewOutput(os.Stdout, termenv.WithTTY(true)).EnvColorProfile()
	choice := os.Getenv("CONEWALK_THEME")
	dark := choice != "light" && (choice == "dark" || profile == termenv.Ascii || termenv.NewOutput(os.Stdout).HasDarkBackground())
	return newTheme(profile, dark)
}

func newTheme(profile termenv.Profile, dark bool) theme {
	pick := func(onDark, onLight uint32) chart.Color {
		if dark {
			return chart.RGB(onDark)
		}
		return chart.RGB(onLight)
	}
	t := theme{
		Look:    chart.Look{Axis: pick(0x585f70, 0xa8aebb), Label: pick(0x9aa2b4, 0x5c6474), Paper: pick(0x15171c, 0xffffff)},
		profile: profile, ink: pick(0xf2f4f8, 0x1b1e26), band: pick(0x2c2e33, 0xe9eaee), accent: pick(0xf5d67b, 0x8a5a00),
		good: pick(0x7ee0a0, 0x137a3a), bad: pick(0xff7b86, 0xc4202f), warn: pick(0xf5d67b, 0x8a5a00),
		embedded: pick(0x4fc3f7, 0x0b72b5), bures: pick(0xffa24f, 0xc75b00), flat: pick(0xc9a2ff, 0x7d43c4),
	}
	if profile == termenv.Ascii || profile == termenv.ANSI { // too few colours for tints
		t.Paper = 0
	}
	t.strong, t.dim, t.key = chart.Style{Bold: true}, t.Label.Ink(), t.accent.Strong()
	return t
}

func (t theme) metric(m energy.Metric) chart.Color {
	switch m {
	case energy.Embedded:
		return t.embedded
	case energy.BuresWasserstein:
		return t.bures
	default:
		return t.flat
	}
}

// fade returns a share of a colour over the background.
func (t theme) fade(c chart.Color, share float64) chart.Color {
	if t.Paper == 0 {
		return c
	}
	return t.Paper.Blend(c, share)
}

// verdict returns a sign that carries the meaning without the colour.
func (t theme) verdict(v judge.Verdict) (sign string, c chart.Color) {
	switch v {
	case judge.Consistent:
		return "✓", t.good
	case judge.Biased, judge.Diverged:
		return "✗", t.bad
	case judge.Stuck:
		return "!", t.warn
	case judge.NoLaw:
		return "•", t.Label
	default:
		return "…", t.Label
	}
}
