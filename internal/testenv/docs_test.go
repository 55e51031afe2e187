package testenv

import (
	"io/fs"
	"os"
	"path"
	"regexp"
	"strings"
	"testing"
)

var (
	markdownLink  = regexp.MustCompile(`\]\(([^):]+)\)`)
	pageInComment = regexp.MustCompile(`\b(docs/[\w-]+\.md)`)
	heading       = regexp.MustCompile(`(?m)^#+ (.*)`)
	notInAnchor   = regexp.MustCompile(`[^\pL\pN _-]`)
)

// hasAnchor reports whether a page has a heading that a link's fragment leads to.
func hasAnchor(page []byte, anchor string) bool {
	for _, h := range heading.FindAllStringSubmatch(strings.ToLower(string(page)), -1) {
		if strings.ReplaceAll(notInAnchor.ReplaceAllString(strings.TrimSpace(h[1]), ""), " ", "-") == anchor {
			return true
		}
	}
	return false
}

func TestLinksToTheManualLeadSomewhere(t *testing.T) {
	root, links := os.DirFS("../.."), 0
	err := fs.WalkDir(root, ".", func(name string, _ fs.DirEntry, err error) error {
		pattern, from := pageInComment, "."
		if name == "README.md" || strings.HasPrefix(name, "docs/") && path.Ext(name) == ".md" {
			pattern, from = markdownLink, path.Dir(name)
		} else if err != nil || path.Ext(name) != ".go" {
			return err
		}
		text, err := fs.ReadFile(root, name)
		for _, link := range pattern.FindAllStringSubmatch(string(text), -1) {
			links++
			file, anchor, _ := strings.Cut(link[1], "#")
			target := name
			if file != "" {
				target = path.Join(from, file)
			}
			if page, err := fs.ReadFile(root, target); err != nil || anchor != "" && !hasAnchor(page, anchor) {
				t.Errorf("%s: %s leads nowhere", name, link[1])
			}
		}
		return err
	})
	if err != nil || links == 0 {
		t.Fatalf("found %d links: %v", links, err)
	}
}

// warningCode matches a constant that is named as a warning's code, or a code that is spelled out in a warning.
var warningCode = regexp.MustCompile(`(?:\b[wW]arn[A-Z]\w* += |\bCode: +|\b[wW]arnf?\(|\bWarning\{)"([a-z-]+)"`)

func TestEveryWarningIsInTheManual(t *testing.T) {
	root, codes := os.DirFS("../.."), 0
	page, err := fs.ReadFile(root, "docs/warnings.md")
	if err != nil {
		t.Fatal(err)
	}
	err = fs.WalkDir(root, ".", func(name string, _ fs.DirEntry, err error) error {
		if err != nil || path.Ext(name) != ".go" || strings.HasSuffix(name, "_test.go") {
			return err
		}
		text, err := fs.ReadFile(root, name)
		for line := range strings.Lines(string(text)) {
			if !strings.Contains(line, "arn") && !strings.Contains(line, "Code") {
				continue // which is far quicker than the pattern
			}
			for _, code := range warningCode.FindAllStringSubmatch(line, -1) {
				if codes++; !regexp.MustCompile("(?m)^\\| [^|]*`" + code[1] + "`").Match(page) {
					t.Errorf("%s: the warning %s has no row in docs/warnings.md", name, code[1])
				}
			}
		}
		return err
	})
	if err != nil || codes < 25 {
		t.Fatalf("found %d codes: %v", codes, err)
	}
}
