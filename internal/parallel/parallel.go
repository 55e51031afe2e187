// Package parallel spreads short pieces of work over the cores. A panic in one
// of them goes on in the caller, where package fault can catch it.
package parallel

import (
	"runtime"

	"golang.org/x/sync/errgroup"

	"github.com/cardiotwin/cardiotwin/internal/fault"
)

// Do runs the tasks side by side, and returns when all have ended.
func Do(tasks ...func()) {
	var group errgroup.Group
	for _, task := range tasks {
		group.Go(fault.Guard(func() error {
			task()
			return nil
		}))
	}
	if err := group.Wait(); err != nil {
		panic(err)
	}
}

// Ranges cuts the numbers below n into one range for each core, and works on those side by side.
func Ranges(n int, work func(from, to int)) {
	tasks := make([]func(), min(n, runtime.GOMAXPROCS(0)))
	for i := range tasks {
		tasks[i] = func() { work(i*n/len(tasks), (i+1)*n/len(tasks)) }
	}
	Do(tasks...)
}
