package start

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/cardiotwin/cardiotwin/internal/meshname"
	"github.com/cardiotwin/cardiotwin/internal/voxels"
	"github.com/cardiotwin/cardiotwin/sampledata"
	"github.com/cardiotwin/cardiotwin/tui/internal/canvas"
	"github.com/cardiotwin/cardiotwin/tui/internal/chart"
	"github.com/cardiotwin/cardiotwin/tui/internal/theme"
	"github.com/cardiotwin/cardiotwin/twin/record"
)

type kind int

const (
	kindECG kind = iota // or anything that might be one: only its content tells
	kindSample
	kindRun
	kindMesh
	kindFolder
)

// wfdbCompanion matches the extensions of a WFDB record's signals and annotations.
var wfdbCompanion = regexp.MustCompile(`^\.(dat|mat|xyz|atr|i{1,3}|av[rlf]|v[1-6])$`)

// item is a line of a list. Its path is an input as the command line spells it.
type item struct {
	kind       kind
	path       string
	name, note string
	bytes      int64
	modified   time.Time
}

func fileItem(path string) item {
	it := item{path: path, name: filepath.Base(path)}
	info, err := os.Stat(path)
	if err == nil {
		it.bytes, it.modified = info.Size(), info.ModTime()
	}
	switch extension := strings.ToLower(filepath.Ext(path)); {
	case err == nil && info.IsDir():
		it.kind, it.name = kindFolder, it.name+"/"
	case extension == record.Extension:
		it.kind, it.note = kindRun, "run"
	case meshname.HasExtension(path), voxels.HasExtension(path):
		it.kind, it.note = kindMesh, "heart"
	case it.bytes >= 1e6:
		it.note = fmt.Sprintf("%.1f MB", float64(it.bytes)/1e6)
	default:
		it.note = fmt.Sprintf("%d kB", (it.bytes+999)/1000)
	}
	return it
}

func samples() (items []item) {
	for _, p := range sampledata.Patients() {
		items = append(items, item{kind: kindSample, path: sampledata.PatientPrefix + p.Name, name: p.Name, note: strings.TrimPrefix(p.Description, "Simulated ")})
	}
	return items
}

// isCompanion reports whether a file belongs to another among the names in its
// folder: to a WFDB header, or as its header to the samples of a CardioLab export.
func isCompanion(name string, names map[string]bool) bool {
	extension := filepath.Ext(name)
	stem := strings.TrimSuffix(name, extension)
	return wfdbCompanion.MatchString(extension) && names[stem+".hea"] || extension == ".inf" && (names[stem+".txt"] || names[stem+".bin"])
}

// folder lists a folder's folders and then its files, less hidden ones and companions.
func folder(dir string) ([]item, error) {
	entries, err := os.ReadDir(dir)
	names := map[string]bool{}
	for _, entry := range entries {
		names[entry.Name()] = true
	}
	items := []item{{kind: kindFolder, path: filepath.Join(dir, ".."), name: "../"}}
	var files []item
	for _, entry := range entries {
		name := entry.Name()
		if name[0] == '.' || isCompanion(name, names) {
			continue
		}
		if it := fileItem(filepath.Join(dir, name)); it.kind == kindFolder {
			items = append(items, it)
		} else {
			files = append(files, it)
		}
	}
	return append(items, files...), err
}

// recent lists the runs in a folder, the newest first.
func recent(dir string) []item {
	items, _ := folder(dir) // there is none before the first run
	items = slices.DeleteFunc(items, func(it item) bool { return it.kind != kindRun })
	slices.SortStableFunc(items, func(a, b item) int { return b.modified.Compare(a.modified) })
	for i := range items {
		it := &items[i]
		it.name, it.note = strings.TrimSuffix(it.name, record.Extension), it.modified.Format("2 Jan 15:04")
	}
	return items
}

// list is a panel of items with a cursor.
type list struct {
	title, empty string
	items        []item
	at, top      int
	place        canvas.Rect // of the items, as last drawn
}

func (l *list) selected() (item, bool) {
	if l.at >= len(l.items) {
		return item{}, false
	}
	return l.items[l.at], true
}

func (l *list) moveTo(i int) { l.at = max(min(i, len(l.items)-1), 0) }

// replace puts in new items, with the cursor on path if that is among them, and else on the first but the parent folder.
func (l *list) replace(items []item, path string) {
	l.items = items
	i := slices.IndexFunc(items, func(it item) bool { return it.path == path })
	if i < 0 {
		i = slices.IndexFunc(items, func(it item) bool { return it.name != "../" })
	}
	l.moveTo(i)
}

// draw puts a dot by the marked path.
func (l *list) draw(c canvas.Canvas, focused bool, where, marked string) {
	t := c.Theme
	_, room := c.SplitX(len(l.title) + 8)
	inside := chart.Panel(c, l.title, canvas.S(room.Tail(where), t.Muted))
	if focused {
		c.Text(2, 0, l.title, t.Accent.With(theme.Bold))
	}
	if l.place = inside.Bounds(); len(l.items) == 0 {
		chart.Placeholder(inside.Inset(1, 0), l.empty)
	} else if len(l.items) > inside.H {
		chart.Footnote(c, canvas.S(fmt.Sprintf("%d of %d", l.at+1, len(l.items)), t.Muted))
	}
	l.top = max(min(l.top, l.at, len(l.items)-inside.H), l.at-max(inside.H, 1)+1, 0)
	for y, it := range l.items[l.top:min(l.top+inside.H, len(l.items))] {
		row, name, note := inside.Row(y), t.Text, t.Muted
		if it.kind == kindFolder {
			name = t.Accent
		}
		if focused && l.top+y == l.at {
			name, note = t.Selected, t.Selected
			row.Fill(' ', name)
		}
		if it.path == marked {
			row.Set(0, 0, '●', cmp.Or(name, t.Twin))
		}
		if row = row.Inset(1, 0); it.kind == kindSample {
			row.Text(0, 0, it.name, name.With(theme.Bold))
			row.Text(8, 0, it.note, note)
			continue
		}
		row, _ = row.SplitX(row.Right(0, canvas.S(it.note, note)) - 1)
		row.Text(0, 0, it.name, name)
	}
}
