package eikonal

import "unsafe"

// The portable kernels. Their AVX2 and NEON twins give the same bits. They work
// on four 16-bit lanes of a word at once.

const (
	laneOnes  = 0x0001_0001_0001_0001
	laneTops  = laneOnes << 15
	evenLanes = 0x0000_ffff_0000_ffff
)

// group is as many ticks as an AVX2 register holds, or two of NEON.
type group [groupBlocks / 4]uint64

func groupAt(ticks []uint16, from int) *group {
	return (*group)(unsafe.Pointer((*[groupBlocks]uint16)(ticks[from:])))
}

// scale multiplies each lane by weight/65536, rounding down.
func scale(x, weight uint64) uint64 {
	return (x&evenLanes)*weight>>16&evenLanes | (x>>16&evenLanes)*weight&^evenLanes
}

// widen fills each lane whose top bit is set, and clears the others.
func widen(x uint64) uint64 { return (x & laneTops >> 15) * 0xffff }

// below marks the lanes where a is less than b.
func below(a, b uint64) uint64 { return widen(^a&b | ^(a^b)&^((a|laneTops)-b&^laneTops)) }

// blend interpolates a wave's rows from the given index on, and adds its delay
// with saturation. The weights sum to less than one, so no lane spills before that.
func (w *wave) blend(out *group, from int) {
	a, b, c, d := groupAt(w.rows[0], from), groupAt(w.rows[1], from), groupAt(w.rows[2], from), groupAt(w.rows[3], from)
	wa, wb, wc, wd := uint64(w.weights[0]), uint64(w.weights[1]), uint64(w.weights[2]), uint64(w.weights[3])
	delay := uint64(w.delay) * laneOnes
	for i := range out {
		x := scale(a[i], wa) + scale(b[i], wb) + scale(c[i], wc)
		if wd != 0 { // it is zero on the endocardium
			x += scale(d[i], wd)
		}
		sum := (x&^laneTops + delay&^laneTops) ^ (x^delay)&laneTops
		out[i] = sum | widen(x&delay|(x|delay)&^sum)
	}
}

// lowerCeilingsGo lowers each block's ceiling to the wave's latest time there,
// which its rows hold from the given index on.
func lowerCeilingsGo(ceilings []uint16, w *wave, from int) {
	var latest group
	for block := 0; block < len(ceilings); block += groupBlocks {
		w.blend(&latest, from+block)
		out := groupAt(ceilings, block)
		for i, t := range &latest {
			out[i] ^= (out[i] ^ t) & below(t, out[i])
		}
	}
}

// lowerTicksGo gives the wave each slot that it reaches first, looking only at
// the blocks where its earliest time is not above the ceiling.
func lowerTicksGo(ticks, owners, ceilings []uint16, w *wave) {
	var earliest, times group
	id := uint64(w.id) * laneOnes
	for first := 0; first < len(ceilings); first += groupBlocks {
		w.blend(&earliest, len(ticks)+first)
		for i, t := range (*[groupBlocks]uint16)(unsafe.Pointer(&earliest)) {
			if t > ceilings[first+i] {
				continue
			}
			for from := (first + i) * blockSlots; from < (first+i+1)*blockSlots; from += groupBlocks {
				w.blend(&times, from)
				best, owner := groupAt(ticks, from), groupAt(owners, from)
				for k, t := range &times {
					won := below(t, best[k])
					best[k] ^= (best[k] ^ t) & won
					owner[k] ^= (owner[k] ^ id) & won
				}
			}
		}
	}
}

func toTimesGo(times []float32, ticks []uint16, correction []float32, tickMs, firstMs float32) {
	ticks, correction = ticks[:len(times)], correction[:len(times)]
	for i := range times {
		times[i] = float32(float32(ticks[i])*tickMs) + firstMs + correction[i]
	}
}
