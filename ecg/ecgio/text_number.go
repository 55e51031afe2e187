package ecgio

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
)

var (
	// grouped matches a number whose marks may separate thousands.
	grouped = regexp.MustCompile(`^[-+]?[1-9]\d{0,2}([.,]\d{3})+$`)
	// groupedWithDecimals matches one whose marks certainly do.
	groupedWithDecimals = regexp.MustCompile(`^[-+]?[1-9]\d{0,2}(?:((?:,\d{3})+\.\d+)|(?:\.\d{3})+,\d+)$`)
	clockTime           = regexp.MustCompile(`(?:^|[ T\[])(?:(\d{1,3}):)?(\d{1,2}):(\d\d(?:[.,]\d+)?)(?: [AaPp][Mm])?(?: \d{1,4}[-/.]\d\d?[-/.]\d{1,4})?[Z\]]?(?:[-+]\d\d:?\d\d)?$`)
)

// parseNumber reads a cell with either decimal mark. A missing value is NaN.
func parseNumber(cell string) (float64, bool) {
	text := cell
	if strings.ContainsAny(text, ",−") {
		text = strings.Replace(text, "−", "-", 1)
		if m := groupedWithDecimals.FindStringSubmatch(text); m != nil && m[1] != "" {
			text = strings.ReplaceAll(text, ",", "")
		} else if m != nil {
			text = strings.ReplaceAll(text, ".", "")
		}
		text = strings.Replace(text, ",", ".", 1)
	}
	if v, err := strconv.ParseFloat(text, 64); err == nil {
		return v, !math.IsInf(v, 0)
	}
	switch strings.ToLower(cell) {
	case "", "-", "na", "n/a", "#n/a", "null", "none":
		return math.NaN(), true
	}
	return 0, false
}

// parseTime reads a number, or a clock time, for which it returns seconds.
func parseTime(cell string) (v float64, isClock, ok bool) {
	if v, ok := parseNumber(cell); ok {
		return v, false, !math.IsNaN(v)
	}
	m := clockTime.FindStringSubmatch(cell)
	if m == nil {
		return 0, false, false
	}
	seconds, _ := parseNumber(m[3])
	return float64(integer(m[1])*3600+integer(m[2])*60) + seconds, true, true
}

// marks watches a table's numbers for a point or comma that separates
// thousands, which parseNumber would take for a decimal mark.
type marks struct {
	point, comma markUse
	whole        bool // some number has no mark
}

type markUse struct {
	decimal bool   // some number, such as 0,125 or 1,5, proves it a decimal mark
	example string // one that leaves it in doubt
}

func (m *marks) see(cell string) {
	i := strings.LastIndexAny(cell, ".,")
	if i < 0 {
		m.whole = true
		return
	}
	use := &m.point
	if cell[i] == ',' {
		use = &m.comma
	}
	if !use.decimal {
		use.decimal = !grouped.MatchString(cell) || groupedWithDecimals.MatchString(cell)
		use.example = cell
	}
}

func (m *marks) check() error {
	for _, use := range []markUse{m.point, m.comma} {
		if use.example != "" && !use.decimal && m.whole {
			return fmt.Errorf("the mark in %q may be a decimal mark or separate thousands: save the file without thousands separators", use.example)
		}
	}
	return nil
}
