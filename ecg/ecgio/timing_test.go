package ecgio_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/cardiotwin/cardiotwin/ecg"
	"github.com/cardiotwin/cardiotwin/ecg/ecgio"
)

// beating is sample i of a lead at 500 Hz, in counts: a spike every 800 ms on a small ripple.
func beating(lead, i int) int { return max(0, 20-max(i%400-200, 200-i%400))*10*(lead+1) + i%3 }

// aecgPart writes samples first..end of some of the eight leads, as a set that starts at head.
func aecgPart(head string, first, end int, leads ...int) string {
	text := `<component><sequenceSet><component><sequence><code code="TIME_ABSOLUTE"/><value><head ` + head + `/><increment value="0.002" unit="s"/></value></sequence></component>`
	for _, k := range leads {
		var x []int
		for i := first; i < end; i++ {
			x = append(x, beating(k, i))
		}
		text += fmt.Sprintf(`<component><sequence><code code="MDC_ECG_LEAD_%s"/><value><scale value="2.5" unit="uV"/><digits>%s</digits></value></sequence></component>`, eightNames[k], written(x))
	}
	return text + "</sequenceSet></component>"
}

func TestLeadsAreLaidAtTheirTrueTimes(t *testing.T) {
	const zero = `value="20240229235959.000+0100"`
	limbs := aecgPart(zero, 0, 2000, 0, 1)
	chest := []int{2, 3, 4, 5, 6, 7}
	for name, c := range map[string]struct {
		rhythm         string
		first, samples int
		v6From         int // the first sample of V6 that was recorded
		warned         bool
	}{
		"together":          {limbs + aecgPart(zero, 0, 2000, chest...), 0, 2000, 0, false},
		"a longer lead":     {aecgPart(zero, 0, 3000, 1) + aecgPart(zero, 0, 2000, 0, 2, 3, 4, 5, 6, 7), 0, 2000, 0, false},
		"overlapping":       {limbs + aecgPart(`value="20240301000000.100+0100"`, 550, 2550, chest...), 550, 1450, 0, true},
		"by a rhythm lead":  {aecgPart(`value="0"`, 0, 3000, 1) + aecgPart(`value="0"`, 0, 1500, 0, 2, 3) + aecgPart(`value="3000" unit="ms"`, 1500, 3000, 4, 5, 6, 7), 0, 3000, 1500, true},
		"a lead cut short":  {aecgPart(zero, 0, 2000, 0, 1, 3, 4, 5, 6, 7) + aecgPart(zero, 0, 1800, 2), 0, 1800, 0, true},
		"a lead nearly all": {aecgPart(zero, 0, 2000, 0, 1, 3, 4, 5, 6, 7) + aecgPart(zero, 0, 1999, 2), 0, 1999, 0, false},
	} {
		r, err := readContent(t, aecgFile(c.rhythm, ""), ecgio.Options{})
		if err != nil || r.Leads.Len() != c.samples || len(r.Warnings) > 0 != c.warned {
			t.Errorf("%s: %v", name, err)
			continue
		}
		for i := c.v6From; i < c.samples; i++ {
			if math.Abs(r.Leads[ecg.V6][i]-countMV*float64(beating(7, c.first+i))) > 1e-9 || math.Abs(r.Leads[ecg.II][i]-countMV*float64(beating(1, c.first+i))) > 1e-9 {
				t.Fatalf("%s: sample %d is misplaced", name, i)
			}
		}
	}
}

func TestLeadsOfDifferentTimesGiveTheMedianOrAnError(t *testing.T) {
	const zero = `value="0"`
	limbs := aecgPart(zero, 0, 2000, 0, 1)
	asSeries := func(set string) string { return `</series><series><code code="RHYTHM"/>` + set }
	padded := func(filler string) string {
		filler = strings.Repeat(" "+filler+" ", 1000)
		return strings.ReplaceAll(aecgPart(zero, 0, 1000, 0, 1, 2, 3), "</digits>", filler+"</digits>") + strings.ReplaceAll(aecgPart(zero, 1000, 2000, 4, 5, 6, 7), "<digits>", "<digits>"+filler)
	}
	later, falselyTogether := limbs+aecgPart(`value="4"`, 2000, 4000, 2, 3, 4, 5, 6, 7), limbs+asSeries(aecgPart(zero, 2150, 4150, 2, 3, 4, 5, 6, 7))
	for i, rhythm := range []string{later, falselyTogether, padded("0"), padded("37"), padded("NaN")} {
		r, err := readContent(t, aecgFile(rhythm, aecgLeads("0", 0, 8)), ecgio.Options{Window: ecgio.Window{ToMs: 4000}})
		if err != nil || !r.Averaged || r.Leads.Len() != cartSamples {
			t.Errorf("layout %d: %v", i, err)
		}
	}
	columns := aecgPart(zero, 0, 1250, 0, 1) + aecgPart(zero, 1350, 2600, 2, 3, 4, 5, 6, 7)
	if r, err := readContent(t, aecgFile(columns, aecgLeads("0", 0, 8)), ecgio.Options{}); err != nil || !r.Averaged {
		t.Errorf("columns that all start at 0: %v", err)
	}
	wantError(t, aecgFile(later, ""), "6 at a time")
	wantError(t, aecgFile(falselyTogether, ""), "do not coincide")
}

func TestWFDBThatDepartsFromItsSpecification(t *testing.T) {
	for name, c := range map[string]struct {
		header string
		warned bool
	}{
		"in a folder":       {strings.ReplaceAll(header("medians/00001 8 500 120", "16 400"), "r.dat", "medians/r.dat"), false},
		"in one of Windows": {strings.ReplaceAll(header(`a\r 8 500 120`, "16 400"), "r.dat", `a\r.dat`), false},
		"shorter than said": {header("r 8 500 125", "16 400"), true},
	} {
		dir := t.TempDir()
		save(t, dir, "r.dat", sampleBySample())
		r, err := ecgio.Read(save(t, dir, "r.hea", c.header), ecgio.Options{})
		if err != nil || r.Leads.Len() != cartSamples || hasWarning(r.Warnings, ecg.WarnGap) != c.warned {
			t.Fatalf("%s: %v", name, err)
		}
		wantCounts(t, r, 0, countMV)
	}
}
