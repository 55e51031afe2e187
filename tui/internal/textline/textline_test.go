package textline

import (
	"strings"
	"testing"
	"unicode"

	tea "github.com/charmbracelet/bubbletea"
	"github.com/charmbracelet/x/ansi"

	"github.com/cardiotwin/cardiotwin/tui/internal/canvas"
	"github.com/cardiotwin/cardiotwin/tui/internal/theme"
)

// keyNamed returns the key of that name, or else the name as typed text.
func keyNamed(name string) tea.KeyMsg {
	name, alt := strings.CutPrefix(name, "alt+")
	for kind := tea.KeyF20; kind <= tea.KeyBackspace; kind++ {
		if kind != tea.KeyRunes && kind.String() == name {
			return tea.KeyMsg{Type: kind, Alt: alt}
		}
	}
	return tea.KeyMsg{Type: tea.KeyRunes, Runes: []rune(name), Alt: alt}
}

func drawn(l *Line, width int) string {
	c := canvas.New(width, 1, theme.New(theme.Options{Depth: theme.NoColour}))
	c.Spans(0, 0, l.Spans(c)...)
	return c.String()
}

func TestEditing(t *testing.T) {
	for _, test := range []struct{ text, keys, want string }{
		{"ac", "left b", "abc"},
		{"心電図", "home delete end backspace", "電"},
		{"abcd", "left left ctrl+u", "cd"},
		{"abcd", "left left ctrl+k", "ab"},
		{"runs/my ecg/心電/", "ctrl+w", "runs/my ecg/"},
		{"V1,V2", "left ctrl+w", "V1,2"},
		{"one two", "alt+b x", "one xtwo"},
		{"ab", "left alt+d", "ab"},
		{"a\x1b\t\xff\ufffd\U0010fe41", "b", "a\x1b\t\xff\ufffd\U0010fe41b"},
	} {
		l := New(test.text)
		for name := range strings.FieldsSeq(test.keys) {
			l.Edit(keyNamed(name))
		}
		if got := l.Text(); got != test.want {
			t.Errorf("%q after %s: %q, want %q", test.text, test.keys, got, test.want)
		}
	}
}

func TestKeysOfTheScreenPassBy(t *testing.T) {
	for name := range strings.FieldsSeq("enter esc tab shift+tab up down pgup ctrl+l ctrl+v") {
		if New("a").Edit(keyNamed(name)) {
			t.Errorf("%s was taken", name)
		}
	}
}

func TestPastes(t *testing.T) {
	long := strings.Repeat("x", 2*maxRunes)
	for _, test := range []struct{ text, paste, want string }{
		{"", "home", "home"}, {"", "a.hea\r\n", "a.hea"}, {"", long, long[:maxRunes]}, {long, "y", long},
	} {
		l := New(test.text)
		if l.Edit(tea.KeyMsg{Type: tea.KeyRunes, Runes: []rune(test.paste)}); l.Text() != test.want {
			t.Errorf("%.20q into %.20q: %d bytes, %.20q", test.paste, test.text, len(l.Text()), l.Text())
		}
	}
}

func TestTheCursorStaysInView(t *testing.T) {
	l := New("abcdefgh心ijklm")
	for _, want := range []string{" ", "m", "l", "k", "j", "i", "心", "h", "g", "f", "e", "d", "c", "b", "a"} {
		if got := drawn(l, 8); !strings.Contains(got, "\x1b[1;7m"+want+"\x1b") {
			t.Errorf("no cursor on %q in %q", want, got)
		}
		l.Edit(keyNamed("left"))
	}
}

func FuzzLine(f *testing.F) {
	f.Add("a\x1b]0;x\a\xff心", "left \x1b[2J alt+d ctrl+w home alt+f \u202e ctrl+k delete")
	f.Fuzz(func(t *testing.T, text, keys string) {
		l := New(text)
		if l.Text() != text {
			t.Errorf("%q became %q", text, l.Text())
		}
		for name := range strings.FieldsSeq(keys) {
			l.Edit(keyNamed(name))
			line := strings.NewReplacer("\x1b[1m", "", "\x1b[1;7m", "", ansi.ResetStyle, "").Replace(drawn(l, 40))
			if strings.ContainsFunc(line, unicode.IsControl) {
				t.Errorf("drew %q", line)
			}
		}
	})
}
