package report_test

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/cardiotwin/cardiotwin/ecg"
	"github.com/cardiotwin/cardiotwin/internal/render"
	"github.com/cardiotwin/cardiotwin/sampledata"
	"github.com/cardiotwin/cardiotwin/twin"
	"github.com/cardiotwin/cardiotwin/twin/internal/browser"
	"github.com/cardiotwin/cardiotwin/twin/internal/testrun"
	"github.com/cardiotwin/cardiotwin/twin/record"
)

// hostileName tries to end a script, a comment, a style, an attribute and a template string.
const hostileName = "</script><!--</style></title>\"'><img src=x onerror=alert(1)><script>alert(2)</script>`${alert(3)}`"

// planeWaveMs is the map of planeWaveRun, from the middle of the heart: it runs from the
// front to the back and from the feet to the head, so a picture of it can be checked by hand.
func planeWaveMs(yMM, zMM float64) float64 { return 70 + 0.5*yMM + 0.5*zMM }

func planeWaveRun(t *testing.T, spacingMm float64) *record.Run {
	t.Helper()
	shape := sampledata.DefaultShape()
	shape.SpacingMm, shape.RVWallMm = spacingMm, 6
	h, err := sampledata.NewHeart(shape)
	if err != nil {
		t.Fatal(err)
	}
	run := testrun.WithTWave(testrun.Size{Nodes: len(h.Nodes), Samples: 160, Runs: 2, Steps: 4, Junctions: 2})
	run.Heart = h
	surface := render.NewSurface(h)
	for node, p := range h.Nodes {
		p = surface.Place(p)
		run.Result.Mean[node] = float32(planeWaveMs(p.Y, p.Z))
	}
	return run
}

// viewerPage is a report in a browser.
type viewerPage struct {
	*browser.Page
	t *testing.T
}

func part(name string) string { return fmt.Sprintf("document.getElementById('viewer-%s')", name) }

func (p viewerPage) settle() {
	p.t.Helper()
	p.Until(`document.getElementById("viewer").getAttribute("aria-busy") === "false"`)
}

func (p viewerPage) text(name string) string {
	p.settle()
	return browser.Value[string](p.Page, part(name)+".textContent")
}

// picture sums up a canvas: a hash of its pixels, the number that are opaque, and the number of those that are far from grey.
type picture struct{ Hash, Opaque, Coloured int }

func (p viewerPage) picture(name string) picture {
	p.t.Helper()
	p.settle()
	return browser.Value[picture](p.Page, `((canvas) => {
		const copy = new OffscreenCanvas(canvas.width, canvas.height).getContext("2d");
		copy.drawImage(canvas, 0, 0);
		const rgba = copy.getImageData(0, 0, canvas.width, canvas.height).data;
		let hash = 0, opaque = 0, coloured = 0;
		for (let i = 0; i < rgba.length; i += 4) {
			const r = rgba[i], g = rgba[i + 1], b = rgba[i + 2];
			hash = (31 * hash + r + 3 * g + 7 * b) | 0;
			opaque += rgba[i + 3] === 255;
			coloured += rgba[i + 3] === 255 && Math.max(r, g, b) - Math.min(r, g, b) > 45;
		}
		return { hash, opaque, coloured };
	})(`+part(name)+`)`)
}

func (p viewerPage) click(label string) {
	p.t.Helper()
	p.Drag(p.Middle(fmt.Sprintf(`[...document.querySelectorAll("#viewer button")].find((b) => b.textContent === %q)`, label)))
}

// set gives a slider or a list a value, as a user would.
func (p viewerPage) set(name, value string) {
	p.t.Helper()
	browser.Value[bool](p.Page, fmt.Sprintf(`((e) => { e.value = %q; return ["input", "change"].every((type) => e.dispatchEvent(new Event(type))); })(%s)`, value, part(name)))
}

