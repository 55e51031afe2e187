package record_test

import (
	"io"
	"reflect"
	"testing"

	"github.com/cardiotwin/cardiotwin/twin/internal/testrun"
	"github.com/cardiotwin/cardiotwin/twin/record"
)

func TestRecoveryIsSaved(t *testing.T) {
	run := testrun.WithTWave(testrun.Tiny)
	got := reopened(t, run)
	if !reflect.DeepEqual(got.Target, run.Target) || !reflect.DeepEqual(got.Result.Repolarisation, run.Result.Repolarisation) ||
		!reflect.DeepEqual(got.Reported().Recovery, run.Reported().Recovery) {
		t.Error("the whole beat or the recovery changed on its way through a file")
	}
}

func TestUnsoundRecoveryIsRefused(t *testing.T) {
	for name, spoil := range map[string]func(*record.Run){
		"no QT":          func(r *record.Run) { r.Target.QTMs = 0 },
		"QT past it":     func(r *record.Run) { r.Target.QTMs = 5000 },
		"a short lead":   func(r *record.Run) { r.Target.Whole[3] = r.Target.Whole[3][:30] },
		"a short map":    func(r *record.Run) { r.Result.Repolarisation.APD = nil },
		"no segments":    func(r *record.Run) { r.Result.Repolarisation.Segments = nil },
		"a run has none": func(r *record.Run) { r.Result.Members[0].Recovery = nil },
	} {
		run := testrun.WithTWave(testrun.Tiny)
		if spoil(run); record.Write(io.Discard, run) == nil {
			t.Errorf("%s: the run passed", name)
		}
	}
}
