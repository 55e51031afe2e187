package form

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/cardiotwin/cardiotwin/tui/internal/textline"
)

// Field is one line of a form: text, or one of some Choices.
type Field struct {
	Label, Help string
	Value       string
	// Blank stands in for an empty Value.
	Blank   string
	Choices []string
	// Path keeps the text when typing begins, and lets Tab complete it.
	Path bool
	// Set takes the value, and says what is wrong with it. It may be nil.
	Set func(value string) error
	// Changed is called after each edit. It may be nil.
	Changed func()

	// line is nil until the first edit. Until then, typing replaces the value.
	line *textline.Line
}

// Choice makes a field that picks one of some words.
func Choice[T ~string](label, help string, to *T, choices ...string) *Field {
	return &Field{Label: label, Help: help, Value: string(*to), Choices: choices, Set: func(v string) error { *to = T(v); return nil }}
}

// Whole makes a field for a whole number that is not negative.
func Whole[T int | uint64](label, help string, to *T) *Field {
	return &Field{Label: label, Help: help, Value: fmt.Sprint(*to), Set: func(v string) error {
		n, err := strconv.ParseUint(v, 10, 64)
		if *to = T(n); err != nil || *to < 0 {
			return fmt.Errorf("%s: type a whole number", label)
		}
		return nil
	}}
}

// Number makes a field for a real number. If blank says what an empty field means, that is zero.
func Number(label, help, blank string, to *float64) *Field {
	f := &Field{Label: label, Help: help, Blank: blank, Set: func(v string) (err error) {
		if *to = 0; v == "" && blank != "" {
			return nil
		}
		if *to, err = strconv.ParseFloat(strings.Replace(v, ",", ".", 1), 64); err != nil || math.IsNaN(*to) {
			return fmt.Errorf("%s: type a number", label)
		}
		return nil
	}}
	if *to != 0 || blank == "" {
		f.Value = strconv.FormatFloat(*to, 'g', -1, 64)
	}
	return f
}

// Path makes a field for a file or a folder. If blank says what an empty field means, it may be empty.
func Path(label, help, blank string, to *string) *Field {
	return &Field{Label: label, Help: help, Blank: blank, Value: *to, Path: true, Set: func(v string) error {
		if *to = expand(v); v == "" && blank == "" {
			return fmt.Errorf("%s: type a path", label)
		}
		return nil
	}}
}

// expand does what a shell would with a leading ~, and with the quotes round a file that is dragged in.
func expand(path string) string {
	if n := len(path); n > 2 && path[0] == path[n-1] && strings.ContainsRune(`'"`, rune(path[0])) {
		path = path[1 : n-1]
	}
	if home, err := os.UserHomeDir(); err == nil && (path == "~" || strings.HasPrefix(filepath.ToSlash(path), "~/")) {
		return home + path[1:]
	}
	return path
}

func (f *Field) cycle(by int) {
	n := len(f.Choices)
	f.Value = f.Choices[(slices.Index(f.Choices, f.Value)+by+n)%n]
}

// editor returns a line that holds Value, which a form's own code may have set since the last edit.
func (f *Field) editor() *textline.Line {
	if f.line != nil && f.line.Text() == f.Value {
		return f.line
	}
	return textline.New(f.Value)
}

// edit applies a key to the text, and reports whether it is one that edits.
func (f *Field) edit(msg tea.KeyMsg) bool {
	line := f.editor()
	if f.line == nil && !f.Path && textline.Types(msg) {
		line = textline.New("")
	}
	if !line.Edit(msg) {
		return false
	}
	f.line, f.Value = line, line.Text()
	return true
}

// complete adds what all the files that start with the text have in common, and reports whether that is anything.
func (f *Field) complete() bool {
	dir, stem := filepath.Split(expand(f.Value))
	entries, _ := os.ReadDir(filepath.Clean(dir))
	var common []rune
	for _, entry := range entries {
		rest, ok := strings.CutPrefix(entry.Name(), stem)
		if !ok || f.Value == "" {
			continue
		}
		if entry.IsDir() {
			rest += string(filepath.Separator)
		}
		if common == nil {
			common = []rune(rest)
		}
		for !strings.HasPrefix(rest, string(common)) && len(common) > 0 {
			common = common[:len(common)-1]
		}
	}
	f.Value, f.line = f.Value+string(common), nil
	return len(common) > 0
}
