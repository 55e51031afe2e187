package meshio

import (
	"strings"
	"testing"
)

func TestLongTextsReadAsXMLSays(t *testing.T) {
	long := strings.Repeat("1 2 3\n", 400)
	document := func(body string) []byte {
		return []byte(`<VTKFile type="UnstructuredGrid"><UnstructuredGrid><Piece><Points>` + body + `</Points></Piece></UnstructuredGrid></VTKFile>`)
	}
	for body, want := range map[string]string{
		`<DataArray>` + long + `</DataArray>`:                                                      long,
		`<DataArray Name="a>b">` + long + `</DataArray>`:                                           long,
		`<DataArray>` + long + `&#52;</DataArray>`:                                                 long + "4",
		`<DataArray>` + long + `<InformationKey/>4</DataArray>`:                                    long + "4",
		`<!-- <DataArray>9 ` + long + `</DataArray> --><DataArray>` + long + `</DataArray>`:        long,
		`<DataArray>lifted#7</DataArray><DataArray>` + strings.Repeat("5 ", 1000) + `</DataArray>`: "lifted#7",
	} {
		doc, _, err := parseVTU(document(body))
		if err != nil {
			t.Errorf("%.40q: %v", body, err)
		} else if got := string(doc.Pieces[0].Points[0].Text); got != want {
			t.Errorf("%.40q: got %d bytes, want %d", body, len(got), len(want))
		}
	}
	if _, _, err := parseVTU(document(`<DataArray>` + long + `</DataArray></Wrong>`)); err == nil || !strings.Contains(err.Error(), "line 401") {
		t.Errorf("got %v, want an error in line 401", err)
	}
}
