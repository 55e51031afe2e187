package voxels

import (
	"bufio"
	"cmp"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"strconv"
)

const (
	// MaxLabels is the most labels that a map may have, beside the background.
	MaxLabels = 200
	// maxRuns bounds the memory of all frames together, at 12 bytes each.
	maxRuns = 8_000_000
	// wholeWithin allows for labels that were scaled to fit a type of integer.
	wholeWithin = 0.05
)

const segmentFirst = "give the segmentation of the scan, in which each voxel holds the number of its part"

// collector turns a stream of values into frames, so that an image is never in memory whole.
type collector struct {
	*header
	frames []Frame
	open   []Run // the run that each frame's next voxel may extend
	// The next value belongs to this voxel of this frame.
	voxel, frame int
	runs         int
	labels       map[int32]bool
}

func newCollector(h *header) *collector {
	return &collector{header: h, frames: make([]Frame, h.volumes), open: make([]Run, h.volumes), labels: map[int32]bool{0: true}}
}

// labelOf takes NaN for the background, as programs write it outside a mask.
func (c *collector) labelOf(v float64) (int32, error) {
	if c.slope != 0 {
		v = c.slope*v + c.intercept
	}
	whole := math.Round(v)
	switch {
	case math.IsNaN(v):
		return 0, nil
	case !(math.Abs(v-whole) <= wholeWithin && math.Abs(whole) <= math.MaxInt32):
		return 0, fmt.Errorf("a voxel holds %.4g, which is no label: this is a scan, a map of probabilities, or labels that were interpolated; %s", v, segmentFirst)
	}
	label := int32(whole)
	if !c.labels[label] {
		if c.labels[label] = true; len(c.labels) > MaxLabels+1 {
			return 0, fmt.Errorf("the image has over %d different values, so it is a scan and not a label map; %s", MaxLabels, segmentFirst)
		}
	}
	return label, nil
}

// add takes the next count values, which are all v.
func (c *collector) add(v float64, count int) error {
	label, err := c.labelOf(v)
	if err != nil {
		return err
	}
	for voxels := c.Len(); count > 0; {
		n := 1
		switch {
		case !c.interleaved:
			n = min(count, voxels-c.voxel)
			c.extend(c.frame, label, n)
			if c.voxel += n; c.voxel == voxels {
				c.voxel, c.frame = 0, c.frame+1
			}
		case c.frame == 0 && count >= c.volumes: // whole voxels at once
			for frame := range c.volumes {
				c.extend(frame, label, count/c.volumes)
			}
			n = count - count%c.volumes
		default:
			c.extend(c.frame, label, 1)
			c.frame = (c.frame + 1) % c.volumes
		}
		count -= n
	}
	if c.runs > maxRuns {
		return errors.New("the image is too speckled to be a label map; " + segmentFirst)
	}
	return nil
}

func (c *collector) extend(frame int, label int32, count int) {
	r := &c.open[frame]
	if r.Label != label {
		if r.Label != 0 {
			c.frames[frame] = append(c.frames[frame], *r)
			c.runs++
		}
		*r = Run{Start: r.Start + r.Len, Label: label}
	}
	r.Len += int32(count)
}

func (c *collector) finish() []Frame {
	for frame := range c.frames {
		c.extend(frame, 0, 0)
	}
	return c.frames
}

func (c *collector) readBinary(ctx context.Context, r io.Reader, count int) error {
	size := c.sample.bytes
	buffer := make([]byte, min(count, 1<<15)*size)
	for count > 0 {
		data := buffer[:min(count*size, len(buffer))]
		if _, err := io.ReadFull(r, data); err != nil {
			return damaged(err)
		}
		for count -= len(data) / size; len(data) > 0; {
			n := repeats(data, size)
			if err := c.add(c.sample.value(c.sample.bits(data, c.order)), n); err != nil {
				return err
			}
			data = data[n*size:]
		}
		if err := ctx.Err(); err != nil {
			return err
		}
	}
	return nil
}

// repeats counts the samples at the start of data that equal the first.
func repeats(data []byte, size int) int {
	at := size
	for at+8 <= len(data) && binary.LittleEndian.Uint64(data[at:]) == binary.LittleEndian.Uint64(data[at-size:]) {
		at += 8
	}
	for at < len(data) && data[at] == data[at-size] {
		at++
	}
	return at / size
}

func (c *collector) readDecimal(ctx context.Context, r io.Reader, count int) error {
	words := bufio.NewScanner(r)
	words.Split(bufio.ScanWords)
	for range count {
		if !words.Scan() {
			return damaged(cmp.Or(words.Err(), io.EOF))
		}
		v, err := strconv.ParseFloat(words.Text(), 64)
		if err != nil {
			return damaged(errors.New("a voxel is not a number"))
		}
		if err := cmp.Or(c.add(v, 1), ctx.Err()); err != nil {
			return err
		}
	}
	return nil
}
