// Package avx holds a few kernels for processors with AVX2. Each is tested to agree
// with a twin in Go, and its caller has a way in Go for every other processor.
// The assembly is written by the program in gen.
//
// Nothing here checks bounds, and strides count float64s.
package avx

//go:generate go run -C gen . -pkg avx -out ../kernels_amd64.s -stubs ../kernels_amd64.go

import "golang.org/x/sys/cpu"

// Lanes is the number of float64s in a register.
const Lanes = 4

// Row holds one number for each of many chains.
type Row = [64]float64

// On says whether the kernels may be called. Tests turn it off to reach the twins.
var On = cpu.X86.HasAVX2 && cpu.X86.HasFMA && built
