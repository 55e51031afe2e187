package ecgio

import (
	"errors"
	"fmt"
	"regexp"
	"strings"

	"github.com/cardiotwin/cardiotwin/ecg"
)

// labSystemFullScale is the count that stands for a channel's range.
const labSystemFullScale = 1 << 15

var (
	labSystemStart = regexp.MustCompile(`(?is)\[Header\].{0,1000}Channels exported`)
	// measured matches a value with its unit: "5mv", ".5 mV", "1000Hz", "2.5e-03".
	measured = regexp.MustCompile(`^(\d*[.,]?\d+(?:e[-+]?\d+)?)[\s,;]*(\pL*)`)
)

func isLabSystem(src *source) bool {
	return startsText(src, labSystemStart) && strings.Contains(strings.ToLower(src.headText()), "label:")
}

// startsText reports whether a pattern matches within the first lines of a text.
func startsText(src *source, pattern *regexp.Regexp) bool {
	const startBytes = 2048
	text := src.headText()
	return pattern.MatchString(text[:min(len(text), startBytes)])
}

// readLabSystem reads the text export of LabSystem Pro (Bard, now Boston
// Scientific): "[Header]", a block of fields for each channel, "[Data]" and counts.
func readLabSystem(src *source, opts Options) (*ecg.Recording, error) {
	t := newTable(src.text())
	e := &labExport{format: "labsystem-pro"}
	for {
		line, ok := t.nextLine()
		if err := t.err(); err != nil {
			return nil, err
		} else if !ok || t.line > maxTitleLines {
			return nil, errors.New("it is truncated: no [Data] follows its header; export it again")
		}
		key, value := headerField(line[:min(len(line), maxTitleBytes)], ":")
		amount, unit := measurement(value)
		switch channel := len(e.names) - 1; {
		case key == "[data]":
			return e.read(t, opts)
		case key == "channel #":
			e.names, e.unitsMV = append(e.names, ""), append(e.unitsMV, 0)
		case key == "samples per channel":
			e.samples = amount
		case key == "sample rate" && e.rateHz == 0:
			e.rateHz, _ = hertz(fmt.Sprint(amount), unit)
		case key == "label" && channel >= 0:
			e.names[channel] = strings.Clone(value)
		case key == "range" && channel >= 0:
			mv, _ := unitMV(unit)
			e.unitsMV[channel] = amount * mv / labSystemFullScale
		}
	}
}

// measurement splits a value from its unit, which it puts in lower case. Anything else gives 0.
func measurement(text string) (amount float64, unit string) {
	m := measured.FindStringSubmatch(strings.ToLower(text))
	if m == nil {
		return 0, ""
	}
	amount, _ = parseNumber(m[1])
	return amount, m[2]
}
