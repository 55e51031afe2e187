package tui

import (
	"context"
	"errors"
	"math/rand/v2"
	"regexp"
	"strings"
	"testing"

	tea "github.com/charmbracelet/bubbletea"
	"github.com/charmbracelet/x/ansi"

	"github.com/cardiotwin/cardiotwin/internal/testenv"
	"github.com/cardiotwin/cardiotwin/optimizer"
	"github.com/cardiotwin/cardiotwin/tui/internal/lab"
	"github.com/cardiotwin/cardiotwin/tui/internal/learn"
	"github.com/cardiotwin/cardiotwin/tui/internal/lesson"
	"github.com/cardiotwin/cardiotwin/tui/internal/screentest"
	"github.com/cardiotwin/cardiotwin/tui/internal/theme"
	"github.com/cardiotwin/cardiotwin/twin"
)

// pupil drives the lessons, and runs their commands at once.
type pupil struct{ *app }

// cheapECG stands in for the ECG's landscape, which package lab tests.
func cheapECG(_ context.Context, report func(twin.Progress)) (*lab.Landscape, error) {
	report(twin.Progress{Task: "Building the table", Fraction: 0.5})
	land := *lab.Textbook(lab.Valley)
	land.Title = "the ECG loss"
	land.XNames, land.YNames = []lab.Landmark{{At: -2, Name: "RV base"}}, []lab.Landmark{{At: 1, Name: "septum"}}
	return &land, nil
}

func newPupil(name string, w, h int, look theme.Options, load learn.LoadECG) pupil {
	p := pupil{newApp(context.Background(), Config{}, noEnv)}
	p.theme, p.width, p.height = theme.New(look), w, h
	menu := learn.NewMenu(p.ctx, load)
	if l, page, err := lesson.Find(name); err == nil {
		menu.BeginWith(l, page)
	}
	p.begin(menu)
	p.finish(p.first)
	p.View()
	return p
}

func (p pupil) finish(cmd tea.Cmd) {
	if cmd == nil {
		return
	}
	switch msg := cmd().(type) {
	case nil:
	case tea.BatchMsg:
		for _, cmd := range msg {
			p.finish(cmd)
		}
	default:
		p.finish(p.handle(msg))
	}
}

// press leaves out the clock's commands, which would play a run in real time.
func (p pupil) press(names ...string) {
	for _, name := range names {
		if cmd := p.handle(key(name)); name != "space" && name != "t" || len(p.pages) == 1 {
			p.finish(cmd)
		}
		p.View()
	}
}

func (p pupil) find(pattern string) string {
	return regexp.MustCompile(pattern).FindString(ansi.Strip(p.View()))
}

const stepAndGap = `step \d+ of \d+ · gap (< )?\S+`

func TestALessonStepsExplainsAndChanges(t *testing.T) {
	p := newPupil("", 160, 48, theme.Options{}, cheapECG)
	p.press("down", "enter")
	wantShown(t, p.app, "Four moods", "step 0 of", "Chance of the next state", " 14  14  14 ")
	p.press("n", "n", "n", "n", "n", "n", "N", "p")
	wantShown(t, p.app, "step 5 of", "FCPO particle 2", "x ← ", "its gap went from")
	if p.find(` 14  14  14 `) != "" {
		t.Error("the matrix has not learnt by step 5")
	}

	p.press("esc", "up", "enter", "end")
	settled := p.find(stepAndGap)
	p.press("right", "right", "right")
	wantShown(t, p.app, "‹ • 1 ›", "before the change")
	if p.find(stepAndGap) == settled {
		t.Errorf("an inertia of 1 still gives %s", settled)
	}
	if p.press("left", "left", "left"); p.find(stepAndGap) != settled {
		t.Errorf("the first inertia now gives %s, not %s", p.find(stepAndGap), settled)
	}
	p.press("r", "a")
	if p.find(`PSO +25 `) == "" || p.find(`ACO +\d+ +\S`) == "" {
		t.Errorf("no tally in\n%s", ansi.Strip(p.View()))
	}
	p.press("x")
	wantShown(t, p.app, "Inside ACO")
	p.press("enter", "enter")
	wantShown(t, p.app, "▶ 2 FCPO")
}

func TestASmallScreenReachesEveryPanel(t *testing.T) {
	p := newPupil("race", 80, 24, theme.Options{}, cheapECG)
	wantShown(t, p.app, "FCPO", "tab panel")
	for _, title := range []string{"Inside Nelder", "particle 1", "Parameters", "Gap by evaluations", "FCPO ─"} {
		p.press("tab")
		wantShown(t, p.app, title)
	}
}

