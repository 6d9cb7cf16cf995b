package chart

import (
	"math"

	"github.com/muesli/termenv"
)

// Color is an RGB colour. The zero value is the terminal's own.
type Color uint32

const (
	opaque = 1 << 24
	// blendSteps bounds the number of colours, and so of escape sequences.
	blendSteps = 12
)

// RGB returns the colour 0xRRGGBB.
func RGB(hex uint32) Color { return Color(hex | opaque) }

// Blend returns the colour that lies the given share of the way to another.
func (c Color) Blend(to Color, share float64) Color {
	share = math.Round(min(share, 1)*blendSteps) / blendSteps
	if !(share > 0) {
		return c
	}
	blended := Color(opaque)
	for shift := 0; shift < 24; shift += 8 {
		from := float64(c >> shift & 0xff)
		blended |= Color(from+share*(float64(to>>shift&0xff)-from)) << shift
	}
	return blended
}

// Style is how a cell is drawn.
type Style struct {
	Fg, Bg        Color
	Bold, Reverse bool
}

// Ink returns the plain style of a colour.
func (c Color) Ink() Style { return Style{Fg: c} }

// Strong returns the bold style of a colour.
func (c Color) Strong() Style { return Style{Fg: c, Bold: true} }

// sequence returns the escape sequence that selects a style from any other.
func sequence(s Style, profile termenv.Profile) string {
	codes := "\x1b[0"
	if s.Bold {
		codes += ";1"
	}
	if s.Reverse {
		codes += ";7"
	}
	for i, c := range []Color{s.Fg, s.Bg} {
		if c != 0 {
			codes += ";" + c.in(profile).Sequence(i == 1)
		}
	}
	return codes + "m"
}
