// The NEON instructions that Go's assembler lacks. Each takes the numbers of V
// registers in Go's order, with the destination last, and has ARM's own syntax beside it.

#define NEON(bits, m, n, d) WORD $((bits) | (m)<<16 | (n)<<5 | (d))

#define FADD_4S(m, n, d)   NEON(0x4e20d400, m, n, d) // fadd Vd.4s, Vn.4s, Vm.4s
#define FSUB_4S(m, n, d)   NEON(0x4ea0d400, m, n, d) // fsub Vd.4s, Vn.4s, Vm.4s
#define FMUL_4S(m, n, d)   NEON(0x6e20dc00, m, n, d) // fmul Vd.4s, Vn.4s, Vm.4s
#define FADDP_4S(m, n, d)  NEON(0x6e20d400, m, n, d) // faddp Vd.4s, Vn.4s, Vm.4s
#define FMAX_4S(m, n, d)   NEON(0x4e20f400, m, n, d) // fmax Vd.4s, Vn.4s, Vm.4s
#define FMINNM_4S(m, n, d) NEON(0x4ea0c400, m, n, d) // fminnm Vd.4s, Vn.4s, Vm.4s
#define FNEG_4S(n, d)      NEON(0x6ea0f800, 0, n, d) // fneg Vd.4s, Vn.4s
#define FCVTZS_4S(n, d)    NEON(0x4ea1b800, 0, n, d) // fcvtzs Vd.4s, Vn.4s
#define SCVTF_4S(n, d)     NEON(0x4e21d800, 0, n, d) // scvtf Vd.4s, Vn.4s

#define FMUL_LANE(m, i, n, d) NEON(0x4f809000 | ((i)&1)<<21 | ((i)>>1)<<11, m, n, d) // fmul Vd.4s, Vn.4s, Vm.s[i]

// A Channels fills two registers in a row, and the macros below take the first one's number.
// None fuses a product with a sum, so that they round as the portable kernels do.

#define ADD8(m, n, d) FADD_4S(m, n, d); FADD_4S(m+1, n+1, d+1)
#define SUB8(m, n, d) FSUB_4S(m, n, d); FSUB_4S(m+1, n+1, d+1)
#define MUL8(m, n, d) FMUL_4S(m, n, d); FMUL_4S(m+1, n+1, d+1)

// SCALE8 multiplies by lane i of the single register m.
#define SCALE8(m, i, n, d) FMUL_LANE(m, i, n, d); FMUL_LANE(m, i, n+1, d+1)

// TERM8 adds such a product to sum, by way of V6 and V7.
#define TERM8(m, i, n, sum) SCALE8(m, i, n, 6); ADD8(6, sum, sum)

#define ZERO8(first, second) VEOR first.B16, first.B16, first.B16; VEOR second.B16, second.B16, second.B16
