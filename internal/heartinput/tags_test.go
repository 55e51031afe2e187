package heartinput

import (
	"slices"
	"strings"
	"testing"
)

func TestParseTags(t *testing.T) {
	for list, want := range map[string][]int{"30, 31": {30, 31}, "-1": {-1}, "": nil, "30,": nil, "30 31": nil, "3.5": nil} {
		if got, err := ParseTags(list); !slices.Equal(got, want) || (err != nil) != (want == nil) {
			t.Errorf("%q: got %v and %v, want %v", list, got, err, want)
		}
	}
}

func FuzzParseTags(f *testing.F) {
	f.Add("30, 31")
	f.Fuzz(func(t *testing.T, list string) {
		if tags, err := ParseTags(list); err == nil && len(tags) != 1+strings.Count(list, ",") {
			t.Errorf("%q gave %v", list, tags)
		}
	})
}

func TestParseFrame(t *testing.T) {
	if frame, err := ParseFrame("0"); err != nil || frame == nil || *frame != 0 {
		t.Errorf("0 gives %v and %v", frame, err)
	}
	for text, refused := range map[string]bool{"": false, "-1": true, "1.5": true} {
		if frame, err := ParseFrame(text); frame != nil || (err != nil) != refused {
			t.Errorf("%q gives %v and %v", text, frame, err)
		}
	}
}
