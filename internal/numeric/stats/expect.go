package stats

import "math"

// Expect returns the mean of f over the draws, each taken at the middle of its
// bin, and its standard error by batch means. What is unknown is NaN.
func Expect(f func(float64) float64, s Summary, streams ...*Stream) (mean, standardError float64) {
	batches := allBatches(streams)
	if len(batches) == 0 {
		return math.NaN(), math.NaN()
	}
	g := commonGrid(batches)
	var values [bins]float64
	var known [bins]bool
	var pooled histogram
	groups := [][]*batch{batches}
	if s.enough() {
		groups = group(s, batches)
	}
	totals := make([]float64, len(groups))
	for i, members := range groups {
		for bin, count := range &pooled.pool(members, g).counts {
			if count == 0 {
				continue
			}
			if !known[bin] {
				values[bin], known[bin] = f((g.edge(bin)+g.edge(bin+1))/2), true
			}
			totals[i] += float64(count) * values[bin]
		}
		mean += totals[i] / float64(s.Draws)
	}
	if !s.enough() {
		return mean, math.NaN()
	}
	scatter := 0.0
	for i, members := range groups {
		excess := totals[i] - mean*totalMoments(members).count
		scatter += excess * excess
	}
	count := float64(len(groups))
	return mean, math.Sqrt(scatter*count/(count-1)) / float64(s.Draws)
}
