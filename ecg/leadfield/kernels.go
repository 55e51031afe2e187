package leadfield

// The portable kernels. Their AVX2 and NEON twins give the same bits. For that, each
// product is written float32(a*b): otherwise the compiler may fuse it with a sum,
// and round once where the twins round twice.

// binOf returns a time's bin, and how far into it the time lies.
func binOf(time, shift, last float32) (int, float32) {
	x := time + shift
	if !(x < last) {
		x = last
	}
	if x < 0 {
		x = 0
	}
	return int(x), x - float32(int(x))
}

func depositGo(bins []bin, times []float32, weights []Channels, shift float32) {
	last := float32(len(bins) - 1)
	for n, time := range times {
		i, late := binOf(time, shift, last)
		b, w := &bins[i], &weights[n]
		w0, w1, w2, w3, w4, w5, w6, w7 := w[0], w[1], w[2], w[3], w[4], w[5], w[6], w[7]
		p, q := &b.whole, &b.late
		p[0], p[1], p[2], p[3] = p[0]+w0, p[1]+w1, p[2]+w2, p[3]+w3
		p[4], p[5], p[6], p[7] = p[4]+w4, p[5]+w5, p[6]+w6, p[7]+w7
		q[0], q[1], q[2], q[3] = q[0]+float32(w0*late), q[1]+float32(w1*late), q[2]+float32(w2*late), q[3]+float32(w3*late)
		q[4], q[5], q[6], q[7] = q[4]+float32(w4*late), q[5]+float32(w5*late), q[6]+float32(w6*late), q[7]+float32(w7*late)
	}
}

// accumulate sets each step to all that has activated by then. Here and below,
// four channels at a time keep the sums in registers.
func accumulate(steps []Channels, bins []bin) {
	for c := 0; c <= 4; c += 4 {
		var s0, s1, s2, s3 float32
		for i := range bins {
			whole, late, out := (*[4]float32)(bins[i].whole[c:]), (*[4]float32)(bins[i].late[c:]), (*[4]float32)(steps[i][c:])
			s0, s1, s2, s3 = s0+whole[0], s1+whole[1], s2+whole[2], s3+whole[3]
			out[0], out[1], out[2], out[3] = s0-late[0], s1-late[1], s2-late[2], s3-late[3]
		}
	}
}

// droop takes from each sample a multiple of the sum of those before it.
func droop(samples []Channels, rate float32) {
	for c := 0; c <= 4; c += 4 {
		var s0, s1, s2, s3 float32
		for i := range samples {
			v := (*[4]float32)(samples[i][c:])
			v0, v1, v2, v3 := v[0], v[1], v[2], v[3]
			v[0], v[1], v[2], v[3] = v0-rate*s0, v1-rate*s1, v2-rate*s2, v3-rate*s3
			s0, s1, s2, s3 = s0+v0, s1+v1, s2+v2, s3+v3
		}
	}
}

// collectGo is the adjoint of deposit and accumulate.
func collectGo(byTime []float32, bySteps []Channels, times []float32, weights []Channels, shift float32) {
	last := float32(len(bySteps) - 1)
	for n, time := range times {
		i, _ := binOf(time, shift, last)
		s, w := &bySteps[i], &weights[n]
		low := float32(s[0]*w[0]) + float32(s[1]*w[1]) + (float32(s[2]*w[2]) + float32(s[3]*w[3]))
		high := float32(s[4]*w[4]) + float32(s[5]*w[5]) + (float32(s[6]*w[6]) + float32(s[7]*w[7]))
		byTime[n] = -(low + high)
	}
}

func convolveGo(out, in []Channels, taps []float32) {
	for i := range out {
		var s0, s1, s2, s3, s4, s5, s6, s7 float32
		for k, tap := range taps {
			v := &in[i+k]
			s0, s1, s2, s3 = s0+float32(v[0]*tap), s1+float32(v[1]*tap), s2+float32(v[2]*tap), s3+float32(v[3]*tap)
			s4, s5, s6, s7 = s4+float32(v[4]*tap), s5+float32(v[5]*tap), s6+float32(v[6]*tap), s7+float32(v[7]*tap)
		}
		out[i] = Channels{s0, s1, s2, s3, s4, s5, s6, s7}
	}
}

// flowGo adds the product of the stiffness matrix and z to w.
func flowGo(w, z []Channels, start []int32, links []link, isotropic, fibre float32) {
	for a := range w {
		for _, l := range links[start[a]:start[a+1]] {
			k := float32(l.isotropic*isotropic) + float32(l.fibre*fibre)
			za, zb, wa, wb := &z[a], &z[l.node], &w[a], &w[l.node]
			for i := range za {
				current := float32((za[i] - zb[i]) * k)
				wa[i] += current
				wb[i] -= current
			}
		}
	}
}
