package prepare_test

import (
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cardiotwin/cardiotwin/internal/testenv"
	"github.com/cardiotwin/cardiotwin/mesh/prepare"
)

// resave saves a prepared heart in each way that VTK, and so ParaView, offers, and with meshio.
const resave = `
import os, sys, meshio
from vtkmodules import vtkIOXML as xml, vtkIOLegacy as legacy, vtkFiltersGeneral as filters, vtkCommonTransforms as transforms
os.chdir(os.path.dirname(sys.argv[1]))
reader = xml.vtkXMLUnstructuredGridReader()
reader.SetFileName(sys.argv[1])
def write(writer, name, source=reader, **settings):
    for setting, value in settings.items():
        getattr(writer, "Set" + setting)(value)
    writer.SetInputConnection(source.GetOutputPort())
    writer.SetFileName(name)
    writer.Write()
for mode in 0, 1, 2:
    write(xml.vtkXMLUnstructuredGridWriter(), f"kept-{mode}.vtu", DataMode=mode)
write(xml.vtkXMLUnstructuredGridWriter(), "kept-raw.vtu", EncodeAppendedData=0, CompressorType=0)
for kind in 1, 2:
    write(legacy.vtkUnstructuredGridWriter(), f"kept-{kind}.vtk", FileType=kind)
turn, turned = transforms.vtkTransform(), filters.vtkTransformFilter()
turn.RotateZ(40)
turned.SetTransform(turn)
turned.SetInputConnection(reader.GetOutputPort())
write(xml.vtkXMLUnstructuredGridWriter(), "lost-turned.vtu", turned)
for name in "lost.vtu", "lost.vtk":
    meshio.read(sys.argv[1]).write(name)
`

func TestAPreparedHeartSavedByOtherPrograms(t *testing.T) {
	testenv.Slow(t)
	python := testenv.Python(t, "vtkmodules")
	want := load(t, prepare.Files{Heart: "testdata/version1.vtu"}).Heart
	path := writeText(t, "heart.vtu", written(t, want))
	out, err := exec.Command(python, "-c", resave, path).CombinedOutput()
	paths := must(filepath.Glob(filepath.Join(filepath.Dir(path), "[kl]*")))
	if err != nil || len(paths) != 9 {
		t.Fatalf("%d files: %s, %v", len(paths), out, err)
	}
	for _, path := range paths {
		r, name := load(t, prepare.Files{Heart: path}), filepath.Base(path)
		got, kept := r.Heart, strings.HasPrefix(name, "kept")
		if got.ElectrodesMeasured != kept || got.Torso.HasSkin() != kept || hasWarning(r, prepare.WarnElectrodes) == kept || got.Conduction == nil {
			t.Errorf("%s: electrodes %t, skin %t, scar %t, %v", name, got.ElectrodesMeasured, got.Torso.HasSkin(), got.Conduction != nil, r.Warnings)
		}
		if kept && r3.Norm(r3.Sub(got.Electrodes[5], want.Electrodes[5])) > 1e-3 || abCorrelation(got, want) < 0.999 {
			t.Errorf("%s: V3 is at %v, and ab has a correlation of %.4f", name, got.Electrodes[5], abCorrelation(got, want))
		}
	}
}

func TestAPreparedHeartSaysWhatItHasLost(t *testing.T) {
	text := written(t, load(t, prepare.Files{Heart: "testdata/version1.vtu"}).Heart)
	for want, changed := range map[string]string{
		"without its field data": text[:strings.Index(text, "<FieldData>")] + text[strings.Index(text, "<Piece"):],
		"moved, scaled or cut":   strings.Replace(text, "NumberOfTuples=\"2\" format=\"ascii\">\n-", "NumberOfTuples=\"2\" format=\"ascii\">\n-1", 1),
	} {
		r := load(t, prepare.Files{Heart: writeText(t, "heart.vtu", changed)})
		if r.Heart.ElectrodesMeasured || len(r.Warnings) == 0 || !strings.Contains(r.Warnings[0].Message, want) {
			t.Errorf("got %v, want %q", r.Warnings, want)
		}
	}
}
