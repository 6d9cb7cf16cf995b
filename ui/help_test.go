package ui

import (
	"slices"
	"strings"
	"testing"

	"conewalk/sampler"
)

func TestGoldenHelp(t *testing.T) {
	t.Parallel()
	a, s := bareStage(t, "help", nil)
	s.press("?")
	a.addSizes("the top", s)
	s.press("tab", "tab")
	a.add("the glossary", s)
}

func TestHelpOpensOnTheViewThatIsShown(t *testing.T) {
	t.Parallel()
	s := newStage(t, nil)
	s.resize(80, 24)
	for _, tab := range s.tabs {
		s.shown, s.overlay = tab, &help{}
		first := s.helpSections()[0]
		if s.frame(); first.heading != "The "+tab.Name+" view" {
			t.Fatalf("%s has no help", tab.Name)
		}
		s.expect("The "+tab.Name+" view", first.topics[0].term)
	}
}

func TestTheGlossaryHasEveryWord(t *testing.T) {
	t.Parallel()
	words := strings.Fields("manifold volume geodesic gradient Brownian retraction D N β Δt KS burn-in ESS R-hat τ λ1 λp direction tolerance consistent biased too-few stuck diverged no-law " +
		"step trapped slow curvature short energy closed-form quadrature approximate reference")
	words = append(words, "noise band")
	for _, m := range sampler.Methods() {
		words = append(words, string(m))
	}
	var topics []topic
	for _, section := range newStage(t, nil).helpSections()[2:] {
		topics = append(topics, section.topics...)
	}
	for _, word := range words {
		if !slices.ContainsFunc(topics, func(t topic) bool { return slices.Contains(strings.Split(t.term, ", "), word) && t.meaning != "" }) {
			t.Errorf("the glossary lacks %q", word)
		}
	}
}
