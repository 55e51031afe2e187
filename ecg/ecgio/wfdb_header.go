package ecgio

import (
	"cmp"
	"errors"
	"fmt"
	"path"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"

	"github.com/cardiotwin/cardiotwin/ecg"
)

// Limits of a WFDB header.
const (
	maxHeaderBytes = 1 << 20
	maxSignals     = 512
	// maxPerFrame allows frames of a second, as records that were converted from EDF have.
	maxPerFrame = ecg.MaxRateHz
)

// What the WFDB specification assumes where a header is silent.
const (
	defaultWFDBRateHz = 250
	defaultWFDBGain   = 200
)

// wfdbHeader is a .hea file, less its comments, which may describe the patient.
type wfdbHeader struct {
	frameHz float64 // 0 if not stated
	frames  int64   // 0 if not stated
	signals []wfdbSignal
	// segments is nil unless the record has them, in place of signals.
	segments []wfdbSegment
}

type wfdbSignal struct {
	file, units, name string
	format, perFrame  int
	skew, offset      int64   // in frames and in bytes
	gain              float64 // counts per unit; 0 if uncalibrated
	baseline, initial int64
}

var (
	// [folder/]name[/segments] signals [rate[/counter][(base)] [frames ...]]
	recordLine = regexp.MustCompile(`^[^\s,;]+?(/\d+)?\s+(\d+)(?:\s+([\d.eE+]+)(?:[/(]\S*)?(?:\s+(\d+)(?:\s.*)?)?)?$`)
	// format[xsamples][:skew][+offset]
	formatField = regexp.MustCompile(`^(\d{1,3})(?:x(\d{1,9}))?(?::(\d{1,9}))?(?:\+(\d{1,15}))?$`)
	// gain[(baseline)][/units]
	gainField = regexp.MustCompile(`^([-+\d.eE]+)(?:\(([-+]?\d{1,12})\))?(?:/(\S*))?$`)
)

// headerLines returns the lines that are neither blank nor comments.
func headerLines(text string) []string {
	var lines []string
	for line := range strings.FieldsFuncSeq(text, func(r rune) bool { return r == '\n' || r == '\r' }) {
		if line = strings.TrimSpace(line); line != "" && line[0] != '#' {
			lines = append(lines, line)
		}
	}
	return lines
}

func parseWFDBHeader(text string) (*wfdbHeader, error) {
	lines := headerLines(text)
	if len(lines) == 0 {
		return nil, errors.New("the WFDB header has no record line: copy it again")
	}
	m := recordLine.FindStringSubmatch(lines[0])
	if m == nil {
		return nil, errors.New("the WFDB header's first line is not \"name signals rate length\": correct it, or copy it again")
	}
	count, err := strconv.Atoi(m[2])
	if err != nil || count > maxSignals {
		return nil, fmt.Errorf("the WFDB header claims %.20s signals, and the limit is %d", m[2], maxSignals)
	}
	h := &wfdbHeader{}
	if h.frameHz, err = strconv.ParseFloat(cmp.Or(m[3], "0"), 64); err != nil {
		return nil, fmt.Errorf("the WFDB header's sample rate %.20q is not a number: correct it", m[3])
	}
	if h.frames, err = strconv.ParseInt(cmp.Or(m[4], "0"), 10, 48); err != nil {
		return nil, fmt.Errorf("the WFDB header claims %.30s samples, which no recording has: correct it", m[4])
	}
	// A record in a folder may have a number for its name. A segment's line has only two fields.
	if m[1] != "" && (len(lines) == 1 || len(strings.Fields(lines[1])) <= 2) {
		h.segments, err = parseSegments(lines[1:], integer(m[1][1:]))
		return h, err
	}
	if len(lines)-1 < count {
		return nil, fmt.Errorf("the WFDB header is cut short: it describes %d of its %d signals; copy it again", len(lines)-1, count)
	}
	for i, line := range lines[1 : count+1] {
		s, err := parseWFDBSignal(line)
		if err != nil {
			return nil, fmt.Errorf("signal %d of the WFDB header: %w; correct it, or copy it again", i+1, err)
		}
		h.signals = append(h.signals, s)
	}
	return h, nil
}

// parseWFDBSignal reads "file format gain resolution zero initial checksum block
// description", which may stop after any field from the second.
func parseWFDBSignal(line string) (wfdbSignal, error) {
	fields := strings.Fields(line)
	if len(fields) < 2 {
		return wfdbSignal{}, errors.New("it has no storage format")
	}
	m := formatField.FindStringSubmatch(fields[1])
	if m == nil {
		return wfdbSignal{}, fmt.Errorf("%.20q is not a storage format", fields[1])
	}
	s := wfdbSignal{file: withoutFolder(fields[0]), format: int(integer(m[1])), perFrame: max(1, int(integer(m[2]))), skew: integer(m[3]), offset: integer(m[4])}
	if s.perFrame > maxPerFrame {
		return s, fmt.Errorf("it has %d samples a frame, and the limit is %d", s.perFrame, maxPerFrame)
	}
	if len(fields) == 2 {
		return s, nil
	}
	// The description follows the last of the numbers, however many there are.
	var numbers []int64
	rest := fields[3:]
	for ; len(rest) > 0 && len(numbers) < 5; rest = rest[1:] {
		v, err := strconv.ParseInt(rest[0], 10, 64)
		if err != nil {
			break
		}
		numbers = append(numbers, v)
	}
	s.name = strings.Join(rest, " ")
	if len(numbers) > 1 {
		s.baseline, s.initial = numbers[1], numbers[1]
	}
	if len(numbers) > 2 {
		s.initial = numbers[2]
	}
	err := s.parseGain(fields[2])
	return s, err
}

// withoutFolder drops the folder that some writers leave in a signal file's name,
// as PTB-XL+ does; the file lies beside its header all the same. A path that
// leads out of the folder stays as it is, to be refused.
func withoutFolder(name string) string {
	if slashed := strings.ReplaceAll(name, `\`, "/"); filepath.IsLocal(slashed) {
		return path.Base(slashed)
	}
	return name
}

func (s *wfdbSignal) parseGain(field string) (err error) {
	m := gainField.FindStringSubmatch(field)
	if m != nil {
		s.gain, err = strconv.ParseFloat(m[1], 64)
	}
	if m == nil || err != nil {
		return fmt.Errorf("%.30q is not a gain", field)
	}
	if m[2] != "" {
		s.baseline = integer(m[2])
	}
	s.units = m[3]
	return nil
}

// integer reads digits that a pattern has already checked; none give 0.
func integer(digits string) int64 {
	v, _ := strconv.ParseInt(digits, 10, 64)
	return v
}
