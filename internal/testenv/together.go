package testenv

import "sync"

// Together calls do on n goroutines at once, and returns their results in order.
func Together[T any](n int, do func(i int) T) []T {
	results := make([]T, n)
	var group sync.WaitGroup
	for i := range results {
		group.Go(func() { results[i] = do(i) })
	}
	group.Wait()
	return results
}
