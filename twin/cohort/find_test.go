package cohort

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"github.com/cardiotwin/cardiotwin/internal/testenv"
)

// header is that of a WFDB record with one signal, which is enough to be found.
func header(name string) string { return name + " 1 500 10\n" + name + ".dat 16 200 16 0 0 0 0 I\n" }

func writeFiles(t testing.TB, dir string, files map[string]string) {
	t.Helper()
	for name, content := range files {
		path := filepath.Join(dir, name)
		if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(path, []byte(content), 0o666); err != nil {
			t.Fatal(err)
		}
	}
}

func find(t testing.TB, inputs ...string) *Listing {
	t.Helper()
	listing, err := Find(t.Context(), inputs, Heart{})
	if err != nil {
		t.Fatal(err)
	}
	return listing
}

func inputsOf(l *Listing) (inputs []string) {
	for _, r := range l.Records {
		inputs = append(inputs, filepath.ToSlash(r.Input))
	}
	return inputs
}

func TestFindListsEachRecordingOnce(t *testing.T) {
	t.Chdir(t.TempDir())
	signal := strings.Repeat("\x00\x01", 10)
	writeFiles(t, "db", map[string]string{
		"1.hea": header("1"), "1.dat": signal, "1.atr": "\x00\x04\x00\x00", "LICENSE.txt": "Use it freely.\n", "RECORDS": "1\n",
		"labels.csv": "id,age\n1,60\n", "ruined.hea": "\x00\xff", "empty.dcm": "", "old.twin": "PK",
		"deep/er/2.hea": header("2"), "deep/er/2.dat": signal, ".git/3.hea": header("3"), "._1.hea": "\x00\x05",
		"long.hea": "long/2 1 500 20\nlong_1 10\nlong_2 10\n", "long_1.hea": header("long_1"), "long_1.dat": signal,
		"long_2.hea": header("long_2"), "long_2.dat": signal,
	})
	want := []string{"db/1.hea", "db/empty.dcm", "db/long.hea", "db/ruined.hea", "db/deep/er/2.hea"}
	if os.Symlink("..", "db/deep/loop") == nil && os.Symlink("nowhere", "db/deep/gone.hea") == nil {
		want = slices.Insert(want, 4, "db/deep/gone.hea")
	}
	listing := find(t, "db", "db/deep", "db/1.dat", "./db/1")
	if diff := cmp.Diff(want, inputsOf(listing)); diff != "" {
		t.Error(diff)
	}
	if len(listing.Ignored) != 4 {
		t.Errorf("ignored %v, want the annotations, the licence and the two lists", listing.Ignored)
	}
}

func TestFindAgreesWithTheDatabases(t *testing.T) {
	for folder, pattern := range map[string]string{"ptb-xl": "*.hea", "ludb": "*.hea", "cpsc2018": "*.hea", "ge-muse": "*.xml"} {
		dir := testenv.Shared(t, "ecg", folder)
		want, _ := filepath.Glob(filepath.Join(dir, pattern))
		if got := len(find(t, dir).Records); got != len(want) {
			t.Errorf("%s: %d records, want %d", folder, got, len(want))
		}
	}
}

func TestNamesakesAreToldApartWhereverTheyLie(t *testing.T) {
	names := func(order ...string) map[string]string {
		t.Chdir(t.TempDir())
		writeFiles(t, ".", map[string]string{"a/smith/e.hea": "", "b/smith/e.hea": "", "b/jones/E.hea": "", "b/jones/E.edf": "", "b/f.hea": ""})
		byInput := map[string]string{}
		for _, r := range find(t, order...).Records {
			byInput[filepath.ToSlash(r.Input)] = r.Name
		}
		return byInput
	}
	here := names("a", "b")
	if diff := cmp.Diff(here, names("b", "a")); diff != "" {
		t.Error(diff)
	}
	seen := map[string]bool{}
	for _, name := range here {
		if seen[strings.ToLower(name)] = true; strings.Contains(name, "smith") {
			t.Errorf("%s names the patient's folder", name)
		}
	}
	if len(seen) != 5 || here["b/f.hea"] != "f" {
		t.Errorf("names %v", here)
	}
}

