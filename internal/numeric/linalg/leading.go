package linalg

import (
	"gonum.org/v1/gonum/mat"

	"conewalk/internal/numeric/gauss"
)

// maxDense is the order up to which a full decomposition takes a blink.
const maxDense = 256

// Leading returns the p largest eigenvalues of a, their eigenvectors as columns,
// and the smallest eigenvalue. A large matrix is first projected on a block
// Krylov space. Unlike the kernels of a step, it allocates.
func Leading(a *mat.SymDense, p int) (values []float64, vectors *mat.Dense, lowest float64) {
	n := a.SymmetricDim()
	var basis *mat.Dense
	if block := p + 2; n > max(maxDense, 4*block) {
		basis, a = krylov(a, block, max(4, 128/block))
	}
	var eigen mat.EigenSym
	eigen.Factorize(a, true) // cannot fail on a finite matrix
	var all mat.Dense
	eigen.VectorsTo(&all)
	ascending := eigen.Values(nil)
	order := len(ascending)
	values, vectors = make([]float64, p), mat.NewDense(order, p, nil)
	for j := range p {
		values[j] = ascending[order-1-j]
		vectors.SetCol(j, mat.Col(nil, order-1-j, &all))
	}
	if basis != nil {
		var lifted mat.Dense
		lifted.Mul(basis.T(), vectors)
		vectors = &lifted
	}
	return values, vectors, ascending[0]
}

// krylov returns an orthonormal basis Q, as rows, and the projection QAQᵀ.
func krylov(a *mat.SymDense, block, depth int) (*mat.Dense, *mat.SymDense) {
	n, order := a.SymmetricDim(), block*depth
	full := mat.DenseCopyOf(a)
	basis, images := mat.NewDense(order, n, nil), mat.NewDense(order, n, nil)
	random := gauss.New(0, 0)
	rows := make([][]float64, 0, order)
	for first := 0; first < order; first += block {
		for i := first; i < first+block; i++ {
			row := basis.RawRowView(i)
			if first > 0 {
				copy(row, images.RawRowView(i-block))
			}
			for Orthogonalize(row, rows, nil) == 0 {
				random.Fill(row, 1)
			}
			rows = append(rows, row)
		}
		images.Slice(first, first+block, 0, n).(*mat.Dense).Mul(basis.Slice(first, first+block, 0, n), full.T())
	}
	var projected mat.Dense
	projected.Mul(images, basis.T())
	return basis, mat.NewSymDense(order, projected.RawMatrix().Data)
}
