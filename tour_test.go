//go:build unix

package main

import (
	"strings"
	"testing"
)

// TestTheTourShowsWhatTheReadmePromises presses the keys of the README's tour, in its order.
func TestTheTourShowsWhatTheReadmePromises(t *testing.T) {
	t.Parallel()
	s := launch(t, t.TempDir(), "conewalk")
	s.until("two consistent panels", func(screen string, _ bool) bool { return strings.Count(screen, "✓ consistent") == 2 })

	s.send(strings.Repeat("D", 9))
	s.expect("Δt 0.03", "✗ biased", "f applies it")
	s.send("f")
	s.expect("Δt 0.00") // a smaller step for BW

	s.send("5")
	s.expect("2000 chains")
	s.send(strings.Repeat("B", 6))
	s.expect("β 3  langevin")

	s.send("p7")
	s.expect("the unrolled cone")
	s.send(strings.Repeat("z", 6))
	s.expect("6/6 The retraction")

	s.send("p8")
	s.expect("cars", "mean of X")
	s.until("the mean of the draws", func(screen string, _ bool) bool { return !strings.Contains(screen, "no draws yet") })

	s.send("p9")
	s.expect("Seattle")
	s.send("a")
	s.expect("cooling")
	s.quit("--preset cities")
}
