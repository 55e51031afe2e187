package cli

import (
	"context"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/cardiotwin/cardiotwin/tui"
	"github.com/cardiotwin/cardiotwin/twin"
)

// screenFlags say what the terminal can show.
type screenFlags struct {
	theme   string
	ascii   bool
	mapping bool
}

func (f *screenFlags) add(cmd *cobra.Command) {
	addFlags(cmd, "Screen", func(flags *pflag.FlagSet) {
		flags.StringVar(&f.theme, "theme", string(tui.ThemeAuto), "`NAME` of the background: auto, dark or light")
		flags.BoolVar(&f.ascii, "ascii", false, "draw without braille, blocks or box lines")
		flags.BoolVar(&f.mapping, "mapping-colours", false, "colour activation from red to purple, as mapping systems do")
	})
	completeWith(cmd, "theme", string(tui.ThemeAuto), string(tui.ThemeDark), string(tui.ThemeLight))
}

func (f *screenFlags) check() error {
	if err := tui.Theme(f.theme).Validate(); err != nil {
		return usageError{err}
	}
	return nil
}

func (f *screenFlags) show(ctx context.Context, c *console, config tui.Config) error {
	outcome, err := tui.Run(ctx, f.apply(config))
	return sessionEnded(c, outcome, err)
}

func (f *screenFlags) apply(config tui.Config) tui.Config {
	config.Theme, config.ASCII, config.MappingColours = tui.Theme(f.theme), f.ascii, f.mapping
	return config
}

// sessionEnded says what a session saved, and returns the command's error.
func sessionEnded(c *console, outcome tui.Outcome, err error) error {
	for _, path := range outcome.Saved {
		c.notef("saved %s", path)
	}
	if err == nil && outcome.Interrupted {
		return context.Canceled
	}
	return err
}

func (k *calibration) showScreen(ctx context.Context, c *console, settings twin.Settings, inputs []string) error {
	// A heart's warnings and errors are best read on the ordinary terminal.
	if k.heart.isFile() {
		if _, err := k.heart.load(ctx); err != nil {
			return err
		}
	}
	config := tui.Config{
		Read: k.ecg.options, Beat: k.ecg.choice, Settings: settings, Workers: k.fit.workers, OutDir: k.outDir,
		Heart: k.heart.load, Torso: k.heart.torso, Person: k.heart.person, CacheDir: twin.DefaultCacheDir(),
	}
	if len(inputs) > 0 {
		config.Input = inputs[0]
	}
	return k.screen.show(ctx, c, config)
}
