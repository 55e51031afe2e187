// Package browser opens a page in headless Chromium for a test. It speaks the
// DevTools protocol over a pipe, so it opens no port.
package browser

import (
	"bufio"
	"encoding/json"
	"fmt"
	"net/url"
	"os"
	"os/exec"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/cardiotwin/cardiotwin/internal/testenv"
)

// patience is the longest wait for an answer, which only a browser that hangs should reach.
const patience = 2 * time.Minute

// Page is a tab. The test fails if the page asks for anything outside itself,
// throws an error, breaks its security policy or opens a dialog.
type Page struct {
	t        *testing.T
	commands *os.File
	pipe     *os.File
	answers  *bufio.Reader
	session  string
	address  string
	lastID   int
	loaded   bool
}

// Start starts a browser that ends with the test, which then counts as slow. Without Chromium on the PATH, the test lacks something.
func Start(t *testing.T) *Page {
	t.Helper()
	testenv.Slow(t)
	program, err := exec.LookPath("chromium")
	if err != nil {
		program, err = exec.LookPath("chromium-browser")
	}
	if err != nil || runtime.GOOS == "windows" { // which cannot pass the pipes on
		testenv.Missing(t, "chromium on the PATH")
	}
	p := &Page{t: t}
	profile, err := os.MkdirTemp("", "chromium")
	p.check(err)
	cmd := exec.Command(program, "--headless", "--remote-debugging-pipe", "--user-data-dir="+profile, "--disable-gpu", "--disable-3d-apis",
		"--no-first-run", "--disable-quic", "--disable-background-networking", "--disable-component-update", "--disable-sync",
		"--host-resolver-rules=MAP * ~NOTFOUND")
	if os.Geteuid() == 0 {
		cmd.Args = append(cmd.Args, "--no-sandbox") // it will not start as root otherwise
	}
	cmd.ExtraFiles = make([]*os.File, 2)
	cmd.ExtraFiles[0], p.commands, err = os.Pipe()
	p.check(err)
	p.pipe, cmd.ExtraFiles[1], err = os.Pipe()
	p.check(err)
	p.answers = bufio.NewReader(p.pipe)
	p.check(cmd.Start())
	for _, theirs := range cmd.ExtraFiles {
		theirs.Close()
	}
	t.Cleanup(func() {
		cmd.Process.Kill()
		p.commands.Close()
		p.pipe.Close()
		cmd.Wait()
		os.RemoveAll(profile) // not the test's folder, since the browser's helpers may still be writing here
	})

	var target struct{ TargetID, SessionID string }
	p.check(json.Unmarshal(p.Call("Target.createTarget", `{"url":"about:blank"}`), &target))
	p.check(json.Unmarshal(p.Call("Target.attachToTarget", `{"targetId":%q,"flatten":true}`, target.TargetID), &target))
	p.session = target.SessionID
	for _, domain := range []string{"Page", "Network", "Runtime", "Log"} {
		p.Call(domain+".enable", `{}`)
	}
	p.Resize(1100, 1000)
	return p
}

func (p *Page) check(err error) {
	p.t.Helper()
	if err != nil {
		p.t.Fatal("chromium: ", err)
	}
}

// Call sends a command, whose parameters are a format that gives JSON, and returns its result.
func (p *Page) Call(method, parameters string, args ...any) json.RawMessage {
	p.t.Helper()
	p.lastID++
	command, err := json.Marshal(message{ID: p.lastID, SessionID: p.session, Method: method, Params: fmt.Appendf(nil, parameters, args...)})
	p.check(err)
	_, err = p.commands.Write(append(command, 0))
	p.check(err)
	for {
		if m := p.receive(); m.ID == p.lastID {
			if m.Error != nil {
				p.t.Fatalf("%s: %s", method, m.Error)
			}
			return m.Result
		}
	}
}

// message is a command, its answer, or an event.
type message struct {
	ID        int             `json:"id"`
	SessionID string          `json:"sessionId,omitempty"`
	Method    string          `json:"method"`
	Params    json.RawMessage `json:"params"`
	Result    json.RawMessage `json:"result,omitempty"`
	Error     json.RawMessage `json:"error,omitempty"`
}

func (p *Page) receive() (m message) {
	p.t.Helper()
	p.check(p.pipe.SetReadDeadline(time.Now().Add(patience)))
	text, err := p.answers.ReadBytes(0)
	p.check(err)
	p.check(json.Unmarshal(text[:len(text)-1], &m))
	var event struct {
		Request struct{ URL string }
		Entry   struct{ Level string }
	}
	switch m.Method {
	case "Page.loadEventFired":
		p.loaded = true
	case "Network.requestWillBeSent":
		p.check(json.Unmarshal(m.Params, &event))
		if to := event.Request.URL; to != p.address && !strings.HasPrefix(to, "data:") {
			p.t.Errorf("the page asks for %s", to)
		}
	case "Log.entryAdded":
		if p.check(json.Unmarshal(m.Params, &event)); event.Entry.Level == "error" {
			p.t.Errorf("the browser logs %.600s", m.Params)
		}
	case "Runtime.exceptionThrown", "Page.javascriptDialogOpening":
		p.t.Fatalf("%s: %.900s", m.Method, m.Params)
	}
	return m
}

// Open loads a file, given by its absolute path.
func (p *Page) Open(path string) {
	p.t.Helper()
	p.address, p.loaded = (&url.URL{Scheme: "file", Path: path}).String(), false
	for p.Call("Page.navigate", `{"url":%q}`, p.address); !p.loaded; {
		p.receive()
	}
}

// Resize sets the size of the window, in CSS pixels.
func (p *Page) Resize(width, height int) {
	p.t.Helper()
	p.Call("Emulation.setDeviceMetricsOverride", `{"width":%d,"height":%d,"deviceScaleFactor":1,"mobile":false}`, width, height)
}

// Value returns what a JavaScript expression gives in the page. It waits for a promise.
func Value[T any](p *Page, expression string) T {
	p.t.Helper()
	quoted, err := json.Marshal(expression)
	p.check(err)
	var answer struct {
		Result           struct{ Value T }
		ExceptionDetails json.RawMessage
	}
	p.check(json.Unmarshal(p.Call("Runtime.evaluate", `{"expression":%s,"returnByValue":true,"awaitPromise":true}`, quoted), &answer))
	if answer.ExceptionDetails != nil {
		p.t.Fatalf("%s: %s", expression, answer.ExceptionDetails)
	}
	return answer.Result.Value
}

// Until waits for a JavaScript expression to be true, and looks once in each frame.
func (p *Page) Until(condition string) {
	p.t.Helper()
	Value[bool](p, `new Promise((done) => { const look = () => (`+condition+`) ? done(true) : requestAnimationFrame(look); requestAnimationFrame(look); })`)
}
