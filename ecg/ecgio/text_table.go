package ecgio

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"
	"regexp"
	"slices"
	"strings"
)

// Limits of a text file.
const (
	maxLineBytes  = 4 << 20
	maxTitleLines = 5000    // a lab may describe each channel in eight lines
	maxTitleBytes = 4 << 10 // of a line above the table; the rest is dropped
	maxColumns    = maxSignals
	// maxPeekedCells bounds what is held to find a table's layout.
	maxPeekedCells = 1 << 19
	// maxRowsBytes is the size of a table with leads in rows, which is held whole.
	maxRowsBytes = 16 << 20
)

// row is the cells of one sample, and where they stand in the file.
type row struct {
	cells  []string
	number int
}

// table streams the rows of a text file, with a sample in each row whichever
// way round the file has them.
type table struct {
	// titles are the lines above the numbers, and headings the same split into cells.
	titles   []string
	headings [][]string
	// rowName is what a message calls a row: "line", or "column" once transposed.
	rowName string

	lines     *bufio.Scanner
	line      int
	separator rune
	pending   []row
}

func newTable(text io.Reader) *table {
	t := &table{lines: bufio.NewScanner(text), rowName: "line"}
	t.lines.Buffer(make([]byte, 64<<10), maxLineBytes)
	t.lines.Split(scanAnyLines)
	return t
}

func openTable(text io.Reader) (*table, error) {
	t := newTable(text)
	if err := t.findRows(); err != nil {
		return nil, err
	}
	if t.hasLeadsInRows() {
		return t, t.transpose()
	}
	return t, nil
}

// findRows reads the titles, up to the first row of samples.
func (t *table) findRows() error {
	for held := 0; t.separator == 0; {
		line, ok := t.nextLine()
		if !ok || len(t.titles) == maxTitleLines || held > maxHeaderBytes {
			return t.noNumbers()
		}
		if t.separator = findSeparator(line); t.separator == 0 {
			t.titles = append(t.titles, strings.Clone(line[:min(len(line), maxTitleBytes)]))
			held += min(len(line), maxTitleBytes)
		} else {
			t.pending = []row{{splitCells(line, t.separator), t.line}}
		}
	}
	for _, title := range t.titles {
		t.headings = append(t.headings, trimEmpty(splitCells(strings.TrimLeft(title, "#% "), t.separator)))
	}
	return nil
}

// hasLeadsInRows goes by the shape, unless a heading names leads: an ECG has more samples than signals.
func (t *table) hasLeadsInRows() bool {
	width := len(trimEmpty(t.pending[0].cells))
	if width <= maxUnnamed || width > maxColumns {
		return width > maxColumns
	}
	return !slices.ContainsFunc(t.headings, func(cells []string) bool { return countLeads(cells) >= minLeads }) && len(t.peek(width)) < width
}

func (t *table) noNumbers() error {
	if err := t.err(); err != nil {
		return err
	}
	// A header near both ends shows an ECG that was cut short; longer texts may just list the leads.
	const fewLines = 20
	if n := len(t.titles); n <= fewLines && slices.ContainsFunc(t.titles[max(0, n-2):], namesLeads) {
		return errors.New("it names leads but has no row of samples below them: export it again")
	}
	return notECG(fmt.Sprintf("it holds no table of numbers with %d leads or more", minLeads))
}

// scanAnyLines splits at LF, CRLF or a lone CR.
func scanAnyLines(data []byte, atEOF bool) (advance int, line []byte, err error) {
	i := bytes.IndexAny(data, "\r\n")
	switch {
	case i < 0 && atEOF && len(data) > 0:
		return len(data), data, nil
	case i < 0, data[i] == '\r' && i+1 == len(data) && !atEOF:
		return 0, nil, nil
	case bytes.HasPrefix(data[i:], []byte("\r\n")):
		return i + 2, data[:i], nil
	}
	return i + 1, data[:i], nil
}

// nextLine skips the empty rows that editors and spreadsheets leave.
func (t *table) nextLine() (string, bool) {
	for t.lines.Scan() {
		t.line++
		if line := t.lines.Text(); strings.Trim(line, " \t,;|\"\u00a0\x1a") != "" {
			return line, true
		}
	}
	return "", false
}

func (t *table) err() error {
	if errors.Is(t.lines.Err(), bufio.ErrTooLong) {
		return fmt.Errorf("line %d is over the limit of %d MB: save the ECG with a column for each lead", t.line+1, maxLineBytes>>20)
	}
	return fileError(t.lines.Err())
}

func (t *table) scanRow() (row, bool) {
	for {
		line, ok := t.nextLine()
		if !ok {
			return row{}, false
		}
		if !isComment(line) {
			return row{splitCells(line, t.separator), t.line}, true
		}
	}
}

