package gauss

import "math"

// ChiSquared is a χ² law, prepared for drawing at a cost that does not depend on
// its degrees of freedom.
type ChiSquared struct {
	shape float64 // of the gamma law, less ⅓; negative for one degree of freedom
	slope float64
}

// NewChiSquared returns the law with the given degrees of freedom, at least 1.
func NewChiSquared(degrees int) ChiSquared {
	if degrees == 1 {
		return ChiSquared{shape: -1}
	}
	shape := float64(degrees)/2 - 1.0/3
	return ChiSquared{shape, 1 / math.Sqrt(9*shape)}
}

// Draw turns a fresh standard normal x into a χ² variate, by the method of
// Marsaglia and Tsang (2000). The caller brings x because a block is cheaper.
func (c *ChiSquared) Draw(x float64, s *Source) float64 {
	if c.shape < 0 {
		return x * x
	}
	for {
		// The log of the chance of acceptance is 3·shape times what log(1+t) has
		// beyond its cubic. Bounding that by t⁴/(4·min(1, 1+t)) spares the logarithms.
		t, u := c.slope*x, s.Uniform()
		root, tt := 1+t, t*t
		if (1-u)*(1+(t-math.Abs(t))/2) > 0.75*c.shape*tt*tt ||
			root > 0 && math.Log(u) < 3*c.shape*(math.Log1p(t)-t+tt/2-tt*t/3) {
			return 2 * c.shape * root * root * root
		}
		var again [1]float64
		s.Fill(again[:], 1)
		x = again[0]
	}
}
