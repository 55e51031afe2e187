// Package parallel spreads pieces of work over the cores. A panic in one of them
// reaches the caller with its stack, in the form that package fault gives it.
package parallel

import (
	"context"
	"runtime"

	"golang.org/x/sync/errgroup"

	"github.com/cardiotwin/cardiotwin/internal/fault"
)

// Each does the pieces numbered below n on some workers, or on one for each core if workers is not positive.
// It stops at the first failure, which may be a panic, and returns that as an error.
func Each(ctx context.Context, workers, n int, do func(ctx context.Context, i int) error) error {
	if workers <= 0 {
		workers = runtime.GOMAXPROCS(0)
	}
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(workers)
	for i := range n {
		group.Go(fault.Guard(func() error {
			if err := ctx.Err(); err != nil {
				return err
			}
			return do(ctx, i)
		}))
	}
	return group.Wait()
}

// Do runs the tasks side by side, and returns when all have ended. If one panics, so does Do.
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
