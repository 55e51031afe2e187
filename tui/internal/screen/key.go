package screen

import (
	"slices"
	"strings"

	tea "github.com/charmbracelet/bubbletea"
)

// Key is a row of a key table, which drives dispatch, the footer and the help alike.
type Key struct {
	// Names are the keys as Bubble Tea spells them, but "space" for " ".
	Names []string
	// Hint is a word for the footer. A key without one is in the help alone.
	Hint string
	Help string
	// Do gets the index in Names of the key that was pressed.
	Do func(i int) tea.Cmd
}

// Bind makes a Key from names set apart by spaces, such as "left h", which all do the same.
func Bind(names, hint, help string, do func() tea.Cmd) Key {
	return Key{strings.Fields(names), hint, help, func(int) tea.Cmd { return do() }}
}

// Act is Bind for a key that needs no command.
func Act(names, hint, help string, do func()) Key {
	return Bind(names, hint, help, func() tea.Cmd { do(); return nil })
}

// Pair makes a Key for opposite moves, from names that alternate between back
// and forth, such as "left right h l". Its function gets -1 or 1.
func Pair(names, hint, help string, move func(by int)) Key {
	return Moves(names, hint, help, func(by int) tea.Cmd { move(by); return nil })
}

// Moves is Pair for moves that need a command.
func Moves(names, hint, help string, move func(by int) tea.Cmd) Key {
	return Key{strings.Fields(names), hint, help, func(i int) tea.Cmd { return move(i%2*2 - 1) }}
}

// Dispatch runs the first row that has the key.
func Dispatch(table []Key, msg tea.KeyMsg) tea.Cmd {
	name := msg.String()
	if name == " " {
		name = "space"
	}
	for _, key := range table {
		if i := slices.Index(key.Names, name); i >= 0 {
			return key.Do(i)
		}
	}
	return nil
}

var arrows = map[string]string{"left": "←", "right": "→", "up": "↑", "down": "↓"}

// Label names all of the row's keys. A run of shifted arrows shares one "shift+", to fit a narrow help.
func (k Key) Label() string {
	var names []string
	inRun := false
	for _, name := range k.Names {
		plain, shifted := strings.CutPrefix(name, "shift+")
		arrow, isArrow := arrows[plain]
		switch {
		case !isArrow:
			names = append(names, name)
		case shifted && inRun:
			names[len(names)-1] += arrow
		default:
			names = append(names, strings.TrimSuffix(name, plain)+arrow)
		}
		inRun = shifted && isArrow
	}
	return strings.Join(names, " ")
}

// ShortLabel names the row's leading arrows, or a pair of single characters, or else its first key.
func (k Key) ShortLabel() string {
	label := ""
	for _, name := range k.Names {
		if arrows[name] == "" {
			break
		}
		label += arrows[name]
	}
	switch {
	case label != "":
		return label
	case len(k.Names) > 1 && len(k.Names[0]) == 1 && len(k.Names[1]) == 1:
		return k.Names[0] + " " + k.Names[1]
	}
	return k.Names[0]
}
