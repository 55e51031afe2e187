package mesh

import (
	"math"
	"testing"
)

func TestEverySiteHasAPlace(t *testing.T) {
	seen := map[string]bool{}
	for i := range 2 * 21 * 100 * 3 {
		seen[SiteOf(Coord{Ventricle(i % 2), float64(i/2%21) / 20, float64(i/42%100) / 100, float64(i/4200) / 2}).String()] = true
	}
	for _, name := range []string{
		"rvot", "lvot", "lv-summit", "aortomitral", "mitral-annulus", "tricuspid-annulus", "para-hisian",
		"anterolateral-papillary", "posteromedial-papillary", "moderator-band", "rv-apex", "wall",
	} {
		if !seen[name] {
			t.Errorf("no place is in %s", name)
		}
	}
	if a, b := SiteOf(Coord{AB: 2, RT: -0.75}), SiteOf(Coord{AB: math.NaN(), RT: math.Inf(1)}); a != MitralAnnulus || b != Wall {
		t.Errorf("odd coordinates are in %v and %v", a, b)
	}
}
