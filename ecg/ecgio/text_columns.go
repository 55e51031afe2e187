package ecgio

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/cardiotwin/cardiotwin/ecg"
)

// columns says what each column of a table holds.
type columns struct {
	// names has an entry for each column; all are empty if there is no header.
	names []string
	// units is the row below the header, if there is one.
	units []string
	// time is the index of the time column, or -1.
	time     int
	picks    []pick // indexed by column
	warnings []ecg.Warning
}

var (
	timeName = regexp.MustCompile(`^(?:(?:elapsed|rel\w*)[ _]?)?(?:t|time|times|timestamp|zeit|temps|tiempo|tempo|elapsed|ms|msec|s|secs?|seconds|milliseconds|time(?:ms|s|sec))(?:$|[^a-z0-9])`)
	timeUnit = regexp.MustCompile(`(?:^|[^a-z]|time)(?:(ms|msecs?|millisec\w*)|(us|µs|μs|microsec\w*)|(s|secs?|seconds?))[)\]]?$`)
	hasDigit = regexp.MustCompile(`\d`)
	hasWord  = regexp.MustCompile(`\pL\pL`)
	leadWord = regexp.MustCompile(`(?i)^(?:lead|ecg)$`)
)

func isTimeName(name string) bool { return timeName.MatchString(strings.ToLower(name)) }

func countLeads(cells []string) (n int) {
	for _, cell := range cells {
		if _, ok := ecg.ParseLead(cell); ok {
			n++
		}
	}
	return n
}

func findColumns(t *table, opts Options) (*columns, error) {
	if first := trimEmpty(t.peek(2)[0].cells); isCounting(first) && len(t.pending) > 1 {
		t.next() // the labels that pandas gives to unnamed columns
	}
	rows := t.peek(rateRows)
	c := &columns{}
	named, err := c.findHeader(t, rows[0])
	if err != nil {
		return nil, err
	}
	c.time = slices.IndexFunc(c.names, isTimeName)
	if c.time < 0 && len(opts.Leads) != len(c.names) && (!named || c.names[0] == "" || numberedColumns(c.names) != nil) {
		if _, err := timeStep(rows, 0); err == nil {
			c.time = 0
		}
	}
	signals := slices.Clone(c.names)
	if c.time >= 0 && len(opts.Leads) != len(c.names) {
		signals = slices.Delete(signals, c.time, c.time+1)
	}
	head := func() [][]float64 {
		all := columnValues(rows, len(c.names))
		if len(signals) < len(all) {
			all = slices.Delete(all, c.time, c.time+1)
		}
		return all
	}
	if c.picks, c.warnings, err = opts.pickUnnamed(signals, head); err != nil {
		return nil, err
	}
	for i, p := range c.picks {
		if len(signals) < len(c.names) && p.index >= c.time {
			c.picks[i].index++
		}
	}
	return c, nil
}

// columnValues returns the numbers in the first columns of some rows, with NaN for any other cell.
func columnValues(rows []row, width int) [][]float64 {
	values := make([][]float64, width)
	for column := range values {
		values[column] = gaps(len(rows))
		for i, r := range rows {
			if column < len(r.cells) {
				if v, ok := parseNumber(r.cells[column]); ok {
					values[column][i] = v
				}
			}
		}
	}
	return values
}

// isCounting reports whether cells are 0, 1, 2... or 1, 2, 3..., after an empty corner at most.
func isCounting(cells []string) bool {
	if len(cells) > 0 && cells[0] == "" {
		cells = cells[1:]
	}
	for i, cell := range cells {
		if cell != fmt.Sprint(integer(cells[0])+int64(i)) {
			return false
		}
	}
	return len(cells) > 0 && (cells[0] == "0" || cells[0] == "1")
}

// findHeader takes the heading that names the most leads, or else the last one, if it is as wide as the table.
func (c *columns) findHeader(t *table, first row) (named bool, err error) {
	width := max(1, len(trimEmpty(first.cells)))
	best, most := -1, 0
	for i, cells := range t.headings {
		if n := countLeads(cells); n >= max(most, 2) {
			best, most = i, n
		}
	}
	if last := len(t.headings) - 1; best < 0 && last >= 0 && len(t.headings[last]) == width && (t.separator != ' ' || numberedColumns(t.headings[last]) != nil) {
		best = last
	}
	if best < 0 {
		c.names = make([]string, width)
		return false, t.checkNoHeader()
	}
	c.names = t.headings[best]
	if t.separator == ' ' && len(c.names) > width {
		c.names = joinWords(c.names)
	}
	// R's write.table leaves out the name of its column of row numbers.
	if _, err := timeStep(t.peek(rateRows), 0); err == nil && len(c.names) == width-1 && !slices.ContainsFunc(c.names, isTimeName) {
		c.names = append([]string{""}, c.names...)
	}
	if len(c.names) < width || len(c.names) > len(first.cells) {
		return false, fmt.Errorf("the header has %d names, but %s %d has %d values: give each column one name, or export the file again", len(c.names), t.rowName, first.number, width)
	}
	for _, cells := range t.headings[best+1:] {
		if len(cells) == len(c.names) && slices.ContainsFunc(cells, hasDigit.MatchString) && !slices.ContainsFunc(cells, hasWord.MatchString) {
			return false, fmt.Errorf("the row %.40q below the header is not plain numbers: save them as in -0.25", strings.Join(cells, " "))
		}
	}
	if best+1 < len(t.headings) {
		c.units = t.headings[best+1]
	}
	return true, nil
}

// checkNoHeader refuses to assume an order of leads when a title may state one.
func (t *table) checkNoHeader() error {
	if slices.ContainsFunc(t.titles, namesLeads) {
		return errors.New("the names of the leads and the numbers are separated differently: use one separator for both")
	}
	return nil
}

// namesLeads reports whether a line is a header of leads, by any separator.
func namesLeads(line string) bool {
	return slices.ContainsFunc(separators, func(sep rune) bool { return countLeads(splitCells(line, sep)) >= minLeads })
}

// joinWords mends the names that splitting at spaces broke, as in "Lead I (mV)".
func joinWords(words []string) (names []string) {
	for i, word := range words {
		if i > 0 && (leadWord.MatchString(words[i-1]) || strings.IndexAny(word, "([") == 0) {
			names[len(names)-1] += " " + word
		} else {
			names = append(names, word)
		}
	}
	return names
}

// headings returns what stands above a column: its name, and its unit if that has a row.
func (c *columns) headings(column int) string {
	if column < len(c.units) {
		return strings.TrimSpace(c.names[column] + " " + c.units[column])
	}
	return c.names[column]
}
