package ecgio

import (
	"fmt"
)

// flacBits gives the size of a sample in each of WFDB's FLAC formats.
var flacBits = map[int]int{508: 8, 516: 16, 524: 24}

// measureFLAC is measure for a file with a channel for each signal, whose offset counts samples.
func (f *signalFile) measureFLAC() error {
	s, err := openFLAC(f.data)
	if err != nil {
		return fmt.Errorf("cannot be read: %w", err)
	}
	first, channels, samples := f.signals[0], int(s.Info.NChannels), int64(s.Info.NSamples)
	if channels != len(f.signals) || samples == 0 || f.width != int64(first.perFrame*channels) {
		return fmt.Errorf("holds %d channels of %d samples, which is not what the header describes: copy the record again", channels, samples)
	}
	f.frames = max(0, samples-first.offset) / int64(first.perFrame)
	return nil
}

// readFLAC is read for such a file. It decodes from the start, a block at a time.
func (f *signalFile) readFLAC(counts [][]float64, from, to, perFrame int64) error {
	failed := func(err error) error { return fmt.Errorf("its signal file %q: %w", f.signals[0].file, err) }
	s, err := openFLAC(f.data)
	if err != nil {
		return failed(err)
	}
	var skew int64
	for _, signal := range f.signals {
		skew = max(skew, signal.skew)
	}
	gap := int32(-1) << (flacBits[f.signals[0].format] - 1)
	for start := -f.signals[0].offset; start < min(f.frames*perFrame, to+skew*perFrame); {
		block, err := nextFLACFrame(s)
		if err != nil {
			return failed(err)
		}
		for c, channel := range block.Subframes {
			first := start - f.signals[c].skew*perFrame - from
			for i := max(0, -first); i < int64(len(channel.Samples)) && first+i < int64(len(counts[c])); i++ {
				if v := channel.Samples[i]; v != gap {
					counts[c][first+i] = float64(v)
				}
			}
		}
		start += int64(block.BlockSize)
	}
	return nil
}
