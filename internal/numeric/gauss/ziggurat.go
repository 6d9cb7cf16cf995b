package gauss

import "math"

const layers = 1024

// Layer i is a box of half-width edge[i], from height[i] up to height[i+1].
// All have one area; layer 0 includes the tails beyond edge[1].
var (
	edge, height [layers + 1]float64
	// boxes has, for each layer, the unit of a position of 53 signed bits, and the
	// squared half-width of the core that lies wholly under the bell.
	boxes [layers][2]float64
)

func bell(x float64) float64 { return math.Exp(-x * x / 2) }

func init() {
	low, high := 3.0, 5.0
	for range 52 {
		if mid := (low + high) / 2; stack(mid) {
			high = mid
		} else {
			low = mid
		}
	}
	stack(high)
	edge[layers], height[layers] = 0, 1
	for i := range boxes {
		boxes[i] = [2]float64{edge[i] * 0x1p-52, edge[i+1] * edge[i+1]}
	}
}

// stack builds the layers above a tail that starts at r, and reports whether
// they all fit under the top of the bell.
func stack(r float64) bool {
	area := r*bell(r) + math.Sqrt(math.Pi/2)*math.Erfc(r/math.Sqrt2)
	edge[0], edge[1], height[1] = area/bell(r), r, bell(r)
	for i := 1; i < layers; i++ {
		height[i+1] = height[i] + area/edge[i]
		if height[i+1] > 1 {
			return false
		}
		edge[i+1] = math.Sqrt(-2 * math.Log(height[i+1]))
	}
	return true
}
