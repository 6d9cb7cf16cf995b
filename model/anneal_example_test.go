package model_test

import (
	"context"
	"fmt"
	"log"

	"conewalk/energy"
	"conewalk/model"
)

func ExampleAnneal() {
	// φ has a well at λ = 1, and a deeper one at λ = 3, where it is 0.
	wells, err := energy.Formula("(l-3)^2 * ((l-1)^2 + 0.1)")
	if err != nil {
		log.Fatal(err)
	}
	problem := model.Config{Energy: wells, N: 3, P: 2, Metrics: []energy.Metric{energy.BuresWasserstein}}
	minima, err := model.Anneal(context.Background(), problem, model.AnnealOptions{Chains: 10, Steps: 100_000})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("E = %.6f\n", minima[0].Energy)
	// Output: E = 0.000000
}
