// Package simd chooses between the vector kernels and their portable twins.
package simd

import (
	"os"
	"runtime"

	"golang.org/x/sys/cpu"
)

// NEON reports whether the vector kernels are arm64's, which every such processor
// can run. On amd64 they need AVX2.
const NEON = runtime.GOARCH == "arm64"

// Available reports whether this processor can run the vector kernels.
var Available = NEON || runtime.GOARCH == "amd64" && cpu.X86.HasAVX2

// Enabled reports whether they are in use. Setting CARDIOTWIN_PORTABLE turns
// them off; tests and benchmarks may change it while nothing else runs.
var Enabled = Available && os.Getenv("CARDIOTWIN_PORTABLE") == ""
