package meshio

import (
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/cardiotwin/cardiotwin/internal/meshname"
)

// vtuDocument is the XML of a VTU or VTP file.
type vtuDocument struct {
	XMLName    xml.Name   `xml:"VTKFile"`
	Type       string     `xml:"type,attr"`
	ByteOrder  string     `xml:"byte_order,attr"`
	HeaderType string     `xml:"header_type,attr"`
	Compressor string     `xml:"compressor,attr"`
	Pieces     []vtuPiece `xml:"UnstructuredGrid>Piece"`
	PolyPieces []vtuPiece `xml:"PolyData>Piece"`
	Fields     []vtuArray `xml:"UnstructuredGrid>FieldData>DataArray"`
	PolyFields []vtuArray `xml:"PolyData>FieldData>DataArray"`
	Appended   struct {
		Encoding string `xml:"encoding,attr"`
	} `xml:"AppendedData"`
}

type vtuPiece struct {
	NumPoints int        `xml:"NumberOfPoints,attr"`
	NumCells  int        `xml:"NumberOfCells,attr"`
	Points    []vtuArray `xml:"Points>DataArray"`
	Cells     []vtuArray `xml:"Cells>DataArray"`
	PointData []vtuArray `xml:"PointData>DataArray"`
	CellData  []vtuArray `xml:"CellData>DataArray"`

	// Polydata has these in place of Cells.
	NumVerts  int        `xml:"NumberOfVerts,attr"`
	NumLines  int        `xml:"NumberOfLines,attr"`
	NumPolys  int        `xml:"NumberOfPolys,attr"`
	NumStrips int        `xml:"NumberOfStrips,attr"`
	Verts     []vtuArray `xml:"Verts>DataArray"`
	Lines     []vtuArray `xml:"Lines>DataArray"`
	Polys     []vtuArray `xml:"Polys>DataArray"`
	Strips    []vtuArray `xml:"Strips>DataArray"`
}

// polyCounts follows polyKinds.
func (p vtuPiece) polyCounts() [4]int { return [4]int{p.NumVerts, p.NumLines, p.NumPolys, p.NumStrips} }

type vtuArray struct {
	Type       string `xml:"type,attr"`
	Name       string `xml:"Name,attr"`
	Components int    `xml:"NumberOfComponents,attr"`
	Tuples     int    `xml:"NumberOfTuples,attr"` // only in field data
	Format     string `xml:"format,attr"`
	Offset     int    `xml:"offset,attr"`
	Text       []byte `xml:",chardata"`
}

func decodeVTU(data []byte) (*File, error) {
	doc, appended, err := parseVTU(data)
	if err != nil {
		return nil, err
	}
	if err := doc.checkSize(); err != nil {
		return nil, err
	}
	d, err := newVTUDecoder(doc, appended)
	if err != nil {
		return nil, err
	}
	pieces := make([]*File, len(doc.Pieces))
	for i, piece := range doc.Pieces {
		if pieces[i], err = d.piece(piece); err != nil {
			return nil, err
		}
	}
	f, err := joinPieces(pieces)
	if err != nil {
		return nil, err
	}
	f.Fields, err = d.fields(slices.Concat(doc.Fields, doc.PolyFields))
	return f, err
}

// fields passes over other programs' fields that cannot be decoded, such as strings.
func (d *vtuDecoder) fields(arrays []vtuArray) (fields []Array, err error) {
	for _, a := range arrays {
		count, components := max(a.Tuples, 0), a.Components
		if a.Format == "ascii" { // its length is plain to see
			count, a.Components = 0, 1
			for range bytes.FieldsSeq(a.Text) {
				count++
			}
		}
		field, err := d.array(a, count)
		if err == nil {
			field.Components = max(components, 1)
			fields = append(fields, field)
		} else if strings.HasPrefix(a.Name, meshname.FieldPrefix) {
			return nil, fmt.Errorf("a field of this prepared heart holds what is no number, or is damaged: %w", err)
		}
	}
	return fields, nil
}