var spreadsheetError = regexp.MustCompile(`^#(?:N/A|[A-Z/0]+[!?])`)

func isComment(line string) bool {
	return strings.HasPrefix(line, "#") && !spreadsheetError.MatchString(line) || strings.HasPrefix(line, "%")
}

// next returns the next row. Check err once there is none.
func (t *table) next() (row, bool) {
	if len(t.pending) == 0 {
		return t.scanRow()
	}
	r := t.pending[0]
	t.pending = t.pending[1:]
	return r, true
}

// peek returns up to n rows, and at least one, without consuming them.
func (t *table) peek(n int) []row {
	cells := 0
	for _, r := range t.pending[:min(n, len(t.pending))] {
		cells += len(r.cells)
	}
	for len(t.pending) < n && cells < maxPeekedCells {
		r, ok := t.scanRow()
		if !ok {
			break
		}
		t.pending, cells = append(t.pending, r), cells+len(r.cells)
	}
	return t.pending[:min(n, len(t.pending))]
}

// transpose turns a file with a lead in each line into one with a sample in each row.
func (t *table) transpose() error {
	var lines []row
	size := 0
	for r, ok := t.next(); ok; r, ok = t.next() {
		if r.cells = trimEmpty(r.cells); len(lines) > 0 && isNote(r.cells) {
			continue
		}
		for _, cell := range r.cells {
			size += len(cell) + 1
		}
		if lines = append(lines, r); len(lines) > maxColumns {
			return notECG(fmt.Sprintf("its table has over %d rows and over %[1]d columns", maxColumns))
		}
		if size > maxRowsBytes {
			return fmt.Errorf("it is over the limit of %d MB for leads in rows: save it with a column for each lead", maxRowsBytes>>20)
		}
		if len(r.cells) != len(lines[0].cells) {
			return fmt.Errorf("line %d has %d values, but line %d has %d: the file may be truncated; export it again", r.number, len(r.cells), lines[0].number, len(lines[0].cells))
		}
	}
	t.headings, t.rowName = nil, "column"
	for i := range lines[0].cells {
		cells := make([]string, len(lines))
		for k, line := range lines {
			cells[k] = line.cells[i]
		}
		if len(t.pending) == 0 && (isNote(cells) || len(trimEmpty(cells)) == 0) {
			t.headings = append(t.headings, cells)
		} else {
			t.pending = append(t.pending, row{cells, i + 1})
		}
	}
	if len(t.pending) == 0 {
		return t.noNumbers()
	}
	return t.err()
}

// separators are tried in order: a comma may be a decimal mark, and spaces may pad any of them.
var separators = []rune{'\t', ';', '|', ',', ' '}

// findSeparator returns the separator that makes a line a row of samples, or 0 if none does.
func findSeparator(line string) rune {
	const maxLabels = 3 // such as a lead's name, a time stamp or a remark
	if isComment(line) {
		return 0
	}
	for _, sep := range separators {
		numbers, gaps, labels := 0, 0, 0
		for _, cell := range splitCells(line, sep) {
			switch v, ok := parseNumber(cell); {
			case cell == "":
			case math.IsNaN(v):
				gaps++
			case ok:
				numbers++
			default:
				labels++
			}
		}
		if numbers > 0 && numbers+gaps >= minLeads && labels <= maxLabels {
			return sep
		}
	}
	return 0
}

// splitCells splits a line outside double quotes, and trims each cell. A space
// as the separator stands for any run of spaces and tabs.
func splitCells(line string, separator rune) []string {
	cells := make([]string, 0, 16)
	start, quoted := 0, false
	for i := 0; i <= len(line); i++ {
		if i < len(line) && line[i] == '"' {
			quoted = !quoted
		}
		if i == len(line) || !quoted && (rune(line[i]) == separator || separator == ' ' && line[i] == '\t') {
			if separator != ' ' || i > start {
				cells = append(cells, strings.TrimSpace(strings.Trim(strings.TrimSpace(line[start:i]), `"'`)))
			}
			start = i + 1
		}
	}
	return cells
}

func trimEmpty(cells []string) []string {
	for len(cells) > 0 && cells[len(cells)-1] == "" {
		cells = cells[:len(cells)-1]
	}
	return cells
}

// isNote reports whether cells are mostly words, as in a heading or a footer.
func isNote(cells []string) bool {
	words := 0
	filled := slices.DeleteFunc(slices.Clone(cells), func(cell string) bool { return cell == "" })
	for _, cell := range filled {
		if _, ok := parseNumber(cell); !ok {
			words++
		}
	}
	return words > 0 && 2*words >= len(filled)
}
