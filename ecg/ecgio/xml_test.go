package ecgio_test

import (
	"encoding/base64"
	"fmt"
	"hash/crc32"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/cardiotwin/cardiotwin/ecg"
)

func inBase64(data string) string {
	return regexp.MustCompile(`.{64}`).ReplaceAllString(base64.StdEncoding.EncodeToString([]byte(data)), "$0\n  ")
}

func written(x []int) string { return strings.Trim(fmt.Sprint(x), "[]") }

// resaved adds the ways in which editors and other programs save the plain file again.
func resaved(files map[string]string) map[string]string {
	plain := files["plain"]
	files["UTF-16, CRLF"] = "\xff\xfe" + strings.Join(strings.Split(strings.ReplaceAll(plain, "\n", "\r\n"), ""), "\x00") + "\x00"
	files["typed text"] = strings.Replace(plain, patient, "M\xfcller & Sohn\x01", 1)
	files["escaped controls"] = strings.NewReplacer(patient, "ELI250&#x14;&#0;&#xFFFF;&#228;", "\n  ", "&#13;&#xA;").Replace(plain)
	files["title, decimal comma"] = "Exported ECG\n\n" + strings.Replace(plain, "2.5", "2,5", -1)
	files["upper case"] = regexp.MustCompile(`</?\w+`).ReplaceAllStringFunc(plain, strings.ToUpper)
	return files
}

func aecgSet(head, increment, scale string, zero, from, to int) string {
	text := `<component><sequenceSet><component><sequence><code code="TIME_RELATIVE"/><value><head value="` + head + `"/><increment ` + increment + `/></value></sequence></component>`
	for k := from; k < to; k++ {
		x := counts(k)
		for i := range x {
			x[i] += zero
		}
		text += fmt.Sprintf("\n"+`<component><sequence><code code="MDC_ECG_LEAD_%s"/><value><origin value="%g" unit="mV"/><scale %s/><digits>%s</digits></value></sequence></component>`,
			eightNames[k], -countMV*float64(zero), scale, written(x))
	}
	return text + "</sequenceSet></component>"
}

func aecgFile(rhythm, beat string) string {
	return `<?xml version="1.0" encoding="utf-8"?>` + "\n" + `<AnnotatedECG xmlns="urn:hl7-org:v3"><name>` + patient + `</name><component><series><code code="RHYTHM"/>` + rhythm +
		`<derivation><derivedSeries><code code="REPRESENTATIVE_BEAT"/>` + beat + "</derivedSeries></derivation></series></component></AnnotatedECG>\n"
}

func aecgLeads(head string, from, to int) string {
	return aecgSet(head, `value="0.002" unit="s"`, `value="2.5" unit="uV"`, 0, from, to)
}

func aecgFiles() map[string]string {
	all := aecgLeads("0", 0, 8)
	return resaved(map[string]string{
		"plain":                  aecgFile(all, all),
		"origin, ms and nV":      aecgFile(aecgSet("0", `value="2" unit="ms"`, `value="2500" unit="nV"`, 400, 0, 8), ""),
		"two sets at one time":   aecgFile(aecgLeads("0", 0, 2)+aecgLeads("0", 2, 8), ""),
		"numeric codes":          aecgFile(strings.NewReplacer(`MDC_ECG_LEAD_II"`, `2:2"`, "MDC_ECG_LEAD_V1", "5.6.3-9-3").Replace(all), ""),
		"prefixed":               regexp.MustCompile(`<(/?)(\w)`).ReplaceAllString(aecgFile(all, ""), "<${1}hl7:$2"),
		"median alone":           aecgFile("", all),
		"median, four at a time": aecgFile(aecgLeads("0", 0, 4)+aecgLeads("5", 4, 8), all),
	})
}

func museWaveform(kind, rate string, size int) string {
	text := "<Waveform><WaveformType>" + kind + "</WaveformType>" + rate
	for k, name := range eightNames {
		data := pack(size, counts(k)...)
		text += fmt.Sprintf("\n<LeadData><LeadSampleCountTotal>%d</LeadSampleCountTotal><LeadAmplitudeUnitsPerBit>2.5</LeadAmplitudeUnitsPerBit><LeadAmplitudeUnits>MICROVOLTS</LeadAmplitudeUnits>"+
			"<LeadID>%s</LeadID><LeadSampleSize>%d</LeadSampleSize><LeadDataCRC32>%d</LeadDataCRC32><WaveFormData>\n%s</WaveFormData></LeadData>",
			cartSamples, name, size, crc32.ChecksumIEEE([]byte(data)), inBase64(data))
	}
	return text + "</Waveform>"
}

