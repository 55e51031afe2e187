package ecgio

import (
	"cmp"
	"errors"
	"regexp"
	"slices"
	"strings"

	"github.com/cardiotwin/cardiotwin/ecg"
)

// cartoRateHz is the rate of every export, which the file does not state.
const cartoRateHz = 1000

var (
	cartoStart = regexp.MustCompile(`(?im)^[\s"]*ECG_Export_\d[\d.]*[\s",;|]*(?:$|\r)`)
	// cartoChannel matches a name, which may hold spaces, and its number: "aVL(171)".
	cartoChannel = regexp.MustCompile(`[^\s,;|"][^(]*\(\d+\)`)
)

func isCARTO(src *source) bool { return startsText(src, cartoStart) }

// readCARTO reads the ECG_Export file that CARTO 3 (Biosense Webster) writes for
// each point of a map: a version, the mV in a count, in version 4.0 the mapping
// channels, and then the names above the counts.
func readCARTO(src *source, opts Options) (*ecg.Recording, error) {
	t := newTable(src.text())
	var countMV float64
	for {
		line, ok := t.nextLine()
		if !ok || t.line > maxTitleLines {
			return nil, cmp.Or(t.err(), errors.New("it is truncated or damaged: its header lists no channels; export it again"))
		}
		if key, value := headerField(line, "="); strings.Contains(key, "gain") {
			countMV, _ = measurement(value)
		} else if names := cartoChannel.FindAllString(line, maxSignals+1); len(names) > 1 && value == "" {
			e := &labExport{format: "carto", names: names, unitsMV: slices.Repeat([]float64{countMV}, len(names)), rateHz: cartoRateHz}
			return e.read(t, opts)
		}
	}
}
