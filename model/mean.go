package model

import (
	"errors"
	"fmt"

	"gonum.org/v1/gonum/mat"

	"conewalk/internal/run/average"
	"conewalk/internal/run/plan"
)

// MeanX returns the mean and the standard deviation of each entry of X, over the
// Factors of all chains. It fails if there are none, or if n is above 2,000.
func (r Result) MeanX() (mean, sd *mat.Dense, err error) {
	var sample average.Sample
	for _, chain := range r.Chains {
		for _, y := range chain.Factors {
			sample.N, sample.P = y.Dims()
			sample.Draws = append(sample.Draws, mat.DenseCopyOf(y).RawMatrix().Data)
		}
	}
	switch {
	case len(sample.Draws) == 0:
		return nil, nil, errors.New("no factor of X was kept: the chains ended in their burn-in, or X is too large or has no factor")
	case sample.N > plan.MaxDense:
		return nil, nil, fmt.Errorf("the mean of X is limited to n ≤ %d: take the entries that you need from the factors", plan.MaxDense)
	}
	moments := sample.Whole(average.Product)
	return moments.Mean, moments.SD, nil
}
