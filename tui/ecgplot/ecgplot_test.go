package ecgplot_test

import (
	"fmt"
	"math"
	"regexp"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/cardiotwin/cardiotwin/ecg"
	"github.com/cardiotwin/cardiotwin/tui/ecgplot"
)

// analysis is of five beats, of which the third is ectopic.
func analysis() *ecg.Analysis {
	r := &ecg.Recording{RateHz: 250}
	for l := range ecg.NumLeads {
		for ms := 0.0; ms < 4000; ms += 4 {
			width, mv := 20.0, 1+float64(l)/10
			if int(ms/800) == 2 {
				width, mv = 35, -2*mv
			}
			r.Leads[l] = append(r.Leads[l], mv*math.Exp(-math.Pow((math.Mod(ms, 800)-400)/width, 2)))
		}
	}
	a, err := ecg.Analyze(r)
	if err != nil {
		panic(err)
	}
	return a
}

func noColour(name string) string {
	return map[string]string{"NO_COLOR": "1", "LANG": "C.UTF-8"}[name]
}

var styling = regexp.MustCompile(`\x1b\[[\d;]*m`)

func ExampleDraw() {
	picture, err := ecgplot.Draw(analysis(), 1, ecgplot.Terminal{Width: 80, Getenv: noColour})
	if err != nil {
		panic(err)
	}
	marks := strings.Split(styling.ReplaceAllString(picture, ""), "\n")[6]
	fmt.Println(strings.Fields(marks))
	// Output: [│ 1 1 2 1 1 │]
}

func TestPictureFitsTheTerminal(t *testing.T) {
	a := analysis()
	for _, width := range []int{20, 40, 75, 80, 200} {
		for _, ascii := range []bool{false, true} {
			picture, err := ecgplot.Draw(a, 2, ecgplot.Terminal{Width: width, Getenv: noColour, ASCII: ascii})
			if err != nil || (picture == "") != (width < 40) {
				t.Fatalf("width %d: %q, %v", width, picture, err)
			}
			for line := range strings.SplitSeq(styling.ReplaceAllString(picture, ""), "\n") {
				if n := utf8.RuneCountInString(line); n > width || ascii && n != len(line) {
					t.Errorf("width %d, ASCII %v: %q", width, ascii, line)
				}
			}
		}
	}
	if _, err := ecgplot.Draw(a, 3, ecgplot.Terminal{Width: 80, Getenv: noColour}); err == nil {
		t.Error("a morphology that is not there was drawn")
	}
}

func TestAQuestionMarkIsExplained(t *testing.T) {
	a := analysis()
	for _, want := range []bool{false, true} {
		picture, err := ecgplot.Draw(a, 1, ecgplot.Terminal{Width: 40, Getenv: noColour})
		if err != nil || strings.Contains(picture, "? is cut off") != want {
			t.Errorf("error %v in\n%s", err, picture)
		}
		a.Beats[0].Morphology = 0
	}
}