func TestShardsSplitEvenlyInAnyOrder(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		records := make([]Record, rapid.IntRange(0, 40).Draw(t, "records"))
		for i := range records {
			records[i] = Record{Name: fmt.Sprint(i), Heart: Heart{Mesh: fmt.Sprint(i % 3)}}
		}
		shuffled, count := rapid.Permutation(records).Draw(t, "order"), rapid.IntRange(1, 50).Draw(t, "shards")
		owner := map[string]int{}
		for index := 1; index <= count; index++ {
			mine := Shard{index, count}.of(records)
			if extra := len(mine) - len(records)/count; extra != 0 && extra != 1 {
				t.Fatalf("shard %d has %d records", index, len(mine))
			}
			for _, i := range mine {
				if owner[records[i].Name] != 0 {
					t.Fatalf("record %d is in two shards", i)
				}
				owner[records[i].Name] = index
			}
			for _, i := range (Shard{index, count}).of(shuffled) {
				if owner[shuffled[i].Name] != index {
					t.Fatalf("the order moved record %s", shuffled[i].Name)
				}
			}
		}
		if len(owner) != len(records) {
			t.Fatalf("%d of %d records are in a shard", len(owner), len(records))
		}
	})
}

func TestManifestPairsEachECGWithItsHeart(t *testing.T) {
	t.Chdir(t.TempDir())
	writeFiles(t, "s", map[string]string{
		"m.csv": "\ufeffECG cohort of 2024\r\nAge;Mesh;ECG;Electrodes\r\n60;p1\\h.vtu;a.hea;e.csv\r\n# withdrawn\r\n61;;\"b; 2.hea\";\r\n62;h2.vtu;a.hea;\r\n",
	})
	flags := Heart{Mesh: "own.vtu", Electrodes: "own.csv", Units: "cm"}
	listing, err := Find(t.Context(), []string{"s/m.csv"}, flags)
	if err != nil {
		t.Fatal(err)
	}
	var hearts []Heart
	for _, r := range listing.Records {
		hearts = append(hearts, r.Heart)
	}
	want := []Heart{
		{Mesh: filepath.FromSlash("s/p1/h.vtu"), Electrodes: filepath.FromSlash("s/e.csv"), Units: "cm"},
		flags, {Mesh: filepath.FromSlash("s/h2.vtu"), Units: "cm"},
	}
	if diff := cmp.Diff(want, hearts) + cmp.Diff([]string{"s/a.hea", "s/b; 2.hea", "s/a.hea"}, inputsOf(listing)); diff != "" {
		t.Fatal(diff)
	}
	if listing.Records[0].Name == listing.Records[2].Name {
		t.Error("one ECG on two hearts has one name")
	}
}

func TestIsManifest(t *testing.T) {
	dir := t.TempDir()
	writeFiles(t, dir, map[string]string{"7.hea": header("7")})
	for text, want := range map[string]bool{
		"ecg\na.hea\n": true, "ecg,heart\n": true, "ecg\n7\n": true,
		"time,ecg\n0,0.1\n1,0.2\n": false, "I,II,V1\n1,2,3\n": false, "": false,
	} {
		writeFiles(t, dir, map[string]string{"t.csv": text})
		if got := IsManifest(filepath.Join(dir, "t.csv")); got != want {
			t.Errorf("%q: %t, want %t", text, got, want)
		}
	}
}

func FuzzManifest(f *testing.F) {
	f.Add("ecg,heart,run_name\na.hea,h.vtu,x\n")
	f.Fuzz(func(t *testing.T, text string) {
		rows, _, _, err := parseManifest(text)
		if err == nil && (len(rows) == 0 || rows[0].ecg == "") {
			t.Errorf("accepted %v", rows)
		}
	})
}

func FuzzSummary(f *testing.F) {
	f.Add("input,status,error,run_file,warnings,warning_messages,rmse_mv,correlation,qrs_ms,total_ms,lv_minus_rv_ms,sigma_median_ms\n" +
		"a,ok,,../a.twin,noisy;paced,x | y,0.1,,1,2,3,4\n")
	f.Fuzz(func(t *testing.T, text string) {
		rows, _ := parseSummary(text, "dir")
		for _, r := range rows {
			if strings.HasSuffix(r.RunFile, ".twin") && filepath.Dir(r.RunFile) != "dir" {
				t.Errorf("%q is outside the folder", r.RunFile)
			}
		}
	})
}
