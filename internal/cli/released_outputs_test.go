package cli

import (
	"encoding/csv"
	"encoding/json"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/cardiotwin/cardiotwin/internal/cli/speed"
	"github.com/cardiotwin/cardiotwin/internal/cli/validation"
	"github.com/cardiotwin/cardiotwin/internal/testenv"
	"github.com/cardiotwin/cardiotwin/mesh/meshio"
	"github.com/cardiotwin/cardiotwin/twin/report"
)

func TestReleasedOutputsAreKept(t *testing.T) {
	testenv.Slow(t)
	now := offer{}
	now.addOutputs(t)
	now.mustKeep(t, "testdata/released/outputs.txt")
}

// addOutputs runs the program, and adds the fields of the JSON that it prints
// and the fields, columns and arrays of the files that it writes.
func (o offer) addOutputs(t *testing.T) {
	const (
		heart = " --heart heart.vtu --torso none"
		fit   = heart + " --iterations 1 --pmjs 4 --runs 1 --leave-out V1"
		// A missing lead gives a warning, however good the fit is.
		noV6  = " --leads I,II,III,aVR,aVL,aVF,V1,V2,V3,V4,V5,-"
		bench = " --optimizers pso,de --runs 2 --budget 100 --json"
		whole = "calibrate-whole/simulated-paced.twin"
	)
	dir := version1Files(t)
	for name, text := range map[string]string{
		"sources.csv": "node,onset_ms\n0,0\n",
		"tagged.msh": "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$PhysicalNames\n1\n3 7 \"wall\"\n$EndPhysicalNames\n" +
			"$Nodes\n4\n1 0 0 0\n2 2 0 0\n3 0 2 0\n4 0 0 2\n$EndNodes\n$Elements\n1\n1 4 2 7 7 1 2 3 4\n$EndElements\n",
	} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	for _, use := range []struct {
		// name starts the lines of the list. The files that the command writes go in a folder of that name.
		name, line string
		code       int
	}{
		{"calibrate", "focal.csv ruined.hea --json --out calibrate" + fit + noV6, exitFailed},
		{"cohort", "manifest.csv --json --out cohort" + fit + noV6, exitFailed},
		{"inspect-ecg", "inspect sample:lbbb --json --to inspect-ecg/leads.csv", exitDone},
		{"inspect-ecg", "inspect focal.csv --json" + noV6, exitDone},
		{"inspect-mesh", "inspect tagged.msh --json", exitDone},
		{"inspect-run", "inspect paced.twin --json", exitDone},
		{"export", "export paced.twin --to export/run.json", exitDone},
		{"export", "export results/focal.twin --to export/traces.csv", exitDone},
		{"export", "export results/focal.twin --to export/maps.vtu", exitDone},
		{"export", "export results/focal.twin --to export/carp.pts", exitDone},
		// A paced beat with the default junctions has patterns, an origin and a T wave.
		{"calibrate-whole", "sample:paced --heart ellipsoid --torso none --iterations 1 --runs 1 --json --out calibrate-whole", exitDone},
		{"export-whole", "export " + whole + " --whole-beat --to export-whole/traces.csv", exitDone},
		{"export-whole", "export " + whole + " --to export-whole/maps.vtu", exitDone},
		{"export-whole", "export " + whole + " --to export-whole/carp.pts", exitDone},
		{"pace-whole", "pace " + whole + " --lead rv --json --whole-beat --to pace-whole/ecg.csv", exitDone},
		{"prepare-label-map", "prepare ellipsoid --to prepare-label-map/seg.nii", exitDone},
		{"inspect-label-map", "inspect prepare-label-map/seg.nii --json", exitDone},
		{"prepare", "prepare heart.vtu --json --to prepare/heart.vtu", exitDone},
		{"prepare", "prepare export/carp.pts --json --to prepare/carp.pts", exitDone},
		{"simulate", "simulate --sources sources.csv --to simulate/ecg.csv" + heart, exitDone},
		{"simulate", "simulate --sources sources.csv --to simulate/map.vtu" + heart, exitDone},
		{"pace-search", "pace results/focal.twin --json", exitDone},
		{"pace-lead", "pace results/focal.twin --lead rv --json --to pace-lead/ecg.csv", exitDone},
		{"bench-cec2022", "bench cec2022 --functions 1" + bench, exitDone},
		{"bench-classic", "bench classic --functions beale" + bench, exitDone},
		{"bench-engineering", "bench engineering --functions spring --optimizers de --runs 1 --budget 5000 --json", exitDone},
		{"bench-niching", "bench niching --functions 4 --out bench-niching" + bench, exitDone},
		{"bench-twin", "bench twin focal.csv --pmjs 1 --iterations 1 --optimizers de --runs 1 --json" + heart, exitDone},
	} {
		folder := filepath.Join(dir, use.name)
		if err := os.MkdirAll(folder, 0o777); err != nil {
			t.Fatal(err)
		}
		if out, _ := runIn(t, dir, use.line, use.code); strings.Contains(use.line, "--json") {
			o.addJSON(t, use.name, out)
		}
		files, _ := filepath.Glob(filepath.Join(folder, "[^.]*"))
		for _, path := range files {
			if use.name != "export-whole" || filepath.Ext(path) != ".vtx" { // their number follows the fit
				o.addFile(t, use.name+"/"+filepath.Base(path), path)
			}
		}
	}

	// These outputs take minutes or need Slurm, or have fields that only some
	// results show. So their types are filled in, and nothing is run.
	for name, value := range map[string]any{
		"validate": &validation.Report{}, "bench-speed": &speed.Report{}, "slurm": &submission{},
		"any-run": &report.Details{},
	} {
		fill(reflect.ValueOf(value).Elem())
		text, err := json.Marshal(value)
		if err != nil {
			t.Fatal(err)
		}
		o.addJSON(t, name, string(text))
	}
}

