package ui

import (
	"context"
	"math"
	"slices"
	"testing"

	"conewalk/internal/plan"
	"conewalk/internal/setting"
	"conewalk/internal/study"
	"conewalk/model"
	"conewalk/ui/internal/relax"
)

func madeUpLanes(jobs []plan.Job) (lanes []study.Lane) {
	for i, job := range jobs {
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

func TestGoldenRelax(t *testing.T) {
	a, s := newAlbum(t, "relax"), newStage(t, setting.Values{setting.PresetName: "relaxation"})
	s.race().Race = func(context.Context, model.Config) ([]study.Lane, error) { return madeUpLanes(s.Setup.Jobs), nil }
	s.press("5")
	s.await("the race", func() bool { return s.race().Lanes() != nil })
	s.press(slices.Repeat([]string{"."}, 70)...)
	a.addSizes("under way", s)
	s.press(slices.Repeat([]string{"."}, 40)...)
	a.add("finished", s)
}

func (d driver) race() *relax.View { return viewOf[*relax.View](d) }
