//go:build !amd64

package avx

const built = false

// The kernels, which are never called on this architecture.
var (
	Mul          func(*float64, int, *float64, int, *float64, int, int, int, int, int, float64, int64)
	Cross        func(*float64, int, *float64, int, *float64, int, int, int, int)
	Eigenvectors func(*float64, *float64, *float64, *float64, *float64, int, int)

	AddProduct, AddOverSum, AddRootTimes func(*Row, float64, *Row, *Row)
	Order                                func(*Row, *Row)
	Exceeds                              func(*Row, *Row) bool
	Rotate                               func(*Row, *Row, *Row, **Row, int)
	Normals                              func(*Row, float64, *[16]uint64)
)
