package figure

import (
	"bytes"
	"encoding/base64"
	"fmt"
	"image"
	"image/color"
	"image/jpeg"
	"image/png"
	"strings"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/vgsvg"
)

// HTML returns the panel for a web page. Each view of the heart, bullseye or chart
// is an svg element of its own, which the report's style sheet moves to a new line on a narrow page.
func (panel Panel) HTML() string {
	var out strings.Builder
	out.WriteString(`<div class="parts">`)
	panel.writeParts(&out)
	return out.String() + "</div>"
}

func (panel Panel) writeParts(out *strings.Builder) {
	if panel.row || len(panel.parts) > 0 && panel.widthMM == PageMM {
		if panel.centred {
			out.WriteString(`<div class="centred">`)
			defer out.WriteString("</div>")
		}
		for _, part := range panel.parts {
			part.writeParts(out)
		}
		return
	}
	if panel.draw == nil {
		return
	}
	class := "medium"
	if panel.widthMM <= PageMM/4 {
		class = "small"
	} else if panel.widthMM > PageMM*2/3 {
		class = "wide"
	}
	// The share is rounded down, so that a row never comes to more than the page.
	fmt.Fprintf(out, `<div class="%s" style="--share:%.2f%%">%s</div>`, class, 100*panel.widthMM/PageMM-0.005, panel.compactSVG())
}

// compactSVG is SVG with its shaded pictures as JPEG, in about a quarter of the bytes.
func (panel Panel) compactSVG() string {
	c := &compactCanvas{Canvas: vgsvg.New(panel.size())}
	panel.paint(c)
	// The quotation mark is escaped in a text, so only the stand-ins match.
	pieces := strings.Split(svgElement(c.Canvas), `"data:image/png;base64,`)
	for i, address := range c.pictures {
		_, rest, _ := strings.Cut(pieces[i+1], `"`)
		pieces[i+1] = `"` + address + `" preserveAspectRatio="none"` + rest
	}
	return strings.Join(pieces, "")
}

// compactCanvas keeps the pictures aside as data addresses, and gives vgsvg, which knows only PNG, a stand-in for each.
type compactCanvas struct {
	*vgsvg.Canvas
	pictures []string
}

func (c *compactCanvas) DrawImage(place vg.Rectangle, img image.Image) {
	const quality = 82
	var file bytes.Buffer // which cannot fail
	kind := "png"
	if hasFewColours(img) {
		png.Encode(&file, img)
	} else {
		kind = "jpeg"
		jpeg.Encode(&file, img, &jpeg.Options{Quality: quality})
	}
	c.pictures = append(c.pictures, "data:image/"+kind+";base64,"+base64.StdEncoding.EncodeToString(file.Bytes()))
	c.Canvas.DrawImage(place, image.NewGray(image.Rect(0, 0, 1, 1)))
}

// hasFewColours tells a picture of flat areas, which PNG keeps smaller and sharper, from a shaded one.
func hasFewColours(img image.Image) bool {
	const few = 32
	seen, box := map[color.Color]bool{}, img.Bounds()
	for y := box.Min.Y; y < box.Max.Y && len(seen) <= few; y += 4 {
		for x := box.Min.X; x < box.Max.X; x += 4 {
			seen[img.At(x, y)] = true
		}
	}
	return len(seen) <= few
}
