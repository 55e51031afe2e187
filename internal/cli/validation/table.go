package validation

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"
	"text/tabwriter"
)

// row names a figure in every report. A set may repeat a name, as for each of its baselines.
type row struct {
	set, name string
	repeat    int
}

// WriteTable writes a column for each report. One that had no cases for a figure gets a dash.
func WriteTable(w io.Writer, reports []*Report) error {
	var rows []row
	variants, cells := make([]string, len(reports)), map[row][]string{}
	for column, r := range reports {
		variants[column] = r.Variant
		next := 0 // where a row that the earlier reports lack belongs
		for _, f := range r.Figures {
			key := row{set: f.Set, name: f.Name}
			for cells[key] != nil && cells[key][column] != "" {
				key.repeat++
			}
			if cells[key] == nil {
				rows, cells[key] = slices.Insert(rows, next, key), make([]string, len(reports))
			}
			cells[key][column], next = f.Text, slices.Index(rows, key)+1
		}
	}
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	for i, key := range rows {
		if i == 0 || key.set != rows[i-1].set {
			fmt.Fprintf(table, "%s\t%s\n", key.set, strings.Join(variants, "\t"))
		}
		fmt.Fprint(table, "  ", key.name)
		for _, text := range cells[key] {
			fmt.Fprint(table, "\t", cmp.Or(text, "-"))
		}
		fmt.Fprintln(table)
	}
	return table.Flush()
}
