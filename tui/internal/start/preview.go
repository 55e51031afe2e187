package start

import (
	"fmt"
	"path/filepath"
	"slices"
	"time"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/cardiotwin/cardiotwin/ecg"
	"github.com/cardiotwin/cardiotwin/tui/internal/canvas"
	"github.com/cardiotwin/cardiotwin/tui/internal/chart"
	"github.com/cardiotwin/cardiotwin/tui/internal/load"
	"github.com/cardiotwin/cardiotwin/tui/internal/review"
	"github.com/cardiotwin/cardiotwin/tui/internal/view"
	"github.com/cardiotwin/cardiotwin/twin/record"
)

const (
	// previewDelay lets the cursor pass over files without their being read.
	previewDelay    = 120 * time.Millisecond
	maxPreviewBytes = 16 << 20
)

// preview is a glance at an item: its beat and some facts, or else a remark.
type preview struct {
	of        item
	analysis  *ecg.Analysis // of an ECG
	target    *ecg.Target
	simulated *ecg.Signal // of a run
	facts     string
	remark    string
}

type previewDue struct{ of item }

// follow starts the preview of the selection, if that has changed.
func (p *Page) follow() tea.Cmd {
	it, ok := p.selected()
	if ok && it == p.preview.of {
		return nil
	}
	switch p.preview = (preview{of: it}); {
	case !ok:
	case it.kind == kindFolder:
		p.preview.remark = "Enter opens the folder, and / takes a path."
	case it.kind == kindMesh:
		p.preview.remark = "Enter prepares this heart, to look at and to fit on."
	case it.bytes > maxPreviewBytes:
		p.preview.remark = "Too large for a glance. Enter opens it."
	default:
		p.preview.remark = "Reading…"
		return tea.Tick(previewDelay, func(time.Time) tea.Msg { return previewDue{it} })
	}
	return nil
}

func (p *Page) receivePreview(msg tea.Msg) tea.Cmd {
	switch msg := msg.(type) {
	case preview:
		if msg.of == p.preview.of {
			p.preview = msg
		}
	case previewDue:
		if msg.of == p.preview.of {
			return func() tea.Msg { return p.glance(msg.of) }
		}
	}
	return nil
}

func (p *Page) glance(it item) preview {
	if it.kind == kindRun {
		run, err := record.Open(it.path)
		if err != nil {
			return preview{of: it, remark: err.Error()}
		}
		return preview{of: it, target: run.Target, simulated: &run.Reported().Simulated,
			facts: fmt.Sprintf("RMSE %.3f mV · %d of %d runs · seed %d", run.Result.Fit.RMSEMV, len(run.Result.Members), run.Settings.Runs, run.Settings.Seed)}
	}
	c, err := load.ECG(it.path, p.optionsFor(it.path), p.Beat)
	switch {
	case err != nil && mendable(it.path, err):
		return preview{of: it, remark: err.Error() + ". Enter asks for it."}
	case err != nil:
		return preview{of: it, remark: err.Error()}
	}
	return preview{of: it, analysis: c.Analysis, target: c.Target, facts: fmt.Sprintf("%d beats · QRS %.0f ms", c.Target.BeatsFound, c.Target.QRSMs)}
}

// Draw implements screen.Screen.
func (p *Page) Draw(c canvas.Canvas, _ *view.State) {
	banner, c := c.SplitY(1)
	p.drawSetup(banner.Inset(1, 0))
	var left, files, glance canvas.Canvas
	if c.W >= 120 && c.H >= 26 {
		c, glance = c.SplitX(56)
		left, files = c.SplitY(c.H * 2 / 5)
	} else {
		c, glance = c.SplitY(c.H - c.H*2/5)
		left, files = c.SplitX(min(c.W*3/5+4, 56))
	}
	patients, runs := left.SplitY(len(p.lists[inSamples].items) + 2)
	where, _ := filepath.Abs(p.dir)
	p.lists[inSamples].draw(patients, p.focus == inSamples, "", p.marked)
	p.lists[inRuns].draw(runs, p.focus == inRuns, p.RunsDir(), p.marked)
	chart.Footnote(patients, canvas.S("lessons: ", c.Theme.Muted), canvas.S("cardiotwin learn", c.Theme.Accent))
	p.lists[inFiles].draw(files, p.focus == inFiles, where, p.marked)
	p.preview.draw(glance)
}

func (p *Page) drawSetup(c canvas.Canvas) {
	t, s := c.Theme, p.Settings
	setup := []canvas.Span{canvas.S(fmt.Sprintf("%d runs of %s", s.Runs, s.Optimizer), t.Muted)}
	if heart := p.Hearts.Loaded(); heart != nil {
		setup[0].Text += " · heart: " + heart.Model.Heart().Name
	}
	end := c.Text(0, 0, "Pick an ECG to fit a twin to.", t.Text)
	_, c = c.SplitX(end + 2)
	c.Right(0, setup...)
}

func (v *preview) draw(c canvas.Canvas) {
	t, title := c.Theme, v.of.name
	if title == "" {
		title = "Preview"
	}
	inside := chart.Panel(c, title, canvas.S(v.facts, t.Muted)).Inset(1, 0)
	if v.target == nil {
		chart.Placeholder(inside, v.remark)
		return
	}
	if n := len(v.target.Warnings); n > 0 {
		chart.Footnote(c, canvas.S(fmt.Sprintf("warnings: %d", n), t.Warn))
	}
	leads := chart.Compare(t, v.target, v.simulated)
	switch tall := inside.H >= 20; {
	case tall && v.analysis != nil:
		beat, strip := inside.SplitY(inside.H - inside.H/4)
		leads.Draw(beat)
		_, strip = strip.SplitY(1)
		v.drawStrip(strip)
	case tall:
		leads.Draw(inside)
	case v.analysis != nil:
		v.drawStrip(inside)
	default:
		v.drawFourLeads(inside, leads)
	}
}

func (v *preview) drawStrip(c canvas.Canvas) {
	review.Strip(c, v.analysis, ecg.II, 0)
	c.Text(0, 0, "II", c.Theme.Strong)
}

// drawFourLeads gives each lead its own scale, to make the most of a few rows.
func (v *preview) drawFourLeads(c canvas.Canvas, leads chart.Leads) {
	for i, lead := range []ecg.Lead{ecg.I, ecg.AVF, ecg.V1, ecg.V6} {
		name, box := c.Tile(i, 4, 0, 1).SplitX(4)
		name.Right(c.H/2, canvas.S(lead.String()+" ", c.Theme.Strong))
		mv := v.target.Leads[lead]
		time := chart.Axis{Min: -ecg.MarginMs, Max: float64(len(mv) - 1 - ecg.MarginMs)}
		leads.DrawLead(chart.Plot{Canvas: box, X: time, Y: chart.Axis{Min: slices.Min(mv), Max: slices.Max(mv)}}, lead)
	}
}
