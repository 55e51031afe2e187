package tui

import (
	"cmp"
	"context"
	"os"
	"os/signal"
	"path/filepath"
	"reflect"
	"syscall"

	"github.com/cardiotwin/cardiotwin/tui/internal/live"
	"github.com/cardiotwin/cardiotwin/tui/internal/load"
	_ "github.com/cardiotwin/cardiotwin/tui/internal/noquery" // for its init
	"github.com/cardiotwin/cardiotwin/tui/internal/screen"
	"github.com/cardiotwin/cardiotwin/tui/internal/start"
	"github.com/cardiotwin/cardiotwin/tui/internal/terminal"
	"github.com/cardiotwin/cardiotwin/tui/internal/theme"
	"github.com/cardiotwin/cardiotwin/twin"
	"github.com/cardiotwin/cardiotwin/twin/report"
)

// Run shows the session until the user quits or ctx ends. It then restores the
// terminal, stops any calibration and saves the runs that have finished.
func Run(ctx context.Context, config Config) (Outcome, error) {
	return run(ctx, config, func(a *app) { a.beginWith(config.Input) })
}

// beginWith fits an input at once or, with none, shows the start page.
func (a *app) beginWith(input string) {
	if input == "" {
		a.begin(a.start)
		return
	}
	a.home, a.first = a.start, a.push(a.start.Fit(input))
}

// runPage is Run for a session that opens on a page of its own, which Esc on a
// tab returns to. The page's context ends when the user quits.
func runPage(ctx context.Context, config Config, newPage func(context.Context) screen.Screen) (Outcome, error) {
	return run(ctx, config, func(a *app) { a.begin(newPage(a.ctx)) })
}

func run(ctx context.Context, config Config, begin func(*app)) (Outcome, error) {
	if reflect.ValueOf(config.Settings).IsZero() {
		config.Settings = twin.DefaultSettings()
	}
	if err := cmp.Or(config.Theme.Validate(), config.Settings.Validate()); err != nil {
		return Outcome{}, err
	}
	// The signals stay caught until the save is over. SIGHUP comes when the window closes.
	ctx, release := signal.NotifyContext(ctx, os.Interrupt, syscall.SIGTERM, syscall.SIGHUP)
	defer release()
	work, stop := context.WithCancel(ctx)
	defer stop()

	if config.Stdout == nil {
		config.Stdout = os.Stdout
	}
	a := newApp(work, config, os.Getenv)
	begin(a)
	err := terminal.Run(ctx, a, config.Stdin, config.Stdout)

	stop()
	a.drop(func(screen.Screen) bool { return true })
	saved, failure := a.runner.Wait()
	if ctx.Err() != nil {
		// A terminal that has gone, and a load that was cut short, are no errors of their own.
		return Outcome{Interrupted: true, Saved: saved}, failure
	}
	return Outcome{Interrupted: a.interrupted, Saved: saved}, cmp.Or(a.err, failure, err)
}

func newApp(ctx context.Context, config Config, getenv func(string) string) *app {
	look := theme.Detect(getenv)
	look.ASCII, look.Mapping = look.ASCII || config.ASCII, config.MappingColours
	automatic := config.Theme == "" || config.Theme == ThemeAuto
	if !automatic {
		look.Light = config.Theme == ThemeLight
	}
	a := &app{
		ctx: ctx, theme: theme.New(look), width: 80, height: 24,
		runner:   &live.Runner{Workers: config.Workers, OutDir: cmp.Or(config.OutDir, "runs")},
		exporter: report.Exporter{CacheDir: config.CacheDir},
	}
	if config.CacheDir != "" {
		a.runner.SpareDir = filepath.Join(config.CacheDir, "unsaved")
	}
	a.start = start.New(start.Setup{
		Hearts: &load.Hearts{First: config.heart, CacheDir: config.CacheDir, Person: config.Person},
		Read:   config.Read, Beat: config.Beat, Settings: config.Settings, Torso: config.Torso, RunsDir: a.runner.Folder,
	})
	if width, height, ok := terminal.Size(config.Stdout); ok {
		a.width, a.height = width, height
		// The Linux console prints the question instead of answering it.
		if automatic && look.Depth != theme.NoColour && getenv("TERM") != "linux" {
			a.background.terminal = config.Stdout
		}
	}
	return a
}
