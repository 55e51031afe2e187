package parallel_test

import (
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
