package cli

import (
	"flag"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/cardiotwin/cardiotwin/internal/cli/validation"
	"github.com/cardiotwin/cardiotwin/optimizer"
	"github.com/cardiotwin/cardiotwin/sampledata"
	"github.com/cardiotwin/cardiotwin/tui"
	"github.com/cardiotwin/cardiotwin/twin"
	"github.com/cardiotwin/cardiotwin/twin/cohort"
	"github.com/cardiotwin/cardiotwin/twin/report"
)

// The lists in testdata/released name, a line each, what scripts may rely on.
// Lines are only ever added.
var release = flag.Bool("release", false, "add all that the program offers now to the lists in testdata/released")

// offer is a set of lines in the form of those lists.
type offer map[string]bool

func (o offer) add(format string, args ...any) { o[fmt.Sprintf(format, args...)] = true }

// mustKeep fails for each line of a list that the offer lacks.
func (o offer) mustKeep(t *testing.T, list string) {
	t.Helper()
	for _, line := range linesOf(t, list) {
		if !o[line] {
			t.Errorf("no longer offered: %s", line)
		}
	}
	if *release && !t.Failed() {
		if err := os.WriteFile(list, []byte(strings.Join(slices.Sorted(maps.Keys(o)), "\n")+"\n"), 0o666); err != nil {
			t.Fatal(err)
		}
	}
}

func linesOf(t *testing.T, list string) []string {
	t.Helper()
	text, err := os.ReadFile(list)
	if err != nil || len(text) == 0 {
		t.Fatalf("%s has %d bytes; error %v", list, len(text), err)
	}
	return strings.FieldsFunc(string(text), func(r rune) bool { return r == '\n' || r == '\r' })
}

func TestReleasedCommandsAreKept(t *testing.T) {
	const list = "testdata/released/commands.txt"
	root := newRoot(&console{})
	for _, newCommand := range commands {
		root.AddCommand(newCommand(&console{}))
	}
	root.InitDefaultCompletionCmd()

	now := offer{}
	now.addCommand(root)
	now.addConfigKeys()
	now.addChoices()
	now.addManifestColumns(t, linesOf(t, list))
	now.mustKeep(t, list)
}

func (o offer) addCommand(cmd *cobra.Command) {
	o.add("command %s", cmd.CommandPath())
	cmd.InitDefaultHelpFlag()
	cmd.Flags().VisitAll(func(f *pflag.Flag) {
		o.add("flag %s --%s %s", cmd.CommandPath(), f.Name, f.Value.Type())
		if f.Shorthand != "" {
			o.add("flag %s -%s for --%s", cmd.CommandPath(), f.Shorthand, f.Name)
		}
	})
	for _, sub := range cmd.Commands() {
		o.addCommand(sub)
	}
}

// addConfigKeys adds each key that sets its flag from a file, given a value that suits it.
func (o offer) addConfigKeys() {
	newRoot(&console{}).Flags().VisitAll(func(f *pflag.Flag) {
		for _, key := range []string{f.Name, strings.ReplaceAll(f.Name, "-", "_")} {
			for _, value := range []string{"1", "[1, 2]", "[1, 1, 1]"} {
				flags := newRoot(&console{}).Flags()
				if applyConfig(flags, key+" = "+value, ".") == nil && flags.Changed(f.Name) {
					o.add("config %s", key)
				}
			}
		}
	})
}

// addChoices adds the words that arguments and flags choose among.
func (o offer) addChoices() {
	for _, name := range optimizer.Names() {
		o.add("choice optimizer %s", name)
	}
	for _, format := range report.Formats() {
		o.add("choice export %s", format.Extension)
	}
	for _, input := range sampleInputs() {
		o.add("choice input %s", input)
	}
	for _, suite := range validation.Suites {
		o.add("choice suite %s", suite)
	}
	for _, heart := range []string{sampledata.BuiltInName, sampledata.EllipsoidName} {
		o.add("choice heart %s", heart)
	}
	for _, beatType := range []twin.BeatType{twin.BeatAuto, twin.BeatConducted, twin.BeatFocal} {
		o.add("choice beat-type %s", beatType)
	}
	for _, lesson := range tui.Lessons() {
		o.add("choice lesson %s", lesson.Name)
	}
}

// addManifestColumns adds what each released column fills in. The reader does
// not list its columns, so a new one has its line written into the list.
func (o offer) addManifestColumns(t *testing.T, released []string) {
	const cell = "marked"
	path, labelMap := filepath.Join(t.TempDir(), "manifest.csv"), filepath.Join(t.TempDir(), "seg.mhd")
	if err := os.WriteFile(labelMap, []byte("NDims = 3\nDimSize = 2 2 2\nElementType = MET_UCHAR\nElementDataFile = seg.raw\n"), 0o666); err != nil {
		t.Fatal(err)
	}
	for _, line := range released {
		words := strings.Fields(line)
		if words[0] != "manifest" {
			continue
		}
		title := words[1]
		text := fmt.Sprintf("ecg,%s\na.hea,%s\n", title, cell)
		if words[len(words)-1] == "input" {
			text = fmt.Sprintf("%s,run_name\n%s,a\n", title, cell)
		}
		if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
		var heart cohort.Heart
		if title == "labels" || title == "frame" { // they count only beside a label map
			heart.Mesh = labelMap
		}
		listing, err := cohort.Find(t.Context(), []string{path}, heart)
		if err != nil {
			t.Fatal(err)
		}
		if slices.Contains(listing.Columns[path], title) && words[len(words)-1] == "read" { // a Record does not show these cells
			o.add("manifest %s is read", title)
		}
		r := listing.Records[0]
		for field, value := range map[string]string{
			"input": r.Input, "name": r.Name, "mesh": r.Heart.Mesh, "electrodes": r.Heart.Electrodes, "fibres": r.Heart.Fibres,
			"surfaces": r.Heart.Surfaces, "lv-endo": r.Heart.LVEndo, "rv-endo": r.Heart.RVEndo, "torso": r.Heart.Torso,
			"units": r.Heart.Units, "scar": r.Heart.Scar, "labels": r.Heart.Labels, "frame": r.Heart.Frame,
			"keep": r.Heart.Keep, "spacing": r.Heart.Spacing, "mirror": r.Heart.Mirror, "sex": r.Heart.Person.Sex,
			"height": r.Heart.Person.Height, "weight": r.Heart.Person.Weight, "lv-diameter": r.Heart.Person.LVDiameter, "lv-wall": r.Heart.Person.LVWall,
		} {
			if filepath.Base(value) == cell {
				o.add("manifest %s gives %s", title, field)
			}
		}
	}
}
