package ecgio_test

import (
	"strings"
	"testing"

	"github.com/cardiotwin/cardiotwin/ecg"
	"github.com/cardiotwin/cardiotwin/ecg/ecgio"
)

// wantOverridden checks that a file gives one such warning with some words in it, or none if they are empty.
func wantOverridden(t *testing.T, name, path string, opts ecgio.Options, words string) {
	t.Helper()
	r, err := ecgio.Read(path, opts)
	if err != nil {
		t.Errorf("%s with %+v: %v", name, opts, err)
		return
	}
	var got []string
	for _, w := range r.Warnings {
		if w.Code == ecg.WarnOverridden {
			got = append(got, w.Message)
		}
	}
	if len(got) != min(len(words), 1) || !strings.Contains(strings.Join(got, ""), words) {
		t.Errorf("%s with %+v: got %q, want %q", name, opts, got, words)
	}
}

func TestAFlagThatContradictsTheFileWarns(t *testing.T) {
	dir := saveSegments(t)
	paths := map[string]string{"wfdb": save(t, dir, "one.hea", "m/1 8 500 50\na 50\n"), "wfdb segment": dir + "/a.hea"}
	for format, files := range cartFiles() {
		for name, content := range files {
			paths[format+" "+name] = save(t, dir, strings.ReplaceAll(format+name, "/", ""), content)
		}
	}
	for name, path := range paths {
		wantOverridden(t, name, path, ecgio.Options{RateHz: 500, GainPerMV: 401}, "")
		wantOverridden(t, name, path, ecgio.Options{RateHz: 1000}, "states 500 Hz, and was read with --rate 1000")
		wantOverridden(t, name, path, ecgio.Options{GainPerMV: 1000}, "states 400 counts per mV, and was read with --gain 1000")
	}
	wantOverridden(t, "wfdb", paths["wfdb"], ecgio.Options{Leads: strings.Split("I,II,V2,V1,V3,V4,V5,-", ",")}, "names V1,V2, and was read with V2,V1")
	wantOverridden(t, "a later segment", save(t, dir, "two.hea", "m/3 8 500 120\nlayout 0\na 50\nc 70\n"), ecgio.Options{GainPerMV: 400}, "800 counts")
}

func TestAFlagWarnsOnlyOfWhatATableOrAHeaderStates(t *testing.T) {
	dir, all := t.TempDir(), tables()
	all["bare"], all["numbered"] = eight+"\n"+rows("", 0, 1), "V1,V2,V3,V4,V5,V6,V7,V8\n"+rows("", 0, 1)
	all["no gain"], all["in mV"] = header("r 8", "16 0"), header("r 8 500", "16 200/mV")
	save(t, dir, "r.dat", strings.Repeat("\x01\x02\x03", 160))
	for _, c := range []struct {
		name  string
		opts  ecgio.Options
		words string
	}{
		{"plain", ecgio.Options{RateHz: 250}, "500 Hz"},
		{"plain", ecgio.Options{RateHz: 500, Units: "uV", Leads: eightNames}, ""},
		{"titles", ecgio.Options{RateHz: 250}, "500 Hz"},
		{"titles", ecgio.Options{Units: "uV"}, "2048 counts per mV"},
		{"titles", ecgio.Options{GainPerMV: 2048}, ""},
		{"units row", ecgio.Options{Units: "mV"}, "its values in uV"},
		{"units row", ecgio.Options{GainPerMV: 1000}, ""},
		{"bare", ecgio.Options{RateHz: 250, GainPerMV: 7}, ""},
		{"numbered", ecgio.Options{RateHz: 250, Leads: eightNames}, ""},
		{"no gain", ecgio.Options{RateHz: 500, GainPerMV: 1000}, ""},
		{"no gain", ecgio.Options{Units: "uV"}, ""},
		{"in mV", ecgio.Options{Units: "uV"}, "its values in mV"},
	} {
		wantOverridden(t, c.name, save(t, dir, "input", all[c.name]), c.opts, c.words)
	}
}
