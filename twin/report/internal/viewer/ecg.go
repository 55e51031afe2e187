package viewer

import (
	"slices"

	"github.com/cardiotwin/cardiotwin/ecg"
	"github.com/cardiotwin/cardiotwin/twin/record"
)

// ecgData is the beat that the cursor runs along: the whole of it if a T wave
// was fitted, and else the QRS. Samples are 1 ms apart, from StartMs after the QRS onset.
type ecgData struct {
	StartMs float64    `json:"startMs"`
	QRSMs   float64    `json:"qrsMs"`
	Leads   []leadData `json:"leads"`
}

// leadData is in mV.
type leadData struct {
	Name      string `json:"name"`
	Measured  levels `json:"measured"`
	Simulated levels `json:"simulated"`
	// Fitted is false for a lead that is unusable or was left out.
	Fitted bool `json:"fitted"`
}

func newECG(run *record.Run) ecgData {
	measured, simulated := run.Target.Leads, run.Reported().Simulated
	if recovery := run.Reported().Recovery; recovery != nil {
		measured, simulated = run.Target.WholeBeat(), recovery.Simulated
	}
	d := ecgData{StartMs: -ecg.MarginMs, QRSMs: rounded(run.Target.QRSMs)}
	for lead := range ecg.NumLeads {
		fitted := !run.Target.Unusable[lead] && !slices.Contains(run.Settings.LeaveOut, lead)
		d.Leads = append(d.Leads, leadData{lead.String(), newLevels(measured[lead]), newLevels(simulated[lead]), fitted})
	}
	return d
}
