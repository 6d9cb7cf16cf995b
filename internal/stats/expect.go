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
	all := pool(batches, g)
	for bin, count := range &all.counts {
		if count > 0 {
			values[bin] = f((g.edge(bin) + g.edge(bin+1)) / 2)
		}
	}
	total := func(h *histogram) (sum float64) {
		for bin, count := range &h.counts {
			if count > 0 {
				sum += float64(count) * values[bin]
			}
		}
		return sum
	}
	mean = total(all) / float64(s.Draws)
	if !(min(s.ESS, float64(s.Draws)) >= MinESS) {
		return mean, math.NaN()
	}
	groups, scatter := group(s, batches), 0.0
	for _, members := range groups {
		excess := total(pool(members, g)) - mean*totalMoments(members).count
		scatter += excess * excess
	}
	count := float64(len(groups))
	return mean, math.Sqrt(scatter*count/(count-1)) / float64(s.Draws)
}
