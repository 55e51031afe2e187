package form

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/cardiotwin/cardiotwin/tui/internal/canvas"
	"github.com/cardiotwin/cardiotwin/tui/internal/chart"
	"github.com/cardiotwin/cardiotwin/tui/internal/theme"
	"github.com/cardiotwin/cardiotwin/tui/internal/view"
)

const (
	width = 70
	// noteRows are kept for the help or the error, so that the dialog holds still.
	noteRows = 2
)

// note returns what stands under the fields.
func (f *Form) note(t *theme.Theme) canvas.Span {
	switch err := cmp.Or(f.invalid, f.Failure); {
	case err != nil:
		return canvas.S("✗ "+err.Error(), t.Bad)
	case f.job != nil || len(f.Fields) == 0:
		return canvas.S(cmp.Or(f.progress.Task, "Working")+"…", t.Accent)
	}
	return canvas.S(f.Fields[f.focus].Help, t.Muted)
}

// rows returns the height of what lies above the fields, and of what lies below.
func (f *Form) rows(c canvas.Canvas) (above, below int) {
	if f.Intro != "" {
		above = len(c.Wrap(f.Intro)) + min(len(f.Fields), 1)
	}
	return above, 1 + max(len(c.Wrap(f.note(c.Theme).Text)), noteRows)
}

// Size implements screen.Dialog.
func (f *Form) Size(room canvas.Canvas, _ *view.State) (w, h int) {
	room = room.Centred(width, room.H)
	above, below := f.rows(room)
	return room.W, above + len(f.Fields) + below
}

// Draw implements screen.Screen.
func (f *Form) Draw(c canvas.Canvas, _ *view.State) {
	above, below := f.rows(c)
	intro, c := c.SplitY(min(above, c.H/3))
	intro.Paragraph(0, f.Intro, c.Theme.Text)
	fields, foot := c.SplitY(max(c.H-below, min(len(f.Fields), 1)))
	f.drawFields(fields)
	note := f.note(c.Theme)
	if below := len(f.Fields) - f.top - fields.H; below > 0 {
		foot.Text(2, 0, fmt.Sprintf("↓ %d more", below), c.Theme.Muted)
	}
	foot.Paragraph(1, note.Text, note.Style)
	if f.job != nil && f.progress.Task != "" {
		bar, number := foot.Row(foot.H - 1).SplitX(foot.W - 5)
		chart.Progress(bar, f.progress.Fraction, c.Theme.Accent)
		number.Right(0, canvas.S(fmt.Sprintf("%.0f%%", 100*f.progress.Fraction), c.Theme.Muted))
	}
}

func (f *Form) drawFields(c canvas.Canvas) {
	t, indent := c.Theme, 0
	for _, field := range f.Fields {
		indent = max(indent, c.Measure(canvas.Span{Text: field.Label})+4)
	}
	f.top = max(min(f.top, f.focus, len(f.Fields)-c.H), f.focus-max(c.H, 1)+1, 0)
	for y, field := range f.Fields[f.top:] {
		label, value := c.Row(y).SplitX(indent)
		focused := f.top+y == f.focus
		if focused {
			label.Text(0, 0, "› "+field.Label, t.Accent.With(theme.Bold))
		} else {
			label.Text(2, 0, field.Label, t.Muted)
		}
		switch {
		case focused && field.Choices != nil:
			field.drawChoices(value)
		case focused:
			field.drawText(value)
		case field.Value == "":
			value.Text(1, 0, field.Blank, t.Muted)
		default:
			value.Text(1, 0, value.Inset(1, 0).Tail(field.Value), t.Text)
		}
	}
}

func (f *Field) drawChoices(c canvas.Canvas) {
	var all []canvas.Span
	for _, choice := range f.Choices {
		all = append(all, canvas.S(" "+cmp.Or(choice, f.Blank)+" ", c.Theme.Muted))
	}
	i := max(slices.Index(f.Choices, f.Value), 0)
	all[i].Style = c.Theme.Selected
	if c.Measure(all...) > c.W {
		all = []canvas.Span{all[i], canvas.S(fmt.Sprintf("  ‹ %d of %d ›", i+1, len(all)), c.Theme.Muted)}
	}
	c.Spans(0, 0, all...)
}

func (f *Field) drawText(c canvas.Canvas) {
	t := c.Theme
	if f.line == nil && !f.Path && f.Value != "" {
		c.Text(0, 0, " "+f.Value+" ", t.Selected)
		return
	}
	_, c = c.SplitX(1)
	end := c.Spans(0, 0, f.editor().Spans(c)...)
	if f.Value == "" {
		c.Text(end, 0, f.Blank, t.Muted)
	}
}
