package tui

import (
	"fmt"
	"os"
	"runtime"
	"slices"
	"strings"
	"testing"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/cardiotwin/cardiotwin/ecg"
	"github.com/cardiotwin/cardiotwin/internal/testenv"
	"github.com/cardiotwin/cardiotwin/mesh/prepare"
	"github.com/cardiotwin/cardiotwin/sampledata"
	"github.com/cardiotwin/cardiotwin/tui/internal/load"
	"github.com/cardiotwin/cardiotwin/tui/internal/screen"
	"github.com/cardiotwin/cardiotwin/tui/internal/screentest"
	"github.com/cardiotwin/cardiotwin/tui/internal/theme"
	"github.com/cardiotwin/cardiotwin/tui/internal/view"
	"github.com/cardiotwin/cardiotwin/twin"
	"github.com/cardiotwin/cardiotwin/twin/record"
)

func smallConfig() Config { return Config{Settings: screentest.Case().Settings, Workers: 1} }

func useSmallHeart(a *app) {
	screentest.Events() // builds the tables
	c := screentest.Case()
	a.start.Hearts.Use(&load.Heart{Model: c.Model, Surface: c.Surface})
}

// inFolderOfFiles works in a folder with a whole run, an interrupted one, and
// trace.csv, which has two shapes of beat and states no rate.
func inFolderOfFiles(t *testing.T) {
	inTempFolder(t)
	screentest.Must(record.Save("runs", screentest.State(1).Record()))
	screentest.Must(record.Save("runs", screentest.State(0.5).Record()))
	text := []byte("I,II,III,aVR,aVL,aVF,V1,V2,V3,V4,V5,V6\n")
	beat := screentest.Case().Target.Leads
	for ms := range 5000 {
		for _, mv := range beat {
			v, i := 0.0, ms%700-300
			if i >= 0 && i < len(mv) {
				v = mv[i]
			}
			if ms/700 == 3 {
				v *= -1
			}
			text = fmt.Appendf(text, "%.3f,", v)
		}
		text[len(text)-1] = '\n'
	}
	if err := os.WriteFile("trace.csv", text, 0o600); err != nil {
		t.Fatal(err)
	}
}

func TestReviewChangesTheTarget(t *testing.T) {
	inFolderOfFiles(t)
	a := reach("Review · ", theme.Options{})
	defer a.runner.Wait()
	work(a, "enter")
	detected := a.state().Target.QRSMs
	work(a, "b", "enter")
	first := a.feed
	if work(a, "b", "right", "left", "enter"); a.feed != first || !a.onTab() {
		t.Error("a review that changed nothing started another fit, or stayed open")
	}
	work(a, "b", "right", "right", "tab", "L", "down", "x", "enter")
	if s := a.state(); s.Target.QRSMs != detected-2+5 || !slices.Equal(s.Settings.LeaveOut, []ecg.Lead{ecg.III}) {
		t.Errorf("a QRS of %v became %v, and %v is left out", detected, s.Target.QRSMs, s.Settings.LeaveOut)
	}
	work(a, "b", "tab", "tab", "L", "enter") // this recording has no T wave, until it is given one by hand
	qt := a.state().Target.QTMs
	if work(a, "b", "tab", "tab", "L", "enter"); qt == 0 || a.state().Target.QTMs != qt+5 {
		t.Errorf("a QT of %v became %v", qt, a.state().Target.QTMs)
	}
	for _, want := range []twin.BeatType{twin.BeatFocal, twin.BeatConducted, ""} {
		if work(a, "b", "t", "enter"); a.state().Settings.BeatType != want {
			t.Errorf("the beat's type is %q, not %q", a.state().Settings.BeatType, want)
		}
	}
	if work(a, "b", "m", "enter"); !a.state().Target.Ectopic || a.state().Target.BeatsUsed != 1 {
		t.Errorf("the second shape has %d beats", a.state().Target.BeatsUsed)
	}
	work(a, "b")
	for range 100 {
		work(a, "L")
	}
	wantShown(t, a, "cannot be fitted")
}

