package figure

import (
	"fmt"
	"strings"

	"github.com/cardiotwin/cardiotwin/twin/internal/typeset"
	"github.com/cardiotwin/cardiotwin/twin/record"
)

// Plate is the publication figure: the ECG, the maps, the bullseyes and the convergence, over a notice.
func Plate(run *record.Run, notice string) Panel {
	const marginMM, thirdMM = 3, PageMM / 3
	r := run.Result
	letter := 'A' - 1
	part := func(title string, panel Panel) Panel {
		letter++
		return Titled(fmt.Sprintf("%c. %s", letter, title), panel)
	}
	views, _ := Views(run.Heart)
	mean, band := Activation(r), HalfBand(r)
	title := fmt.Sprintf("Mean activation, with isochrones %g ms apart", mean.IsochroneMs())
	if len(r.Activation.Origins) > 0 {
		title += " and the origins numbered"
	}
	beat, leads := "QRS", Leads
	if r.Repolarisation != nil {
		beat, leads = "beat, with r over the ST segment and the T wave", WholeBeat
	}
	panels := []Panel{
		header(run),
		part("Measured and simulated "+beat, leads(run, 90)), Gap(1.5),
		part(title, Maps(mean, r.Activation.Origins, views)),
	}
	// The page has room for one more row of hearts.
	if r.Repolarisation != nil {
		panels = append(panels, part("Mean recovery", Maps(Recovery(r), nil, views)))
	} else if len(r.Members) > 1 {
		panels = append(panels, part("Repeatability: σ over the runs", Maps(Sigma(r), nil, views)))
	}
	eye := Segments(mean, thirdMM)
	panels = append(panels, Row(
		part("Mean activation by segment", eye),
		part("90% band, with model error", Segments(band, thirdMM)),
		part("Convergence", Convergence(run, thirdMM, eye.heightMM)),
	), footer(run, notice))
	return Stack(Gap(marginMM), Row(Gap(marginMM), Stack(panels...), Gap(marginMM)), Gap(marginMM))
}

func header(run *record.Run) Panel {
	r := run.Result
	runs := fmt.Sprintf("best of %d runs", len(r.Members))
	if len(r.Members) == 1 {
		runs = "one run"
	}
	if !run.Complete() {
		runs += fmt.Sprintf(" (interrupted; %d planned)", run.Settings.Runs)
	}
	facts := fmt.Sprintf("QRS %s ms · RMSE %s mV · mean r %s · %s", typeset.Number(run.Target.QRSMs, 0), typeset.Number(r.Fit.RMSEMV, 3), typeset.Number(r.Fit.Correlation, 3), runs)
	return newPanel(PageMM, 6, func(p pen) {
		name := style{points: 10, colour: ink, bold: true}
		p.text(name, 0, 2, name.fitted(run.Input, PageMM-note.widthMM(facts)-5))
		p.text(note.anchored(right), PageMM, 2, facts)
	})
}

// footer names the warnings, so that a doubtful fit does not travel without them.
func footer(run *record.Run, notice string) Panel {
	var codes []string
	for _, w := range run.Warnings() {
		codes = append(codes, w.Code)
	}
	return newPanel(PageMM, 4, func(p pen) {
		p.text(note.anchored(right), PageMM, 2.5, notice)
		if warning := (style{points: note.points, colour: amber}); codes != nil {
			p.text(warning, 0, 2.5, warning.fitted("Warnings: "+strings.Join(codes, ", "), PageMM-note.widthMM(notice)-5))
		}
	})
}
