package screen

import tea "github.com/charmbracelet/bubbletea"

// IsClick reports whether the left button has just gone down.
func IsClick(msg tea.MouseMsg) bool {
	return msg.Action == tea.MouseActionPress && msg.Button == tea.MouseButtonLeft
}

// Wheel returns -1 for a turn of the wheel upward, 1 for one downward, and otherwise 0.
func Wheel(msg tea.MouseMsg) int {
	switch msg.Button {
	case tea.MouseButtonWheelUp:
		return -1
	case tea.MouseButtonWheelDown:
		return 1
	}
	return 0
}
