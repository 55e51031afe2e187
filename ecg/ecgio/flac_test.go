package ecgio_test

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/cardiotwin/cardiotwin/ecg/ecgio"
)

// flacCount is what the files in testdata hold: 400 simulated samples of two leads in
// pair.flac and six in six.flac, packed by the reference encoder with "flac -8 -b 96".
func flacCount(lead, i int) int {
	v := int(math.Round(3000*math.Sin(float64(i*(lead/2+3))/25))) + count(lead, i)
	switch lead {
	case 6:
		return 4 * v // low bits that are always zero are left out
	case 7:
		return -5
	}
	return v
}

func flacRecord(t testing.TB) (header, pair, dir string) {
	header, dir = "r 8 500\n", t.TempDir()
	for k, name := range eightNames {
		file := map[bool]string{true: "pair.flac", false: "six.flac"}[k < 2]
		data, err := os.ReadFile(filepath.Join("testdata", file))
		if err != nil {
			t.Fatal(err)
		}
		if save(t, dir, file, string(data)); k == 0 {
			pair = string(data)
		}
		header += file + " 516+3 1 16 0 0 0 0 " + name + "\n"
	}
	return header, pair, dir
}

func TestWFDBInFLAC(t *testing.T) {
	header, pair, dir := flacRecord(t)
	path := save(t, dir, "r.hea", header)
	r, err := ecgio.Read(path, ecgio.Options{Window: ecgio.Window{FromMs: 20, ToMs: 9999}})
	if err != nil || r.Leads.Len() != 387 {
		t.Fatal(err)
	}
	for k, stored := range r.Stored {
		for i, got := range r.Leads[stored.Lead] {
			if want := flacCount(k, i+13); got != float64(want) {
				t.Fatalf("%v[%d] = %g, want %d", stored.Lead, i, got, want)
			}
		}
	}
	for _, damaged := range []string{pair[:len(pair)-9], pair[:200] + "xx" + pair[202:]} {
		save(t, dir, "pair.flac", damaged)
		if _, err := ecgio.Read(path, ecgio.Options{}); !strings.Contains(fmt.Sprint(err), "damaged") {
			t.Error(err)
		}
	}
}

// flacSum is FLAC's CRC of 8 or 16 bits (RFC 9639, sections 9.1.8 and 9.3).
func flacSum(data []byte, bits, polynomial int) int {
	sum := 0
	for _, b := range data {
		sum ^= int(b) << (bits - 8)
		for range 8 {
			sum = (sum<<1 ^ sum>>(bits-1)*polynomial) & (1<<bits - 1)
		}
	}
	return sum
}

// constantFrame is a valid frame of 16-bit samples, with one value for each channel.
func constantFrame(sampleSizeCode byte, samples int, values ...byte) string {
	f := []byte{0xff, 0xf8, 0x70, byte(len(values)-1)<<4 | sampleSizeCode<<1, 0, byte((samples - 1) >> 8), byte(samples - 1)}
	f = append(f, byte(flacSum(f, 8, 0x07)))
	for _, v := range values {
		f = append(f, 0, 0, v)
	}
	sum := flacSum(f, 16, 0x8005)
	return string(append(f, byte(sum>>8), byte(sum)))
}

func TestFLACFramesMustMatchTheirStream(t *testing.T) {
	const asTheStream, sixteenBits = 0, 4
	header, pair, dir := flacRecord(t)
	path := save(t, dir, "r.hea", header)
	description := "fLaC\x80" + pair[5:42]
	for _, code := range []byte{asTheStream, sixteenBits} {
		save(t, dir, "pair.flac", description+constantFrame(code, 400, 7, 9))
		r, err := ecgio.Read(path, ecgio.Options{})
		if err != nil {
			t.Fatal(err)
		}
		if a, b := r.Leads[r.Stored[0].Lead][0], r.Leads[r.Stored[1].Lead][396]; a != 7 || b != 9 {
			t.Errorf("sample size code %d: read %g and %g, want 7 and 9", code, a, b)
		}
	}
	for name, data := range map[string]string{
		"too few channels":  description + constantFrame(sixteenBits, 400, 7),
		"too many channels": description + constantFrame(sixteenBits, 400, 7, 8, 9),
		"too long a block":  description + constantFrame(sixteenBits, 1<<16, 7, 9) + constantFrame(sixteenBits, 400, 7, 9),
		"another size":      "fLaC\x80" + pair[5:20] + string([]byte{pair[20] | 1}) + pair[21:42] + constantFrame(sixteenBits, 400, 7, 9),
		"a 4 GB comment":    "fLaC\x04\x00\x00\x10\xff\xff\xff\xff",
	} {
		save(t, dir, "pair.flac", data)
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		_, err := ecgio.Read(path, ecgio.Options{})
		runtime.ReadMemStats(&after)
		if allocated := after.TotalAlloc - before.TotalAlloc; !strings.Contains(fmt.Sprint(err), "damaged") || allocated > 1<<30 {
			t.Errorf("%s: %v, after allocating %d bytes", name, err, allocated)
		}
	}
}

func FuzzFLAC(f *testing.F) {
	header, pair, dir := flacRecord(f)
	f.Add(pair)
	path := save(f, dir, "r.hea", header)
	f.Fuzz(func(t *testing.T, pair string) {
		save(t, dir, "pair.flac", pair)
		readAndAnalyze(t, path)
	})
}