func TestAPausedLessonHasNoClock(t *testing.T) {
	p := newPupil("pso", 80, 24, theme.Options{}, cheapECG)
	p.press("}", "}", "}")
	next := p.handle(p.handle(key("space"))())
	wantShown(t, p.app, "step 1 of", "space pause")
	p.press("space")
	if p.handle(next()) != nil {
		t.Error("the clock runs on after a pause")
	}
	wantShown(t, p.app, "step 1 of", "space play")
	p.press("end", "N")
	if p.handle(p.handle(key("space"))()) != nil {
		t.Error("the clock runs on after the end")
	}
}

func TestTheECGLessonLoadsOrSaysWhyNot(t *testing.T) {
	wantShown(t, newPupil("ecg", 80, 24, theme.Options{}, cheapECG).app, "FCPO on the ECG loss", "septum", "RV base")
	p := newPupil("ecg", 80, 24, theme.Options{}, func(context.Context, func(twin.Progress)) (*lab.Landscape, error) {
		return nil, errors.New("no memory")
	})
	wantShown(t, p.app, "no memory")
	p.press("n", "g")
	wantShown(t, p.app, "FCPO on a bowl")
}

func TestEveryLessonsTextFitsASmallScreen(t *testing.T) {
	for _, l := range lesson.All() {
		p := newPupil(l.Name, 80, 24, theme.Options{}, cheapECG)
		for _, page := range l.Pages {
			for _, text := range []string{page.Watch, page.Try, page.Shows} {
				rows := strings.Split(ansi.Strip(p.View()), "\n")[2:5]
				if shown := strings.Join(strings.Fields(strings.Join(rows, " ")), " "); !strings.HasPrefix(shown, text) {
					t.Errorf("%s shows %q, not %q", page.Title, shown, text)
				}
				p.press("enter")
			}
		}
		wantShown(t, p.app, "Lessons")
	}
}

func TestEveryMethodIsExplainedInASCII(t *testing.T) {
	for _, name := range optimizer.Names() {
		p := newPupil(name, 140, 40, theme.Options{ASCII: true, Depth: theme.NoColour}, cheapECG)
		for range 18 {
			frame := p.View()
			if i := strings.IndexFunc(frame, func(r rune) bool { return r > '~' }); i >= 0 {
				t.Fatalf("%s draws %.1q", name, frame[i:])
			}
			press(p.app, "n", "p", "down", "down")
		}
	}
}

func TestLessonsTakeRandomKeysAndSizes(t *testing.T) {
	testenv.Slow(t)
	keys := strings.Fields("enter enter enter backspace esc space t n n N p P up down left right right m M r R g G s S z Z x home end { } T u tab shift+tab ?")
	rng := rand.New(rand.NewPCG(7, 7))
	for i, l := range lesson.All() {
		p := newPupil(l.Name, 80, 24, screentest.Looks[i%len(screentest.Looks)], cheapECG)
		for range 50 {
			switch rng.IntN(12) {
			case 0:
				p.handle(tea.WindowSizeMsg{Width: 55 + rng.IntN(120), Height: 16 + rng.IntN(36)})
			case 1:
				p.finish(p.handle(tea.MouseMsg{X: rng.IntN(p.width), Y: rng.IntN(p.height), Action: tea.MouseActionPress, Button: tea.MouseButtonLeft}))
			default:
				p.press(keys[rng.IntN(len(keys))])
			}
			if rows := strings.Split(p.View(), "\n"); len(rows) != p.height || ansi.StringWidth(rows[len(rows)/2]) != p.width {
				t.Fatalf("%s does not fill %d × %d", l.Name, p.width, p.height)
			}
		}
	}
}

func TestThePacedPatientsMinimumIsNearTheRVApex(t *testing.T) {
	testenv.Slow(t)
	land := screentest.Must(pacedLoss(t.TempDir())(context.Background(), func(twin.Progress) {}))
	if place := land.Place(land.Minima[0]); !strings.Contains(place, "apical RV") {
		t.Errorf("the minimum is at %s", place)
	}
}

func BenchmarkLesson(b *testing.B) {
	for name, keys := range map[string][]string{"step": {"n", "N"}, "parameter": {"right", "left"}} {
		b.Run(name, func(b *testing.B) {
			p := newPupil("fcpo", 160, 48, theme.Options{}, cheapECG)
			defer countCPU(b)()
			for i := 0; b.Loop(); i++ {
				p.press(keys[i%2])
			}
		})
	}
}
