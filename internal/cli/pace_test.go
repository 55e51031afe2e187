package cli

import (
	"strings"
	"testing"

	"github.com/cardiotwin/cardiotwin/ecg"
	"github.com/cardiotwin/cardiotwin/twin/pacing"
)

func TestPacingADoubtfulTwinHasACaution(t *testing.T) {
	for code, want := range map[string]bool{ecg.WarnAmplitude: true, ecg.WarnNoisy: false} {
		warnings := []ecg.Warning{{Code: code}}
		for _, s := range []*sheet{
			searchSheet("a.twin", warnings, &pacing.Result{Runs: 1, Tied: 1, Sites: make([]pacing.Site, 1)}),
			predictionSheet(predictionFacts{BaselineBeat: new(pacing.Beat), PacedBeat: new(pacing.Beat)}, warnings),
		} {
			if text := s.text.String(); strings.Contains(text, "do not rely on this prediction") != want {
				t.Errorf("%s gives\n%s", code, text)
			}
		}
	}
}
