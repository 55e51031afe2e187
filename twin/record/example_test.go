package record_test

import (
	"fmt"
	"log"
	"os"
	"path/filepath"

	"github.com/cardiotwin/cardiotwin/twin/internal/testrun"
	"github.com/cardiotwin/cardiotwin/twin/record"
)

func Example() {
	dir, err := os.MkdirTemp("", "runs")
	if err != nil {
		log.Fatal(err)
	}
	defer os.RemoveAll(dir)

	run := testrun.New(testrun.Tiny) // stands in for a calibration's heart, target, settings and result
	path, err := record.Save(dir, run)
	if err != nil {
		log.Fatal(err)
	}
	opened, err := record.Open(path)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(filepath.Base(path), "holds", len(opened.Result.Members), "runs of", opened.Input)
	// Output: case.twin holds 2 runs of case.hea
}
