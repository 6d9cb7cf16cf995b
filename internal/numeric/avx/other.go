//go:build !amd64

package avx

// The kernels are never called on this architecture.

func Mul(*float64, int, *float64, int, *float64, int, int, int, int, int, float64, int64) {}
func Cross(*float64, int, *float64, int, *float64, int, int, int, int)                    {}
func Stress(_, _, _, _, _ *float64, _ *int, _, _ int)                                     {}
func Misfit(_, _, _, _, _ *float64, _ *int, _, _ int)                                     {}