func TestSettingsAreChecked(t *testing.T) {
	inFolderOfFiles(t)
	a := reach("Fit", theme.Options{})
	defer a.runner.Wait()
	work(a, "e", "down", "down", "q", "enter")
	wantShown(t, a, "Junctions: type a whole number")
	work(a, "backspace", "999", "enter")
	wantShown(t, a, "999 junctions")
	work(a, "backspace", "down", "down", "right", "down", "right", "down", "0,8", "enter")
	if s := a.state().Settings; !a.onTab() || s.Junctions != 99 || s.Optimizer == "fcpo" || s.Loss != "paper" || s.Speeds.Fibre != 0.8 {
		t.Errorf("the settings are %+v", s)
	}
	if work(a, "r"); a.state().Settings.Seed != 4 {
		t.Errorf("after seeds 1 to 3 comes %d", a.state().Settings.Seed)
	}
}

func TestSettingsLeaveOutTheTWave(t *testing.T) {
	inFolderOfFiles(t)
	a := reach("Fit", theme.Options{})
	defer a.runner.Wait()
	if work(a, "e", "up", "right", "enter"); !a.state().Settings.QRSOnly { // this heart has no patient's fields
		t.Errorf("the settings are %+v", a.state().Settings)
	}
}

func TestSettingsTakeThePatient(t *testing.T) {
	testenv.Slow(t)
	inFolderOfFiles(t)
	a := reach("Start", theme.Options{})
	usual := screentest.Must(sampledata.Person{}.Heart())
	a.start.Hearts.Use(a.start.Hearts.New(&prepare.Result{Heart: usual}))
	work(a, "e", "up", "up", "up", "up", "1.6", "enter")
	wantShown(t, a, "give it in cm")
	work(a, "ctrl+u", "160", "up", "right", "enter")
	want := sampledata.Person{Sex: "female", HeightCm: 160}
	got := a.start.Hearts.Loaded()
	if got.Person != want || got.Model.Heart().Hash() != screentest.Must(want.Heart()).Hash() {
		t.Fatalf("the heart is that of %+v", got.Person)
	}

	// On a tab, the fit starts again on the new heart.
	a.follow(still{view.New(got.Give(screentest.Case()))})
	work(a, "e", "up", "12", "enter")
	defer a.runner.Wait()
	if want.LVWallMm = 12; a.state().Person != want || a.state().Model.Heart().Volume() <= got.Model.Heart().Volume() {
		t.Errorf("the fit is of %+v", a.state().Person)
	}
}

func TestReplayGoesBothWays(t *testing.T) {
	inFolderOfFiles(t)
	a := offline(theme.Options{})
	settle(a, a.handle(screen.Open{Path: "runs/late-lv.twin"}))
	want := screentest.State(1)
	wantShown(t, a, "saved 3/3", fmt.Sprintf("%.3f mV", want.Ensemble.Fit.RMSEMV))
	if work(a, "N"); len(a.state().Members()) != 2 || len(a.state().Ensemble.Members) != 2 {
		t.Errorf("a step back leaves %d runs", len(a.state().Members()))
	}
	if work(a, "home", "n", "n"); a.state().Ensemble != nil || len(a.state().Runs[0].Steps) != 2 {
		t.Errorf("two steps from the start show %d", len(a.state().Runs[0].Steps))
	}
	bar := a.progressPlace
	a.handle(tea.MouseMsg{X: bar.X + bar.W/2, Button: tea.MouseButtonLeft})
	wantShown(t, a, "paused 1/3")
	work(a, "space", "}", "}", "}", "}", "}", "}", "}")
	for next := a.feed.Start(); next != nil; {
		next = a.handle(next())
	}
	if got := a.state().Ensemble; !slices.Equal(got.Mean, want.Ensemble.Mean) || a.feed.Status() != "saved 3/3" {
		t.Errorf("the replay ended at %s, or with another map", a.feed.Status())
	}
	if saved, err := a.runner.Wait(); saved != nil || err != nil {
		t.Errorf("a replay saved %v, with error %v", saved, err)
	}
}

