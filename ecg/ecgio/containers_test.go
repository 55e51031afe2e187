package ecgio_test

import (
	"archive/zip"
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/cardiotwin/cardiotwin/ecg"
	"github.com/cardiotwin/cardiotwin/ecg/ecgio"
	"github.com/cardiotwin/cardiotwin/internal/testenv"
)

func gzipped(content string) string {
	var packed bytes.Buffer
	w, _ := gzip.NewWriterLevel(&packed, gzip.BestSpeed)
	w.Write([]byte(content))
	w.Close()
	return packed.String()
}

// zipped packs members that are given as a name and then a content.
func zipped(compress bool, members ...string) string {
	var packed bytes.Buffer
	archive := zip.NewWriter(&packed)
	for member := range slices.Chunk(members, 2) {
		w, _ := archive.CreateHeader(&zip.FileHeader{Name: member[0], Method: map[bool]uint16{true: zip.Deflate}[compress]})
		w.Write([]byte(member[1]))
	}
	archive.Close()
	return packed.String()
}

func TestGzipRoundAnyFormat(t *testing.T) {
	files := map[string]string{"csv": plain, "excel": workbook(sheetOf(plain)), "carto": cartoFiles()["4.0"]}
	for format, variants := range cartFiles() {
		files[format] = variants["plain"]
	}
	for format, content := range files {
		want, _ := readContent(t, content, ecgio.Options{})
		// Two members, as concatenated files and parallel compressors have.
		packed := gzipped(content[:100]) + gzipped(content[100:])
		path := save(t, t.TempDir(), "input.gz", packed)
		if got, err := ecgio.Read(path, ecgio.Options{}); err != nil || got.Format != format || got.Hash() != want.Hash() || !ecgio.Sniff(path) {
			t.Errorf("%s: %v", format, err)
		}
		wantError(t, packed[:len(packed)-9], "truncated")
	}
}

func TestCompressedInputPastTheLimitIsRefusedInSmallMemory(t *testing.T) {
	testenv.Slow(t)
	const limit = 128 << 20
	zeros := strings.Repeat("\x00", limit)
	half := matCompressed(matArray(9, "x", 8, limit/16, matElement(2, zeros[:limit/2])))
	for name, c := range map[string]struct {
		content  string
		maxBytes uint64
	}{
		"gzip":            {gzipped(plain) + strings.Repeat(gzipped(strings.Repeat("0", 1<<20)), 2000), 4 << 20},
		"MATLAB":          {matHeader + matCompressed(matElement(14, zeros)), 4 << 20},
		"MATLAB in parts": {matHeader + strings.Repeat(half, 20), limit},
		"NumPy":           {zipped(true, "x.npy", npy("'|u1'", "False", "(8, 16777216), ", zeros)), 4 << 20},
		"Excel":           {workbook(strings.Repeat(" ", limit)), 4 << 20},
	} {
		path := save(t, t.TempDir(), "input", c.content)
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		_, err := ecgio.Read(path, ecgio.Options{})
		runtime.ReadMemStats(&after)
		if used := after.TotalAlloc - before.TotalAlloc; !strings.Contains(fmt.Sprint(err), "128 MB") || used > c.maxBytes {
			t.Errorf("%s: %v, after %d bytes were allocated", name, err, used)
		}
	}
}

func TestFormatsThatAreNotReadAreNamed(t *testing.T) {
	const hdf5 = "\x89HDF\r\n\x1a\n\x00\x00"
	for content, want := range map[string]string{
		hdf5: "HDF5 file", gzipped(hdf5): "h5py",
		fmt.Sprintf("%-124s\x00\x02IM%384s", "MATLAB 7.0 MAT-file", "") + hdf5: `"-v7"`,
		"%PDF-1.4\n1 0 obj\n": "PDF", "%PDF-1.7\n%\xe2\xe3\x00\x01": "export the ECG",
		"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1\x00": ".xlsx",
		zipped(true, "a.csv", plain):           "unpack it",
		gzipped(gzipped(plain)):                "twice",
	} {
		path := save(t, t.TempDir(), "input", content)
		_, err := ecgio.Read(path, ecgio.Options{})
		if !errors.Is(err, errors.ErrUnsupported) || !errors.Is(err, ecgio.ErrNotECG) || !strings.Contains(err.Error(), want) || ecgio.Sniff(path) {
			t.Errorf("%.12q: %v, want %q", content, err, want)
		}
	}
}

