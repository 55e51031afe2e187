package meshio

import (
	"bytes"
	"fmt"
	"strconv"
)

// liftedMark starts what stands in for a lifted text. No number or base64 has it.
const liftedMark = "lifted#"

// liftTexts takes the long texts of arrays out of a VTU file, since the XML decoder needs
// longer to pass over them than it takes to decode them. The outline has a numbered mark for
// each, and keeps its line breaks so that an error names the right line.
func liftTexts(data []byte) (outline []byte, texts [][]byte) {
	const shortest = 1 << 10
	for {
		tag := bytes.Index(data, []byte("<DataArray"))
		if tag < 0 || bytes.IndexByte(data[tag:], '>') < 0 {
			return append(outline, data...), texts
		}
		start := tag + bytes.IndexByte(data[tag:], '>') + 1
		text, _, _ := bytes.Cut(data[start:], []byte("<"))
		outline, data = append(outline, data[:start]...), data[start:]
		if len(text) >= shortest && bytes.IndexByte(text, '&') < 0 && bytes.IndexByte(text, '>') < 0 && bytes.HasPrefix(data[len(text):], []byte("</DataArray")) {
			outline = append(fmt.Append(outline, liftedMark, len(texts)), bytes.Repeat([]byte("\n"), bytes.Count(text, []byte("\n")))...)
			texts, data = append(texts, text), data[len(text):]
		}
	}
}

// restoreTexts gives each array the text that was lifted from it.
func (doc *vtuDocument) restoreTexts(texts [][]byte) {
	lists := [][]vtuArray{doc.Fields, doc.PolyFields}
	for _, p := range doc.Pieces {
		lists = append(lists, p.Points, p.Cells, p.PointData, p.CellData, p.Verts, p.Lines, p.Polys, p.Strips)
	}
	for _, arrays := range lists {
		for i, a := range arrays {
			number, marked := bytes.CutPrefix(bytes.TrimSpace(a.Text), []byte(liftedMark))
			if !marked {
				continue
			}
			if n, err := strconv.Atoi(string(number)); err == nil && 0 <= n && n < len(texts) {
				arrays[i].Text, texts[n] = texts[n], nil
			}
		}
	}
}
