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