func museFile(waveforms string) string {
	return `<?xml version="1.0" encoding="ISO-8859-1"?>` + "\n" + `<!DOCTYPE RestingECG SYSTEM "restecg.dtd">` +
		"\n<RestingECG><PatientLastName>" + patient + "</PatientLastName>" + waveforms + "</RestingECG>\n"
}

func museFiles() map[string]string {
	const rate = "<SampleBase>500</SampleBase>"
	return resaved(map[string]string{
		"plain":             museFile(museWaveform("Median", rate, 2) + museWaveform("Rhythm", rate, 2)),
		"exponent, 4 bytes": museFile(museWaveform("Rhythm", "<SampleBase>5</SampleBase><SampleExponent>2</SampleExponent>", 4)),
		"median alone":      museFile(museWaveform("Median", rate, 2)),
	})
}

func cardioSoftBlock(name, extra string, before, after int) string {
	text := fmt.Sprintf(`<%s><SampleRate units="Hz">500</SampleRate><ChannelSampleCountTotal>%d</ChannelSampleCountTotal><Resolution units="uVperLsb">2.5</Resolution>%s`, name, before+cartSamples+after, extra)
	for k, lead := range eightNames {
		x := slices.Concat(make([]int, before), counts(k), make([]int, after))
		text += fmt.Sprintf("\n<WaveformData lead=%q>\n\t\t%s,\n\t\t%s</WaveformData>", lead, strings.ReplaceAll(written(x[:50]), " ", ","), strings.ReplaceAll(written(x[50:]), " ", ","))
	}
	return text + "</" + name + ">"
}

func cardioSoftFiles() map[string]string {
	file := func(median, rhythm string) string {
		return `<?xml version="1.0" encoding="ISO8859-1" ?>` + "\n<CardiologyXML><PatientInfo><Name>" + patient + "</Name></PatientInfo><RestingECGMeasurements>" + median +
			`</RestingECGMeasurements><VectorLoops><Resolution units="uVperLsb">9</Resolution></VectorLoops>` + rhythm + "</CardiologyXML>\n"
	}
	median := cardioSoftBlock("MedianSamples", "<FirstValid>10</FirstValid><LastValid>129</LastValid>", 10, 30)
	rhythm := cardioSoftBlock("StripData", "", 0, 0)
	return resaved(map[string]string{
		"plain":         file(median, rhythm),
		"median alone":  file(median, ""),
		"exercise test": file("", strings.NewReplacer("</Resolution>", "</Resolution><Strip>", "</StripData>", "</Strip></StripData>").Replace(rhythm)),
	})
}

func mortaraFiles() map[string]string {
	const layout = `BITS="16" FORMAT="SIGNED" UNITS_PER_MV="400" DURATION="120" SAMPLE_FREQ="500" ENCODING="BASE64"`
	file := func(laterMs, rhythmLeads int) string {
		var median, rhythm string
		for k, name := range eightNames {
			data := fmt.Sprintf(`NAME=%q DATA="%s"/>`, name, inBase64(pack(2, counts(k)...)))
			median += "\n<TYPICAL_CYCLE_CHANNEL " + data
			if k < rhythmLeads {
				rhythm += fmt.Sprintf("\n"+`<CHANNEL OFFSET="%d" %s %s`, k/4*laterMs, layout, data)
			}
		}
		return `<?xml version="1.0"?>` + "\n" + `<ECG VENT_RATE="60"><SUBJECT LAST_NAME="` + patient + `"/><TYPICAL_CYCLE ` + layout + ">" + median + "</TYPICAL_CYCLE>" + rhythm + "</ECG>\n"
	}
	return resaved(map[string]string{"plain": file(0, 8), "median alone": file(0, 0), "median, four at a time": file(5000, 8)})
}

// twelve returns the standard leads, with III to aVF as themselves or as residuals.
func twelve(residuals bool) (leads [12][]int) {
	for k := range 8 {
		leads[k+4*min(k/2, 1)] = counts(k)
	}
	for i := range cartSamples {
		one, two := count(0, i), count(1, i)
		for k, v := range []int{two - one, -(one + two) / 2, one - two/2, two - one/2} {
			if residuals {
				v = 0
			}
			leads[2+k] = append(leads[2+k], v)
		}
	}
	return leads
}

func xli(x []int) string {
	difference := func(i int) int { return 2*x[i-1] - x[i-2] - x[i] }
	planes := make([]byte, 2*len(x))
	for i, v := range x {
		if i >= 2 {
			v = 64 + difference(min(i+1, len(x)-1))
		}
		planes[i], planes[len(x)+i] = byte(v>>8), byte(v)
	}
	codes, phrase, bits := map[string]int{}, "", ""
	for b := range 256 {
		codes[pack(1, b)] = b
	}
	for _, b := range planes {
		longer := phrase + pack(1, int(b))
		if _, known := codes[longer]; !known {
			bits += fmt.Sprintf("%010b", codes[phrase])
			codes[longer], longer = len(codes), pack(1, int(b))
		}
		phrase = longer
	}
	data := fromBits(bits + fmt.Sprintf("%010b1111111111", codes[phrase]))
	return pack(4, len(data)) + pack(2, 1, difference(2)) + data
}

