// Package pairs sums squared residuals over the known pairs of rows of a factor
// Y, at a cost that follows the number of those pairs.
package pairs

import (
	"math"
	"sync"

	"gonum.org/v1/gonum/mat"

	"conewalk/internal/numeric/avx"
)

const lanes = avx.Lanes

// block holds the values of one row's pairs with a tile, which is four rows in
// succession. NaN marks a pair that is unknown, or not above the diagonal.
type block struct {
	tile   int
	values [lanes]float64
}

// Table holds a value for some of the pairs i < j. It is safe for concurrent use.
type Table struct {
	rows   [][]block // of each row, the blocks with a known pair
	blocks int
	spare  sync.Pool
}

// NewTable copies the cells above the diagonal of a matrix. NaN marks an unknown one.
func NewTable(a mat.Symmetric) *Table {
	n := a.SymmetricDim()
	t := &Table{rows: make([][]block, n)}
	for i := range n {
		for tile := i / lanes; tile*lanes < n; tile++ {
			b, known := block{tile: tile}, false
			for lane := range b.values {
				b.values[lane] = math.NaN()
				if j := tile*lanes + lane; j > i && j < n {
					b.values[lane] = a.At(i, j)
				}
				known = known || !math.IsNaN(b.values[lane])
			}
			if known {
				t.rows[i] = append(t.rows[i], b)
				t.blocks++
			}
		}
	}
	return t
}

// Cost estimates the nanoseconds of a sum at rank p, from BenchmarkSum. It is the
// same on every processor, so that work which is budgeted by it repeats.
func (t *Table) Cost(p int) float64 {
	const unrolledRank = 3 // of the vector kernels
	perBlock := 3 + 0.5*float64(p)
	if p > unrolledRank {
		perBlock = 1.8 * float64(p)
	}
	return float64(t.blocks)*perBlock + float64(len(t.rows)*(8+6*p))
}

// Stress returns S = ½ Σ (‖yᵢ − yⱼ‖ − aᵢⱼ)², and stores half its gradient in Y.
// Two rows that are equal exert no force on each other.
func (t *Table) Stress(grad, y *mat.Dense) float64 {
	if avx.On {
		return t.sum(avx.Stress, grad, y, 0.5)
	}
	return t.each(grad, y, func(value float64, yi, yj, gi, gj []float64) float64 {
		squared := 0.0
		for k, v := range yi {
			squared += (v - yj[k]) * (v - yj[k])
		}
		length := math.Sqrt(squared)
		if length > 0 {
			tension := (length - value) / (2 * length)
			for k, v := range yi {
				gi[k] += tension * (v - yj[k])
				gj[k] -= tension * (v - yj[k])
			}
		}
		return (length - value) * (length - value) / 2
	})
}

// Misfit returns M = Σ (yᵢ·yⱼ − aᵢⱼ)², and stores half its gradient in Y.
func (t *Table) Misfit(grad, y *mat.Dense) float64 {
	if avx.On {
		return t.sum(avx.Misfit, grad, y, 1)
	}
	return t.each(grad, y, func(value float64, yi, yj, gi, gj []float64) float64 {
		residual := -value
		for k, v := range yi {
			residual += v * yj[k]
		}
		for k, v := range yi {
			gi[k] += residual * yj[k]
			gj[k] += residual * v
		}
		return residual * residual
	})
}

// each sums a term over the known pairs. The term adds to two rows of the gradient.
func (t *Table) each(grad, y *mat.Dense, term func(value float64, yi, yj, gi, gj []float64) float64) (total float64) {
	grad.Zero()
	ys, gs := y.RawMatrix(), grad.RawMatrix()
	for i, blocks := range t.rows {
		yi, gi := ys.Data[i*ys.Stride:][:ys.Cols], gs.Data[i*gs.Stride:][:ys.Cols]
		for _, b := range blocks {
			for lane, value := range b.values {
				if j := b.tile*lanes + lane; !math.IsNaN(value) {
					total += term(value, yi, ys.Data[j*ys.Stride:][:ys.Cols], gi, gs.Data[j*gs.Stride:][:ys.Cols])
				}
			}
		}
	}
	return total
}

// kernel sums the blocks of one row. In tiles and tileForces, the values of each
// coordinate for a tile's four rows lie together. The kernel adds to four partial
// sums of the squared residuals, and to four of each coordinate of the row's force.
type kernel func(squares, rowForces, tileForces, row, tiles *float64, blocks *int, count, p int)

// sum runs a kernel on every row, and weights its results.
func (t *Table) sum(run kernel, grad, y *mat.Dense, weight float64) float64 {
	ys, gs := y.RawMatrix(), grad.RawMatrix()
	p := ys.Cols
	size := (len(t.rows) + lanes - 1) / lanes * lanes * p
	work, _ := t.spare.Get().(*[]float64)
	if needed := 2*size + lanes*(p+1); work == nil || len(*work) != needed {
		work = new(make([]float64, needed))
	}
	defer t.spare.Put(work)
	clear(*work)
	tiles, tileForces, squares, rowForces := *work, (*work)[size:], (*work)[2*size:], (*work)[2*size+lanes:]
	inTile := func(i int) int { return i&^(lanes-1)*p + i&(lanes-1) }
	for i := range t.rows {
		for k, v := range ys.Data[i*ys.Stride:][:p] {
			tiles[inTile(i)+k*lanes] = v
		}
	}
	for i, blocks := range t.rows {
		if len(blocks) > 0 {
			run(&squares[0], &rowForces[0], &tileForces[0], &ys.Data[i*ys.Stride], &tiles[0], &blocks[0].tile, len(blocks), p)
		}
		for k := range p { // later rows have no pair with this one
			gs.Data[i*gs.Stride+k] = weight * (tileForces[inTile(i)+k*lanes] + collect(rowForces[k*lanes:]))
		}
	}
	return weight * collect(squares)
}

// collect adds up four partial sums, and clears them.
func collect(partial []float64) float64 {
	x := (*[lanes]float64)(partial)
	total := x[0] + x[1] + (x[2] + x[3])
	*x = [lanes]float64{}
	return total
}
