package textfile

import (
	"encoding/csv"
	"fmt"
	"io"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// maxTitleLines is how many lines may stand above a header.
const maxTitleLines = 50

// Table is the rows below a header.
type Table struct {
	// Header is the one of ParseTable's that the text has.
	Header string
	// Others are the titles of the remaining columns, in lower case and with _ for spaces.
	Others []string
	Rows   []Row
}

// Row holds a line's cells, trimmed, in the order of the table's Header.
type Row struct {
	Line  int
	Cells []string
	names []string
	// decimalComma is set where a comma does not part the cells.
	decimalComma bool
}

// ParseTable finds the first line that names all the columns of one of the
// headers, which are written like "x,y,z". In the text, columns come in any
// order and case, among others, and parted by commas, semicolons, tabs, bars or
// spaces. Blank rows and lines that start with # are skipped.
func ParseTable(text string, headers ...string) (*Table, error) {
	lines := strings.SplitN(text, "\n", maxTitleLines+1)
	for i, line := range lines[:min(len(lines), maxTitleLines)] {
		for _, comma := range ",;\t| " {
			cells, _ := newReader(strings.TrimPrefix(line, "#"), comma).Read()
			for _, header := range headers {
				if l, ok := findColumns(cells, strings.Split(header, ",")); ok {
					l.comma, l.line = comma, i+1
					rows, err := l.read(strings.Join(lines[i+1:], "\n"))
					return &Table{header, l.others, rows}, err
				}
			}
		}
	}
	return nil, fmt.Errorf("it has no header: start it with the line %s", strings.Join(headers, " or "))
}

// layout is what a header says about the rows below it.
type layout struct {
	names, others []string
	columns       []int
	width, line   int
	comma         rune
}

var nameSpelling = strings.NewReplacer(" ", "_", "-", "_", "(", "", ")", "", "[", "", "]", "")

// findColumns fails for a name that is there twice, as for one that is absent.
func findColumns(cells, names []string) (layout, bool) {
	spelled := make([]string, len(cells))
	for i, cell := range cells {
		spelled[i] = nameSpelling.Replace(strings.ToLower(trim(cell)))
	}
	l := layout{names: names, width: len(cells)}
	for _, name := range names {
		column := slices.Index(spelled, name)
		if column < 0 || slices.Contains(spelled[column+1:], name) {
			return l, false
		}
		l.columns = append(l.columns, column)
	}
	l.others = slices.DeleteFunc(spelled, func(title string) bool { return title == "" || slices.Contains(names, title) })
	return l, true
}

func newReader(text string, comma rune) *csv.Reader {
	r := csv.NewReader(strings.NewReader(text))
	r.Comma, r.FieldsPerRecord, r.LazyQuotes = comma, -1, true
	r.TrimLeadingSpace = comma != '\t'
	return r
}

// trim also drops zero-width spaces and stray byte-order marks.
func trim(cell string) string { return strings.Trim(cell, " \t\u00a0\u202f\u200b\ufeff") }

var (
	comment          = regexp.MustCompile(`(?m)^#.*`)
	spreadsheetError = regexp.MustCompile(`^#(N/A|[A-Z/0]+[!?])`)
)

// withoutComments blanks the lines that start with #, but for a row whose first
// cell is such as #REF!, which must not vanish.
func withoutComments(text string) string {
	return comment.ReplaceAllStringFunc(text, func(line string) string {
		if spreadsheetError.MatchString(line) {
			return line
		}
		return ""
	})
}

func (l layout) read(text string) ([]Row, error) {
	var rows []Row
	filled := func(cell string) bool { return trim(cell) != "" }
	for r := newReader(withoutComments(text), l.comma); ; {
		cells, err := r.Read()
		if err == io.EOF {
			return rows, nil
		} else if err != nil {
			return nil, err
		}
		if !slices.ContainsFunc(cells, filled) {
			continue
		}
		line, _ := r.FieldPos(0)
		row := Row{Line: l.line + line, names: l.names, decimalComma: l.comma != ','}
		if len(cells) <= slices.Max(l.columns) || slices.ContainsFunc(cells[min(l.width, len(cells)):], filled) {
			return nil, fmt.Errorf("line %d has %d values, but the header names %d: give one for each column", row.Line, len(cells), l.width)
		}
		for _, column := range l.columns {
			row.Cells = append(row.Cells, trim(cells[column]))
		}
		rows = append(rows, row)
	}
}

// Number reads cell i as a finite number.
func (r Row) Number(i int) (float64, error) {
	text := strings.ReplaceAll(r.Cells[i], "\u2212", "-")
	if r.decimalComma {
		text = strings.Replace(text, ",", ".", 1)
	}
	x, err := strconv.ParseFloat(text, 64)
	if err != nil || math.IsNaN(x) || math.IsInf(x, 0) {
		return 0, r.Invalid(i, "a number such as 12.5")
	}
	return x, nil
}

// Invalid returns the error for a cell i that is not what is wanted.
func (r Row) Invalid(i int, wanted string) error {
	return fmt.Errorf("line %d: %s is %.40q; give %s", r.Line, r.names[i], r.Cells[i], wanted)
}