func sierraFile(waveforms string) string {
	return `<?xml version="1.0"?>` + "\n" + `<restingecgdata xmlns="http://www3.medical.philips.com"><lastname>` + patient + "</lastname><dataacquisition><signalcharacteristics>" +
		"<samplingrate>500</samplingrate><signalresolution>2.5</signalresolution><numberchannelsvalid>12</numberchannelsvalid></signalcharacteristics></dataacquisition>\n<waveforms>" +
		waveforms + "</waveforms></restingecgdata>\n"
}

func sierraFiles() map[string]string {
	var compressed, residuals, leads, unsigned, plain, beats string
	for k, x := range twelve(true) {
		compressed, residuals = compressed+xli(x), residuals+pack(2, x...)
		leads, plain = leads+pack(2, twelve(false)[k]...), plain+written(twelve(false)[k])+"\n"
		for _, v := range twelve(false)[k] {
			unsigned += pack(2, v+32768)
		}
		beats += `<repbeat leadname="` + ecg.Lead(k).String() + `"><waveform>` + inBase64(pack(2, append(twelve(false)[k], 32767, 32767)...)) + "</waveform></repbeat>"
	}
	waves := func(attributes, content string) string {
		return sierraFile(`<parsedwaveforms durationperchannel="240" ` + attributes + ">" + content + "</parsedwaveforms>")
	}
	const labelled = `dataencoding="Base64" compression="XLI" samplespersecond="500" resolution="2.5" leadlabels="I II III aVR aVL aVF V1 V2 V3 V4 V5 V6 V4R"`
	return resaved(map[string]string{
		"plain":                 waves(`compressflag="True" compressmethod="XLI" dataencoding="Base64"`, inBase64(compressed)),
		"1.04, resampled, V4R":  strings.Replace(waves(labelled, inBase64(compressed+xli(counts(3)))), ">500<", ">1000<", 1),
		"French labels":         waves(`compression="XLI" leadlabels="DI DII DIII aVR aVL aVF C1 C2 C3 C4 C5 C6"`, inBase64(compressed)),
		"no method named":       waves(`compressflag="True" dataencoding="Base64"`, inBase64(compressed)),
		"unsigned":              waves(`dataencoding="Base64" signalsigned="False" signaloffset="32768"`, inBase64(unsigned)),
		"uncompressed":          waves(`dataencoding="Base64"`, inBase64(leads)),
		"uncompressed residual": waves(`compressflag="False" compressmethod="XLI" dataencoding="Base64"`, inBase64(residuals)),
		"written out":           waves(`dataencoding="Plain"`, plain),
		"median alone":          sierraFile(`<repbeats dataencoding="Base64" samplespersec="500" resolution="2.5">` + beats + "</repbeats>"),
	})
}

func TestXMLFaults(t *testing.T) {
	muse := museFiles()["plain"]
	wantWarning(t, strings.Replace(muse, "CRC32>", "CRC32>1", 1), ecg.WarnChecksum)
	wantError(t, strings.ReplaceAll(muse, ">120<", ">9999999999999<"), "truncated")
	wantError(t, strings.ReplaceAll(muse, "<SampleBase>500", "<SampleBase>"), "--rate")
	wantError(t, museFile(""), "no waveforms")
	wantError(t, muse+muse, "2 ECGs")
	wantError(t, museFile(strings.Repeat("<a>", 200)), "limit")
	wantError(t, aecgFile(aecgLeads("0", 0, 4)+aecgLeads("5", 4, 8), ""), "4 at a time")
	wantError(t, strings.Replace(sierraFiles()["plain"], `"240"`, `"9e12"`, 1), "limit")
	wantError(t, strings.Replace(sierraFiles()["uncompressed"], `"Base64"`, `"Hex"`, 1), "only Base64 and Plain")
	wantError(t, strings.Replace(sierraFiles()["uncompressed"], `"Base64"`, `"Base64" bitspersample="32"`, 1), "16-bit")
	wantError(t, `<?xml version="1.0"?><svg/>`, "not an ECG")
}

func TestXMLEntitiesAreNotExpanded(t *testing.T) {
	muse := strings.ReplaceAll(museFiles()["plain"], ">500<", ">&rate;<")
	for _, entity := range []string{`"500"`, `SYSTEM "` + save(t, t.TempDir(), "rate.txt", "500") + `"`} {
		wantError(t, strings.Replace(muse, `SYSTEM "restecg.dtd"`, "[<!ENTITY rate "+entity+">]", 1), `"&rate;" is not a number`)
	}
}
