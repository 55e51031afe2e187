package cohort

import (
	"strings"
	"testing"

	"github.com/cardiotwin/cardiotwin/twin"
	"github.com/cardiotwin/cardiotwin/twin/report"
)

func TestTheFindingKeepsItsPlace(t *testing.T) {
	columns := summaryColumns(nil)
	for want, a := range map[string]twin.Activation{
		"pattern= pattern_probability= latest_segment= origin_site= origin_probability= origin_radius_mm=": {},
		"pattern=focal pattern_probability=0.9 latest_segment=apex origin_site=rvot origin_probability=0.75 origin_radius_mm=12": {
			Patterns: []twin.Pattern{{Name: "focal", Probability: 0.9}, {Name: "lbbb", Probability: 0.1}}, Latest: &twin.Latest{Segment: "apex"},
			Origins: []twin.Origin{{Site: "rvot", Probability: 0.75, RadiusMm: 12}, {Site: "lvot"}},
		},
	} {
		r := row{outcome: outcome{Summary: report.Summary{Beat: new(report.Beat), Fit: new(twin.Fit), Activation: &a}}}
		var cells []string
		for _, c := range columns[len(columns)-10:][:6] {
			cells = append(cells, c.title+"="+c.cell(r))
		}
		if got := strings.Join(cells, " "); got != want {
			t.Errorf("got %s\nwant %s", got, want)
		}
	}
}

func TestTheBandAndTheEctopicsEndTheSummary(t *testing.T) {
	columns := summaryColumns(nil)
	band := &twin.Activation{BandWidthMs: twin.Spread{Min: 10, Median: 22.5, Max: 40}}
	for want, s := range map[string]report.Summary{
		"10,22.5,40,":    {Beat: new(report.Beat), Activation: band},
		"10,22.5,40,2;3": {Beat: &report.Beat{Ectopics: &[]int{2, 3}}, Activation: band},
	} {
		s.Fit = new(twin.Fit)
		var cells []string
		for _, c := range columns[len(columns)-4:] {
			cells = append(cells, c.cell(row{outcome: outcome{Summary: s}}))
		}
		if got := strings.Join(cells, ","); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}
