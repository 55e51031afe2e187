package ecgio

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/cardiotwin/cardiotwin/ecg"
	"github.com/cardiotwin/cardiotwin/ecg/ecgio/internal/inflate"
)

// Limits of a workbook, besides inflate.MaxBytes for all its parts together.
const (
	// maxSidePartBytes is for the XML that is not a sheet, which takes many times its size in memory.
	maxSidePartBytes = 16 << 20
	maxSheets        = 256
	maxCells         = 4 << 20
)

var (
	errExcelDamaged  = errors.New("its workbook is truncated or damaged: save it again")
	errExcelTooLarge = fmt.Errorf("it is over the limit for a workbook, of %d MB unpacked and %d cells: save the sheet as CSV", inflate.MaxBytes>>20, maxCells)
)

func isExcel(src *source) bool {
	return zipHolds(src, "xl/workbook.xml") || zipHolds(src, "xl/worksheets/sheet1.xml")
}

// workbook turns the sheets of an .xlsx file into tables with tabs between their
// cells. A formula gives the value that was saved with it, and is never run.
type workbook struct {
	file   *excelize.File
	sheets []string
	cells  int // read so far
}

func openWorkbook(src *source) (w *workbook, err error) {
	if err := checkParts(src); err != nil {
		return nil, err
	}
	defer refusePanic(&err)
	// With the two limits alike, excelize writes no temporary files.
	file, err := excelize.OpenReader(io.NewSectionReader(src.data, 0, src.data.Size()), excelize.Options{UnzipSizeLimit: inflate.MaxBytes, UnzipXMLSizeLimit: inflate.MaxBytes})
	if err != nil {
		return nil, errExcelDamaged
	}
	sheets := file.GetSheetList()
	return &workbook{file: file, sheets: sheets[:min(len(sheets), maxSheets)]}, nil
}

// checkParts holds the parts' stated sizes against the limits, and then their
// content against their checksums, which excelize passes over.
func checkParts(src *source) error {
	archive, err := openZip(src)
	if err != nil {
		return err
	}
	var all, side uint64
	for _, part := range archive.File {
		size := min(part.UncompressedSize64, math.MaxUint32)
		if all += size; !strings.HasPrefix(part.Name, "xl/worksheets/sheet") && !strings.HasPrefix(part.Name, "xl/media/") && !strings.HasPrefix(part.Name, "xl/charts/") {
			side += size
		}
	}
	if max(all, uint64(src.data.Size())) > inflate.MaxBytes {
		return errExcelTooLarge
	} else if side > maxSidePartBytes {
		return fmt.Errorf("its styles and shared strings are over the limit of %d MB: save the sheet as CSV", maxSidePartBytes>>20)
	}
	for _, part := range archive.File {
		r, err := part.Open()
		if err == nil {
			_, err = io.Copy(io.Discard, r)
		}
		if err != nil {
			return errExcelDamaged
		}
	}
	return nil
}

// refusePanic turns a panic of excelize's, over a part that it did not expect, into an error.
func refusePanic(err *error) {
	if recover() != nil {
		*err = errExcelDamaged
	}
}

var cellCleaner = strings.NewReplacer("\t", " ", "\r", " ", "\n", " ", `"`, " ")

// text returns up to a number of a sheet's rows, each on the line of its number.
func (w *workbook) text(sheet string, maxRows int) (text []byte, err error) {
	defer refusePanic(&err)
	rows, err := w.file.Rows(sheet)
	if err != nil {
		return nil, nil // a sheet may hold a chart alone
	}
	width := 0
	for n := 0; n < maxRows && rows.Next(); n++ {
		cells, err := rows.Columns(excelize.Options{RawCellValue: true})
		if err != nil {
			return nil, errExcelDamaged
		}
		// Empty cells at the end of a row are not stored, and are gaps.
		if width = max(width, len(cells)); len(cells) > 1 {
			cells = append(cells, make([]string, width-len(cells))...)
		}
		w.cells += max(1, len(cells))
		for i, cell := range cells {
			if i > 0 {
				text = append(text, '\t')
			}
			if text = append(text, cellCleaner.Replace(cell)...); w.cells > maxCells || len(text) > inflate.MaxBytes {
				return nil, errExcelTooLarge
			}
		}
		text = append(text, '\n')
	}
	if rows.Close() != nil {
		return nil, errExcelDamaged
	}
	return text, nil
}

// ecgSheets returns the sheets that start as a table of samples does.
func (w *workbook) ecgSheets() (found []string, err error) {
	const enoughRows = 300
	for _, sheet := range w.sheets {
		head, err := w.text(sheet, enoughRows)
		if err != nil {
			return nil, err
		}
		if t, err := openTable(bytes.NewReader(head)); err == nil && t.holdsSamples() {
			found = append(found, sheet)
		}
	}
	return found, nil
}

func holdsECGSheet(src *source) bool {
	w, err := openWorkbook(src)
	if err != nil {
		return true // so that the error is seen
	}
	found, _ := w.ecgSheets()
	return len(found) > 0
}

// readExcel reads a sheet as the table that it would be saved as.
func readExcel(src *source, opts Options) (*ecg.Recording, error) {
	w, err := openWorkbook(src)
	if err != nil {
		return nil, err
	}
	sheet, warnings, err := w.choose(opts.Select)
	if err != nil {
		return nil, err
	}
	w.cells = 0
	text, err := w.text(sheet, math.MaxInt)
	if err != nil {
		return nil, err
	}
	r, err := readTable("excel", func() io.Reader { return bytes.NewReader(text) }, opts)
	if err == nil {
		r.Warnings = append(warnings, r.Warnings...)
	}
	return r, err
}

// choose returns the sheet that selection names or numbers, and otherwise the first that holds samples.
func (w *workbook) choose(selection string) (sheet string, warnings []ecg.Warning, err error) {
	switch n, _ := strconv.Atoi(selection); {
	case len(w.sheets) == 0:
		return "", nil, errExcelDamaged
	case slices.Contains(w.sheets, selection):
		return selection, nil, nil
	case n >= 1 && n <= len(w.sheets):
		return w.sheets[n-1], nil, nil
	case selection != "":
		return "", nil, unknownSelection(selection, w.sheets)
	case len(w.sheets) == 1:
		return w.sheets[0], nil, nil
	}
	found, err := w.ecgSheets()
	if len(found) > 1 {
		warnings = append(warnings, ecg.Warnf(ecg.WarnAssumed, "%d sheets may be ECGs, and sheet %d was taken; --select takes another by its name or number", len(found), slices.Index(w.sheets, found[0])+1))
	}
	return cmp.Or(append(found, w.sheets[0])...), warnings, err
}
