// The NEON instructions that Go's assembler lacks, and a few that it has but that
// are wanted with a register's number. Each takes the numbers of V registers in
// Go's order, with the destination last, and has ARM's own syntax beside it.

#define NEON(bits, m, n, d) WORD $((bits) | (m)<<16 | (n)<<5 | (d))

#define AND_16B(m, n, d)   NEON(0x4e201c00, m, n, d) // and Vd.16b, Vn.16b, Vm.16b
#define BIT_16B(m, n, d)   NEON(0x6ea01c00, m, n, d) // bit Vd.16b, Vn.16b, Vm.16b
#define MOV_16B(n, d)      NEON(0x4ea01c00, n, n, d) // orr Vd.16b, Vn.16b, Vn.16b

#define CMHS_8H(m, n, d)   NEON(0x6e603c00, m, n, d) // cmhs Vd.8h, Vn.8h, Vm.8h
#define UQADD_8H(m, n, d)  NEON(0x6e600c00, m, n, d) // uqadd Vd.8h, Vn.8h, Vm.8h
#define UZP2_8H(m, n, d)   NEON(0x4e405800, m, n, d) // uzp2 Vd.8h, Vn.8h, Vm.8h
#define UMULL_4S(m, n, d)  NEON(0x2e60c000, m, n, d) // umull Vd.4s, Vn.4h, Vm.4h
#define UMULL2_4S(m, n, d) NEON(0x6e60c000, m, n, d) // umull2 Vd.4s, Vn.8h, Vm.8h
#define SHRN4_8B(n, d)     NEON(0x0f0c8400, 0, n, d) // shrn Vd.8b, Vn.8h, #4

#define FADD_4S(m, n, d)   NEON(0x4e20d400, m, n, d) // fadd Vd.4s, Vn.4s, Vm.4s
#define FMUL_4S(m, n, d)   NEON(0x6e20dc00, m, n, d) // fmul Vd.4s, Vn.4s, Vm.4s
#define UCVTF_4S(n, d)     NEON(0x6e21d800, 0, n, d) // ucvtf Vd.4s, Vn.4s

#define FADD_2D(m, n, d)   NEON(0x4e60d400, m, n, d) // fadd Vd.2d, Vn.2d, Vm.2d
#define FSUB_2D(m, n, d)   NEON(0x4ee0d400, m, n, d) // fsub Vd.2d, Vn.2d, Vm.2d
#define FMUL_2D(m, n, d)   NEON(0x6e60dc00, m, n, d) // fmul Vd.2d, Vn.2d, Vm.2d
#define FDIV_2D(m, n, d)   NEON(0x6e60fc00, m, n, d) // fdiv Vd.2d, Vn.2d, Vm.2d
#define FMLA_2D(m, n, d)   NEON(0x4e60cc00, m, n, d) // fmla Vd.2d, Vn.2d, Vm.2d
#define FMLS_2D(m, n, d)   NEON(0x4ee0cc00, m, n, d) // fmls Vd.2d, Vn.2d, Vm.2d
#define FMIN_2D(m, n, d)   NEON(0x4ee0f400, m, n, d) // fmin Vd.2d, Vn.2d, Vm.2d
#define FMINNM_2D(m, n, d) NEON(0x4ee0c400, m, n, d) // fminnm Vd.2d, Vn.2d, Vm.2d
#define FCMGT_2D(m, n, d)  NEON(0x6ee0e400, m, n, d) // fcmgt Vd.2d, Vn.2d, Vm.2d
#define FCMGT0_2D(n, d)    NEON(0x4ee0c800, 0, n, d) // fcmgt Vd.2d, Vn.2d, #0.0
#define FABS_2D(n, d)      NEON(0x4ee0f800, 0, n, d) // fabs Vd.2d, Vn.2d
#define FSQRT_2D(n, d)     NEON(0x6ee1f800, 0, n, d) // fsqrt Vd.2d, Vn.2d
#define ZIP1_2D(m, n, d)   NEON(0x4ec03800, m, n, d) // zip1 Vd.2d, Vn.2d, Vm.2d
#define ZIP2_2D(m, n, d)   NEON(0x4ec07800, m, n, d) // zip2 Vd.2d, Vn.2d, Vm.2d
