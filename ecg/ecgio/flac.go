package ecgio

import (
	"bufio"
	"errors"
	"io"

	"github.com/mewkiz/flac"
	"github.com/mewkiz/flac/frame"
)

var errFLAC = errors.New("its FLAC data is truncated or damaged; copy it again")

// openFLAC starts on a FLAC stream (RFC 9639), in which WFDB stores formats 508, 516 and 524.
func openFLAC(data *io.SectionReader) (*flac.Stream, error) {
	r := bufio.NewReaderSize(io.NewSectionReader(data, 0, data.Size()), 64<<10)
	// The first block must be the stream's description, whose type is 0. The library
	// would allocate whatever a block of another type asks for before refusing it.
	const lastBlockFlag = 0x80
	if start, err := r.Peek(5); err != nil || string(start[:4]) != "fLaC" || start[4]&^lastBlockFlag != 0 {
		return nil, errFLAC
	}
	stream, err := flac.New(r)
	if err != nil {
		return nil, errFLAC
	}
	return stream, nil
}

// nextFLACFrame decodes the next frame, which has a subframe of at least one sample for each of the stream's channels.
func nextFLACFrame(stream *flac.Stream) (*frame.Frame, error) {
	f, err := stream.Next()
	if err != nil {
		return nil, errFLAC
	}
	// A frame may leave its sample size to the stream's description, where the library does not look.
	if f.BitsPerSample == 0 {
		f.BitsPerSample = stream.Info.BitsPerSample
	}
	// Nor does it check that the two agree.
	agrees := f.BitsPerSample == stream.Info.BitsPerSample && f.Channels.Count() == int(stream.Info.NChannels)
	if !agrees || f.BlockSize == 0 || f.Parse() != nil {
		return nil, errFLAC
	}
	return f, nil
}
