package cohort

import (
	"os"
	"path/filepath"
	"testing"
)

func TestAFingerprintCoversEveryFileOfAMesh(t *testing.T) {
	for given, files := range map[string]map[string]string{
		"h.inp":      {"h.inp": "*Heading\n*Include, input=parts/a.inp\n", "parts/a.inp": "*Node, input=n.txt\n", "n.txt": "1, 0, 0, 0\n"},
		"h.bpts":     {"h.bpts": "p", "h.belem": "e", "h.blon": "f"},
		"h":          {"h.bpts": "p", "h.belem": "e"},
		"h.pts":      {"h.pts": "p", "h.belem": "e", "h.LON": "f"},
		"h.epi.surf": {"h.epi.surf": "s", "h.pts": "p"},
		"h.face":     {"h.face": "f", "h.node": "n"},
	} {
		dir := t.TempDir()
		write := func(name, text string) {
			path := filepath.Join(dir, name)
			os.MkdirAll(filepath.Dir(path), 0o777)
			if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
				t.Fatal(err)
			}
		}
		for name, text := range files {
			write(name, text)
		}
		heart := Heart{Mesh: filepath.Join(dir, given)}
		for name, text := range files {
			before := heart.fingerprint()
			if write(name, text+"\n"); heart.fingerprint() == before {
				t.Errorf("%s: a change to %s goes unnoticed", given, name)
			}
		}
	}
}