// sheetOf writes a table with commas as the rows of a sheet, from cell B3 on.
func sheetOf(table string) (rows string) {
	for i, line := range slices.Collect(strings.Lines(table)) {
		rows += fmt.Sprintf(`<row r="%d">`, i+3)
		for k, cell := range strings.Split(strings.TrimSpace(line), ",") {
			if place, _ := excelize.CoordinatesToCellName(k+2, i+3); strings.ContainsAny(cell, "tIV") {
				rows += `<c r="` + place + `" t="inlineStr"><is><t>` + cell + "</t></is></c>"
			} else if cell != "" {
				rows += `<c r="` + place + `"><f>1+1</f><v>` + cell + "</v></c>"
			}
		}
		rows += "</row>"
	}
	return rows
}

func workbook(sheets ...string) string {
	const relations = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
	const spreadsheet = ` xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"`
	links := func(text string) string {
		return `<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">` + text + "</Relationships>"
	}
	var list, targets string
	var parts []string
	for i, rows := range sheets {
		list += fmt.Sprintf(`<sheet name="Visit %d" sheetId="%[1]d" r:id="rId%[1]d"/>`, i+1)
		targets += fmt.Sprintf(`<Relationship Id="rId%d" Type="%s/worksheet" Target="worksheets/sheet%[1]d.xml"/>`, i+1, relations)
		parts = append(parts, fmt.Sprintf("xl/worksheets/sheet%d.xml", i+1), "<worksheet"+spreadsheet+"><sheetData>"+rows+"</sheetData></worksheet>")
	}
	return zipped(true, append([]string{
		"xl/workbook.xml", "<workbook" + spreadsheet + ` xmlns:r="` + relations + `"><sheets>` + list + "</sheets></workbook>",
		"xl/_rels/workbook.xml.rels", links(targets),
		"_rels/.rels", links(`<Relationship Id="rId1" Type="` + relations + `/officeDocument" Target="xl/workbook.xml"/>`),
	}, parts...)...)
}

func TestExcelSheets(t *testing.T) {
	want, _ := readContent(t, plain, ecgio.Options{})
	notes, slower := sheetOf("Patient,"+patient+"\n"), sheetOf("time_ms,"+eight+"\n"+rows("%g", 2, 1))
	for _, c := range []struct {
		content, selection string
		assumed            bool
	}{
		{workbook(sheetOf(plain)), "", false},
		{workbook(sheetOf(transposed(plain))), "", false},
		{workbook(sheetOf("Sampling rate,500\n" + eight + "\n" + rows("", 0, 1))), "", false},
		{workbook(notes, "", sheetOf(plain)), "", false},
		{workbook(sheetOf(plain), slower), "", true},
		{workbook(slower, sheetOf(plain)), "Visit 2", false},
		{workbook(slower, sheetOf(plain)), "2", false},
	} {
		r, err := readContent(t, c.content, ecgio.Options{Select: c.selection})
		if err != nil || r.Hash() != want.Hash() || hasWarning(r.Warnings, ecg.WarnAssumed) != c.assumed {
			t.Errorf("%d bytes, --select %q: %v", len(c.content), c.selection, err)
		}
	}
	if r, err := readContent(t, workbook(sheetOf(plain+"200,1,1,1,1,1,1,1,\n")), ecgio.Options{}); err != nil || !hasWarning(r.Warnings, ecg.WarnGap) {
		t.Errorf("an empty cell at the end of a row: %v", err)
	}
	if _, err := readContent(t, workbook(notes), ecgio.Options{Select: "ECG"}); !strings.Contains(fmt.Sprint(err), `"Visit 1"`) {
		t.Errorf("an unknown sheet: %v", err)
	}
	whole := workbook(sheetOf(plain))
	wantError(t, whole[:len(whole)/2], "truncated")
	wantError(t, whole[:len(whole)/2]+"??"+whole[len(whole)/2+2:], "damaged")
	wantError(t, workbook(strings.Repeat(`<row><c r="XFD1"><v>1</v></c></row>`, 300)), "limit")
	wantError(t, zipped(false, "xl/workbook.xml", "", "xl/styles.xml", strings.Repeat(" ", 16<<20+1)), "styles")
}

func FuzzExcel(f *testing.F) {
	f.Add(sheetOf(plain[:900]), "")
	f.Add("", workbook(sheetOf(plain[:900])))
	dir := f.TempDir()
	f.Fuzz(func(t *testing.T, rows, file string) {
		if file == "" { // a changed archive mostly fails its checksums, and never reaches the sheet
			file = workbook(rows)
		}
		readAndAnalyze(t, save(t, dir, "input", file))
	})
}

func FuzzGzip(f *testing.F) {
	fuzzCart(f, map[string]string{"csv": gzipped(plain), "matlab": gzipped(matlabFiles()["compressed"])}, strings.Clone)
}
