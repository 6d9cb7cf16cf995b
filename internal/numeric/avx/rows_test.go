package avx_test

import (
	"math"
	"math/bits"
	"testing"

	"gonum.org/v1/gonum/floats"

	"conewalk/internal/numeric/avx"
	"conewalk/internal/numeric/gauss"
)

// The twins of Mul, Cross and Eigenvectors are in package linalg, and that of
// FillCores is in gauss, each with its test.

func randomRows(t *testing.T, count int) []avx.Row {
	if !avx.On {
		t.Skip("this processor has no AVX2")
	}
	rows, random := make([]avx.Row, count), gauss.New(1, 0)
	for i := range rows {
		random.Fill(rows[i][:], 1)
	}
	return rows
}

func TestRowArithmeticAgreesWithGo(t *testing.T) {
	r := randomRows(t, 3)
	old, a, b := r[0], r[1], r[2]
	floats.Mul(a[:], a[:])
	product, over, root, high, low := old, old, old, a, b
	avx.AddProduct(&product, 3, &a, &b)
	avx.AddOverSum(&over, 3, &a, &b)
	avx.AddRootTimes(&root, 3, &a, &b)
	avx.Order(&high, &low)
	for i := range old {
		got := []float64{product[i], over[i], root[i], high[i], low[i]}
		want := []float64{old[i] + 3*a[i]*b[i], old[i] + 3/(a[i]+b[i]), old[i] + 3*math.Sqrt(a[i])*b[i], max(a[i], b[i]), min(a[i], b[i])}
		if !floats.EqualApprox(got, want, 1e-14) {
			t.Errorf("lane %d: got %v, want %v", i, got, want)
		}
		for entry, exceeds := range map[float64]bool{0: false, math.NaN(): false, -2 * math.Sqrt(a[i]): true} {
			var one avx.Row
			one[i] = entry
			if avx.Exceeds(&one, &a) != exceeds {
				t.Errorf("lane %d: %g against the limit %g", i, entry, a[i])
			}
		}
	}
}

func TestRotateAgreesWithGo(t *testing.T) {
	r := randomRows(t, 7)
	r[1][0], r[1][1], r[2][1], r[2][2] = r[0][0], r[0][1], 0, 0 // a tie, a tie with nothing to turn, and nothing to turn
	old := append([]avx.Row(nil), r...)
	others := []*avx.Row{&r[3], &r[4], &r[5], &r[6]}
	avx.Rotate(&r[0], &r[1], &r[2], &others[0], 2)
	for i := range r[0] {
		x, y, off, angle := old[0][i], old[1][i], old[2][i], 0.0
		if off != 0 {
			angle = math.Atan(2*off/(y-x)) / 2
		}
		s, c := math.Sincos(angle)
		want := []float64{x - s/c*off, y + s/c*off, 0}
		for k := 3; k < len(r); k += 2 {
			want = append(want, c*old[k][i]-s*old[k+1][i], s*old[k][i]+c*old[k+1][i])
		}
		for k := range r {
			if !(math.Abs(r[k][i]-want[k]) < 1e-14) {
				t.Errorf("lane %d, entry %d: got %g, want %g", i, k, r[k][i], want[k])
			}
		}
	}
}

func goNormals(dst *avx.Row, sigma float64, state *[16]uint64) {
	for i := range len(dst) / 2 {
		lane := i % avx.Lanes
		a, b, c, d := state[lane], state[4+lane], state[8+lane], state[12+lane]
		random := bits.RotateLeft64(a+d, 23) + a
		c, d = c^a, d^b
		state[lane], state[4+lane], state[8+lane], state[12+lane] = a^d, b^c, c^b<<17, bits.RotateLeft64(d, 45)

		radius := sigma * math.Sqrt(-2*math.Log(1-float64(random>>24)*0x1p-40))
		sin, cos := math.Sincos(2 * math.Pi * (float64(random%(1<<24))*0x1p-24 - 0.5))
		dst[2*i-lane], dst[2*i-lane+avx.Lanes] = radius*cos, radius*sin
	}
}

func TestNormalsAgreeWithGo(t *testing.T) {
	r, random := randomRows(t, 2), gauss.New(1, 0)
	state := random.NewLanes()
	twin := state
	for range 2000 {
		avx.Normals(&r[0], 2, &state)
		goNormals(&r[1], 2, &twin)
		if state != twin || !floats.EqualApprox(r[0][:], r[1][:], 1e-8) {
			t.Fatalf("got %v, want %v", r[0], r[1])
		}
	}
}
