package screen

import "testing"

func TestLabelsAreShort(t *testing.T) {
	for names, want := range map[string]string{
		"left right h l": "← → h l",
		"shift+tab tab":  "shift+tab tab",
		"shift+left shift+right shift+up shift+down H L K J": "shift+←→↑↓ H L K J",
	} {
		if got := Bind(names, "", "", nil).Label(); got != want {
			t.Errorf("%s: got %q, want %q", names, got, want)
		}
	}
}
