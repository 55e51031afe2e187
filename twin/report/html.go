package report

import (
	"embed"
	"html/template"
	"io"
	"strings"
	"sync"

	"github.com/cardiotwin/cardiotwin/internal/render"
	"github.com/cardiotwin/cardiotwin/internal/verdict"
	"github.com/cardiotwin/cardiotwin/twin"
	"github.com/cardiotwin/cardiotwin/twin/internal/typeset"
	"github.com/cardiotwin/cardiotwin/twin/pacing"
	"github.com/cardiotwin/cardiotwin/twin/record"
	"github.com/cardiotwin/cardiotwin/twin/report/internal/figure"
)

//go:embed page
var pageFiles embed.FS

var pageTemplate = sync.OnceValues(func() (*template.Template, error) { return typeset.Parse(pageFiles, "page", "report.html") })

// page is what the template reads.
type page struct {
	*record.Run
	Notice, Verdict, Caveat string
	Finding                 verdict.Finding
	Viewer                  viewerSection
	// Simulated is set for a sample patient, Ensemble for two runs or more, and Scar if the wave misses some tissue.
	Simulated, Ensemble, Scar bool
	IsochroneMs               float64
	LeftOut                   []leftOutLead
	Segments                  segmentTable
	Inputs, Choices           []fact
	Figures                   struct{ Leads, Activation, Flat, Segments, Band, Sigma, Spreads, Benefit, Convergence, WholeBeat, Recovery, Duration, RecoverySegments, Scan template.HTML }
	// Origin is nil without a probability map. Ectopics is the number of a shape of beat that is still to be located, or 0.
	Origin   *originSection
	Ectopics int
	// Volumes is nil unless the heart was made from a label map.
	Volumes []render.VolumeRow
	// Pacing is nil if the run holds no search, or one that gives PacingError.
	Pacing       *pacing.Result
	PacingError  error
	PacingNotice string
}

func (e Exporter) writeHTML(w io.Writer, run *record.Run) error {
	t, err := pageTemplate()
	if err != nil {
		return err
	}
	p := &page{
		Run: run, Notice: Notice, Verdict: verdict.Sentence(run.Result), Caveat: verdict.Caveat, PacingNotice: pacing.Notice,
		Simulated: strings.HasPrefix(run.Input, "sample:"), Ensemble: len(run.Result.Members) > 1, Scar: unreached(run) > 0,
		LeftOut: leftOutLeads(run), Segments: newSegmentTable(run.Result), Inputs: inputFacts(run), Choices: settingFacts(run),
	}
	p.Pacing, p.PacingError = pacing.FromParts(run.Parts)
	p.Origin, p.Ectopics = e.newOriginSection(run), verdict.Ectopics(run.Target)
	p.Finding, p.Viewer = verdict.Find(run.Heart, run.Target, run.Settings, run.Result), newViewerSection(run, p.Origin)
	p.draw()
	return t.Execute(w, p)
}

func (p *page) draw() {
	const halfMM = figure.PageMM / 2
	r, f := p.Result, &p.Figures
	mean, sigma, band := figure.Activation(r), figure.Sigma(r), figure.HalfBand(r)
	views, inside := figure.Views(p.Heart)
	p.IsochroneMs = mean.IsochroneMs()
	f.Leads = inline(figure.Leads(p.Run, 135))
	f.Activation = inline(figure.Maps(mean, r.Activation.Origins, views, inside))
	f.Flat = inline(figure.Row(
		figure.Titled("Averaged through the wall", figure.Flat(mean, p.Heart, r.Activation.Origins, halfMM)),
		figure.Titled("The best run's junctions", figure.Junctions(mean, p.Reported().Parameters.Junctions, halfMM))))
	f.Segments = inline(figure.Row(
		figure.Titled("Mean activation", figure.Segments(mean, halfMM)),
		figure.Titled("Numbers in the table", figure.Numbers(halfMM))))
	if p.Ensemble || len(r.Activation.Patterns) > 0 {
		f.Band = inline(figure.Maps(band, nil, views))
	}
	if p.Ensemble {
		f.Sigma = inline(figure.Maps(sigma, nil, views))
		f.Spreads = inline(figure.Row(
			figure.Titled("The 90% band by segment", figure.Segments(band, halfMM)),
			figure.Titled("σ by segment", figure.Segments(sigma, halfMM))))
	}
	if r.Repolarisation != nil {
		recovery, duration := figure.Recovery(r), figure.Duration(r)
		f.WholeBeat = inline(figure.WholeBeat(p.Run, 110))
		f.Recovery, f.Duration = inline(figure.Maps(recovery, nil, views)), inline(figure.Maps(duration, nil, views))
		f.RecoverySegments = inline(figure.Row(
			figure.Titled("Mean recovery by segment", figure.Segments(recovery, halfMM)),
			figure.Titled("Mean duration by segment", figure.Segments(duration, halfMM))))
	}
	if p.Heart.Scan != nil {
		f.Scan, p.Volumes = inline(figure.Scan(p.Heart)), render.VolumeRows(p.Heart.Scan)
	}
	if p.Pacing != nil {
		f.Benefit = inline(figure.Benefit(p.Pacing))
	}
	f.Convergence = inline(figure.Centre(figure.Convergence(p.Run, figure.PageMM*2/3, 52)))
}

// inline is safe because a panel escapes all its text.
func inline(panel figure.Panel) template.HTML { return template.HTML(panel.HTML()) }

// unreached counts the nodes of the tissue that have no activation time.
func unreached(run *record.Run) (nodes int) {
	for node, t := range run.Result.Mean {
		if t-t != 0 && run.Heart.Segment[node] != 0 {
			nodes++
		}
	}
	return nodes
}

// segmentTable has a bar for each segment's band, on an axis from FirstMs to LastMs.
type segmentTable struct {
	FirstMs, LastMs float64
	Rows            []segmentRow
}

type segmentRow struct {
	twin.SegmentTime
	Reached bool
	// Left and Width place the bar, in per cent of the axis.
	Left, Width float64
}

func newSegmentTable(r *twin.Result) (table segmentTable) {
	for _, s := range r.Activation.Segments {
		row := segmentRow{SegmentTime: s, Reached: verdict.Reached(s)}
		if table.Rows = append(table.Rows, row); row.Reached {
			table.FirstMs, table.LastMs = min(table.FirstMs, s.LowMs), max(table.LastMs, s.HighMs)
		}
	}
	percent := 100 / max(table.LastMs-table.FirstMs, 1)
	for i, row := range table.Rows {
		table.Rows[i].Left, table.Rows[i].Width = percent*(row.LowMs-table.FirstMs), percent*(row.HighMs-row.LowMs)
	}
	return table
}
