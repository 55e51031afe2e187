// Package fault turns a panic into an error that keeps its stack, so that the
// work done so far can be saved and the cause reported.
package fault

import (
	"errors"
	"fmt"
	"path"
	"runtime"
	"runtime/debug"
	"strings"
)

// Error is a recovered panic. Its message is one line.
type Error struct {
	cause string
	place string // the function, file and line that panicked
	stack []byte
}

func (e *Error) Error() string {
	return fmt.Sprintf("a fault in the program: %s (in %s); please report it", e.cause, e.place)
}

// Stack returns the stack of the goroutine at the time that it panicked.
func (e *Error) Stack() []byte { return e.stack }

// New describes what recover returned. It must be called in the deferred
// function, while the panic's stack still stands.
func New(cause any) *Error {
	if passedOn, ok := cause.(*Error); ok { // from another goroutine, whose stack it has
		return passedOn
	}
	return &Error{cause: fmt.Sprint(cause), place: panickingFrame(), stack: debug.Stack()}
}

// Catch, when deferred, stops a panic and stores it in *err.
func Catch(err *error) {
	if cause := recover(); cause != nil {
		*err = New(cause)
	}
}

// Guard returns a function that reports a panic in do as an error. Every
// goroutine of a calibration needs it, since no caller can catch its panics.
func Guard(do func() error) func() error {
	return func() (err error) {
		defer Catch(&err)
		return do()
	}
}

// StackOf returns the stack of the panic behind err, or "" if there was none.
func StackOf(err error) string {
	if e, ok := errors.AsType[*Error](err); ok {
		return string(e.stack)
	}
	return ""
}

// panickingFrame names the first frame below the panic that is not the runtime's.
func panickingFrame() string {
	callers := make([]uintptr, 64)
	frames := runtime.CallersFrames(callers[:runtime.Callers(0, callers)])
	for belowPanic, more := false, true; more; {
		var frame runtime.Frame
		frame, more = frames.Next()
		belowPanic = belowPanic || frame.Function == "runtime.gopanic"
		if belowPanic && !strings.HasPrefix(frame.Function, "runtime.") {
			return fmt.Sprintf("%s, %s:%d", path.Base(frame.Function), path.Base(frame.File), frame.Line)
		}
	}
	return "an unknown place"
}
