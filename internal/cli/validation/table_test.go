package validation

import (
	"strings"
	"testing"
)

func TestVariantsWithOtherFiguresKeepToTheirRows(t *testing.T) {
	report := func(variant string, namesAndTexts ...string) *Report {
		r := &Report{Variant: variant}
		for i := 0; i < len(namesAndTexts); i += 2 {
			r.Figures = append(r.Figures, Figure{Set: "set", Name: namesAndTexts[i], Text: namesAndTexts[i+1]})
		}
		return r
	}
	var table strings.Builder
	err := WriteTable(&table, []*Report{report("x", "a", "1", "c", "2", "a", "3", "d", "4"), report("y", "a", "5", "b", "6", "a", "7")})
	if want := "set  x  y\n  a  1  5\n  b  -  6\n  c  2  -\n  a  3  7\n  d  4  -\n"; err != nil || table.String() != want {
		t.Errorf("error %v, and the table\n%s", err, &table)
	}
}
