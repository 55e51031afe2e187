package tui

import (
	"context"

	"github.com/cardiotwin/cardiotwin/tui/internal/cohorttable"
	"github.com/cardiotwin/cardiotwin/tui/internal/screen"
	"github.com/cardiotwin/cardiotwin/twin/cohort"
)

// Cohort is Run for a cohort's folder: a table of its records, from which each
// run opens. A summary that cannot be read is reported before the terminal is touched.
func Cohort(ctx context.Context, config Config, dir string) (Outcome, error) {
	rows, err := cohort.Open(dir)
	if err != nil {
		return Outcome{}, err
	}
	return runPage(ctx, config, func(context.Context) screen.Screen { return cohorttable.New(dir, rows) })
}
