package ecgio_test

import (
	"cmp"
	"errors"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/cardiotwin/cardiotwin/ecg"
	"github.com/cardiotwin/cardiotwin/ecg/ecgio"
	"github.com/cardiotwin/cardiotwin/internal/testenv"
)

func parseFloat(t *testing.T, text string) float64 {
	v, err := strconv.ParseFloat(text, 64)
	if err != nil {
		t.Fatal(err)
	}
	return v
}

func hasWarning(warnings []ecg.Warning, codes ...string) bool {
	return slices.ContainsFunc(warnings, func(w ecg.Warning) bool { return slices.Contains(codes, w.Code) })
}

// readTarget takes a file as far as the beat that a twin is fitted to.
func readTarget(path string, opts ecgio.Options) (*ecg.Recording, *ecg.Analysis, *ecg.Target, error) {
	r, err := ecgio.Read(path, opts)
	if err != nil {
		return nil, nil, nil, err
	}
	a, err := ecg.Analyze(r)
	if err != nil {
		return r, nil, nil, err
	}
	target, err := a.Target(ecg.Choice{})
	return r, a, target, err
}

// TestFilesWithOneTraitEach holds every file in ecg-cases against its listed outcome.
func TestFilesWithOneTraitEach(t *testing.T) {
	dir := testenv.Shared(t, "ecg-cases")
	for _, row := range testenv.SharedTable(t, "ecg-cases", "expected.tsv") {
		t.Run(row["file"], func(t *testing.T) {
			var opts ecgio.Options
			switch flag, value, _ := strings.Cut(row["flags"], " "); flag {
			case "--rate":
				opts.RateHz = parseFloat(t, value)
			case "--units":
				opts.Units = value
			case "":
			default:
				t.Fatalf("unknown flag %s", flag)
			}
			path := filepath.Join(dir, row["file"])
			if !ecgio.Sniff(path) {
				t.Error("a cohort would pass it over")
			}
			r, a, target, err := readTarget(path, opts)
			outcome, mayRefuse := strings.CutSuffix(row["outcome"], ", or refuses")
			if err != nil && mayRefuse && errors.Is(err, ecg.ErrNotSimultaneous) {
				return
			} else if err != nil {
				t.Fatal(err)
			}
			switch code, warns := strings.CutPrefix(outcome, "warns "); {
			case warns && !hasWarning(target.Warnings, code):
				t.Errorf("no %s among %v", code, target.Warnings)
			case outcome == "reads":
				wantListed(t, row, r, a)
			case !warns && outcome != "fits":
				t.Fatalf("unknown outcome %q", outcome)
			}
		})
	}
}

func wantListed(t *testing.T, row map[string]string, r *ecg.Recording, a *ecg.Analysis) {
	if r.RateHz != parseFloat(t, row["fs_hz"]) || float64(r.Leads.Len()) != parseFloat(t, row["n_samples"]) {
		t.Fatalf("%d samples at %g Hz", r.Leads.Len(), r.RateHz)
	}
	for sample := range strings.FieldsSeq(row["samples_mv"]) {
		parts := strings.FieldsFunc(sample, func(r rune) bool { return strings.ContainsRune("[]=", r) })
		lead, _ := ecg.ParseLead(parts[0])
		if got := r.Leads[lead][int(parseFloat(t, parts[1]))]; math.Abs(got-parseFloat(t, parts[2])) > 0.004 {
			t.Errorf("got %.4f, want %s", got, sample)
		}
	}
	if want, got := parseFloat(t, cmp.Or(row["qrs_ms"], "0")), a.Morphologies[0].QRSMs(); want != 0 && math.Abs(got-want) > 15 {
		t.Errorf("a QRS of %g ms, want %g", got, want)
	}
	if strings.Contains(row["trait"], "warn") && len(r.Warnings) == 0 {
		t.Error("no warning")
	}
}
