package ui

import (
	"errors"
	"math"
	"testing"

	"conewalk/internal/judge"
	"conewalk/internal/laws"
	"conewalk/internal/setting"
	"conewalk/theory"
)

func TestGoldenLive(t *testing.T) {
	a, s := newAlbum(t, "live"), newStage(t, nil)
	a.addSizes("consistent and biased", s)
	a.addExpanded(s)

	s.fixed[0] = nil
	s.fixed[1].Verdict, s.fixed[1].Reason = judge.Diverged, "the state is no longer finite: lower Δt"
	a.add("starting and diverged", s)

	s = newStage(t, setting.Values{setting.Method: "hmc"})
	s.fixed[0].Law.Kind, s.fixed[0].Law.Error = theory.Reference, 0.004
	c := s.fixed[1]
	c.Law, c.KS, c.Band = laws.Law{Missing: errors.New("there is no law"), Final: true}, math.NaN(), math.NaN()
	c.Verdict, c.Reason = judge.NoLaw, "there is no law"
	s.press("tab")
	a.add("HMC, with a reference law and with none", s)
}
