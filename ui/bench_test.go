package ui

import (
	"context"
	"fmt"
	"io"
	"math"
	"testing"
	"time"

	tea "github.com/charmbracelet/bubbletea"
	"github.com/muesli/termenv"

	"conewalk/internal/base/task"
	"conewalk/internal/input/setting"
	"conewalk/internal/run/batch"
	"conewalk/ui/internal/kit"
)

// BenchmarkFlatOut reports the explorer's rate as a share of the headless one.
// It draws every frame at 200×55, for a terminal that costs nothing.
func BenchmarkFlatOut(b *testing.B) {
	const turn = 4 * time.Second
	setup, err := setting.Build(nil)
	if err != nil {
		b.Fatal(err)
	}
	var explorer, headless [2]float64
	for b.Loop() {
		ctx, cancel := context.WithTimeout(b.Context(), turn)
		a := newApp(ctx, kit.NewTheme(termenv.TrueColor, true))
		a.adopt(setup)
		a.width, a.height = 200, 55
		a.setPace(math.Inf(1))
		if _, err := tea.NewProgram(a, tea.WithInput(nil), tea.WithOutput(io.Discard), tea.WithoutSignalHandler()).Run(); err != nil || a.close() != nil {
			b.Fatal(err)
		}
		cancel()
		ctx, cancel = context.WithTimeout(b.Context(), turn)
		for i, r := range batch.Run(ctx, setup.Jobs, batch.Length{Steps: 1e12, Chains: 1}, new(task.Meter)) {
			explorer[i], headless[i] = explorer[i]+float64(a.Chains[i].Steps), headless[i]+float64(r.Steps)
		}
		cancel()
	}
	b.ReportMetric(explorer[0]/headless[0], "share-E")
	b.ReportMetric(explorer[1]/headless[1], "share-BW")
}

func BenchmarkFrame(b *testing.B) {
	for _, preset := range []string{"quadratic", "cone"} {
		d := open(b, setting.Values{setting.PresetName: preset})
		d.resize(200, 55)
		d.run(1e6)
		for id, v := range d.tabs {
			d.press(fmt.Sprint(id + 1))
			d.await("the view", func() bool { return !d.tuning().Running() && (v.Name != "Relax" || d.race().Lanes() != nil) })
			d.race().Follow(d.Scene, v.Name == "Relax", time.Hour)
			b.Run(preset+"/"+v.Name, func(b *testing.B) {
				for b.Loop() {
					d.View()
				}
			})
		}
	}
}

// BenchmarkComparison draws the three views of statistics at their busiest, with
// a pin, and times a change of β up to the frame that follows it.
func BenchmarkComparison(b *testing.B) {
	for name, values := range map[string]setting.Values{
		"three metrics": {setting.Metric: "e,bw,flat"},
		"entropy":       {setting.PresetName: "entropy"},
		"n=1e6":         {setting.Size: "1e6", setting.Rank: "5"},
	} {
		d := open(b, values)
		d.resize(200, 55)
		d.run(1e5)
		d.press("k", "B")
		d.run(3e5)
		for _, t := range d.tabs {
			if t.Name == "Live" || t.Name == "Mixing" || t.Name == "Integral" {
				d.show(t)
				b.Run(name+"/"+t.Name, func(b *testing.B) {
					for b.Loop() {
						d.View()
					}
				})
			}
		}
		d.show(d.tabs[0])
		b.Run(name+"/key", func(b *testing.B) {
			for key := "b"; b.Loop(); key = after([]string{"b", "B"}, key) {
				d.press(key)
				d.View()
			}
		})
	}
}
