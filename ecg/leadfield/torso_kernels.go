package leadfield

// The torso's portable kernels. Their AVX2 and NEON twins give the same bits, as in kernels.go.

func addScaled(sum, v *Channels, w float32) {
	sum[0], sum[1], sum[2], sum[3] = sum[0]+float32(v[0]*w), sum[1]+float32(v[1]*w), sum[2]+float32(v[2]*w), sum[3]+float32(v[3]*w)
	sum[4], sum[5], sum[6], sum[7] = sum[4]+float32(v[4]*w), sum[5]+float32(v[5]*w), sum[6]+float32(v[6]*w), sum[7]+float32(v[7]*w)
}

// sweepDownGo sets p to r + βp, and t to (1 − Lᵀ)⁻¹p.
func sweepDownGo(s *cgState, from, to int, beta *Channels) {
	for n := to - 1; n >= from; n-- {
		wx, wy, wz := s.rows[n].links[0], s.rows[n].links[1], s.rows[n].links[2]
		p, r, t, x, y, z := &s.p[n], &s.r[n], &s.t[n], &s.t[n+1], &s.t[n+s.line], &s.t[n+s.layer]
		for i := range p {
			p[i] = float32(p[i]*beta[i]) + r[i]
			t[i] = p[i] + float32(z[i]*wz) + float32(y[i]*wy) + float32(x[i]*wx)
		}
	}
}

// sweepUpGo sets u to (1 − L)⁻¹(p + (K − 2)t), and sum to p·(t + u).
func sweepUpGo(s *cgState, from, to int, sum *Channels) {
	*sum = Channels{}
	for n := from; n < to; n++ {
		wx, wy, wz, k := s.rows[n-1].links[0], s.rows[n-s.line].links[1], s.rows[n-s.layer].links[2], s.rows[n].diagonal
		p, t, u, x, y, z := &s.p[n], &s.t[n], &s.u[n], &s.u[n-1], &s.u[n-s.line], &s.u[n-s.layer]
		for i := range p {
			u[i] = p[i] + float32(t[i]*k) + float32(z[i]*wz) + float32(y[i]*wy) + float32(x[i]*wx)
			sum[i] += float32((t[i] + u[i]) * p[i])
		}
	}
}

// advanceGo adds αt to x, takes α(t + u) from r, and sets sum to r·r.
func advanceGo(s *cgState, from, to int, alpha, sum *Channels) {
	*sum = Channels{}
	for n := from; n < to; n++ {
		x, r, t, u := &s.x[n], &s.r[n], &s.t[n], &s.u[n]
		for i := range x {
			x[i] += float32(t[i] * alpha[i])
			r[i] -= float32((t[i] + u[i]) * alpha[i])
			sum[i] += float32(r[i] * r[i])
		}
	}
}

// blendGo sums a block of 3×3×3 values, with a weight along each axis.
func blendGo(out *Channels, values []Channels, weights *[3][3]float32, line, layer int) {
	*out = Channels{}
	w0, w1, w2 := weights[0][0], weights[0][1], weights[0][2]
	for k, wz := range &weights[2] {
		for j, wy := range &weights[1] {
			v, w := (*[3]Channels)(values[k*layer+j*line:]), wy*wz
			for i := range out {
				out[i] += float32((float32(v[0][i]*w0) + float32(v[1][i]*w1) + float32(v[2][i]*w2)) * w)
			}
		}
	}
}

// respondGo adds to each node its rest, and its response to each amount.
func respondGo(z, rest, response []Channels, amounts *[8]Channels) {
	for n := range z {
		addScaled(&z[n], &rest[n], 1)
		for k, w := range &response[n] {
			addScaled(&z[n], &amounts[k], w)
		}
	}
}
