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

	"conewalk/internal/batch"
	"conewalk/internal/setting"
	"conewalk/internal/task"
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
