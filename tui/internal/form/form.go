// Package form is a dialog of fields that are checked as they are typed, and of
// the slow work that follows. If that fails, the dialog stays open to say why.
package form

import (
	"context"
	"strings"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/cardiotwin/cardiotwin/tui/internal/screen"
	"github.com/cardiotwin/cardiotwin/tui/internal/view"
	"github.com/cardiotwin/cardiotwin/twin"
)

// Work runs in the background, and returns a message for the session. Its
// context ends if the user closes the form.
type Work func(ctx context.Context, report func(twin.Progress)) (tea.Msg, error)

// Done is Work that has its message already.
func Done(msg tea.Msg) Work {
	return func(context.Context, func(twin.Progress)) (tea.Msg, error) { return msg, nil }
}

// Form is a dialog. One with no fields submits itself as it opens, and so only shows its work's progress.
type Form struct {
	Name, Intro string
	// Verb says what Enter does.
	Verb   string
	Fields []*Field
	// Check, if set, looks at the values together, once each field has taken its own.
	Check func() error
	// Submit returns the work for values that have passed. The fields are locked while it runs.
	Submit func() Work
	// Failure is shown until the next edit.
	Failure error

	focus, top int
	invalid    error
	job        *job
	progress   twin.Progress
}

// job is work under way.
type job struct {
	cancel   func()
	progress chan twin.Progress // holds the latest at most
	ended    chan struct{}
}

type (
	progressed struct {
		job      *job
		progress twin.Progress
	}
	ended struct {
		job *job
		msg tea.Msg
		err error
	}
)

// Title implements screen.Screen.
func (f *Form) Title() string { return f.Name }

// Start implements screen.Starter.
func (f *Form) Start() tea.Cmd {
	if len(f.Fields) == 0 {
		return f.submit()
	}
	return nil
}

// Stop implements screen.Stopper.
func (f *Form) Stop() {
	if f.job != nil {
		f.job.cancel()
	}
}

// Editing implements screen.Editor.
func (f *Form) Editing() bool {
	return f.job == nil && len(f.Fields) > 0 && f.Fields[f.focus].Choices == nil
}

// Keys implements screen.Screen.
func (f *Form) Keys(*view.State) []screen.Key {
	if f.job != nil || len(f.Fields) == 0 {
		return nil
	}
	keys := []screen.Key{screen.Bind("enter", f.Verb, f.Verb, f.submit)}
	if len(f.Fields) > 1 {
		keys = append(keys, screen.Pair("up down k j shift+tab tab", "field", "previous or next field", f.move))
	}
	switch field := f.Fields[f.focus]; {
	case field.Choices != nil:
		keys = append(keys, screen.Pair("left right h l", "choose", "previous or next choice", func(by int) { field.cycle(by); f.edited() }))
	case field.Path: // Type has these keys; the rows are for the footer
		keys = append(keys, screen.Act("tab", "complete", "complete the path", func() {}), screen.Act("ctrl+u", "clear", "clear the field", func() {}))
	}
	return keys
}

func (f *Form) move(by int) {
	f.Fields[f.focus].line = nil
	f.focus = (f.focus + by + len(f.Fields)) % len(f.Fields)
}

// Type implements screen.Typist.
func (f *Form) Type(msg tea.KeyMsg, _ *view.State) (tea.Cmd, bool) {
	if !f.Editing() {
		return nil, false
	}
	field := f.Fields[f.focus]
	if msg.Type == tea.KeyTab && field.Path && field.complete() || field.edit(msg) {
		f.edited()
		return nil, true
	}
	return nil, false
}

func (f *Form) edited() {
	if changed := f.Fields[f.focus].Changed; changed != nil {
		changed()
	}
	f.Failure, f.invalid = nil, f.validate()
}

func (f *Form) validate() error {
	for _, field := range f.Fields {
		if field.Set == nil {
			continue
		}
		if err := field.Set(strings.TrimSpace(field.Value)); err != nil {
			return err
		}
	}
	if f.Check == nil {
		return nil
	}
	return f.Check()
}

func (f *Form) submit() tea.Cmd {
	if f.invalid = f.validate(); f.invalid != nil {
		return nil
	}
	work := f.Submit()
	ctx, cancel := context.WithCancel(context.Background())
	j := &job{cancel, make(chan twin.Progress, 1), make(chan struct{})}
	f.job, f.Failure, f.progress = j, nil, twin.Progress{}
	return tea.Batch(j.await, func() tea.Msg {
		defer cancel()
		defer close(j.ended)
		msg, err := work(ctx, j.report)
		return ended{j, msg, err}
	})
}

// report never waits for the screen.
func (j *job) report(p twin.Progress) {
	select {
	case <-j.progress:
	default:
	}
	select {
	case j.progress <- p:
	default:
	}
}

func (j *job) await() tea.Msg {
	select {
	case p := <-j.progress:
		return progressed{j, p}
	case <-j.ended:
		return nil
	}
}

// Receive implements screen.Receiver.
func (f *Form) Receive(msg tea.Msg, _ *view.State) tea.Cmd {
	switch msg := msg.(type) {
	case progressed:
		if msg.job == f.job {
			f.progress = msg.progress
			return f.job.await
		}
	case ended:
		if msg.job != f.job {
			break
		}
		if f.Failure = msg.err; msg.err == nil {
			return screen.Send(screen.Close{Page: f, Then: msg.msg})
		}
		f.job = nil
	}
	return nil
}
