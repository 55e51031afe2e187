package meshio

import (
	"bufio"
	"bytes"
	"compress/zlib"
	"encoding/base64"
	"encoding/binary"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/cardiotwin/cardiotwin/mesh"
)

// HeartArrays returns the point arrays that describe a heart: the coordinates
// ab, rt, tm and tv (0 LV, 1 RV), endo (1 LV, 2 RV, else 0), fibre, sheet and segment.
func HeartArrays(h *mesh.Heart) []Array {
	field := func(name string, integer bool, value func(node int) float64) Array {
		a := Array{Name: name, Components: 1, Values: make([]float64, len(h.Nodes)), Integer: integer}
		for n := range a.Values {
			a.Values[n] = value(n)
		}
		return a
	}
	endo := map[mesh.Surface]float64{mesh.LVEndo: 1, mesh.RVEndo: 2}
	return []Array{
		field("ab", false, func(n int) float64 { return h.Coords[n].AB }),
		field("rt", false, func(n int) float64 { return h.Coords[n].RT }),
		field("tm", false, func(n int) float64 { return h.Coords[n].TM }),
		field("tv", true, func(n int) float64 { return float64(h.Coords[n].Ventricle) }),
		field("endo", true, func(n int) float64 { return endo[h.Surface[n]] }),
		VectorArray("fibre", h.Fibre),
		VectorArray("sheet", h.Sheet),
		field("segment", true, func(n int) float64 { return float64(h.Segment[n]) }),
		field("site", true, func(n int) float64 { return float64(mesh.SiteOf(h.Coords[n])) }),
	}
}

// WriteVTU writes a mesh in mm and its arrays as a compressed VTU file, with no
// loss of precision. It writes nothing if an array does not fit the mesh.
func WriteVTU(w io.Writer, m *mesh.Mesh, arrays ...Array) error {
	for i, a := range arrays {
		if err := a.checkAgainst(m, arrays[:i]); err != nil {
			return fmt.Errorf("array %q: %w", a.Name, err)
		}
	}
	out := &vtuWriter{Writer: bufio.NewWriter(w), zip: zlib.NewWriter(nil)}
	fmt.Fprintf(out, `<?xml version="1.0"?>
<VTKFile type="UnstructuredGrid" version="1.0" byte_order="LittleEndian" header_type="UInt64" compressor="vtkZLibDataCompressor">
<UnstructuredGrid>
<Piece NumberOfPoints="%d" NumberOfCells="%d">
<Points>
`, len(m.Nodes), len(m.Tets))
	out.array(VectorArray("Points", m.Nodes))
	out.WriteString("</Points>\n")
	out.cells(m.Tets)
	out.fields("PointData", arrays, false)
	out.fields("CellData", arrays, true)
	out.WriteString("</Piece>\n</UnstructuredGrid>\n</VTKFile>\n")
	return out.Flush()
}

func (a Array) checkAgainst(m *mesh.Mesh, earlier []Array) error {
	count := len(m.Nodes)
	if a.OnCells {
		count = len(m.Tets)
	}
	switch want := count * max(a.Components, 1); {
	case a.Name == "":
		return errors.New("it needs a name")
	case slices.ContainsFunc(earlier, func(b Array) bool { return b.Name == a.Name && b.OnCells == a.OnCells }):
		return errors.New("another array has the same name")
	case len(a.Values) != want:
		return fmt.Errorf("it has %d values, but the mesh needs %d", len(a.Values), want)
	case a.Integer && slices.ContainsFunc(a.Values, func(v float64) bool { return !isInt32(v) }):
		return errors.New("it is marked Integer, but not every value is a 32-bit integer")
	}
	return nil
}

// vtuWriter leaves errors to Flush, which returns the first.
type vtuWriter struct {
	*bufio.Writer
	zip *zlib.Writer
}

func (w *vtuWriter) cells(tets [][4]int32) {
	var nodes, ends []byte
	for i, tet := range tets {
		for _, n := range tet {
			nodes = binary.LittleEndian.AppendUint32(nodes, uint32(n))
		}
		ends = binary.LittleEndian.AppendUint32(ends, uint32(4*(i+1)))
	}
	w.WriteString("<Cells>\n")
	w.dataArray("connectivity", "Int32", 1, nodes)
	w.dataArray("offsets", "Int32", 1, ends)
	w.dataArray("types", "UInt8", 1, bytes.Repeat([]byte{byte(Tetrahedron)}, len(tets)))
	w.WriteString("</Cells>\n")
}

func (w *vtuWriter) fields(tag string, arrays []Array, onCells bool) {
	fmt.Fprintf(w, "<%s>\n", tag)
	for _, a := range arrays {
		if a.OnCells == onCells {
			w.array(a)
		}
	}
	fmt.Fprintf(w, "</%s>\n", tag)
}

func (w *vtuWriter) array(a Array) {
	raw, kind := make([]byte, 0, 8*len(a.Values)), "Float64"
	for _, v := range a.Values {
		if a.Integer {
			raw, kind = binary.LittleEndian.AppendUint32(raw, uint32(int32(v))), "Int32"
		} else {
			raw = binary.LittleEndian.AppendUint64(raw, math.Float64bits(v))
		}
	}
	w.dataArray(a.Name, kind, a.Components, raw)
}

func (w *vtuWriter) dataArray(name, kind string, components int, raw []byte) {
	const blockBytes = 1 << 18
	header := []uint64{0, blockBytes, 0}
	var packed bytes.Buffer
	for block := range slices.Chunk(raw, blockBytes) {
		before := packed.Len()
		w.zip.Reset(&packed) // a buffer takes every write
		w.zip.Write(block)
		w.zip.Close()
		header[0], header[2] = header[0]+1, uint64(len(block))
		header = append(header, uint64(packed.Len()-before))
	}
	sizes, _ := binary.Append(nil, binary.LittleEndian, header)

	fmt.Fprintf(w, `<DataArray type="%s" Name="`, kind)
	xml.EscapeText(w, []byte(name))
	if components > 1 {
		fmt.Fprintf(w, `" NumberOfComponents="%d`, components)
	}
	fmt.Fprintf(w, "\" format=\"binary\">\n%s%s\n</DataArray>\n",
		base64.StdEncoding.EncodeToString(sizes), base64.StdEncoding.EncodeToString(packed.Bytes()))
}
