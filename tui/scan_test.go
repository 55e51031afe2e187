package tui

import (
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cardiotwin/cardiotwin/mesh"
	"github.com/cardiotwin/cardiotwin/tui/internal/anatomy"
	"github.com/cardiotwin/cardiotwin/tui/internal/load"
	"github.com/cardiotwin/cardiotwin/tui/internal/screen"
	"github.com/cardiotwin/cardiotwin/tui/internal/screentest"
	"github.com/cardiotwin/cardiotwin/tui/internal/theme"
	"github.com/cardiotwin/cardiotwin/twin"
)

// scannedHeart has one slice through its middle, all of LV cavity, and one far from it, all of scar.
func scannedHeart() *mesh.Heart {
	h := *screentest.Case().Model.Heart()
	h.Scan = &mesh.Scan{
		Voxels:  mesh.Volumes{LVCavityML: 100, RVCavityML: 120, LVMassG: 80},
		Covered: mesh.Volumes{LVCavityML: 103, RVCavityML: 96, LVMassG: 80},
		Whole:   mesh.Volumes{LVCavityML: 111, RVCavityML: 122, LVMassG: 93},
	}
	for i, tissue := range []mesh.Tissue{mesh.LVBlood, mesh.ScarTissue} {
		corner := r3.Add(h.Bounds().Center(), r3.Vec{X: -80, Y: -80, Z: -200 * float64(i)})
		h.Scan.Slices = append(h.Scan.Slices, mesh.Slice{Corner: corner, Right: r3.Vec{X: 160}, Down: r3.Vec{Y: 160}, Width: 1, Pixels: []mesh.Tissue{tissue}})
	}
	return &h
}

func TestTheSlicesOfALabelMapAreShown(t *testing.T) {
	h, plain := scannedHeart(), theme.Options{Depth: theme.NoColour, ASCII: true}
	tabs := tabsFor(h)
	if len(tabsFor(screentest.Case().Model.Heart())) != len(tabs)-1 {
		t.Error("a heart with no label map has a tab for one")
	}
	page := anatomy.New(&load.Heart{Model: twin.NewModel(h, twin.ModelOptions{}), Surface: screentest.Case().Surface})
	for _, s := range []screen.Screen{tabs[len(tabs)-1], page} {
		text := screentest.Text(s, nil, 120, 40, plain)
		for _, want := range []string{"1 of 2", "llll**", "100   103  +3%   111 mL", "-20%", "93 g"} {
			if !strings.Contains(text, want) {
				t.Errorf("%s lacks %q:\n%s", s.Title(), want, text)
			}
		}
		screen.Dispatch(s.Keys(nil), key("j"))
		if text = screentest.Text(s, nil, 120, 40, plain); !strings.Contains(text, "200 mm below") || strings.Contains(text, "S*") {
			t.Errorf("%s does not show the next slice without an outline:\n%s", s.Title(), text)
		}
		for _, look := range screentest.Looks {
			for _, size := range [][2]int{{0, 0}, {3, 2}, {38, 9}, {80, 24}} {
				screentest.Text(s, nil, size[0], size[1], look)
			}
		}
	}
}
