package model_test

import (
	"context"
	"fmt"
	"log"
	"math"

	"gonum.org/v1/gonum/mat"

	"conewalk/energy"
	"conewalk/model"
	"conewalk/sampler"
)

// X fills in the entry that the data leave out.
func ExampleResult_MeanX() {
	unknown := math.NaN()
	e, err := energy.NewCompletion(mat.NewSymDense(3, []float64{
		1, 2, unknown,
		2, 4, 6,
		unknown, 6, 9,
	}))
	if err != nil {
		log.Fatal(err)
	}
	config := model.Config{Energy: e, N: 3, P: 1, Beta: 100, Method: sampler.HMC}
	results, err := model.Run(context.Background(), config, model.Options{Steps: 6000, SkipLaw: true})
	if err != nil {
		log.Fatal(err)
	}
	mean, sd, err := results[0].MeanX()
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.1f ± %.1f\n", mean.At(0, 2), sd.At(0, 2))
	// Output: 3.0 ± 0.1
}

// Underdamped Langevin keeps its law at a step at which Scheme BW has lost it.
func ExampleConfig_underdamped() {
	config := model.Config{
		Energy: energy.Quadratic(), N: 5, P: 3, Beta: 0.4, Momentum: sampler.MomentumOf(0.3),
		Metrics: []energy.Metric{energy.BuresWasserstein}, Dt: map[energy.Metric]float64{energy.BuresWasserstein: 0.015},
	}
	for _, config.Method = range []sampler.Method{sampler.Langevin, sampler.Underdamped} {
		results, err := model.Run(context.Background(), config, model.Options{Steps: 40_000})
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("%s: %s\n", config.Method, results[0].Verdict)
	}
	// Output:
	// langevin: biased
	// underdamped: consistent
}