// One browser serves all the checks, since it takes longer to start than they do.
func TestTheReportInABrowser(t *testing.T) {
	p := viewerPage{browser.Start(t), t}
	run := planeWaveRun(t, 4)
	run.Name, run.Input, run.Program, run.Heart.Name = hostileName, hostileName, hostileName, hostileName
	run.Result.Warnings = []ecg.Warning{{Code: hostileName, Message: hostileName}}
	run.Result.Activation.Patterns = []twin.Pattern{{Name: hostileName, Probability: 1}}
	run.Result.Activation.Segments[0].Name = hostileName
	path, _ := exported(t, run, "report.html")
	p.Open(path)

	p.checkNamesStayText()
	p.checkControls()
	p.checkCutFace()
	p.checkWave()
	p.checkNarrowPage()

	p.Call("Emulation.setEmulatedMedia", `{"media":"print"}`)
	p.checkOnlyStills("in print")
	p.Call("Emulation.setEmulatedMedia", `{"media":""}`)
	// A run of arrays that mean nothing, with no T wave and with scar, must not trip the script either.
	odd := oddRun()
	odd.Result.Mean[1] = float32(math.Inf(1))
	oddPath, _ := exported(t, odd, "odd.html")
	p.Open(oddPath)
	p.settle()
	p.Call("Emulation.setScriptExecutionDisabled", `{"value":true}`)
	p.Open(path)
	p.checkOnlyStills("without scripts")
}

func (p viewerPage) checkNamesStayText() {
	p.settle()
	for _, element := range []string{"title", "h1", ".headline", ".warnings"} {
		if text := browser.Value[string](p.Page, fmt.Sprintf("document.querySelector(%q).textContent", element)); !strings.Contains(text, hostileName) {
			p.t.Errorf("%s reads %q", element, text)
		}
	}
	if n := browser.Value[int](p.Page, `document.querySelectorAll("script, img").length`); n != 2 {
		p.t.Errorf("the page has %d scripts and images; want only its data and its script", n)
	}
}

// checkControls wants a picture from each control that no control has given before, and the first again from Reset.
func (p viewerPage) checkControls() {
	first, middle := p.picture("heart"), p.Middle(part("heart"))
	if first.Coloured < 40_000 {
		p.t.Fatalf("the heart has only %d coloured pixels", first.Coloured)
	}
	last, seen := first, map[int]string{first.Hash: "the start"}
	changes := func(what string, do func()) (growth float64) {
		do()
		now := p.picture("heart")
		if same, found := seen[now.Hash]; found {
			p.t.Errorf("%s gives the picture of %s", what, same)
		}
		growth = float64(now.Opaque) / float64(last.Opaque)
		last, seen[now.Hash] = now, what
		return growth
	}
	names := func(angles string) {
		if got := p.text("angles"); !strings.HasPrefix(got, angles) {
			p.t.Errorf("the view is %q; want %q", got, angles)
		}
	}
	// Dragging the front to the right brings the patient's right side into view.
	changes("a drag", func() { p.Drag(middle, middle.Moved(60, 0)) })
	names("RAO")
	changes("LAO", func() { p.click("LAO 45") })
	names("LAO 45°")
	changes("an arrow", func() { p.Press("ArrowLeft") })
	names("LAO 55°")
	changes("a finger", func() { p.Swipe([]browser.Point{middle}, []browser.Point{middle.Moved(0, 70)}) })
	fingers := func(apart float64) []browser.Point {
		return []browser.Point{middle.Moved(-apart, 0), middle.Moved(apart, 0)}
	}
	if growth := changes("a pinch", func() { p.Swipe(fingers(100), fingers(70)) }); math.Abs(growth-0.7*0.7) > 0.05 {
		p.t.Errorf("a pinch to 70%% leaves %.2f of the area", growth)
	}
	if growth := changes("the wheel", func() { p.Wheel(middle, -120) }); growth < 1.2 {
		p.t.Errorf("the wheel changes the area by a factor of %.2f", growth)
	}
	changes("the minus key", func() { p.Press("-") })
	changes("red to purple", func() { p.Drag(p.Middle(part("mapping"))) })
	p.Press("r")
	changes("no landmarks", func() { p.Press("l") })
	p.Press("l")
	for _, name := range []string{"90% band", "spread of runs", "recovery", "duration"} {
		changes(name, func() { p.click(name) })
	}
	changes("a section", func() { p.set("cut", "four-chamber, inferior half") })
	changes("a deeper cut", func() { p.Press("]") })
	changes("the endocardia", func() { p.set("cut", "endocardia only") })
	if p.click("Reset"); p.picture("heart") != first {
		p.t.Error("Reset does not bring the first picture back")
	}
}

