package prepare_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/cardiotwin/cardiotwin/mesh/meshio"
	"github.com/cardiotwin/cardiotwin/mesh/prepare"
)

func TestAPreparedHeartKeepsItsWarnings(t *testing.T) {
	save := func(r *prepare.Result) string {
		var text strings.Builder
		if err := r.WriteVTU(&text); err != nil {
			t.Fatal(err)
		}
		return writeText(t, "heart.vtu", text.String())
	}
	made := load(t, prepare.Files{Heart: "testdata/version1-scan.vtu"})
	made.Warnings = []prepare.Warning{
		{Code: prepare.WarnAssumed, Message: "the RV's wall, 3.3 mm & 40°"},
		{Code: "poor-fit", Message: "</DataArray>\x1b[2J"},
		{Code: prepare.WarnFibres, Message: "none"},
	}
	want := []prepare.Warning{
		{Code: prepare.WarnAssumed, Message: "when it was prepared: the RV's wall, 3.3 mm & 40°"},
		{Code: prepare.WarnAssumed, Message: `when it was prepared: </DataArray>\x1b[2J`},
		{Code: prepare.WarnFibres, Message: "when it was prepared: none"},
	}
	path := save(made)
	if got, ok := prepare.Prepared(must(meshio.Read(path))); !ok || !slices.Equal(got, want) {
		t.Errorf("prepared %t, with %q", ok, got)
	}
	if got := load(t, prepare.Files{Heart: save(load(t, prepare.Files{Heart: path}))}).Warnings; !slices.Equal(got, want) {
		t.Errorf("prepared twice: %q", got)
	}
	if got := load(t, prepare.Files{Heart: path, Fibres: path}).Warnings; !slices.Equal(got, want[:2]) {
		t.Errorf("with new fibres: %q", got)
	}
}