// parseVTU first sets the appended data aside, since raw bytes are not XML.
func parseVTU(data []byte) (doc *vtuDocument, appended []byte, err error) {
	var end string
	if tag := bytes.Index(data, []byte("<AppendedData")); tag >= 0 {
		start := tag + bytes.IndexByte(data[tag:], '>') + 1
		if rest, ok := bytes.CutPrefix(bytes.TrimLeft(data[start:], " \t\r\n"), []byte("_")); ok {
			data, appended, end = data[:start], rest, "</AppendedData></VTKFile>"
		}
	}
	outline, texts := liftTexts(data)
	decoder := xml.NewDecoder(bytes.NewReader(append(outline, end...)))
	// The numbers are ASCII whatever the declared encoding.
	decoder.CharsetReader = func(_ string, r io.Reader) (io.Reader, error) { return r, nil }
	doc = new(vtuDocument)
	if err := decoder.Decode(doc); err != nil {
		return nil, nil, fmt.Errorf("the VTU file is damaged or cut short (%.120q); export it again", err.Error())
	}
	if doc.Type == "PolyData" {
		doc.Pieces = doc.PolyPieces
	} else if doc.Type != "UnstructuredGrid" {
		return nil, nil, fmt.Errorf("the VTK file holds %.40q; save the mesh as one unstructured grid (.vtu) or as polydata (.vtp)", doc.Type)
	}
	doc.restoreTexts(texts)
	return doc, appended, nil
}

func (doc *vtuDocument) checkSize() error {
	if len(doc.Pieces) == 0 {
		return errors.New("the VTU file holds no mesh")
	}
	points, cells := 0, 0
	for _, p := range doc.Pieces {
		for _, count := range []int{p.NumCells, p.NumVerts, p.NumLines, p.NumPolys, p.NumStrips} {
			switch {
			case p.NumPoints < 0 || count < 0:
				return errors.New("the number of points or cells is negative")
			case p.NumPoints > maxPoints-points || count > maxCells-cells:
				return errTooLarge
			}
			cells += count
		}
		points += p.NumPoints
	}
	return nil
}

func (d *vtuDecoder) piece(p vtuPiece) (*File, error) {
	f := &File{Offsets: []int32{0}}
	if p.NumPoints > 0 {
		if len(p.Points) == 0 || p.Points[0].Components != 3 {
			return nil, errors.New("the file has no array of 3-D points")
		}
		p.Points[0].Name = "Points"
		points, err := d.array(p.Points[0], p.NumPoints)
		if err != nil {
			return nil, err
		}
		f.Points = points.Vectors()
	}
	if err := d.cells(p, f); err != nil {
		return nil, err
	}
	for i, a := range slices.Concat(p.PointData, p.CellData) {
		if a.Type == "String" || a.Type == "Bit" {
			continue // nothing that a simulation uses
		}
		onCells, count := i >= len(p.PointData), p.NumPoints
		if onCells {
			count = len(f.CellTypes)
		}
		array, err := d.array(a, count)
		if err != nil {
			return nil, err
		}
		array.OnCells = onCells
		f.Arrays = append(f.Arrays, array)
	}
	return f, f.checkCells()
}

func (d *vtuDecoder) cells(p vtuPiece, f *File) error {
	if p.NumCells > 0 {
		if err := d.addCells(f, 0, p.Cells, p.NumCells); err != nil {
			return err
		}
		types, err := d.indices(p.Cells, "types", p.NumCells)
		if err != nil {
			return err
		}
		return f.setTypes(types)
	}
	for i, arrays := range [4][]vtuArray{p.Verts, p.Lines, p.Polys, p.Strips} {
		if err := d.addCells(f, polyKinds[i], arrays, p.polyCounts()[i]); err != nil {
			return err
		}
	}
	return nil
}

func (d *vtuDecoder) addCells(f *File, kind CellType, arrays []vtuArray, count int) error {
	if count == 0 {
		return nil
	}
	ends, err := d.indices(arrays, "offsets", count)
	if err != nil {
		return err
	}
	points, err := d.indices(arrays, "connectivity", int(ends[count-1]))
	if err != nil {
		return err
	}
	return f.addCells(kind, cellList{ends, points})
}

func (d *vtuDecoder) indices(arrays []vtuArray, name string, count int) ([]int32, error) {
	i := slices.IndexFunc(arrays, func(a vtuArray) bool { return a.Name == name })
	if i < 0 {
		return nil, fmt.Errorf("the cells have no array %q", name)
	}
	// Some writers give connectivity one component per corner; it is still a flat list.
	flat := arrays[i]
	flat.Components = 1
	a, err := d.array(flat, count)
	if err != nil {
		return nil, err
	}
	indices := make([]int32, len(a.Values))
	for i, v := range a.Values {
		if v < 0 || !isInt32(v) {
			return nil, fmt.Errorf("array %q holds %g, which is not an index", name, v)
		}
		indices[i] = int32(v)
	}
	return indices, nil
}
