package cli

import (
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"image"
	"image/png"
	"io"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
)

type point struct{ x, y float64 }

// ink is a colour of the figures.
type ink [3]int

var (
	lawInk    = ink{0x22, 0x26, 0x30}
	metricInk = map[string]ink{"e": {0x0b, 0x7f, 0xc4}, "bw": {0xd9, 0x6a, 0x0b}, "flat": {0x8a, 0x4f, 0xd0}}
)

// near allows for the rounding of translucent colours.
func (a ink) near(b ink) bool {
	return max(a[0]-b[0], b[0]-a[0], a[1]-b[1], b[1]-a[1], a[2]-b[2], b[2]-a[2]) <= 8
}

// shape is a path, in the page's points from its bottom left.
type shape struct {
	points []point
	ink    ink
	filled bool
	legend string // the words beside it, if it is a legend's sample
}

// axis holds the place on the page (x) and the value (y) of each tick.
type axis []point

func (a axis) value(place float64, log bool) float64 {
	first, last := a[0], a[len(a)-1]
	share := (place - first.x) / (last.x - first.x)
	if log {
		return first.y * math.Pow(last.y/first.y, share)
	}
	return first.y + share*(last.y-first.y)
}

// panel is one plot, read as a person would: by the labels of its ticks.
type panel struct {
	words  []string
	x, y   axis
	log    bool
	shapes []shape
}

// drawn returns the lines or the areas of one colour, in the units of the axes.
func (p panel) drawn(colour ink, filled bool) (all [][]point) {
	for _, s := range p.shapes {
		if s.ink.near(colour) && s.filled == filled && s.legend == "" {
			var points []point
			for _, at := range s.points {
				points = append(points, point{p.x.value(at.x, p.log), p.y.value(at.y, p.log)})
			}
			all = append(all, points)
		}
	}
	return all
}

func (p panel) only(t *testing.T, colour ink, filled bool) []point {
	t.Helper()
	all := p.drawn(colour, filled)
	if len(all) != 1 {
		t.Fatalf("%q has %d shapes in %x, not one", p.words, len(all), colour)
	}
	return all[0]
}

func (p panel) line(t *testing.T, colour ink) []point { t.Helper(); return p.only(t, colour, false) }

func (p panel) box(t *testing.T, colour ink) (low, high point) {
	t.Helper()
	return corners(p.only(t, colour, true))
}

func corners(points []point) (low, high point) {
	low, high = points[0], points[0]
	for _, at := range points {
		low, high = point{min(low.x, at.x), min(low.y, at.y)}, point{max(high.x, at.x), max(high.y, at.y)}
	}
	return low, high
}

func (p panel) checkLegend(t *testing.T, colour ink, words string) {
	t.Helper()
	if !slices.ContainsFunc(p.shapes, func(s shape) bool { return s.ink.near(colour) && strings.Contains(s.legend, words) }) {
		t.Errorf("%q does not call %x %q", p.words, colour, words)
	}
}

// labelled returns the panels that have these very words, as an axis's name.
func labelled(t *testing.T, panels []panel, label string, want int) []panel {
	t.Helper()
	panels = slices.DeleteFunc(slices.Clone(panels), func(p panel) bool { return !slices.Contains(p.words, label) })
	if len(panels) != want {
		t.Fatalf("%d panels of %q, not %d", len(panels), label, want)
	}
	return panels
}

var (
	coordinates = regexp.MustCompile(`[ML]([^,]+),([^MLZ]+)`)
	colourCode  = regexp.MustCompile(`#\w{6}`)
)

func parseShape(d, style string) shape {
	s := shape{filled: !strings.Contains(style, "fill:none")}
	_, _ = fmt.Sscanf(colourCode.FindString(style), "#%2x%2x%2x", &s.ink[0], &s.ink[1], &s.ink[2]) // black has no code
	for _, match := range coordinates.FindAllStringSubmatch(d, -1) {
		s.points = append(s.points, point{parseFloat(match[1]), parseFloat(match[2])})
	}
	return s
}

func parseFloat(text string) float64 {
	x, err := strconv.ParseFloat(text, 64)
	if err != nil {
		return math.NaN()
	}
	return x
}

