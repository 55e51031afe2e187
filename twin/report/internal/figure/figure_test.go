package figure

import (
	"bytes"
	"fmt"
	"image"
	"image/png"
	"math"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/recorder"

	"github.com/cardiotwin/cardiotwin/ecg"
	"github.com/cardiotwin/cardiotwin/internal/render"
	"github.com/cardiotwin/cardiotwin/internal/testenv"
	"github.com/cardiotwin/cardiotwin/twin/internal/testrun"
)

// A ruler on the paper must give the stated speed and gain, whatever the beat's size.
func TestPaperIsTrueToItsScale(t *testing.T) {
	for _, beat := range []struct {
		samples    int
		mv, mmPerS float64
	}{{90, 0.2, 200}, {180, 1.5, 200}, {260, 7, 100}, {470, 1, 50}, {10_000, 1e6, 2.5}} {
		run := testrun.New(testrun.Size{Nodes: 6, Samples: beat.samples, Runs: 1})
		for lead := range ecg.NumLeads {
			clear(run.Target.Leads[lead])
			clear(run.Reported().Simulated[lead])
		}
		run.Target.Leads[ecg.I][50] = beat.mv
		var canvas recorder.Canvas
		panel := Leads(run, 90)
		panel.paint(&canvas)
		var trace vg.Path
		var mmPerS, mmPerMV float64
		for _, action := range canvas.Actions {
			if s, ok := action.(*recorder.Stroke); ok && trace == nil && len(s.Path) == beat.samples && s.Path[2].Type == vg.LineComp {
				trace = s.Path
			} else if s, ok := action.(*recorder.FillString); ok && strings.Contains(s.String, "mm/s") {
				fmt.Sscanf(s.String, "%g mm/s, %g mm/mV", &mmPerS, &mmPerMV)
			}
		}
		peak := trace[50].Pos.Sub(trace[0].Pos).Scale(1 / vg.Millimeter)
		if math.Abs(float64(peak.X)-0.05*mmPerS)+math.Abs(float64(peak.Y)-beat.mv*mmPerMV) > 1e-6 || mmPerS != beat.mmPerS || peak.Y < 5 || panel.heightMM > 96 {
			t.Errorf("%v: the peak is at %v mm on paper %g mm high, of %g mm/s and %g mm/mV", beat, peak, panel.heightMM, mmPerS, mmPerMV)
		}
	}
}

// sampler has a picture that is black above and white below, and under it a σ.
func sampler() Panel {
	return newPanel(20, 30, func(p pen) {
		p.picture(0, 0, 20*pixelsPerMM, 10*pixelsPerMM, func(_, row int) render.RGB {
			return render.RGB{}.Mix(white, float64(row/(5*pixelsPerMM)))
		})
		p.text(style{points: 40, colour: ink, bold: true}, 2, 20, "σ−")
	})
}

func TestPDFLooksLikePNG(t *testing.T) {
	if _, err := exec.LookPath("pdftoppm"); err != nil {
		testenv.Missing(t, "pdftoppm")
	}
	var asPNG, asPDF bytes.Buffer
	if err := sampler().WritePNG(&asPNG); err != nil {
		t.Fatal(err)
	}
	if err := sampler().WritePDF(&asPDF); err != nil {
		t.Fatal(err)
	}
	poppler := exec.Command("pdftoppm", "-r", "300", "-png")
	poppler.Stdin = &asPDF
	printed, err := poppler.Output()
	if err != nil {
		t.Fatal(err)
	}
	want, got := darkPixels(t, asPNG.Bytes()), darkPixels(t, printed)
	differing := 0
	for i := range want {
		if want[i] != got[i] {
			differing++
		}
	}
	if !want[230*20] || !slices.Contains(want[230*150:], true) || differing > len(want)/50 {
		t.Errorf("%d of %d pixels differ", differing, len(want))
	}
}

func darkPixels(t *testing.T, file []byte) (dark []bool) {
	img, err := png.Decode(bytes.NewReader(file))
	if err != nil {
		t.Fatal(err)
	}
	area := image.Rect(3, 3, 233, 350)
	for y := area.Min.Y; y < area.Max.Y; y++ {
		for x := area.Min.X; x < area.Max.X; x++ {
			red, _, _, _ := img.At(x, y).RGBA()
			dark = append(dark, red < 0x8000)
		}
	}
	return dark
}
