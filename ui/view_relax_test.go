package ui

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/muesli/termenv"

	"conewalk/internal/input/setting"
	"conewalk/internal/law/laws"
	"conewalk/internal/live/cloud"
	"conewalk/internal/report/chart"
	"conewalk/internal/run/plan"
	"conewalk/internal/run/study"
	"conewalk/model"
	"conewalk/ui/internal/kit"
	"conewalk/ui/internal/relax"
)

func madeUpLanes(jobs []plan.Job) (lanes []study.Lane) {
	for i, job := range jobs {
		job.Start = []float64{1000}
		lane, rate := study.Lane{Job: job, Law: madeUpLaw(i), Arrival: math.NaN()}, []float64{2, 300, 0.2}[i]
		for time := 1e-4; time < 20; time *= 1.1 {
			d := (lane.Law.Low+lane.Law.High)/2 + 1700*math.Exp(-rate*time)
			lane.Times, lane.D = append(lane.Times, time), append(lane.D, d)
			if math.IsNaN(lane.Arrival) && d < lane.Law.High {
				lane.Arrival = time
			}
		}
		lanes = append(lanes, lane)
	}
	return lanes
}

// madeUpClouds moves each cloud from a point to its made-up law, the second ten times as fast.
func madeUpClouds(count int) func(uint64) relax.Mover {
	frame := cloud.Frame{Count: count}
	move := func(_ context.Context, o cloud.Order) cloud.Frame {
		frame.Steps, frame.Clouds = frame.Steps+o.Steps, nil
		for i, job := range o.Jobs {
			left := func(step int64) float64 { return math.Exp(-float64(step) * []float64{0.003, 0.03, 0.002}[i]) }
			ks := func(step int64) float64 { return 0.02 + 0.98*left(step) }
			c, random := cloud.State{Job: job, Law: madeUpLaw(i), KS: ks(frame.Steps), Noise: 0.036, Arrival: 140}, rand.New(rand.NewPCG(1, 2))
			for w := left(frame.Steps); len(c.D) < count; {
				d := 9*w + (1-w)*(5-1.5*float64(i))*math.Exp(0.2*random.NormFloat64())
				if c.D = append(c.D, d); job.N == 2 {
					sin, cos := math.Sincos(2 + (1-w)*random.NormFloat64())
					c.Factors = append(c.Factors, math.Sqrt(d)*cos, math.Sqrt(d)*sin)
				}
			}
			slices.Sort(c.D)
			for step := int64(1); step <= frame.Steps; step += 1 + step/10 {
				c.History = append(c.History, cloud.Reading{Step: step, KS: ks(step)})
			}
			c.Arrived = c.KS < c.Noise
			frame.Clouds = append(frame.Clouds, c)
		}
		return frame
	}
	return func(uint64) relax.Mover { return move }
}

func relaxStage(t *testing.T, values setting.Values, count int) stage {
	s := newStage(t, values)
	s.race().Race = func(context.Context, model.Config) ([]study.Lane, error) { return madeUpLanes(s.Setup.Jobs), nil }
	s.race().Release = madeUpClouds(count)
	s.Paused = true
	s.press("5")
	s.await("the race", s.race().Raced)
	s.press(slices.Repeat([]string{"."}, 70)...)
	s.flow(130)
	return s
}

func TestGoldenRelax(t *testing.T) {
	t.Parallel()
	a, s := newAlbum(t, "relax"), relaxStage(t, nil, 2000)
	a.addSizes("under way", s)
	a.addExpanded(s)
	onCone := relaxStage(t, setting.Values{setting.PresetName: "cone"}, 2000)
	a.addSizes("on the cone", onCone)
	onCone.Theme, onCone.canvas = kit.NewTheme(termenv.Ascii, true), chart.NewCanvas(termenv.Ascii)
	a.add("on the cone, without colour", onCone)
	a.add("a small cloud", relaxStage(t, setting.Values{setting.PresetName: "relaxation"}, 150))
}

func TestTheCloudMovesOnlyWhileItIsShownAndRunning(t *testing.T) {
	t.Parallel()
	d := open(t, nil)
	d.paces = slices.Repeat([]float64{100}, len(paces))
	gained := func(keys ...string) int64 {
		before := d.flow(0).Steps
		d.press(keys...)
		for range 5 {
			d.reconcile(longestFrame)
			d.flow(0)
		}
		return d.flow(0).Steps - before
	}
	d.press("5")
	if running, paused, stepped := gained(), gained("space"), gained(".", "."); running < 5 || paused != 0 || stepped != 2 {
		t.Errorf("it takes %d steps running, %d paused, and %d for two presses", running, paused, stepped)
	}
	before := d.flow(0).Clouds[0]
	d.press("B")
	if after := d.flow(0).Clouds[0]; !slices.Equal(after.D, before.D) || after.Job.Beta != 0.5 {
		t.Errorf("a change of β to %g did not keep the cloud", after.Job.Beta)
	}
	if hidden := gained("1", "space"); hidden != 0 {
		t.Errorf("it takes %d steps behind another view", hidden)
	}
}

func BenchmarkRelax(b *testing.B) {
	for _, preset := range []string{"quadratic", "cone", "entropy"} {
		d := open(b, setting.Values{setting.PresetName: preset})
		d.resize(200, 55)
		d.run(0)
		d.press("5")
		d.flow(200)
		b.Run(preset+"/draw", func(b *testing.B) {
			for b.Loop() {
				d.View()
			}
		})
		f, order := new(cloud.Set), cloud.Order{Jobs: d.Setup.Jobs, Laws: []laws.Law{d.Chains[0].Law, d.Chains[1].Law}, Steps: 30}
		f.Advance(b.Context(), order)
		b.Run(preset+"/30 steps", func(b *testing.B) {
			for b.Loop() {
				f.Advance(b.Context(), order)
			}
		})
	}
}

func (d driver) race() *relax.View { return viewOf[*relax.View](d) }

// flow moves the clouds, and waits for them.
func (d driver) flow(steps int64) (frame cloud.Frame) {
	d.race().Step(steps)
	d.await("the clouds", func() (done bool) {
		d.reconcile(0)
		frame, done = d.race().Clouds()
		return done
	})
	return frame
}

func TestASlowCloudSaysWhy(t *testing.T) {
	t.Parallel()
	d := open(t, setting.Values{setting.Size: "1e9"})
	d.run(0)
	d.press("5")
	if d.flow(1); strings.Count(d.screen(), "Δt is tiny") != 1 {
		t.Errorf("BW alone should be called slow:\n%s", d.screen())
	}
}
