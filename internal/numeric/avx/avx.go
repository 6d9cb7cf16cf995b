// Package avx holds a few kernels for processors with AVX2. Each has a twin in Go
// for every other processor, in the package that calls it and tests that they agree.
// The assembly is written by the program in gen.
//
// Nothing here checks bounds, and strides count float64s.
package avx

//go:generate go run -C gen . -pkg avx -out ../kernels_amd64.s -stubs ../kernels_amd64.go

import (
	"runtime"

	"golang.org/x/sys/cpu"
)

// Lanes is the number of float64s in a register.
const Lanes = 4

// On says whether the kernels may be called. Tests turn it off to reach the twins.
var On = cpu.X86.HasAVX2 && cpu.X86.HasFMA && runtime.GOARCH == "amd64"
