package export

import (
	"bytes"
	"encoding/xml"
	"image/png"
	"math"
	"strings"
	"testing"

	"conewalk/internal/input/setting"
	"conewalk/internal/report/chart"
	"conewalk/internal/run/judge"
	"conewalk/internal/run/study"
)

func TestASlideShowsItsInkWhereItWasDrawn(t *testing.T) {
	canvas := chart.NewVectorCanvas()
	area := canvas.Begin(SlideColumns(16), 16)
	area.Write(0, 0, chart.Style{Bold: true}.Text("<a> & ✓"), chart.Span{Text: " plain"})
	area.Pen(chart.RGB(0xff0000)).Line(-0.5, 31.5, 55.5, 31.5) // the left half of the middle
	var pictures [2]bytes.Buffer
	for i, file := range pictureFiles("slide", slide{canvas}.draw) {
		if err := file.Write(&pictures[i]); err != nil {
			t.Fatal(err)
		}
	}
	image, err := png.Decode(&pictures[0])
	if err != nil {
		t.Fatal(err)
	}
	for x, wantRed := range map[int]bool{200: true, 900: true, 1000: false} {
		if _, green, _, _ := image.At(x, 540).RGBA(); (green == 0) != wantRed {
			t.Errorf("the pixel at %d is %v", x, image.At(x, 540))
		}
	}
	var svg struct {
		Texts []string `xml:"g>text"`
	}
	if err := xml.Unmarshal(pictures[1].Bytes(), &svg); err != nil || strings.Join(svg.Texts, "|") != "<a> & ✓|plain" {
		t.Errorf("the SVG has the texts %q: %v", svg.Texts, err)
	}
}

func TestTuneDoesNotCallItsAnswerBiased(t *testing.T) {
	setup, err := setting.Build(nil)
	if err != nil {
		t.Fatal(err)
	}
	ladder, biased := study.Ladder{Job: setup.Jobs[0], Dt: 0.002, Tolerance: 0.01}, judge.Finding{Verdict: judge.Biased}
	ladder.Rungs = []study.Rung{{Dt: 0.002, KS: 0.007, Acceptance: math.NaN(), Finding: biased}, {Dt: 0.02, KS: 0.07, Finding: biased}}
	var out strings.Builder
	_ = Tuning{Setup: setup, Ladders: []study.Ladder{ladder}}.WriteText(&out)
	if text := out.String(); !strings.Contains(text, "tolerable bias  ◀ within tolerance") || strings.Count(text, "biased") != 1 {
		t.Errorf("got\n%s", text)
	}
}
