package number

import (
	"math"
	"strconv"
)

// Tick is a labelled place on an axis.
type Tick struct {
	Value float64
	Label string
}

// Ticks returns up to most round values from low to high, ascending.
func Ticks(low, high float64, most int, log bool) []Tick {
	most = max(most, 2)
	if !(low < high) || math.IsInf(high-low, 0) || log && low <= 0 {
		return nil
	}
	var values []float64
	if log && high > 3*low {
		values = logValues(low, high, most)
	} else {
		values = linearValues(low, high, most)
	}
	// One notation serves the whole axis.
	plain, narrow := true, high-low < math.Abs(low)/10 // then an exponent saves no digits
	for _, v := range values {
		plain = plain && (v == 0 || math.Abs(v) >= 1e-4 && (math.Abs(v) < 1e5 || narrow && math.Abs(v) < 1e6))
	}
	ticks := make([]Tick, len(values))
	for i, v := range values {
		ticks[i] = (Tick{v, Exact(v)})
		if !plain && v != 0 && v != 1 {
			ticks[i].Label = tidyExponent.Replace(strconv.FormatFloat(v, 'e', -1, 64))
		}
	}
	return ticks
}

// Roundest returns a number of the fewest digits from low to high.
func Roundest(low, high float64) float64 {
	for digits := 1; digits < 17; digits++ {
		if x := round((low+high)/2, digits); x >= low && x <= high {
			return x
		}
	}
	return low
}

func linearValues(low, high float64, most int) (values []float64) {
	if high-low < 1e-13*max(math.Abs(low), math.Abs(high)) || high-low < 1e-300 {
		return nil
	}
	decade := math.Pow(10, math.Floor(math.Log10((high-low)/float64(most+1))))
	for _, factor := range []float64{1, 2, 5, 10, 20, 50} {
		step := factor * decade
		first, last := math.Ceil(low/step-1e-9), math.Floor(high/step+1e-9)
		if last-first < float64(most) {
			for i := first; i <= last; i++ {
				values = append(values, round(i*step, 15))
			}
			break
		}
	}
	return values
}

// logValues takes 1-2-5, 1-3, every decade or every few, whichever fits first.
func logValues(low, high float64, most int) []float64 {
	collect := func(every int, factors ...float64) (values []float64) {
		for e := every * int(math.Floor(math.Log10(low)/float64(every))); float64(e) <= math.Log10(high)+1e-9; e += every {
			for _, f := range factors {
				if v := round(f*math.Pow10(e), 2); v >= low*(1-1e-9) && v <= high*(1+1e-9) {
					values = append(values, v)
				}
			}
		}
		return values
	}
	decades := math.Log10(high) - math.Log10(low)
	for _, factors := range [][]float64{{1, 2, 5}, {1, 3}} {
		if decades < 2.5 {
			if values := collect(1, factors...); len(values) <= most {
				return values
			}
		}
	}
	for every := max(1, int(decades)/most); ; every++ {
		if every > 5 && every%10 != 0 { // exponents are round too
			continue
		}
		if values := collect(every, 1); len(values) <= most {
			return values
		}
	}
}
