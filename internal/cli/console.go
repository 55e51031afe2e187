package cli

import (
	"fmt"
	"os"
	"strings"

	"golang.org/x/term"

	"github.com/cardiotwin/cardiotwin/ecg"
	"github.com/cardiotwin/cardiotwin/internal/fault"
	"github.com/cardiotwin/cardiotwin/internal/finitejson"
	"github.com/cardiotwin/cardiotwin/internal/safetext"
)

// console prints results to out and all else to err. Whatever text it is
// given, no control code in it reaches the terminal.
type console struct {
	out, err *os.File
}

func isTerminal(f *os.File) bool { return term.IsTerminal(int(f.Fd())) }

// notef prints a line that is no result.
func (c *console) notef(format string, args ...any) {
	fmt.Fprintln(c.err, safetext.Terminal(fmt.Sprintf(format, args...)))
}

// fail prints an error, and the stack if a panic caused it.
func (c *console) fail(err error) {
	c.notef("cardiotwin: %v", err)
	for line := range strings.Lines(fault.StackOf(err)) {
		c.notef("  %s", strings.ReplaceAll(strings.TrimSuffix(line, "\n"), "\t", "    "))
	}
}

func (c *console) warn(input string, warnings ...ecg.Warning) {
	for _, w := range warnings {
		c.notef("warning: %s: %s [%s]", input, w.Message, w.Code)
	}
}

// printJSON prints a value as one line.
func (c *console) printJSON(v any) error {
	line, err := finitejson.Marshal(v)
	if err != nil {
		return err
	}
	_, err = fmt.Fprintln(c.out, safetext.JSON(string(line)))
	return err
}

func (c *console) print(s *sheet) error {
	_, err := c.out.WriteString(s.text.String())
	return err
}

// sheet is a result for people to read: a title, then rows with labels.
type sheet struct{ text strings.Builder }

func newSheet(title string) *sheet {
	s := new(sheet)
	fmt.Fprintln(&s.text, safetext.Terminal(title))
	return s
}

func (s *sheet) row(label, format string, args ...any) {
	fmt.Fprintf(&s.text, "  %-13s%s\n", label, safetext.Terminal(fmt.Sprintf(format, args...)))
}

func (s *sheet) warnings(warnings []ecg.Warning) {
	for _, w := range warnings {
		s.row("Warning", "%s [%s]", w.Message, w.Code)
	}
}

// count returns "1 run" or "2 runs".
func count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}
