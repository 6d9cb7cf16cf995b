// Sample defines an energy, checks its gradient, and samples it without a screen.
package main

import (
	"context"
	"fmt"
	"log"

	"gonum.org/v1/gonum/mat"

	"conewalk/energy"
	"conewalk/model"
	"conewalk/sampler"
)

// unitDiagonal is E = ½ Σ (Xᵢᵢ − 1)², which favours correlation matrices.
type unitDiagonal struct{}

// Eval returns E and stores ∇E·Y. Here ∇E is the diagonal matrix of Xᵢᵢ − 1.
func (unitDiagonal) Eval(grad, y *mat.Dense) (value float64) {
	n, _ := y.Dims()
	for i := range n {
		excess := -1.0
		for _, v := range y.RawRowView(i) {
			excess += v * v
		}
		value += excess * excess / 2
		for k, v := range y.RawRowView(i) {
			grad.Set(i, k, excess*v)
		}
	}
	return value
}

func main() {
	if err := energy.CheckGradient(unitDiagonal{}, mat.NewDense(3, 2, []float64{1, 2, 0, 1, -1, 3})); err != nil {
		log.Fatal(err)
	}
	config := model.Config{Energy: unitDiagonal{}, N: 4, P: 2, Beta: 20, Method: sampler.HMC}
	results, err := model.Run(context.Background(), config, model.Options{Steps: 20_000})
	if err != nil {
		log.Fatal(err)
	}
	for _, r := range results {
		fmt.Printf("%-2s Δt %g: mean ‖X‖ %.3f, ESS %.0f, %s\n", r.Metric, r.Dt, r.Mean, r.ESS, r.Reason)
	}
	y := results[0].Chains[0].Factors[0]
	var x mat.Dense
	x.Mul(y, y.T())
	fmt.Printf("one draw:\n%6.2f\n", mat.Formatted(&x))
}
