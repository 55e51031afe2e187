package twin

import "github.com/cardiotwin/cardiotwin/ecg"

// Fit says how well a simulated beat matches the target, over the leads that were fitted.
type Fit struct {
	RMSEMV            float64 `json:"rmse_mv"`
	RMSESingleScaleMV float64 `json:"rmse_single_scale_mv"`
	// Correlation is the mean of the leads' Pearson correlations.
	Correlation float64 `json:"correlation"`
	// RelativeError is the norm of the residual over that of the target.
	RelativeError float64 `json:"relative_error"`
	// SearchRMSEMV is the RMSE after the search and before any refinement.
	SearchRMSEMV float64 `json:"search_rmse_mv"`
	Evaluations  int     `json:"evaluations"`
	Seconds      float64 `json:"seconds"`
	// LeftOut maps the name of each lead in Settings.LeaveOut to its correlation.
	LeftOut map[string]float64 `json:"left_out"`
	// LeadCorrelation has every lead, fitted or not; 0 for a flat one.
	LeadCorrelation [ecg.NumLeads]float64 `json:"lead_correlation"`
	// Scale is the single factor from the model's ECG to the measured one, and
	// Gains are each lead's further factor.
	Scale float64               `json:"scale"`
	Gains [ecg.NumLeads]float64 `json:"gains"`
	// OffsetMV is then added to every lead. Only LossPaper has one.
	OffsetMV float64 `json:"offset_mv"`
}

// Member is one finished run. All in it comes from the marching solver on the full mesh.
type Member struct {
	Run        int        `json:"run"` // from 0
	Seed       uint64     `json:"seed"`
	Parameters Parameters `json:"parameters"`
	Fit        Fit        `json:"fit"`
	// Origins is set if the run explains the beat by a focus. The first is its
	// own; any others are further optima that its search found.
	Origins []Origin `json:"origins,omitempty"`
	// Expectation is the same in all the runs of a calibration, and nil without the learned prior.
	Expectation *Expectation `json:"expectation,omitempty"`
	Activation  Map          `json:"-"`
	// Simulated is scaled and aligned to lie over the target, sample for sample.
	Simulated ecg.Signal `json:"-"`
	// Recovery is nil if no T wave was fitted. If one was asked for, NoTWave then says why.
	Recovery *Recovery `json:"recovery,omitempty"`
	NoTWave  string    `json:"no_t_wave,omitempty"`
}

// Result is an ensemble of runs.
type Result struct {
	Members []*Member `json:"members"` // in the order of Run
	// Reported indexes the member that Fit describes.
	Reported int `json:"reported"`
	// Fit is the reported member's, with Evaluations and Seconds summed over all.
	Fit        Fit           `json:"fit"`
	Activation Activation    `json:"activation"`
	Warnings   []ecg.Warning `json:"warnings"` // the target's and the fit's
	// Mean and Sigma are eq. 24. Low and High bound the 90% band.
	Mean, Sigma, Low, High Map `json:"-"`
	// Repolarisation is nil unless every member has a Recovery.
	Repolarisation *Repolarisation `json:"repolarisation,omitempty"`
}

// Activation sums up an ensemble's maps.
type Activation struct {
	// TotalMs is the time from the first node to the last, averaged over the runs.
	TotalMs float64 `json:"total_ms"`
	// LVMinusRVMs is the LV free wall's mean time less the RV free wall's, and
	// LVMinusRVSigmaMs its standard deviation over the runs.
	LVMinusRVMs      float64       `json:"lv_minus_rv_ms"`
	LVMinusRVSigmaMs float64       `json:"lv_minus_rv_sigma_ms"`
	SigmaMs          Spread        `json:"sigma_ms"`
	Segments         []SegmentTime `json:"segments"` // entry i is mesh.Segment(i+1)
	// Patterns lists the explanations of the map, the likeliest first. They are
	// not diagnoses. Without the learned prior there are none, and no Latest.
	Patterns []Pattern `json:"patterns,omitempty"`
	Latest   *Latest   `json:"latest,omitempty"`
	// Origins is set if a focus or an accessory pathway explains the beat best.
	// It lists the distinct places where that may lie, the likeliest first.
	Origins []Origin `json:"origins,omitempty"`
	// BandWidthMs is the width of the 90% band.
	BandWidthMs Spread `json:"band_width_ms"`
}

// Spread describes a quantity over the nodes.
type Spread struct {
	Min    float64 `json:"min"`
	Median float64 `json:"median"`
	Max    float64 `json:"max"`
}

// SegmentTime holds the means of a Result's maps over one segment.
type SegmentTime struct {
	Name    string  `json:"name"`
	MeanMs  float64 `json:"mean_ms"`
	SigmaMs float64 `json:"sigma_ms"`
	LowMs   float64 `json:"low_ms"`
	HighMs  float64 `json:"high_ms"`
}
