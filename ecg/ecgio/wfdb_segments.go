package ecgio

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/cardiotwin/cardiotwin/ecg"
)

// wfdbSegment is a part of a multi-segment record, and a record of its own.
type wfdbSegment struct {
	name   string
	frames int64
}

// nullSegment names a span with no signals.
const nullSegment = "~"

func parseSegments(lines []string, count int64) ([]wfdbSegment, error) {
	if count == 0 || int64(len(lines)) < count {
		return nil, fmt.Errorf("the WFDB header is cut short: it lists %d of its %d segments; copy it again", len(lines), count)
	}
	segments := make([]wfdbSegment, count)
	for i := range segments {
		words := append(strings.Fields(lines[i]), "")
		frames, err := strconv.ParseUint(words[1], 10, 36)
		if err != nil {
			return nil, fmt.Errorf("segment %d of the WFDB header is not \"name length\": correct it, or copy it again", i+1)
		}
		segments[i] = wfdbSegment{words[0], int64(frames)}
	}
	return segments, nil
}

func (s wfdbSegment) header(dir string) (*wfdbHeader, error) {
	if !isPlainName(s.name) {
		return nil, fmt.Errorf("the header names the segment %.80q, which is not in its own folder: put it beside the header, and name it without a path", s.name)
	}
	path, ok := findHeader(filepath.Join(dir, s.name))
	if !ok {
		return nil, fmt.Errorf("its segment %.80q is missing: put its files beside the header", s.name)
	}
	h, err := loadWFDBHeader(path)
	if err == nil && h.segments != nil {
		err = errors.New("it has segments of its own, which WFDB does not allow")
	}
	if err != nil {
		return nil, fmt.Errorf("its segment %.80q: %w", s.name, err)
	}
	return h, nil
}

// readSegments opens only the segments in the window. The first that is not null
// names the signals. If it has no length it is a layout, and each segment holds
// any of those signals, by name; otherwise all hold the same ones in order.
func (h *wfdbHeader) readSegments(dir string, opts Options) (*ecg.Recording, error) {
	first := slices.IndexFunc(h.segments, func(s wfdbSegment) bool { return s.name != nullSegment })
	if first < 0 {
		return nil, errors.New("all its segments are empty: give a record with signals")
	}
	layout, err := h.segments[first].header(dir)
	if err != nil {
		return nil, err
	}
	picks, err := opts.pickLeads(layout.names())
	if err != nil {
		return nil, err
	}
	perFrame := int64(layout.signals[picks[0].index].perFrame)
	var total int64
	for _, s := range h.segments {
		total += s.frames * perFrame
	}
	layout.frameHz = cmp.Or(h.frameHz, layout.frameHz)
	rateHz := layout.rateHz(perFrame, opts)
	from, to, err := opts.Window.clip(total, rateHz)
	if err != nil {
		return nil, err
	}
	for i := range picks {
		picks[i].MV = gaps(int(to - from))
	}
	var warnings []ecg.Warning
	var end int64
	for _, s := range h.segments {
		start := end
		end += s.frames * perFrame
		if s.name == nullSegment || max(from, start) >= min(to, end) {
			continue
		}
		part, err := s.header(dir)
		if err != nil {
			return nil, err
		}
		part.frames, part.frameHz = s.frames, layout.frameHz
		found := part.locate(picks, layout, h.segments[first].frames == 0)
		for i := range found {
			found[i].MV = found[i].MV[max(from, start)-from : min(to, end)-from]
		}
		if err := part.fill(dir, found, max(from-start, 0), perFrame, opts); err != nil {
			return nil, fmt.Errorf("its segment %.80q: %w", s.name, err)
		}
		// Each segment has its own gains, and a lead keeps the first that a flag contradicts.
		part.noteScales(found, opts)
		for _, p := range found {
			own := &picks[slices.IndexFunc(picks, func(q pick) bool { return q.Lead == p.Lead })]
			if !own.stated.differsFrom(opts.scaleMV()) {
				own.stated, own.unitMV = p.stated, p.unitMV
			}
		}
		if warnings == nil {
			warnings = part.assumptions(found, opts)
		}
	}
	return opts.recording("wfdb", excerpt{picks, rateHz, from, []float64{layout.frameHz * float64(perFrame)}}, warnings)
}

// locate returns those of a layout's picks that a segment holds, with their indexes in it.
func (h *wfdbHeader) locate(picks []pick, layout *wfdbHeader, byName bool) (found []pick) {
	for _, p := range picks {
		if byName {
			p.index = slices.Index(h.names(), layout.names()[p.index])
		}
		if p.index >= 0 && p.index < len(h.signals) {
			found = append(found, p)
		}
	}
	return found
}
