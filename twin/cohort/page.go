package cohort

import (
	"embed"
	"html/template"
	"io"
	"os"
	"path/filepath"
	"strings"
	"sync"

	"github.com/cardiotwin/cardiotwin/twin/internal/typeset"
)

// PageName is the web page in a cohort's folder that sums the cohort up. It is written with the summary.
const PageName = "summary.html"

// pageMark stands near the top of every such page, and tells it from a file of the user's own.
const pageMark = `<meta name="generator" content="cardiotwin cohort">`

//go:embed page
var pageFiles embed.FS

var pageTemplate = sync.OnceValues(func() (*template.Template, error) { return typeset.Parse(pageFiles, "page", "cohort.html") })

// writePage returns the page's path. It leaves another file of that name alone, and then returns "".
func (s *session) writePage(o *overview) (path string, err error) {
	path = filepath.Join(s.Dir, PageName)
	if info, err := os.Stat(path); err == nil && (!info.Mode().IsRegular() || info.Size() > 0 && !strings.Contains(headOf(path), pageMark)) {
		return "", nil
	}
	t, err := pageTemplate()
	if err != nil {
		return "", err
	}
	if err := s.store.write(path, func(w io.Writer) error { return t.Execute(w, o) }); err != nil {
		return "", err
	}
	return path, nil
}
