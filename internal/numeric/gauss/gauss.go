// Package gauss draws blocks of normal variates. A step needs np of them, and
// math/rand/v2's one-at-a-time interface would be most of its cost (see
// BenchmarkFill).
package gauss

import (
	"encoding/binary"
	"math"
	"math/bits"
	"math/rand/v2"
)

// Source is a xoshiro256++ generator (Blackman and Vigna, 2021). A copy replays
// the same numbers. One goroutine owns it.
type Source struct{ a, b, c, d uint64 }

// New returns the generator of one stream of a seed. Streams are independent.
func New(seed, stream uint64) Source { return keyed(seed, stream, 0) }

// NewAside returns a second generator for a stream, independent of all that [New] returns.
func NewAside(seed, stream uint64) Source { return keyed(seed, stream, 1) }

func keyed(seed, stream uint64, side byte) Source {
	key := [32]byte{16: side}
	binary.LittleEndian.PutUint64(key[:], seed)
	binary.LittleEndian.PutUint64(key[8:], stream)
	mixer := rand.NewChaCha8(key)
	return Source{mixer.Uint64(), mixer.Uint64(), mixer.Uint64(), mixer.Uint64() | 1}
}

// next works on values so that Fill can keep the state in registers.
func (s Source) next() (Source, uint64) {
	c, d := s.c^s.a, s.d^s.b
	return Source{s.a ^ d, s.b ^ c, c ^ s.b<<17, bits.RotateLeft64(d, 45)}, bits.RotateLeft64(s.a+s.d, 23) + s.a
}

// Uniform returns a variate in (0, 1].
func (s *Source) Uniform() float64 {
	var u uint64
	*s, u = s.next()
	return float64(u>>11+1) * 0x1p-53
}

// Fill overwrites dst with independent N(0, σ²) variates, by the ziggurat of
// Marsaglia and Tsang (2000). The layer and the position come from separate bits.
func (s *Source) Fill(dst []float64, sigma float64) {
	for len(dst) > 0 {
		filled, layer, x := s.fillCores(dst, sigma)
		dst = dst[filled:]
		if len(dst) == 0 {
			return
		}
		if x, ok := s.fringe(layer, x); ok {
			dst[0] = sigma * x
			dst = dst[1:]
		}
	}
}

// fillCores fills dst until a point falls outside the core of its layer.
func (s *Source) fillCores(dst []float64, sigma float64) (filled int, layer uint64, x float64) {
	state := *s
	for i := range dst {
		var u uint64
		state, u = state.next()
		layer = u % layers
		x = float64(int64(u)>>11) * boxes[layer][0]
		if x*x >= boxes[layer][1] {
			*s = state
			return i, layer, x
		}
		dst[i] = sigma * x
	}
	*s = state
	return len(dst), 0, 0
}

// fringe accepts or rejects a point in a wedge, or draws from the tail.
func (s *Source) fringe(layer uint64, x float64) (float64, bool) {
	if layer > 0 {
		low, high := height[layer], height[layer+1]
		return x, low+s.Uniform()*(high-low) < bell(x)
	}
	for {
		beyond := -math.Log(s.Uniform()) / edge[1]
		if -2*math.Log(s.Uniform()) > beyond*beyond {
			return math.Copysign(edge[1]+beyond, x), true
		}
	}
}

const (
	layers = 1024
	// If the tails start here, the top layer ends exactly at the top of the bell.
	tailStart = 4.038849846109505
)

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
	area := tailStart*bell(tailStart) + math.Sqrt(math.Pi/2)*math.Erfc(tailStart/math.Sqrt2)
	edge[0], edge[1], height[1], height[layers] = area/bell(tailStart), tailStart, bell(tailStart), 1
	for i := 2; i < layers; i++ {
		height[i] = height[i-1] + area/edge[i-1]
		edge[i] = math.Sqrt(-2 * math.Log(height[i]))
	}
	for i := range boxes {
		boxes[i] = [2]float64{edge[i] * 0x1p-52, edge[i+1] * edge[i+1]}
	}
}
