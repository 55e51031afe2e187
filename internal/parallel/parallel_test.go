package parallel_test

import (
	"context"
	"slices"
	"strings"
	"testing"

	"github.com/cardiotwin/cardiotwin/internal/fault"
	"github.com/cardiotwin/cardiotwin/internal/parallel"
)

func TestConcurrentRangesCoverEachNumberOnce(t *testing.T) {
	for _, n := range []int{0, 1, 2, 1001} {
		visits := make([]int, n)
		parallel.Ranges(n, func(from, to int) {
			for i := from; i < to; i++ {
				visits[i]++
			}
		})
		if !slices.Equal(visits, slices.Repeat([]int{1}, n)) {
			t.Errorf("%d numbers were visited %v times", n, visits)
		}
	}
}

func TestConcurrentPiecesStopAtTheFirstFailure(t *testing.T) {
	visits := make([]int, 50)
	err := parallel.Each(t.Context(), 0, len(visits), func(_ context.Context, i int) error { visits[i]++; return nil })
	if err != nil || !slices.Equal(visits, slices.Repeat([]int{1}, len(visits))) {
		t.Errorf("the pieces were done %v times; error %v", visits, err)
	}
	last := 0
	err = parallel.Each(t.Context(), 1, 50, func(_ context.Context, i int) error {
		if last = i; i == 3 {
			breakDown()
		}
		return nil
	})
	if last != 3 || !strings.Contains(fault.StackOf(err), "breakDown") {
		t.Errorf("it went on to piece %d, and gave %v", last, err)
	}
}

func breakDown() { panic("broken") }

func TestAPanicReachesTheCallerWithItsPlace(t *testing.T) {
	err := fault.Guard(func() error {
		parallel.Do(func() {}, breakDown)
		return nil
	})()
	if err == nil || strings.Count(err.Error(), "a fault") != 1 || !strings.Contains(err.Error(), "breakDown") || !strings.Contains(fault.StackOf(err), "breakDown") {
		t.Errorf("got %v", err)
	}
}
