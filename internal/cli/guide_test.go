package cli

import (
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"sync"
	"testing"

	"github.com/cardiotwin/cardiotwin/internal/testenv"
)

// guidePromises has, for each task of docs/guide.md, what its text tells the reader
// to expect: patterns in the commands' output, and files.
var guidePromises = map[string]struct{ output, files []string }{
	"Fit an ECG": {
		[]string{`QRS window`, `Best explained by left bundle branch block`, `10 of 10`, `V3 `},
		[]string{"runs/patient.twin", "report.html", "figure.pdf"},
	},
	"Use an MRI": {
		[]string{`lv=1,muscle=2,rv=3`, `assumed: an RV wall`, `Best explained by normal conduction`},
		[]string{"heart.vtu", "sized/simulated-lbbb.twin"},
	},
	"Locate an ectopic beat": {[]string{`--beat 2: .*ectopic`, `Earliest +RV outflow tract`}, nil},
	"Try pacing":             {[]string{`Pacing the \w+ \w*lateral wall shortens`, `Lead +left-bundle`}, []string{"paced.csv"}},
	"Run a cohort":           {[]string{`3 ok, 0 failed`, `#SBATCH`}, []string{"results/summary.csv", "results/summary.html"}},
	"Teach":                  {[]string{`right bundle branch block`, `Lessons:`, `cmaes`}, nil},
}

// TestTheGuidesCommandsWork gives each task's commands, as they stand in the guide, to a
// shell in an empty folder. With no terminal, the screens print their results.
func TestTheGuidesCommandsWork(t *testing.T) {
	testenv.Slow(t)
	if _, err := exec.LookPath("sh"); err != nil {
		testenv.Missing(t, "a shell")
	}
	guide, err := os.ReadFile(filepath.Join("..", "..", "docs", "guide.md"))
	if err != nil {
		t.Fatal(err)
	}
	tasks := strings.Split(string(guide), "\n## ")[1:]
	if len(tasks) != len(guidePromises) {
		t.Errorf("the guide has %d tasks, and this test knows %d", len(tasks), len(guidePromises))
	}
	var writers sync.Map // of each saved run, by its path
	for _, task := range tasks {
		title, _, _ := strings.Cut(task, "\n")
		t.Run(title, func(t *testing.T) {
			t.Parallel()
			promised, known := guidePromises[title]
			if !known {
				t.Fatal("guidePromises lacks this task")
			}
			shell := exec.CommandContext(t.Context(), "sh", "-ec", fenced(task, "sh"))
			shell.Dir, shell.Env = t.TempDir(), append(os.Environ(), cacheEnv...)
			// The mock keeps --dry-run from asking a real cluster for its limits.
			output, err := withMocks(t, shell, map[string]string{"scontrol": "exit 1"}).CombinedOutput()
			if err != nil {
				t.Fatalf("%v\n%s", err, output)
			}
			// The figures in a sample of output may differ with the processor, but its rows must be there.
			rows := regexp.MustCompile(`(?m)^  \w+( \w+)?  `).FindAllString(fenced(task, "text"), -1)
			for _, pattern := range append(rows, promised.output...) {
				if !regexp.MustCompile(pattern).Match(output) {
					t.Errorf("%q is not in\n%s", pattern, output)
				}
			}
			// A reader may do all the tasks in one folder, where a second fit of one name would be saved under another.
			runs, _ := fs.Glob(os.DirFS(shell.Dir), "*/*.twin")
			for _, run := range runs {
				if other, taken := writers.LoadOrStore(run, title); taken {
					t.Errorf("the task %q saves %s too", other, run)
				}
			}
			for _, name := range promised.files {
				if _, err := os.Stat(filepath.Join(shell.Dir, name)); err != nil {
					t.Error(err)
				}
			}
		})
	}
}

// fenced joins the code blocks of one language in some Markdown.
func fenced(markdown, language string) (code string) {
	for _, block := range regexp.MustCompile("(?s)```"+language+"\n(.*?)```").FindAllStringSubmatch(markdown, -1) {
		code += block[1]
	}
	return code
}