func (o offer) addFile(t *testing.T, name, path string) {
	o.add("file %s", name)
	content, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	switch filepath.Ext(path) {
	case ".json":
		o.addJSON(t, name, string(content))
	case ".csv":
		titles, err := csv.NewReader(strings.NewReader(string(content))).Read()
		if err != nil {
			t.Fatal(name, err)
		}
		for _, title := range titles {
			o.add("column %s %s", name, title)
		}
	case ".vtu":
		file, err := meshio.Read(path)
		if err != nil {
			t.Fatal(err)
		}
		for _, array := range file.Arrays {
			o.add("array %s %s", name, array.Name)
		}
	}
}

// addJSON takes any number of JSON values, one after the other.
func (o offer) addJSON(t *testing.T, name, text string) {
	for decoder := json.NewDecoder(strings.NewReader(text)); decoder.More(); {
		var value any
		if err := decoder.Decode(&value); err != nil {
			t.Fatal(name, err)
		}
		o.addValue(name+" ", value)
	}
}

// addValue adds the path and type of each leaf. A null has no type, and adds nothing.
func (o offer) addValue(path string, value any) {
	switch value := value.(type) {
	case map[string]any:
		for key, field := range value {
			o.addValue(path+"."+key, field)
		}
	case []any:
		for _, item := range value {
			o.addValue(path+"[]", item)
		}
	case float64:
		o.add("json %s number", path)
	case string, bool:
		o.add("json %s %T", path, value)
	}
}

// fill leaves nothing in v empty, so that JSON omits no field. A map gets the key *.
func fill(v reflect.Value) {
	switch v.Kind() {
	case reflect.Struct:
		for i := range v.NumField() {
			if field := v.Type().Field(i); (field.IsExported() || field.Anonymous) && field.Tag.Get("json") != "-" {
				fill(v.Field(i))
			}
		}
	case reflect.Pointer:
		v.Set(reflect.New(v.Type().Elem()))
		fill(v.Elem())
	case reflect.Slice:
		v.Set(reflect.MakeSlice(v.Type(), 1, 1))
		fill(v.Index(0))
	case reflect.Array:
		fill(v.Index(0))
	case reflect.Map:
		key, item := reflect.New(v.Type().Key()).Elem(), reflect.New(v.Type().Elem()).Elem()
		fill(key)
		fill(item)
		v.Set(reflect.MakeMap(v.Type()))
		v.SetMapIndex(key, item)
	case reflect.String:
		v.SetString("*")
	case reflect.Bool:
		v.SetBool(true)
	default:
		v.Set(reflect.ValueOf(1).Convert(v.Type()))
	}
}
