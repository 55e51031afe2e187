package report

import (
	"errors"
	"io"

	"github.com/cardiotwin/cardiotwin/ecg"
	"github.com/cardiotwin/cardiotwin/internal/textfile"
	"github.com/cardiotwin/cardiotwin/twin/record"
)

// ErrNoTWave is the error of an export of the whole beat, from a run that fitted only the QRS.
var ErrNoTWave = errors.New("the run has no T wave")

// writeCSV writes the target and the reported run, in mV, with time 0 at the QRS onset.
func writeCSV(w io.Writer, run *record.Run) error {
	return writeTraces(w, run.Target.Leads, run.Reported().Simulated)
}

// WriteWholeBeat writes the columns of the .csv export, from before the QRS to after the T wave.
func WriteWholeBeat(w io.Writer, run *record.Run) error {
	recovery := run.Reported().Recovery
	if recovery == nil {
		return ErrNoTWave
	}
	return writeTraces(w, run.Target.WholeBeat(), recovery.Simulated)
}

func writeTraces(w io.Writer, measured, simulated ecg.Signal) error {
	var columns []textfile.Series
	for lead := range ecg.NumLeads {
		columns = append(columns,
			textfile.Series{Name: lead.String() + "_measured", Values: measured[lead]},
			textfile.Series{Name: lead.String() + "_simulated", Values: simulated[lead]})
	}
	return textfile.WriteSeries(w, -ecg.MarginMs, columns)
}
