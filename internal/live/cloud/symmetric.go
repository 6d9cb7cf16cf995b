package cloud

import "conewalk/internal/numeric/avx"

const maxSweeps = 30

// symmetric is 64 symmetric matrices of one order.
type symmetric struct {
	order     int
	lower     []avx.Row
	rotations [][]*avx.Row // entries (i, i), (j, j) and (i, j), then (i, k) and (j, k) for each other k
}

func newSymmetric(order int) *symmetric {
	s := &symmetric{order: order, lower: make([]avx.Row, order*(order+1)/2)}
	for gap := 1; gap < order; gap++ {
		for i, j := 0, gap; j < order; i, j = i+1, j+1 {
			rows := []*avx.Row{s.at(i, i), s.at(j, j), s.at(i, j)}
			for k := range order {
				if k != i && k != j {
					rows = append(rows, s.at(i, k), s.at(j, k))
				}
			}
			s.rotations = append(s.rotations, append(rows, nil)) // so that rows[3] exists at order 2
		}
	}
	return s
}

func (s *symmetric) at(i, j int) *avx.Row {
	i, j = max(i, j), min(i, j)
	return &s.lower[i*(i+1)/2+j]
}

func (s *symmetric) clear() { clear(s.lower) }

// diagonalize runs Jacobi's method, in which all lanes can do the same thing, until
// the square of every entry off the diagonal is within the limit of its lane.
func (s *symmetric) diagonalize(limit *avx.Row) {
	for range maxSweeps {
		rotated := false
		for _, rows := range s.rotations {
			if avx.Exceeds(rows[2], limit) {
				avx.Rotate(rows[0], rows[1], rows[2], &rows[3], s.order-2)
				rotated = true
			}
		}
		if !rotated {
			return
		}
	}
}
