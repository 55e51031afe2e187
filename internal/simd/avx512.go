package simd

import "golang.org/x/sys/cpu"

// AVX512 reports whether the few kernels that have an AVX-512 form use it, as long as
// Enabled is set. They give the same bits as with AVX2. Tests may change it as they may Enabled.
var AVX512 = cpu.X86.HasAVX512F && cpu.X86.HasAVX512DQ && cpu.X86.HasAVX512BW && cpu.X86.HasAVX512VL
