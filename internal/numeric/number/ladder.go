package number

import (
	"fmt"
	"math"
	"strconv"
)

var mantissas = [...]string{"1", "1.5", "2", "3", "5", "7"}

const perDecade = len(mantissas)

// rung returns the i-th round value, where the 0th is 1. It is parsed from
// text, so that 0.003 is the float that a user would type.
func rung(i int) float64 {
	within := (i%perDecade + perDecade) % perDecade
	value, _ := strconv.ParseFloat(fmt.Sprintf("%se%d", mantissas[within], (i-within)/perDecade), 64)
	return value
}

func rungAtMost(x float64) int {
	x = min(max(x, 1e-300), 1e300)
	i := perDecade * (int(math.Floor(math.Log10(x))) + 2)
	for rung(i) > x {
		i--
	}
	return i
}

// Floor returns the largest of 1, 1.5, 2, 3, 5, 7, 10, … that is at most x.
func Floor(x float64) float64 { return rung(rungAtMost(x)) }

// Step returns the round value that lies count places above x, or below it if
// count is negative, within 1e-300 to 1e300.
func Step(x float64, count int) float64 {
	i := rungAtMost(x)
	if count < 0 && rung(i) < x {
		i++
	}
	return min(max(rung(i+count), 1e-300), 1e300)
}

// Dial steps along the round values, and also stops at the value that it started
// from, so that a step up and a step down return there.
type Dial struct{ start, last float64 }

// Turn returns the next stop above x, or below it if by is negative.
func (d *Dial) Turn(x float64, by int) float64 {
	if x != d.last {
		d.start = x
	}
	d.last = Step(x, by)
	if min(x, d.last) < d.start && d.start < max(x, d.last) {
		d.last = d.start
	}
	return d.last
}
