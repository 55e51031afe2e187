package report

import (
	"io"

	"github.com/cardiotwin/cardiotwin/ecg"
	"github.com/cardiotwin/cardiotwin/internal/textfile"
	"github.com/cardiotwin/cardiotwin/twin/record"
)

// writeCSV writes the target and the reported run, in mV, with time 0 at the QRS onset.
func (e Exporter) writeCSV(w io.Writer, run *record.Run) error {
	measured, simulated := run.Target.Leads, run.Reported().Simulated
	if e.WholeBeat {
		measured, simulated = run.Target.WholeBeat(), run.Reported().Recovery.Simulated
	}
	var columns []textfile.Series
	for lead := range ecg.NumLeads {
		columns = append(columns,
			textfile.Series{Name: lead.String() + "_measured", Values: measured[lead]},
			textfile.Series{Name: lead.String() + "_simulated", Values: simulated[lead]})
	}
	return textfile.WriteSeries(w, -ecg.MarginMs, columns)
}
