// Package textline is a line of text that the user edits: Bubbles' text input,
// drawn on a canvas.
package textline

import (
	"strings"
	"unicode/utf8"

	"github.com/charmbracelet/bubbles/cursor"
	"github.com/charmbracelet/bubbles/key"
	"github.com/charmbracelet/bubbles/textinput"
	tea "github.com/charmbracelet/bubbletea"

	"github.com/cardiotwin/cardiotwin/tui/internal/canvas"
)

// maxRunes bounds a line, against a paste of a whole file.
const maxRunes = 1024

// separators end a word for Ctrl-W. Bubbles stops only at spaces, and would delete a whole path.
const separators = `/\ ,`

// Line is a text and a cursor in it.
type Line struct{ input textinput.Model }

// New returns a line with the cursor at the end of a text.
func New(text string) *Line {
	input := textinput.New()
	// A blinking cursor would wake a screen that is otherwise at rest.
	input.Cursor.SetMode(cursor.CursorStatic)
	// This key runs a clipboard program. The terminal's own paste needs none.
	input.KeyMap.Paste.Unbind()
	// In Bubbles v1.0.0 this key panics on the last character.
	input.KeyMap.DeleteWordForward.Unbind()
	input.Focus()
	runes := protect(text)
	input.CharLimit = max(maxRunes, len(runes))
	input.SetValue(string(runes))
	return &Line{input}
}

// Text returns the text, byte for byte as it was given or typed.
func (l *Line) Text() string { return restore([]rune(l.input.Value())) }

// Types reports whether a key adds text, as a paste does too.
func Types(msg tea.KeyMsg) bool {
	return (msg.Type == tea.KeyRunes || msg.Type == tea.KeySpace) && !msg.Alt
}

// Edit applies a key, and reports whether it is one that edits or moves the cursor.
func (l *Line) Edit(msg tea.KeyMsg) bool {
	switch keys := l.input.KeyMap; {
	case Types(msg):
		// A line that is copied often brings its ending along.
		typed := protect(strings.Trim(string(msg.Runes), "\r\n"))
		// Marked as a paste, the text "home" is not taken for the key of that name.
		l.send(tea.KeyMsg{Type: tea.KeyRunes, Runes: typed, Paste: true})
	case key.Matches(msg, keys.DeleteWordBackward):
		before, _ := l.split()
		word := strings.LastIndexAny(strings.TrimRight(string(before), separators), separators) + 1
		for range utf8.RuneCountInString(string(before)[word:]) {
			l.send(tea.KeyMsg{Type: tea.KeyBackspace})
		}
	case key.Matches(msg, keys.CharacterBackward, keys.CharacterForward, keys.WordBackward, keys.WordForward,
		keys.LineStart, keys.LineEnd, keys.DeleteCharacterBackward, keys.DeleteCharacterForward,
		keys.DeleteBeforeCursor, keys.DeleteAfterCursor):
		l.send(msg)
	default:
		return false
	}
	return true
}

// send drops the input's command, which with no blinking and no clipboard is always nil.
func (l *Line) send(msg tea.KeyMsg) { l.input, _ = l.input.Update(msg) }

// split returns the input's runes before the cursor, and those from it on.
func (l *Line) split() (before, after []rune) {
	runes, at := []rune(l.input.Value()), l.input.Position()
	return runes[:at], runes[at:]
}

// Spans returns the text and its cursor, less as much of its start as keeps the
// cursor within c. They stand in for the input's View, so that the canvas makes
// the text harmless and measures it as it does any other.
func (l *Line) Spans(c canvas.Canvas) []canvas.Span {
	before, after := l.split()
	after = append(after, ' ')
	t := c.Theme
	under := canvas.S(restore(after[:1]), t.Selected)
	// One more cell is kept for the ellipsis of a text that goes on.
	room, _ := c.SplitX(c.W - c.Measure(under) - 1)
	spans := []canvas.Span{canvas.S(room.Tail(restore(before)), t.Strong), under}
	if len(after) > 1 {
		spans = append(spans, canvas.S(restore(after[1:len(after)-1]), t.Strong))
	}
	return spans
}
