package ecginput

import (
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/cardiotwin/cardiotwin/ecg"
	"github.com/cardiotwin/cardiotwin/ecg/ecgio"
)

func TestOverridesReplaceOnlyTheirFlags(t *testing.T) {
	flags, first := ecgio.Options{RateHz: 500, Units: "uV"}, ecg.Choice{Morphology: 1}
	window := ecg.QRSWindow{OnsetMs: 412, OffsetMs: 530}
	for _, c := range []struct {
		given   Overrides
		options ecgio.Options
		choice  ecg.Choice
	}{
		{Overrides{}, flags, first},
		{Overrides{Rate: "1e3", Leads: "I,-,V1"}, ecgio.Options{RateHz: 1000, Units: "uV", Leads: []string{"I", "-", "V1"}}, first},
		{Overrides{Gain: "200"}, ecgio.Options{RateHz: 500, GainPerMV: 200}, first},
		{Overrides{Units: "mV", Beat: "Ectopic"}, ecgio.Options{RateHz: 500, Units: "mV"}, ecg.Choice{Ectopic: true}},
		{Overrides{QRS: "412,530"}, flags, ecg.Choice{InFile: window}},
		{Overrides{QRS: "412,530", Beat: "1"}, flags, ecg.Choice{Morphology: 1, InFile: window}},
	} {
		options, choice, err := c.given.Apply(flags, first)
		if diff := cmp.Diff(c.options, options) + cmp.Diff(c.choice, choice); diff != "" || err != nil {
			t.Error(c.given, err, diff)
		}
	}
}

func TestABadOverrideNamesItsColumn(t *testing.T) {
	for given, want := range map[Overrides]string{
		{Rate: "500 Hz"}: "ecg_rate is", {Rate: "0"}: "ecg_rate is", {Rate: "NaN"}: "ecg_rate is", {Rate: "2"}: "ecg_rate must",
		{Units: "mm"}: "ecg_units must", {Gain: "-1"}: "ecg_gain is", {Gain: "200", Units: "mV"}: "ecg_gain and ecg_units",
		{Leads: "I,V9"}: "ecg_leads:", {Beat: "0"}: "ecg_beat is", {Beat: "pvc"}: "ecg_beat is", {QRS: "120"}: `ecg_qrs "120"`,
	} {
		if _, _, err := given.Apply(ecgio.Options{}, ecg.Choice{}); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%v: got %v, want %s", given, err, want)
		}
	}
}
