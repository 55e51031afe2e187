package cohort

import (
	"path/filepath"
	"testing"
)

func TestAManifestSaysHowToReadItsLabelMaps(t *testing.T) {
	dir := t.TempDir()
	writeFiles(t, dir, map[string]string{
		"list.csv": "ecg,heart,labels,frame\na.csv,a.mhd,\"lv=3,muscle=2,rv=1\",4\nb.csv,b.vtu,NORM,7\n",
		"a.mhd":    "NDims = 3\nDimSize = 2 2 2\nElementType = MET_UCHAR\nElementDataFile = voxels.raw\n", "voxels.raw": "12345678",
	})
	records := find(t, filepath.Join(dir, "list.csv")).Records
	a, b := records[0].Heart, records[1].Heart
	if a.Labels != "lv=3,muscle=2,rv=1" || a.Frame != "4" || b.Labels+b.Frame != "" {
		t.Errorf("the hearts are %+v and %+v", a, b)
	}
	before, other := a.fingerprint(), a
	if other.Frame = "5"; other.fingerprint() == before {
		t.Error("another frame has the same fingerprint")
	}
	if writeFiles(t, dir, map[string]string{"voxels.raw": "87654321"}); a.fingerprint() == before {
		t.Error("other voxels have the same fingerprint")
	}
}
