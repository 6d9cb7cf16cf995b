package chart

import (
	"fmt"
	"math"
	"slices"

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

// basic holds the usual values of a terminal's 16 colours.
var basic = [16]uint32{
	0x000000, 0xcd0000, 0x00cd00, 0xcdcd00, 0x0000ee, 0xcd00cd, 0x00cdcd, 0xe5e5e5,
	0x7f7f7f, 0xff0000, 0x00ff00, 0xffff00, 0x5c5cff, 0xff00ff, 0x00ffff, 0xffffff,
}

// Basic returns the colour that a terminal with only 16 shows as the given one of them.
func Basic(index termenv.ANSIColor) Color { return RGB(basic[index]) }

// greyChroma is the spread of its channels under which a colour is meant as a
// grey. The nearest of 256 colours to a cool grey is often a navy or a teal.
const greyChroma = 32

// hueWeight is the error in a channel that is as bad as a radian of hue.
const hueWeight = 250

var cubeLevels = []int{0, 95, 135, 175, 215, 255}

func (c Color) channels() []int { return []int{int(c >> 16 & 0xff), int(c >> 8 & 0xff), int(c & 0xff)} }

// in returns the colour as a terminal can show it.
func (c Color) in(profile termenv.Profile) termenv.Color {
	hex := uint32(c &^ opaque)
	if i := slices.Index(basic[:], hex); i >= 0 && profile == termenv.ANSI {
		return termenv.ANSIColor(i)
	}
	if profile == termenv.ANSI256 {
		return c.among256()
	}
	return profile.Color(fmt.Sprintf("#%06x", hex))
}

// among256 picks from the cube of colours, or from the ramp of greys if the
// colour is meant as one or is too dark for the cube.
func (c Color) among256() termenv.ANSI256Color {
	const cube, white, ramp, greys = 16, 231, 232, 24
	rgb := c.channels()
	if mean := (rgb[0] + rgb[1] + rgb[2]) / 3; slices.Max(rgb)-slices.Min(rgb) < greyChroma || slices.Max(rgb) < 72 {
		if mean > 246 {
			return white
		}
		return termenv.ANSI256Color(ramp + min(max(mean-3, 0)/10, greys-1))
	}
	// The cube is coarse, and its nearest colour to a dim orange is a red. So hue counts most.
	best, least, side := 0, math.Inf(1), len(cubeLevels)
	for i := range side * side * side {
		candidate := []int{cubeLevels[i/side/side], cubeLevels[i/side%side], cubeLevels[i%side]}
		distance := math.Abs(math.Remainder(hue(candidate)-hue(rgb), 2*math.Pi)) * hueWeight
		for k := range rgb {
			distance = math.Hypot(distance, float64(candidate[k]-rgb[k]))
		}
		if distance < least && slices.Max(candidate) > slices.Min(candidate) {
			best, least = i, distance
		}
	}
	return termenv.ANSI256Color(cube + best)
}

func hue(rgb []int) float64 {
	return math.Atan2(math.Sqrt(3)*float64(rgb[1]-rgb[2]), float64(2*rgb[0]-rgb[1]-rgb[2]))
}

// Tiling lays out a square matrix of Count×Count tiles.
type Tiling struct {
	Count int
	// Halves is the width of a tile in half cells, and Rows its height. With no
	// Rows a tile is half a cell high, and then Halves must be even.
	Halves, Rows int
}

// Size returns the cells that the tiles take.
func (t Tiling) Size() (w, h int) {
	return (t.Count*t.Halves + 1) / 2, max(t.Count*t.Rows, (t.Count+1)/2)
}

// Tile returns the cells that a tile fills, or the one that it shares if it is smaller.
func (t Tiling) Tile(a Area, row, column int) Area {
	left := (column*t.Halves + 1) / 2
	return a.Sub(left, max(row*t.Rows, row/2), (column+1)*t.Halves/2-left, max(t.Rows, 1))
}

// Hues colours shades from −1 to 1. NaN is left blank.
type Hues struct{ Negative, Positive Color }

var shadeGlyphs = []rune("≡=-·░▒▓")

func (l Look) tint(h Hues, shade float64) Color {
	switch {
	case math.IsNaN(shade):
		return l.Paper
	case shade < 0:
		return l.Paper.Blend(h.Negative, 0.08-0.85*shade)
	}
	return l.Paper.Blend(h.Positive, 0.08+0.85*shade)
}

// swatch fills an area with one shade. Without tints it uses glyphs: blocks for
// positive shades, and dashes for negative.
func (l Look) swatch(a Area, h Hues, shade float64) {
	switch level := math.Round(3 * min(max(shade, -1), 1)); {
	case math.IsNaN(shade):
	case l.Paper != 0:
		a.Fill('█', Style{Fg: l.tint(h, shade), Bg: l.tint(h, shade)})
	case level < 0:
		a.Fill(shadeGlyphs[3+int(level)], h.Negative.Ink())
	default:
		a.Fill(shadeGlyphs[3+int(level)], h.Positive.Ink())
	}
}

// Ramp fills a row with the shades from the least up to 1, as a key.
func (l Look) Ramp(a Area, h Hues, least float64) {
	for x := range a.W {
		if shade := least + (1-least)*float64(x)/float64(max(a.W-1, 1)); l.Paper == 0 {
			l.swatch(a.Sub(x, 0, 1, 1), h, shade)
		} else {
			a.Set(x, 0, '━', l.tint(h, shade).Strong())
		}
	}
}

// Tiles draws a heatmap from the top left. Tiles that share cells need tints.
func (l Look) Tiles(a Area, t Tiling, h Hues, shade func(row, column int) float64) {
	tint := func(row, column int) Color {
		if row == t.Count || column == t.Count {
			return 0
		}
		return l.tint(h, shade(row, column))
	}
	for row := range t.Count {
		for column := range t.Count {
			switch tile := t.Tile(a, row, column); {
			case t.Rows > 0:
				l.swatch(tile, h, shade(row, column))
				if (column+1)*t.Halves%2 == 1 {
					a.Sub(tile.X-a.X+tile.W, row*t.Rows, 1, t.Rows).Fill('▌', Style{Fg: tint(row, column), Bg: tint(row, column+1)})
				}
			case row%2 == 0:
				tile.Fill('▀', Style{Fg: tint(row, column), Bg: tint(row+1, column)})
			}
		}
	}
}

// Meter fills the first row from the left by a share. It leaves the top of the
// row empty, so that meters in adjacent rows stay apart.
func (a Area) Meter(share float64, c Color) {
	for x, cells := 0, min(share, 1)*float64(a.W); cells > 0; x, cells = x+1, cells-1 {
		if cells >= 0.75 {
			a.Set(x, 0, '▆', c.Ink())
		} else if cells >= 0.25 || x == 0 {
			a.Set(x, 0, '▖', c.Ink())
		}
	}
}
