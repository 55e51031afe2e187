package testenv

import (
	"go/ast"
	"go/parser"
	"go/token"
	"io/fs"
	"path/filepath"
	"strings"
	"testing"
)

// racePrefix starts the name of each test that .ci/run gives to the race detector.
const racePrefix = "TestConcurrent"

// drivenBy names the package whose tests reach the concurrent paths of one
// that only runs as a part of it.
var drivenBy = map[string]string{
	"tui/internal/edit":   "tui",
	"tui/internal/form":   "tui",
	"tui/internal/learn":  "tui",
	"tui/internal/live":   "tui",
	"tui/internal/start":  "tui",
	"tui/internal/pace":   "tui",
	"tui/internal/locate": "tui",
	// Its only command returns a message that is already made.
	"tui/internal/screen": "tui",
}

// concurrency says how a file starts goroutines or shares state between them,
// or returns "". sync.Once and its kin do not count, as they guard themselves.
func concurrency(file *ast.File) (how string) {
	for _, comment := range file.Comments {
		if text := strings.Join(strings.Fields(comment.Text()), " "); strings.Contains(text, "is safe for concurrent use") {
			return "promises to be safe for concurrent use"
		}
	}
	ast.Inspect(file, func(node ast.Node) bool {
		switch node := node.(type) {
		case *ast.GoStmt:
			how = "has a go statement"
		case *ast.ChanType:
			how = "has a channel"
		case *ast.FuncLit:
			if f := node.Type; f.Params.NumFields() == 0 && f.Results.NumFields() == 1 && qualifiedName(f.Results.List[0].Type) == "tea.Msg" {
				how = "has a command that Bubble Tea runs in the background"
			}
		case *ast.SelectorExpr:
			name := qualifiedName(node)
			switch pkg, _, _ := strings.Cut(name, "."); {
			case pkg == "sync" && !strings.HasPrefix(name, "sync.Once"), pkg == "atomic", pkg == "errgroup", pkg == "parallel", node.Sel.Name == "AfterFunc":
				how = "uses " + name
			}
		}
		return how == ""
	})
	return how
}

// qualifiedName returns an expression of the form a.B as text, and "" for any other.
func qualifiedName(e ast.Expr) string {
	if selector, ok := e.(*ast.SelectorExpr); ok {
		if pkg, ok := selector.X.(*ast.Ident); ok {
			return pkg.Name + "." + selector.Sel.Name
		}
	}
	return ""
}

func hasRaceTest(file *ast.File) bool {
	for _, decl := range file.Decls {
		if f, ok := decl.(*ast.FuncDecl); ok && f.Recv == nil && strings.HasPrefix(f.Name.Name, racePrefix) {
			return true
		}
	}
	return false
}

func TestEveryPackageWithConcurrencyHasARaceTest(t *testing.T) {
	t.Chdir(filepath.Join("..", ".."))
	concurrent, tested := map[string]string{}, map[string]bool{}
	err := filepath.WalkDir(".", func(path string, entry fs.DirEntry, err error) error {
		if err == nil && entry.IsDir() && path != "." && (entry.Name() == "testdata" || entry.Name()[0] == '.') {
			return filepath.SkipDir
		}
		if err != nil || filepath.Ext(path) != ".go" {
			return err
		}
		file, err := parser.ParseFile(token.NewFileSet(), path, nil, parser.ParseComments|parser.SkipObjectResolution)
		if err != nil {
			return err
		}
		if dir := filepath.ToSlash(filepath.Dir(path)); strings.HasSuffix(path, "_test.go") {
			tested[dir] = tested[dir] || hasRaceTest(file)
		} else if how := concurrency(file); how != "" && dir != "internal/testenv" {
			concurrent[dir] = path + " " + how
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	for dir, why := range concurrent {
		if !tested[dir] && !tested[drivenBy[dir]] {
			t.Errorf("%s, so %s needs a test named %s... for the race detector", why, dir, racePrefix)
		}
	}
	for dir := range drivenBy {
		if concurrent[dir] == "" {
			t.Errorf("%s has no concurrent path; take it out of drivenBy", dir)
		}
	}
}

func TestEachKindOfConcurrencyIsNoticed(t *testing.T) {
	for source, want := range map[string]bool{
		"func f() { go f() }":                           true,
		"var g sync.WaitGroup":                          true,
		"var _ = parallel.Each":                         true,
		"var g errgroup.Group":                          true,
		"type T struct{ mu sync.RWMutex }":              true,
		"var n atomic.Int32":                            true,
		"var c chan int":                                true,
		"var _ = time.AfterFunc(1, nil)":                true,
		"var _ = func() tea.Msg { return nil }":         true,
		"// T is safe for\n// concurrent use.":          true,
		"// T is not safe for concurrent use.":          false,
		"var _ = sync.OnceValue(func() int { return })": false,
	} {
		file, err := parser.ParseFile(token.NewFileSet(), "", "package p\n"+source, parser.ParseComments)
		if err != nil {
			t.Fatal(err)
		}
		if how := concurrency(file); (how != "") != want {
			t.Errorf("%s: got %q", source, how)
		}
	}
}
