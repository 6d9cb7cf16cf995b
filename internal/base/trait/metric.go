package trait

import "slices"

// Metric is all that the program knows about a metric.
type Metric struct {
	Key         string // its value of energy.Metric
	Short, Long string // its names on the screen
	Scheme      Scheme
	Colour      Colour

	// The exponents of [VolumePowers]. That of the determinant is given as a multiple
	// of n − p + 1.
	determinant, pairs float64
}

// Metrics lists every metric. A metric's place in the list selects its random
// streams, so a new one goes at the end.
var Metrics = []Metric{
	{Key: "e", Short: "E", Long: "embedded", Scheme: SchemeE, determinant: 0.5, Colour: Colour{0x4fc3f7, 0x0b72b5, 0x0b7fc4, ansiBlue}},
	{Key: "bw", Short: "BW", Long: "Bures-Wasserstein", Scheme: SchemeBW, pairs: -0.5, Colour: Colour{0xffa24f, 0xc75b00, 0xd96a0b, ansiYellow}},
	{Key: "flat", Short: "flat", Long: "all matrices", Scheme: SchemeFlat, Colour: Colour{0xc9a2ff, 0x7d43c4, 0x8a4fd0, ansiMagenta}},
}

// MetricIndex returns the place of a metric in [Metrics], or −1 if it is unknown.
func MetricIndex[Key ~string](key Key) int {
	return slices.IndexFunc(Metrics, func(m Metric) bool { return m.Key == string(key) })
}

// MetricOf describes a metric. An unknown one has no scheme, and no sampler accepts it.
func MetricOf[Key ~string](key Key) Metric {
	if i := MetricIndex(key); i >= 0 {
		return Metrics[i]
	}
	return Metric{}
}

// Scheme is the discretization of a metric's own Langevin equation.
type Scheme int

// The schemes.
const (
	SchemeE    Scheme = iota + 1 // a step along the tangent space, then a retraction
	SchemeBW                     // a step of the factor Y
	SchemeFlat                   // a step of all n² entries
)

// ClosesOnEigenvalues reports whether, for a spectral energy, the scheme's
// eigenvalues are a Markov chain of their own.
func (s Scheme) ClosesOnEigenvalues() bool { return s == SchemeE || s == SchemeBW }

// VolumePowers give a metric's volume as a density of the factor Y:
//
//	Π λᵢ^Determinant · Π_{i<j} (λᵢ+λⱼ)^Pairs
//
// The flat baseline has no factor, and so no such density.
type VolumePowers struct{ Determinant, Pairs float64 }

// Volume returns the volume on the n×n matrices of rank p.
func (m Metric) Volume(n, p int) VolumePowers {
	return VolumePowers{m.determinant * float64(n-p+1), m.pairs}
}

// EigenvaluePowers returns the exponents of the same volume as a density of the
// log λᵢ: that of each λᵢ, and the degree of the factor of each pair. They are
// those of [Metric.Volume] plus the Jacobian's.
func (m Metric) EigenvaluePowers(n, p int) (power, pairDegree float64) {
	v := m.Volume(n, p)
	return float64(n-p+1)/2 + v.Determinant, 1 + v.Pairs
}

// Colour is a metric's colour as 0xRRGGBB, and as one of a terminal's eight basic colours.
type Colour struct {
	OnDark, OnLight, InFigures uint32
	Basic                      int
}

const ansiYellow, ansiBlue, ansiMagenta = 3, 4, 5
