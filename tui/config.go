// Package tui is cardiotwin's interactive session in the terminal.
package tui

import (
	"context"
	"fmt"
	"io"

	"github.com/cardiotwin/cardiotwin/ecg"
	"github.com/cardiotwin/cardiotwin/ecg/ecgio"
	"github.com/cardiotwin/cardiotwin/mesh/prepare"
	"github.com/cardiotwin/cardiotwin/sampledata"
	"github.com/cardiotwin/cardiotwin/tui/internal/load"
	"github.com/cardiotwin/cardiotwin/twin"
)

// Config sets up a session.
type Config struct {
	// Input is the path of an ECG file, or a sample patient as "sample:lbbb".
	// Empty opens the start page.
	Input string
	// Read and Beat say how to read the file, and which of its beats to fit.
	Read ecgio.Options
	Beat ecg.Choice
	// Heart loads the heart, after the first frame is drawn. Nil stands for the built-in one.
	Heart func(context.Context) (*prepare.Result, error)
	// Torso, as for [prepare.Result.UseTorso], is offered for each heart that is
	// picked in the session. With a nil Heart, the built-in one takes it too.
	Torso string
	// Person narrows the built-in heart's shape.
	Person sampledata.Person
	// CacheDir keeps the heart's tables between sessions; empty stands for no disk cache.
	CacheDir string

	// Settings that are all zero stand for twin.DefaultSettings.
	Settings twin.Settings
	// Workers is the number of runs at a time; 0 stands for all cores.
	Workers int
	// OutDir is where calibrations are saved; empty stands for "runs".
	OutDir string

	Theme Theme
	// ASCII draws without braille, blocks or box lines.
	ASCII bool
	// MappingColours starts with activation from red to purple, as on an electroanatomical mapping system.
	MappingColours bool
	// Stdin and Stdout are the terminal; nil stands for the process's own.
	Stdin  io.Reader
	Stdout io.Writer
}

func (c Config) heart(ctx context.Context, options prepare.Options) (*prepare.Result, error) {
	if c.Heart == nil {
		return load.Files(prepare.Files{}, c.Person).InTorso(c.Torso)(ctx, options)
	}
	return c.Heart(ctx)
}

// Theme says which background to draw for.
type Theme string

// The themes. The empty Theme is ThemeAuto, which asks the terminal.
const (
	ThemeAuto  Theme = "auto"
	ThemeDark  Theme = "dark"
	ThemeLight Theme = "light"
)

// Validate reports a theme that does not exist.
func (t Theme) Validate() error {
	if t != "" && t != ThemeAuto && t != ThemeDark && t != ThemeLight {
		return fmt.Errorf("unknown theme %q; use auto, dark or light", string(t))
	}
	return nil
}

// Outcome is how a session ended. It is valid beside an error too.
type Outcome struct {
	// Interrupted is set after Ctrl-C, a signal or the end of the context.
	Interrupted bool
	// Saved lists the paths of the calibrations that were saved, oldest first.
	Saved []string
}