func TestExportAsksBeforeReplacing(t *testing.T) {
	inFolderOfFiles(t)
	before := screentest.Must(os.ReadFile("trace.csv"))
	a := reach("Export", theme.Options{})
	work(a, "down", "ctrl+u", "trace.xyz", "enter")
	wantShown(t, a, "names no export")
	work(a, "ctrl+u", "tra", "tab", "enter")
	if wantShown(t, a, "trace.csv exists"); !slices.Equal(before, screentest.Must(os.ReadFile("trace.csv"))) {
		t.Fatal("the file was replaced unasked")
	}
	work(a, "enter")
	wantShown(t, a, "Exported trace.csv")
	if text := string(screentest.Must(os.ReadFile("trace.csv"))); !strings.HasPrefix(text, "time_ms,I_measured,") {
		t.Errorf("wrote %.40q", text)
	}

	if err := os.WriteFile("set.elem", []byte("mine"), 0o666); err != nil {
		t.Fatal(err)
	}
	work(a, "x", "down", "ctrl+u", "set.pts", "enter")
	if wantShown(t, a, "set.elem exists"); string(screentest.Must(os.ReadFile("set.elem"))) != "mine" {
		t.Error("a file of the set was replaced unasked")
	}
}

func TestPartGoesIntoTheRunsOwnFileAlone(t *testing.T) {
	inFolderOfFiles(t)
	a := offline(theme.Options{})
	const path = "runs/late-lv.twin"
	settle(a, a.handle(screen.Open{Path: path}))
	settle(a, a.handle(screen.SavePart{Name: "note.txt", Data: []byte("one")}))
	if got := screentest.Must(record.Open(path)).Parts["note.txt"]; string(got) != "one" {
		t.Errorf("the part is %q", got)
	}
	if err := os.Rename("runs/late-lv-2.twin", path); err != nil {
		t.Fatal(err)
	}
	settle(a, a.handle(screen.SavePart{Name: "note.txt", Data: []byte("two")}))
	wantShown(t, a, "late-lv-2.twin (late-lv.twin holds another fit)")
	if other := screentest.Must(record.Open(path)); other.Complete() || other.Parts != nil {
		t.Error("another run in that file was changed")
	}
	if got := screentest.Must(record.Open("runs/late-lv-2.twin")).Parts["note.txt"]; string(got) != "two" {
		t.Errorf("the part is %q", got)
	}
}

func TestCompareAndBack(t *testing.T) {
	inFolderOfFiles(t)
	a := offline(theme.Options{})
	a.width, a.height = 160, 48
	a.home = a.start
	settle(a, a.handle(screen.Compare{Paths: [2]string{"runs/late-lv.twin", "runs/late-lv-2.twin"}}))
	change := screentest.State(0.5).Ensemble.Activation.SigmaMs.Median - screentest.State(1).Ensemble.Activation.SigmaMs.Median
	wantShown(t, a, "A  late-lv.twin", "B  late-lv-2.twin", "B − A", fmt.Sprintf("%+.1f", change))
	for _, sheet := range [][2]string{{"3", "aVF"}, {"4", screentest.State(1).Ensemble.Activation.Segments[0].Name}, {"b", "stopped 1/3"}, {"esc", "Recent runs"}} {
		work(a, sheet[0])
		wantShown(t, a, sheet[1])
	}
}

func TestStrangeAndDamagedFilesStayText(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("Windows allows no such names")
	}
	inTempFolder(t)
	for _, name := range []string{"=a\x1b[2J<b>.csv", "z\x1b]0;x\a\n.twin"} {
		if err := os.WriteFile(name, []byte("PK\x03\x04\x1b[31m"), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	a := reach("Start", theme.Options{})
	a.width, a.height = 160, 48
	for _, step := range [][2]string{{"shift+tab", `=a\x1b[2J<b>.csv`}, {"enter", `✗ =a\x1b[2J<b>.csv: `}, {"esc", "Files"}, {"down", "Files"}, {"enter", `✗ z\x1b]0;x\a\n.twin: `}} {
		work(a, step[0])
		wantShown(t, a, step[1])
		checkFrame(t, a)
	}
}

func TestCommandLineFileIsAskedAboutAndStillFails(t *testing.T) {
	inFolderOfFiles(t)
	a := offline(theme.Options{})
	a.beginWith("trace.csv")
	settle(a, a.first)
	wantShown(t, a, "How to read trace", "--rate", "not given")
	if work(a, "esc"); a.top() != a.start || a.err == nil {
		t.Errorf("giving up leads to %s, with error %v", a.top().Title(), a.err)
	}
}
