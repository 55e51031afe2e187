package population

import (
	"path/filepath"
	"testing"

	"github.com/cardiotwin/cardiotwin/internal/testenv"
)

func TestTheCachedReferenceIsTheSameHeart(t *testing.T) {
	testenv.Slow(t)
	dir := t.TempDir()
	for _, pass := range []string{"stored", "loaded"} {
		if newReference(dir).Hash() != reference().Hash() {
			t.Errorf("the heart differs as it is %s", pass)
		}
		if files, _ := filepath.Glob(filepath.Join(dir, "reference-*")); len(files) != 2 {
			t.Errorf("the cache holds %v once the heart is %s", files, pass)
		}
	}
}
