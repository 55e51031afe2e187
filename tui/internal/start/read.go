package start

import (
	"context"
	"fmt"
	"regexp"
	"slices"
	"strings"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/cardiotwin/cardiotwin/ecg/ecgio"
	"github.com/cardiotwin/cardiotwin/internal/ecginput"
	"github.com/cardiotwin/cardiotwin/tui/internal/form"
	"github.com/cardiotwin/cardiotwin/tui/internal/load"
	"github.com/cardiotwin/cardiotwin/tui/internal/review"
	"github.com/cardiotwin/cardiotwin/tui/internal/screen"
	"github.com/cardiotwin/cardiotwin/tui/internal/view"
	"github.com/cardiotwin/cardiotwin/twin"
)

// next makes the message that follows the reading of an ECG. It runs in the background.
type next func(view.Case) tea.Msg

// Fit returns the dialog that reads an input from the command line and
// calibrates it at once. What the user cannot mend by keys ends the session.
func (p *Page) Fit(input string) screen.Screen {
	return waiting("Reading "+ecginput.Name(input), func() form.Work {
		read := p.read(input, p.Read, func(c view.Case) tea.Msg { return c })
		return func(ctx context.Context, report func(twin.Progress)) (tea.Msg, error) {
			msg, err := read(ctx, report)
			if err == nil {
				msg, err = p.onHeart(msg.(view.Case))(ctx, report)
			} else if mendable(input, err) {
				return screen.Fail{Err: err, Unless: p.optionsForm(input, err, p.calibrate)}, nil
			}
			if err != nil {
				return screen.Fail{Err: err}, nil
			}
			return msg, nil
		}
	})
}

func waiting(title string, work func() form.Work) *form.Form {
	return &form.Form{Name: title, Submit: work}
}

// A reader that lacks something names the flag that would supply it.
var optionFlag = regexp.MustCompile(`--(rate|units|gain|leads|window)\b`)

func mendable(input string, err error) bool {
	return !ecginput.IsSample(input) && optionFlag.MatchString(strings.TrimPrefix(err.Error(), input))
}

// optionsFor leaves out, for a sample patient, the options that were given for files.
func (p *Page) optionsFor(input string) ecgio.Options {
	if ecginput.IsSample(input) {
		return ecgio.Options{}
	}
	return p.Read
}

func (p *Page) read(input string, options ecgio.Options, then next) form.Work {
	settings := p.Settings
	return func(context.Context, func(twin.Progress)) (tea.Msg, error) {
		c, err := load.ECG(input, options, p.Beat)
		if c.Settings = settings; err != nil {
			return nil, err
		}
		return then(c), nil
	}
}

// reader returns the dialog that reads an input, and asks for whatever the file leaves open.
func (p *Page) reader(input string, then next) *form.Form {
	return waiting("Reading "+ecginput.Name(input), func() form.Work {
		read := p.read(input, p.optionsFor(input), then)
		return func(ctx context.Context, report func(twin.Progress)) (tea.Msg, error) {
			msg, err := read(ctx, report)
			if err != nil && mendable(input, err) {
				return screen.Push{Page: p.optionsForm(input, err, then)}, nil
			}
			return msg, err
		}
	})
}

func (p *Page) review(c view.Case) tea.Msg {
	page := review.New(c, func(c view.Case, _ bool) tea.Msg { return p.calibrate(c) })
	if !ecginput.IsSample(c.Input) {
		instead := func(c view.Case) tea.Msg { return screen.Close{Page: page, Then: p.review(c)} }
		page.Actions = append(page.Actions, screen.Bind("o", "options", "read the file again with another rate, gain or leads", func() tea.Cmd {
			return push(p.optionsForm(c.Input, nil, instead))
		}))
	}
	return screen.Push{Page: page}
}

func (p *Page) calibrate(c view.Case) tea.Msg {
	if heart := p.Hearts.Loaded(); heart != nil {
		return screen.Calibrate{Case: heart.Give(c)}
	}
	return screen.Push{Page: waiting("Loading the heart", func() form.Work { return p.onHeart(c) })}
}

func (p *Page) onHeart(c view.Case) form.Work {
	return func(ctx context.Context, report func(twin.Progress)) (tea.Msg, error) {
		heart, err := p.Hearts.Current(ctx, report)
		if err != nil {
			return nil, err
		}
		return screen.Calibrate{Case: heart.Give(c)}, nil
	}
}

// optionsForm has a field for each of the command line's flags that say how to read a file.
func (p *Page) optionsForm(input string, failure error, then next) *form.Form {
	// A flag that the error asks for is one that the file does not settle.
	blank := func(flag string) string {
		if failure != nil && strings.Contains(strings.TrimPrefix(failure.Error(), input), flag) {
			return "not given"
		}
		return "as the file says"
	}
	o := p.Read
	units := form.Choice("--units", "The unit of the stored values.", &o.Units, "", "mV", "uV", "V")
	if units.Blank = blank("--units"); !slices.Contains(units.Choices, o.Units) {
		units.Choices = append(units.Choices, o.Units)
	}
	leads := &form.Field{
		Label: "--leads", Help: "The signals in order, such as I,II,V1,V2,V3,V4,V5,V6; a - skips one.", Blank: blank("--leads"), Value: strings.Join(o.Leads, ","),
		Set: func(v string) error { o.Leads = strings.Fields(strings.ReplaceAll(v, ",", " ")); return nil },
	}
	selection := &form.Field{
		Label: "--select", Help: "The sheet or array to read, by its name or number.", Blank: "the likeliest", Value: o.Select,
		Set: func(v string) error { o.Select = v; return nil },
	}
	window := &form.Field{Label: "--window", Help: "The part to read, as FROM,TO in ms.", Blank: "all of it", Set: func(v string) (err error) {
		if o.Window = (ecgio.Window{}); v != "" {
			o.Window, err = ecgio.ParseWindow(v)
		}
		return err
	}}
	if o.Window != (ecgio.Window{}) {
		window.Value = fmt.Sprintf("%.10g,%.10g", o.Window.FromMs, o.Window.ToMs)
	}
	return &form.Form{
		Name: "How to read " + ecginput.Name(input), Verb: "read", Failure: failure,
		Fields: []*form.Field{
			form.Number("--rate", "Samples a second, in Hz.", blank("--rate"), &o.RateHz), units,
			form.Number("--gain", "Stored counts in a mV, in place of a unit.", blank("--gain"), &o.GainPerMV), leads, window, selection,
		},
		Check:  func() error { return o.Check() },
		Submit: func() form.Work { return p.read(input, o, then) },
	}
}
