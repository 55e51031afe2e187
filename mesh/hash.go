package mesh

import (
	"crypto/sha256"
	"encoding/binary"
	"hash"
	"math"

	"gonum.org/v1/gonum/spatial/r3"
)

// Hash returns a SHA-256 digest of everything in the heart but its name and its
// scan, to serve as a cache key.
func (h *Heart) Hash() [32]byte {
	d := &digest{sum: sha256.New()}
	for _, vectors := range [][]r3.Vec{h.Nodes, h.Fibre, h.Sheet, h.Electrodes[:], {h.Body.Turn, h.Body.Shift}} {
		digestAll(d, vectors, func(v r3.Vec) { d.floats(v.X, v.Y, v.Z) })
	}
	digestAll(d, h.Tets, func(t [4]int32) {
		d.word(uint64(t[0])<<32 | uint64(t[1]))
		d.word(uint64(t[2])<<32 | uint64(t[3]))
	})
	digestAll(d, h.Coords, func(c Coord) { d.floats(float64(c.Ventricle), c.AB, c.RT, c.TM) })
	digestAll(d, h.Surface, func(s Surface) { d.word(uint64(s)) })
	digestAll(d, h.Segment, func(s Segment) { d.word(uint64(s)) })
	digestAll(d, h.Conduction, func(c float32) { d.floats(float64(c)) })
	if h.ElectrodesMeasured {
		d.word(1)
	}
	if h.Torso.Unbounded {
		d.word(2)
	}
	if h.Torso.HasSkin() {
		d.word(3)
		digestAll(d, h.Torso.Nodes, func(v r3.Vec) { d.floats(v.X, v.Y, v.Z) })
		digestAll(d, h.Torso.Triangles, func(t [3]int32) { d.floats(float64(t[0]), float64(t[1]), float64(t[2])) })
	}
	d.flush()
	return [32]byte(d.sum.Sum(nil))
}

// digest gathers words, and hands them to a hash a page at a time.
type digest struct {
	sum  hash.Hash
	page [4096]byte
	used int
}

func (d *digest) word(w uint64) {
	if d.used == len(d.page) {
		d.flush()
	}
	binary.LittleEndian.PutUint64(d.page[d.used:], w)
	d.used += 8
}

func (d *digest) flush() {
	d.sum.Write(d.page[:d.used])
	d.used = 0
}

func (d *digest) floats(values ...float64) {
	for _, v := range values {
		d.word(math.Float64bits(v))
	}
}

// digestAll puts the length first, so that no value can pass for one of the next list.
func digestAll[T any](d *digest, list []T, write func(T)) {
	d.word(uint64(len(list)))
	for _, item := range list {
		write(item)
	}
}
