package figure

import (
	"bytes"
	"encoding/binary"
	"hash/crc32"
	"image"
	"image/png"
	"io"
	"math"
	"slices"
	"strings"

	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgpdf"
	"gonum.org/v1/plot/vg/vgsvg"
)

func (panel Panel) size() (width, height vg.Length) {
	return length(panel.widthMM), length(panel.heightMM)
}

func (panel Panel) paint(c vg.Canvas) {
	p := pen{c, vg.Point{Y: length(panel.heightMM)}}
	p.box(white, 0, 0, panel.widthMM, panel.heightMM)
	panel.draw(p)
}

// SVG returns the panel as an svg element, which is also a whole SVG file.
func (panel Panel) SVG() string {
	c := vgsvg.New(panel.size())
	panel.paint(c)
	return svgElement(c)
}

func svgElement(c *vgsvg.Canvas) string {
	var out strings.Builder
	c.WriteTo(&out) // a Builder cannot fail
	_, element, _ := strings.Cut(out.String(), "<svg ")
	// Each pattern holds a quotation mark, which in a text is escaped and so cannot match.
	return strings.NewReplacer(
		`"data:image/jpg;`, `"data:image/png;`,
		`"font-family:Liberation Sans;`, `"font-family:Liberation Sans,Arial,Helvetica,sans-serif;`,
	).Replace(`<svg stroke-linejoin="round" ` + element)
}

const dpi = 300

// WritePNG writes the panel at 300 dpi.
func (panel Panel) WritePNG(w io.Writer) error {
	c := vgimg.NewWith(vgimg.UseWH(panel.size()), vgimg.UseDPI(dpi))
	panel.paint(c)
	var file bytes.Buffer
	if err := png.Encode(&file, c.Image()); err != nil {
		return err
	}
	const headerBytes = 33 // the signature and the IHDR chunk
	_, err := w.Write(slices.Insert(file.Bytes(), headerBytes, resolutionChunk()...))
	return err
}

// resolutionChunk is PNG's pHYs, without which a page layout takes the figure for one of 72 dpi.
func resolutionChunk() []byte {
	perMetre := binary.BigEndian.AppendUint32(nil, uint32(math.Round(dpi/0.0254)))
	body := slices.Concat([]byte("pHYs"), perMetre, perMetre, []byte{1})
	return binary.BigEndian.AppendUint32(slices.Concat([]byte{0, 0, 0, 9}, body), crc32.ChecksumIEEE(body))
}

// WritePDF writes the panel as one page of its own size.
func (panel Panel) WritePDF(w io.Writer) error {
	c := vgpdf.New(panel.size())
	panel.paint(pdfCanvas{c})
	_, err := c.WriteTo(w)
	return err
}

// pdfCanvas makes vgpdf draw as the other back ends do.
type pdfCanvas struct{ *vgpdf.Canvas }

// DrawImage undoes vgpdf's mirroring of a picture from top to bottom.
func (c pdfCanvas) DrawImage(place vg.Rectangle, img image.Image) {
	c.Push()
	defer c.Pop()
	c.Translate(vg.Point{Y: place.Min.Y + place.Max.Y})
	c.Scale(1, -1)
	c.Canvas.DrawImage(place, img)
}

// FillString draws letters as outlines, because vgpdf's own text has no bold and no letter beyond ASCII, such as σ.
func (c pdfCanvas) FillString(face font.Face, at vg.Point, text string) {
	var buffer sfnt.Buffer
	var path vg.Path
	em := fixed.I(int(face.Face.UnitsPerEm()))
	for i, r := range text {
		glyph, _ := face.Face.GlyphIndex(&buffer, r) // 0, the empty box, on an error
		segments, _ := face.Face.LoadGlyph(&buffer, glyph, em, nil)
		left := at.X + face.Width(text[:i+len(string(r))]) - face.Width(string(r))
		appendGlyph(&path, segments, vg.Point{X: left, Y: at.Y}, face.Font.Size/vg.Length(em))
	}
	if len(path) > 0 {
		c.Fill(path)
	}
}

func appendGlyph(path *vg.Path, segments sfnt.Segments, origin vg.Point, scale vg.Length) {
	var last vg.Point
	for _, s := range segments {
		var to [3]vg.Point
		for i, arg := range s.Args {
			to[i] = origin.Add(vg.Point{X: vg.Length(arg.X), Y: -vg.Length(arg.Y)}.Scale(scale))
		}
		switch s.Op {
		case sfnt.SegmentOpMoveTo:
			path.Move(to[0])
			last = to[0]
		case sfnt.SegmentOpLineTo:
			path.Line(to[0])
			last = to[0]
		case sfnt.SegmentOpQuadTo: // PDF has only cubic curves
			control := to[0].Scale(2. / 3)
			path.CubeTo(last.Scale(1./3).Add(control), to[1].Scale(1./3).Add(control), to[1])
			last = to[1]
		case sfnt.SegmentOpCubeTo:
			path.CubeTo(to[0], to[1], to[2])
			last = to[2]
		}
	}
}
