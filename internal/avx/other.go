//go:build !amd64

package avx

const built = false

// Mul is never called on this architecture.
func Mul(*float64, int, *float64, int, *float64, int, int, int, int, int, float64, int64) {}

// Cross is never called on this architecture.
func Cross(*float64, int, *float64, int, *float64, int, int, int, int) {}

// Eigenvectors is never called on this architecture.
func Eigenvectors(*float64, *float64, *float64, *float64, *float64, int, int) {}
