package linalg

import "math"

const (
	maxRefinements = 6
	// rootTolerance bounds the last move of a root, whose square is then its error.
	rootTolerance = 1e-10
	leastGap      = 1e-6
	// smallestRoot, relative to the matrix, keeps clear of the roots at zero.
	smallestRoot     = 1e-3
	overlapTolerance = 1e-13
)

// Bordered finds the positive eigenvalues of [[A, Kᵀ], [K, 0]] from the p×p
// matrices A and S = KᵀK alone, for p ≤ [Small] and a nearly diagonal A.
//
// An eigenvector is (v, Kv/μ) with (μ² − μA − S)v = 0. Starting from each
// coordinate axis, it alternates between solving two of those equations for v
// and taking the positive root of vᵀ(μ² − μA − S)v = 0 for μ, which converges
// quadratically. By interlacing there are at most p positive eigenvalues, so p
// distinct roots prove that the top p were found.
type Bordered struct {
	Values  [Small]float64        // descending
	Vectors [Small][Small]float64 // the parts v of unit eigenvectors
	axes    [Small]pencil
	order   [Small]int // the axis of each value
}

// pencil is the problem with its coordinates cycled to put one axis first.
type pencil struct {
	a, s    Sym3
	mu      float64
	x, y, z float64
}

// FindValues reports whether it found all p eigenvalues. It gives up on close or
// tiny ones, which are left to [Eigen].
func (b *Bordered) FindValues(p int, a, s *Sym3) bool {
	scale := math.Abs(a.XX) + math.Abs(a.YY) + math.Abs(a.ZZ)
	first := &b.axes[0]
	shrink := 1 / scale
	first.a.SetScaled(a, shrink)
	first.s.SetScaled(s, shrink*shrink)
	// Padding gets a negative diagonal, which has no positive root.
	if p < 3 {
		first.a.ZZ = -1
	}
	if p < 2 {
		first.a.YY = -1
	}
	axes := b.axes[:p]
	for i := range axes {
		ax := &axes[i]
		if i > 0 {
			ax.a.setCycled(&axes[i-1].a)
			ax.s.setCycled(&axes[i-1].s)
		}
		ax.mu = (ax.a.XX + math.Sqrt(ax.a.XX*ax.a.XX+4*ax.s.XX)) / 2
	}
	for range maxRefinements {
		// The axes are independent, so their square roots overlap in the CPU.
		moved := 0.0
		for i := range axes {
			moved += axes[i].refine()
		}
		if moved <= rootTolerance {
			return b.rank(p, scale)
		}
	}
	return false
}

// refine improves the eigenpair, and returns how far its eigenvalue moved.
func (p *pencil) refine() float64 {
	a, s, mu := &p.a, &p.s, p.mu
	yy, zz := mu*(a.YY-mu)+s.YY, mu*(a.ZZ-mu)+s.ZZ
	xy, xz, yz := mu*a.XY+s.XY, mu*a.XZ+s.XZ, mu*a.YZ+s.YZ
	x, y, z := yy*zz-yz*yz, xz*yz-xy*zz, xy*yz-xz*yy
	p.x, p.y, p.z = x, y, z

	xx, yy, zz := x*x, y*y, z*z
	xy, xz, yz = x*y, x*z, y*z
	vv := xx + yy + zz
	vav := a.XX*xx + a.YY*yy + a.ZZ*zz + 2*(a.XY*xy+a.XZ*xz+a.YZ*yz)
	vsv := s.XX*xx + s.YY*yy + s.ZZ*zz + 2*(s.XY*xy+s.XZ*xz+s.YZ*yz)
	p.mu = (vav + math.Sqrt(vav*vav+4*vv*vsv)) * (0.5 / vv)
	return math.Abs(p.mu - mu)
}

// rank sorts the roots, and checks that they are roots and are distinct.
func (b *Bordered) rank(p int, scale float64) bool {
	for i := range p {
		ax := &b.axes[i]
		// The iteration also stands still where v has no part along its axis.
		if !(ax.mu > smallestRoot && 100*ax.x*ax.x > ax.y*ax.y+ax.z*ax.z) {
			return false
		}
		place := 0
		for j := range p {
			if gap := b.axes[j].mu - ax.mu; gap > leastGap {
				place++
			} else if j != i && gap >= -leastGap {
				return false
			}
		}
		b.Values[place], b.order[place] = scale*ax.mu, i
	}
	return true
}

// FindVectors follows [Bordered.FindValues], and reports whether it found
// eigenvectors that are orthogonal.
func (b *Bordered) FindVectors(p int) bool {
	for i := range p {
		b.axes[i].refine() // a vector lags a round behind its root
	}
	s := &b.axes[0].s
	var pulled [Small][Small]float64 // S·v/μ
	for i, axis := range b.order[:p] {
		ax := &b.axes[axis]
		v, w := &b.Vectors[i], &pulled[i]
		v[axis], v[(axis+1)%Small], v[(axis+2)%Small] = ax.x, ax.y, ax.z
		x, y, z := v[0], v[1], v[2]
		over := 1 / ax.mu
		sx, sy, sz := over*(s.XX*x+s.XY*y+s.XZ*z), over*(s.XY*x+s.YY*y+s.YZ*z), over*(s.XZ*x+s.YZ*y+s.ZZ*z)
		unit := math.Copysign(1/math.Sqrt(x*x+y*y+z*z+over*(x*sx+y*sy+z*sz)), ax.x)
		x, y, z = unit*x, unit*y, unit*z
		v[0], v[1], v[2] = x, y, z
		w[0], w[1], w[2] = unit*sx, unit*sy, unit*sz
		for j := range i {
			u, su := &b.Vectors[j], &pulled[j]
			overlap := x*u[0] + y*u[1] + z*u[2] + over*(x*su[0]+y*su[1]+z*su[2])
			if !(math.Abs(overlap) < overlapTolerance) {
				return false
			}
		}
	}
	return true
}
