// Explore defines an energy and opens the explorer on it.
package main

import (
	"context"
	"errors"
	"log"
	"os/signal"
	"syscall"

	"gonum.org/v1/gonum/mat"

	"conewalk/model"
	"conewalk/ui"
)

// wishart is E = Tr(WX) for a diagonal W. Its Gibbs laws are close to a singular Wishart.
type wishart struct{ weights []float64 }

func (wishart) String() string { return "Tr WX" }

// Eval returns E and stores ∇E·Y = WY.
func (w wishart) Eval(grad, y *mat.Dense) (value float64) {
	for i, weight := range w.weights {
		for k, v := range y.RawRowView(i) {
			value += weight * v * v
			grad.Set(i, k, weight*v)
		}
	}
	return value
}

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), syscall.SIGINT, syscall.SIGTERM, syscall.SIGHUP)
	err := ui.Run(ctx, model.Config{Energy: wishart{[]float64{1, 2, 3, 4}}, N: 4, P: 2, Beta: 1})
	stop()
	if err != nil && !errors.Is(err, context.Canceled) {
		log.Fatal(err)
	}
}
