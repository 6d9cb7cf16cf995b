package energy_test

import (
	"context"
	"fmt"
	"log"
	"math"

	"gonum.org/v1/gonum/mat"

	"conewalk/energy"
	"conewalk/theory"
)

func ExampleNewSpectral() {
	e, err := energy.NewSpectral("trace", func(l float64) (value, slope float64) { return l, 1 })
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(energy.CheckGradient(e, mat.NewDense(3, 1, []float64{1, 2, 3})))

	// At n = 2 and p = 1, λ has the density λ·exp(−λ), so P(D ≤ 1) is 1 − 2/e.
	law, err := theory.LawOf(context.Background(), energy.Gibbs{Energy: e, N: 2, P: 1, Beta: 1, Metric: energy.Embedded})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s %.4f\n", law.Kind, law.CDF(1))
	// Output:
	// <nil>
	// quadrature 0.2642
}

func ExampleNewDistances() {
	unknown := math.NaN()
	e, err := energy.NewDistances(mat.NewSymDense(3, []float64{
		0, 3, unknown,
		3, 0, 4,
		unknown, 4, 0,
	}), "Ayr", "Bath", "Cork")
	if err != nil {
		log.Fatal(err)
	}
	// On this centred line, Bath and Cork are 1 too close.
	line := mat.NewDense(3, 1, []float64{-3, 0, 3})
	fmt.Println(e.Eval(mat.NewDense(3, 1, nil), line))
	// Output: 0.5
}

func ExampleNewCompletion() {
	unknown := math.NaN()
	e, err := energy.NewCompletion(mat.NewSymDense(3, []float64{
		1, 2, unknown,
		2, 4, 6,
		unknown, 6, 9,
	}))
	if err != nil {
		log.Fatal(err)
	}
	// This X fills the hole with 3, and matches every known cell.
	y := mat.NewDense(3, 1, []float64{1, 2, 3})
	fmt.Println(e.Eval(mat.NewDense(3, 1, nil), y))
	// Output: 0
}

// The energy of a learnt kernel: each row a of A gives a reading of aᵀXa.
func ExampleMatrixFormula() {
	e, err := energy.MatrixFormula("sum((diag(A @ X @ A') - b)^2)/2", map[string]mat.Matrix{
		"A": mat.NewDense(3, 2, []float64{1, 0, 0, 1, 1, 1}),
		"b": mat.NewVecDense(3, []float64{1, 4, 7}),
	})
	if err != nil {
		panic(err)
	}
	fmt.Println(e.Eval(mat.NewDense(2, 1, nil), mat.NewDense(2, 1, []float64{1, 2})))
	// Output: 2
}
