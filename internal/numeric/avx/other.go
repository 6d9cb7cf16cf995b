//go:build !amd64

package avx

const built = false

// The kernels are never called on this architecture.

func Mul(*float64, int, *float64, int, *float64, int, int, int, int, int, float64, int64) {}
func Cross(*float64, int, *float64, int, *float64, int, int, int, int)                    {}

func FillCores([]float64, float64, *uint64, *[1024][2]float64) (int, uint64, float64) { return 0, 0, 0 }

func Stress(_, _, _, _, _ *float64, _ *int, _, _ int) {}
func Misfit(_, _, _, _, _ *float64, _ *int, _, _ int) {}
