package cli

import (
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"golang.org/x/term"

	"github.com/cardiotwin/cardiotwin/ecg"
	"github.com/cardiotwin/cardiotwin/ecg/ecgio"
	"github.com/cardiotwin/cardiotwin/tui/ecgplot"
	"github.com/cardiotwin/cardiotwin/twin/report"
)

// warnNoBeat is the code for a recording that can be read but not fitted.
const warnNoBeat = "no-beat"

type ecgFacts struct {
	Input   string  `json:"input"`
	Kind    string  `json:"kind"`
	Format  string  `json:"format"`
	RateHz  float64 `json:"sample_rate_hz"`
	Samples int     `json:"samples"`
	// Leads are those that the file stores, in its order.
	Leads []ecg.Lead `json:"leads"`
	// StartMs is where in the file the samples begin, with --window.
	StartMs float64 `json:"start_ms"`
	// Averaged is set if the signal is the cart's own median beat.
	Averaged bool `json:"averaged"`
	// Beat is nil if there is none.
	Beat  *report.Beat `json:"beat"`
	Beats []beatFacts  `json:"beats"`
	// Morphologies lists the shapes of beat, as --beat numbers them from 1.
	Morphologies []morphologyFacts `json:"morphologies"`
	Warnings     []ecg.Warning     `json:"warnings"`
}

// beatFacts gives times from the start of the file. A beat that is in no group
// has morphology 0, and no onset or offset.
type beatFacts struct {
	TimeMs     float64  `json:"time_ms"`
	Morphology int      `json:"morphology"`
	OnsetMs    *float64 `json:"onset_ms"`
	OffsetMs   *float64 `json:"offset_ms"`
}

type morphologyFacts struct {
	Beats   int        `json:"beats"`
	QRSMs   float64    `json:"qrs_ms"`
	Paced   bool       `json:"paced"`
	Ectopic bool       `json:"ectopic"`
	Rhythm  ecg.Rhythm `json:"rhythm"`
}

// showECG describes a recording even if it has no beat, since that is when
// people most need to see how it was read.
func (in *inspection) showECG(path string, r *ecg.Recording) error {
	facts := ecgFacts{
		Input: path, Kind: "ecg", Format: r.Format, RateHz: r.RateHz, Samples: r.Leads.Len(),
		StartMs: r.StartMs, Averaged: r.Averaged, Beats: []beatFacts{}, Morphologies: []morphologyFacts{},
	}
	for _, stored := range r.Stored {
		facts.Leads = append(facts.Leads, stored.Lead)
	}
	analysis, target, err := in.ecg.target(path, r)
	switch {
	case err == nil:
		facts.Beat, facts.Beats, facts.Morphologies = report.DescribeBeat(target), beats(analysis, r.StartMs), morphologies(analysis)
		facts.Warnings = append([]ecg.Warning{}, target.Warnings...)
	case errors.Is(err, ecg.ErrVoltage), analysis == nil && (in.ecg.choice.InFile == ecg.QRSWindow{} || errors.Is(err, ecg.ErrNoBeat)):
		facts.Warnings = append(r.Warnings, ecg.Warning{Code: warnNoBeat, Message: strings.TrimPrefix(err.Error(), path+": ")})
	default:
		return err
	}
	if in.to != "" {
		if err := in.writeTo(in.to, func(w io.Writer) error { return ecgio.WriteCSV(w, &r.Leads, r.RateHz) }); err != nil {
			return err
		}
	}
	if in.asJSON {
		return in.printJSON(facts)
	}
	if err := in.print(facts.sheet(target)); err != nil || target == nil {
		return err
	}
	return in.plot(analysis, target.Morphology)
}

// plot draws the beats if the results go to a terminal.
func (in *inspection) plot(a *ecg.Analysis, morphology int) error {
	width, _, err := term.GetSize(int(in.out.Fd()))
	if err != nil {
		in.notef("the picture of the beats is left out, as the output is not a terminal")
		return nil
	}
	picture, err := ecgplot.Draw(a, morphology, ecgplot.Terminal{Width: width, Getenv: os.Getenv, ASCII: in.ascii})
	if err != nil {
		return err
	} else if picture == "" {
		in.notef("the picture of the beats needs a wider terminal")
	}
	_, err = in.out.WriteString(picture)
	return err
}

func beats(a *ecg.Analysis, startMs float64) []beatFacts {
	facts := make([]beatFacts, len(a.Beats))
	for i, b := range a.Beats {
		facts[i] = beatFacts{TimeMs: startMs + b.TimeMs, Morphology: b.Morphology}
		if b.Morphology > 0 {
			m := a.Morphologies[b.Morphology-1]
			facts[i].OnsetMs, facts[i].OffsetMs = new(facts[i].TimeMs+m.OnsetMs-m.CentreMs), new(facts[i].TimeMs+m.OffsetMs-m.CentreMs)
		}
	}
	return facts
}

func morphologies(a *ecg.Analysis) []morphologyFacts {
	shapes := make([]morphologyFacts, len(a.Morphologies))
	for i, m := range a.Morphologies {
		shapes[i] = morphologyFacts{QRSMs: m.QRSMs(), Paced: m.Paced, Ectopic: m.Ectopic, Rhythm: m.Rhythm}
	}
	for _, beat := range a.Beats {
		if beat.Morphology > 0 {
			shapes[beat.Morphology-1].Beats++
		}
	}
	return shapes
}

func (f ecgFacts) sheet(target *ecg.Target) *sheet {
	s := newSheet(title(f.Input))
	var part string
	if f.Averaged {
		part = ", the cart's median beat"
	} else if f.StartMs > 0 {
		part = fmt.Sprintf(", from %.0f ms", f.StartMs)
	}
	s.row("ECG", "%s, %.4g s at %.6g Hz (%s)%s", f.Format, float64(f.Samples)/f.RateHz, f.RateHz, count(f.Samples, "sample"), part)
	s.row("Leads", "%s", leadNames(f.Leads))
	if n := len(f.Beats); n > 1 {
		s.row("Rhythm", "%d beats, %.0f a minute", n, 60_000*float64(n-1)/(f.Beats[n-1].TimeMs-f.Beats[0].TimeMs))
	}
	f.shapeRows(s)
	if target != nil {
		s.beat(target)
		i := slices.IndexFunc(f.Beats, func(b beatFacts) bool { return b.Morphology == target.Morphology })
		s.row("QRS window", "first at %.0f to %.0f ms", *f.Beats[i].OnsetMs, *f.Beats[i].OffsetMs)
	}
	s.warnings(f.Warnings)
	return s
}

func (f ecgFacts) shapeRows(s *sheet) {
	const most = 6
	if len(f.Morphologies) < 2 {
		return
	}
	label := "Shapes"
	for i, m := range f.Morphologies[:min(most, len(f.Morphologies))] {
		kind := "QRS"
		if m.Paced {
			kind = "paced QRS"
		} else if m.Ectopic {
			kind = "ectopic QRS"
		}
		s.row(label, "--beat %d: %s, %s %.0f ms", i+1, count(m.Beats, "beat"), kind, m.QRSMs)
		label = ""
	}
	if rest := len(f.Morphologies) - most; rest > 0 {
		s.row(label, "and %d rarer, which --json lists", rest)
	}
}
