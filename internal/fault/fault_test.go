package fault

import (
	"fmt"
	"io"
	"strings"
	"testing"
)

func readPastTheEnd(values []int) int { return values[len(values)] }

func TestAPanicKeepsItsCauseAndItsStack(t *testing.T) {
	err := Guard(func() error { return fmt.Errorf("read %d", readPastTheEnd(nil)) })()
	for _, want := range []string{"index out of range", "fault.readPastTheEnd, fault_test.go:10"} {
		if !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), "\n") {
			t.Errorf("%q is not one line with %q", err, want)
		}
	}
	if stack := StackOf(fmt.Errorf("run 3: %w", err)); !strings.Contains(stack, "TestAPanicKeepsItsCauseAndItsStack") {
		t.Errorf("the stack is %q", stack)
	}
}

func TestAnOrdinaryErrorPassesUnchanged(t *testing.T) {
	if err := Guard(func() error { return io.EOF })(); err != io.EOF || StackOf(err) != "" {
		t.Errorf("got %v", err)
	}
}
