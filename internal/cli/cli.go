// Package cli holds the program's commands and flags.
//
// Each command has a file of its own, which calls register from an init
// function. Each group of flags has a flags_*.go file, with a method that adds
// the flags to a command and others that turn them into what a library takes.
// A command returns usagef for wrong usage and any other error for a failure.
package cli

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"runtime/debug"
	"syscall"

	"github.com/spf13/cobra"
)

// The exit codes.
const (
	exitDone        = 0
	exitFailed      = 1
	exitUsage       = 2
	exitInterrupted = 130
)

// Main runs the command line and returns the exit code.
func Main() int {
	if os.Getenv("GOGC") == "" {
		// Collect early, to keep the peak low. That is cheap, as nearly all our memory is arrays of numbers.
		debug.SetGCPercent(35)
	}
	ctx, stop := interruptible()
	defer stop()
	c := &console{out: os.Stdout, err: os.Stderr}
	root := newRoot(c)
	for _, newCommand := range commands {
		root.AddCommand(newCommand(c))
	}
	// An error from before a command starts is one of cobra's, about the usage.
	started := false
	noteStart(root, &started)
	cmd, err := root.ExecuteContextC(ctx)

	_, misused := errors.AsType[usageError](err)
	switch {
	case errors.Is(err, context.Canceled), err == nil && ctx.Err() != nil:
		return exitInterrupted
	case err == nil:
		return exitDone
	case misused || !started:
		c.fail(fmt.Errorf("%w (see %s --help)", err, cmd.CommandPath()))
		return exitUsage
	case !errors.Is(err, errReported):
		c.fail(err)
	}
	return exitFailed
}

var commands []func(*console) *cobra.Command

// register adds a subcommand to the program.
func register(newCommand func(*console) *cobra.Command) { commands = append(commands, newCommand) }

func noteStart(cmd *cobra.Command, started *bool) {
	if run := cmd.RunE; run != nil {
		cmd.RunE = func(cmd *cobra.Command, args []string) error {
			*started = true
			return run(cmd, args)
		}
	}
	for _, sub := range cmd.Commands() {
		noteStart(sub, started)
	}
}

// interruptible returns a context that the first signal ends, so that finished
// work can be saved. A second signal ends the program at once.
func interruptible() (context.Context, context.CancelFunc) {
	signals := []os.Signal{os.Interrupt, syscall.SIGTERM}
	if !signal.Ignored(syscall.SIGHUP) { // as it is under nohup
		signals = append(signals, syscall.SIGHUP)
	}
	ctx, stop := signal.NotifyContext(context.Background(), signals...)
	context.AfterFunc(ctx, stop)
	return ctx, stop
}

// errReported ends a command that has already printed its errors.
var errReported = errors.New("an input failed")

// usageError is a fault in the command line, as opposed to one in a file.
type usageError struct{ error }

func usagef(format string, args ...any) error { return usageError{fmt.Errorf(format, args...)} }

// oneArg checks for a single argument, which what describes.
func oneArg(what string) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		if len(args) != 1 {
			return usagef("%s takes %s, but was given %d", cmd.Name(), what, len(args))
		}
		return nil
	}
}
