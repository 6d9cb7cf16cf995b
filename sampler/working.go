package sampler

import "gonum.org/v1/gonum/mat"

// WorkingFactor overwrites the n×p matrix y with QᵀY, where Q is the orthonormal
// basis in which the chain works. Q depends on the energy alone. It is cheaper
// than [Chain.Factor], and the flat baseline leaves y as it is. It serves the
// checks of a run, and is no part of the library.
func (c *Chain) WorkingFactor(y *mat.Dense) { c.kernel.factor(y) }