// readFigure returns the panels of the SVG, having checked that the PNG shows the same.
// A panel starts with its white ground. Then come, for each axis, the labels,
// the ticks and the axis's line; then the data; then each legend's sample and words.
func readFigure(t *testing.T, dir, name string) (panels []panel) {
	t.Helper()
	var ticks []shape
	var p *panel
	for decoder := xml.NewDecoder(bytes.NewReader(read(t, dir, name+".svg"))); ; {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			checkPixels(t, read(t, dir, name+".png"), panels)
			return panels
		}
		start, _ := token.(xml.StartElement)
		var element struct {
			D     string `xml:"d,attr"`
			Style string `xml:"style,attr"`
			Words string `xml:",chardata"`
		}
		if err == nil && (start.Name.Local == "path" || start.Name.Local == "text") {
			err = decoder.DecodeElement(&element, &start)
		}
		if err != nil || start.Name.Local == "script" {
			t.Fatalf("%s.svg: %v, %v", name, token, err)
		}
		switch s := parseShape(element.D, element.Style); {
		case element.Words != "":
			if p.words = append(p.words, element.Words); len(p.shapes) > 0 {
				p.shapes[len(p.shapes)-1].legend = element.Words
			}
		case len(s.points) < 2:
		case s.ink == ink{255, 255, 255}:
			panels = append(panels, panel{})
			p = &panels[len(panels)-1]
		case s.ink != ink{}:
			p.shapes = append(p.shapes, s)
		case math.Hypot(s.points[1].x-s.points[0].x, s.points[1].y-s.points[0].y) < 10:
			ticks = append(ticks, s)
		default:
			p.addAxis(ticks)
			ticks = nil
		}
	}
}

func (p *panel) addAxis(ticks []shape) {
	for i, label := range p.words[len(p.words)-len(ticks):] {
		if from, to := ticks[i].points[0], ticks[i].points[1]; from.x == to.x {
			p.x = append(p.x, point{from.x, parseFloat(label)})
		} else {
			p.y = append(p.y, point{from.y, parseFloat(label)})
		}
	}
}

// checkPixels looks for each line and area where the SVG has it. Gaps between
// dashes, and other lines on top, hide part of a line.
func checkPixels(t *testing.T, data []byte, panels []panel) {
	t.Helper()
	picture, err := png.Decode(bytes.NewReader(data))
	if err != nil || picture.Bounds() != image.Rect(0, 0, 1920, 1080) {
		t.Fatal("the PNG is no slide:", err)
	}
	const scale = 1920.0 / 864
	shows := func(at point, wanted func(ink) bool) bool {
		for i := range 25 {
			r, g, b, _ := picture.At(int(at.x*scale)+i%5-2, 1080-int(at.y*scale)+i/5-2).RGBA()
			if wanted(ink{int(r >> 8), int(g >> 8), int(b >> 8)}) {
				return true
			}
		}
		return false
	}
	for _, p := range panels {
		for _, s := range p.shapes {
			low, high := corners(s.points)
			hidden := slices.DeleteFunc(slices.Clone(s.points), func(at point) bool { return shows(at, s.ink.near) })
			if s.filled && high.y-low.y > 2 && !shows(point{(low.x + high.x) / 2, (low.y + high.y) / 2}, func(c ink) bool { return !c.near(ink{255, 255, 255}) }) ||
				!s.filled && len(hidden) > len(s.points)*3/4 {
				t.Errorf("the PNG lacks a shape in %x of %q", s.ink, p.words)
			}
		}
	}
}

// checkCurve compares a line with the function that it should show. It must span from and to.
func checkCurve(t *testing.T, what string, line []point, from, to float64, want func(float64) float64, tolerance float64) {
	t.Helper()
	if low, high := corners(line); !(low.x <= from+1e-3*to && high.x >= 0.999*to) {
		t.Errorf("%s goes from %g to %g, not from %g to %g", what, low.x, high.x, from, to)
	}
	for _, at := range line {
		if !(math.Abs(at.y-want(at.x)) <= tolerance) {
			t.Errorf("%s is %g at %g, not %g", what, at.y, at.x, want(at.x))
			return
		}
	}
}
