package steer

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/cardiotwin/cardiotwin/internal/safetext"
	"github.com/cardiotwin/cardiotwin/tui/internal/form"
	"github.com/cardiotwin/cardiotwin/tui/internal/live"
	"github.com/cardiotwin/cardiotwin/tui/internal/screen"
	"github.com/cardiotwin/cardiotwin/twin"
	"github.com/cardiotwin/cardiotwin/twin/record"
	"github.com/cardiotwin/cardiotwin/twin/report"
)

// Export returns the form that writes a run in any of the report's formats, by default into dir.
func Export(run *record.Run, dir string, exporter report.Exporter, runner *live.Runner) *form.Form {
	var path, confirmed string
	f := &form.Form{Name: "Export", Verb: "export", Fields: exportFields(filepath.Join(dir, safetext.FileName(run.Name)), &path)}
	if !run.Complete() {
		f.Intro = fmt.Sprintf("It will hold the %d of %d runs that have finished.", len(run.Result.Members), run.Settings.Runs)
	}
	f.Check = func() error {
		_, err := report.FormatOf(path)
		return err
	}
	f.Submit = func() form.Work {
		path, replace := path, confirmed == path
		return func(context.Context, func(twin.Progress)) (tea.Msg, error) {
			if !replace {
				if err := checkFree(path, run); err != nil {
					confirmed = path
					return nil, err
				}
			}
			return screen.Notice{Text: "Exported " + path}, runner.Finish(func() error {
				if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
					return err
				}
				return exporter.Export(path, run)
			})
		}
	}
	return f
}

// checkFree reports the files that an export would replace.
func checkFree(path string, run *record.Run) error {
	files, err := report.Files(path, run)
	if err != nil {
		return err
	}
	var taken []string
	for _, file := range files {
		if _, err := os.Lstat(file.Name); err == nil {
			taken = append(taken, file.Name)
		}
	}
	switch len(taken) {
	case 0:
		return nil
	case 1:
		return fmt.Errorf("%s exists; press Enter again to replace it, or change the name", taken[0])
	}
	return fmt.Errorf("%s and %d more of the set exist; press Enter again to replace them, or change the name", taken[0], len(taken)-1)
}

// exportFields returns a format and a file, each of which follows the other.
func exportFields(stem string, path *string) []*form.Field {
	formats := report.Formats()
	kind := &form.Field{Label: "Format"}
	for _, format := range formats {
		kind.Choices = append(kind.Choices, format.Extension)
	}
	*path = stem + kind.Choices[max(slices.Index(kind.Choices, ".html"), 0)]
	file := form.Path("File", "Where to write it. The extension chooses the format.", "", path)
	file.Changed = func() {
		if format, err := report.FormatOf(file.Value); err == nil {
			kind.Value, kind.Help = format.Extension, "Writes "+format.Content+"."
		}
	}
	kind.Changed = func() {
		file.Value = strings.TrimSuffix(file.Value, filepath.Ext(file.Value)) + kind.Value
		file.Changed()
	}
	file.Changed()
	return []*form.Field{kind, file}
}

// SaveElsewhere returns the form that tries the failed saves again in another folder. If they work, it sends then.
func SaveElsewhere(runner *live.Runner, intro string, then func(screen.Notice) tea.Msg) *form.Form {
	dir := runner.Folder()
	return &form.Form{
		Name: "A run is not saved", Intro: intro, Verb: "save", Failure: runner.Unsaved(),
		Fields: []*form.Field{form.Path("Folder", "It is made if need be, and later runs go there too.", "", &dir)},
		Submit: func() form.Work {
			return func(context.Context, func(twin.Progress)) (tea.Msg, error) {
				notice, err := runner.SaveIn(dir)
				return then(notice), err
			}
		},
	}
}
