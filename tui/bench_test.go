package tui

import (
	"io"
	"strings"
	"testing"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/cardiotwin/cardiotwin/ecg"
	"github.com/cardiotwin/cardiotwin/ecg/ecgio"
	"github.com/cardiotwin/cardiotwin/internal/render"
	"github.com/cardiotwin/cardiotwin/sampledata"
	"github.com/cardiotwin/cardiotwin/tui/internal/anatomy"
	"github.com/cardiotwin/cardiotwin/tui/internal/load"
	"github.com/cardiotwin/cardiotwin/tui/internal/review"
	"github.com/cardiotwin/cardiotwin/tui/internal/screen"
	"github.com/cardiotwin/cardiotwin/tui/internal/screentest"
	"github.com/cardiotwin/cardiotwin/tui/internal/terminal"
	"github.com/cardiotwin/cardiotwin/tui/internal/theme"
	"github.com/cardiotwin/cardiotwin/tui/internal/view"
	"github.com/cardiotwin/cardiotwin/twin"
	"github.com/cardiotwin/cardiotwin/twin/record"
)

// fullCase has the built-in heart, its tables built, and the default settings.
func fullCase(b *testing.B) (view.Case, []twin.Event) {
	c := screentest.Case()
	heart := screentest.Must(sampledata.Person{}.Heart())
	c.Model, c.Surface, c.Settings = twin.NewModel(heart, twin.ModelOptions{}), render.NewSurface(heart), twin.DefaultSettings()
	_, events := calibrate(b, c)
	return c, events
}

func calibrate(b *testing.B, c view.Case) (result *twin.Result, events []twin.Event) {
	job := twin.Job{Target: c.Target, Settings: c.Settings, Emit: func(e twin.Event) { events = append(events, e) }}
	result = screentest.Must(c.Model.Calibrate(b.Context(), job))
	return result, events
}

// BenchmarkPage draws the pages at 160×48, after a key that changes the picture.
func BenchmarkPage(b *testing.B) {
	c, events := fullCase(b)
	s := view.New(c)
	s.Apply(events...)
	path := screentest.Must(record.Save(b.TempDir(), s.Record()))
	sample := screentest.Must(load.ECG("sample:lbbb", ecgio.Options{}, ecg.Choice{}))
	for _, test := range []struct {
		name, keys string
		open       tea.Msg
	}{
		{"review", "left right", screen.Push{Page: review.New(sample, nil)}},
		{"anatomy", "left", screen.Push{Page: anatomy.New(&load.Heart{Model: c.Model, Surface: c.Surface})}},
		{"compare", "left", screen.Compare{Paths: [2]string{path, path}}},
		{"scrub", "< < < > > >", screen.Open{Path: path}},
	} {
		b.Run(test.name, func(b *testing.B) {
			a, keys := showing(s, 160, 48, theme.Options{}), strings.Fields(test.keys)
			settle(a, a.handle(test.open))
			defer countCPU(b)()
			for i := 0; b.Loop(); i++ {
				press(a, keys[i%len(keys)])
				a.View()
			}
		})
	}
}

// BenchmarkCalibration compares a fit and its save with and without a 160×48 screen.
func BenchmarkCalibration(b *testing.B) {
	c, _ := fullCase(b)
	b.Run("headless", func(b *testing.B) {
		defer countCPU(b)()
		for b.Loop() {
			result, events := calibrate(b, c)
			screentest.Must(record.Save(b.TempDir(), &record.Run{
				Name: c.Name, Heart: c.Model.Heart(), Target: c.Target, Settings: c.Settings, History: events, Result: result,
			}))
		}
	})
	b.Run("screen", func(b *testing.B) {
		defer countCPU(b)()
		for b.Loop() {
			a := newApp(b.Context(), Config{OutDir: b.TempDir()}, noEnv)
			a.theme, a.width, a.height = theme.New(theme.Options{}), 160, 48
			a.first = screen.Send(screen.Calibrate{Case: c})
			if err := terminal.Run(b.Context(), quitOnceSaved{a}, strings.NewReader(""), io.Discard); err != nil {
				b.Fatal(err)
			}
		}
	})
}

type quitOnceSaved struct{ *app }

func (q quitOnceSaved) Update(msg tea.Msg) (tea.Model, tea.Cmd) {
	if _, saved := msg.(screen.Notice); saved {
		return q, tea.Quit
	}
	return q, q.handle(msg)
}