var readingMs = regexp.MustCompile(`^\w.*: (\d+) ms$`)

// checkCutFace cuts the front of the heart away. Whatever is seen then lies on the plane, at
// a time that the formula gives, or behind it, and so later. A line across the heart meets both.
func (p viewerPage) checkCutFace() {
	const depthMM = 8
	p.set("cut", "cut facing this view")
	p.set("depth", strconv.Itoa(depthMM))
	p.settle()
	pixelsPerMM := browser.Value[float64](p.Page, fmt.Sprintf("Math.min(%s.clientWidth, %[1]s.clientHeight) / (2.15 * JSON.parse(%s.textContent).radiusMm)", part("heart"), part("data")))
	middle, onFace, behind := p.Middle(part("heart")), 0, 0
	for xMM := -48.0; xMM <= 48; xMM += 4 {
		zMM := xMM / 4
		p.Hover(middle.Moved(xMM*pixelsPerMM, -zMM*pixelsPerMM))
		match := readingMs.FindStringSubmatch(p.text("reading"))
		if match == nil {
			continue
		}
		got, _ := strconv.ParseFloat(match[1], 64)
		switch want := planeWaveMs(depthMM, zMM); {
		case got < want-1:
			p.t.Errorf("at x = %g mm the heart reads %g ms; the plane has %g", xMM, got, want)
		case got <= want+1:
			onFace++
		default:
			behind++
		}
	}
	if onFace < 4 || behind < 4 {
		p.t.Errorf("%d places are on the cut's face and %d behind it", onFace, behind)
	}
	p.click("Reset")
}

func (p viewerPage) checkWave() {
	whole, traces := p.picture("heart"), p.picture("ecg")
	excited := func(timeMs string) float64 {
		p.set("time", timeMs)
		return float64(p.picture("heart").Coloured) / float64(whole.Coloured)
	}
	if before, during, plateau, after := excited("0"), excited("50"), excited("200"), excited("420"); before > 0.05 || during < 0.2 || during > 0.8 || plateau < 0.99 || after > 0.05 {
		p.t.Errorf("the shares that are excited at 0, 50, 200 and 420 ms are %.2f, %.2f, %.2f and %.2f", before, during, plateau, after)
	}
	late := p.picture("ecg")
	if p.Drag(p.Middle(part("ecg")).Moved(30, 0)); p.text("clock") == "420 ms" || late == traces || p.picture("ecg") == late {
		p.t.Error("the cursor does not follow the slider and a click on the ECG")
	}
	p.set("time", "20")
	p.click("Play")
	p.Until("parseInt(" + part("clock") + ".textContent) > 25")
	p.click("Pause")
	if p.picture("heart") == whole {
		p.t.Error("a paused wave looks like the whole map")
	}
	if p.click("Whole map"); p.picture("heart") != whole || p.picture("ecg") != traces {
		p.t.Error("the whole map does not come back")
	}
}

func (p viewerPage) checkNarrowPage() {
	p.Resize(360, 700)
	if heart := p.picture("heart"); heart.Coloured < 10_000 || heart.Opaque > 360*360 {
		p.t.Errorf("on a narrow page the heart is %+v", heart)
	}
	if over := browser.Value[int](p.Page, "document.documentElement.scrollWidth - document.documentElement.clientWidth"); over > 0 {
		p.t.Errorf("a narrow page is %d pixels too wide", over)
	}
}

func (p viewerPage) checkOnlyStills(when string) {
	stills := browser.Value[int](p.Page, `[...document.querySelectorAll("svg image")].filter((e) => e.getBoundingClientRect().height > 80).length`)
	if height := browser.Value[int](p.Page, `document.getElementById("viewer").offsetHeight`); height > 0 || stills < 30 {
		p.t.Errorf("%s the viewer is %d pixels tall, and there are %d still pictures", when, height, stills)
	}
}
