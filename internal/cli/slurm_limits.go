package cli

import (
	"context"
	"errors"
	"fmt"
	"os/exec"
	"regexp"
	"strconv"
	"time"
)

// arrayLimit is the most tasks that a job array may have, when they are numbered from 1.
type arrayLimit struct {
	tasks int
	// reason completes the sentence "using N shards, not M, as ...".
	reason string
}

// defaultMaxArraySize is Slurm's own. Every task's number must be below it.
const defaultMaxArraySize = 1001

var (
	maxArraySize  = regexp.MustCompile(`(?m)^MaxArraySize\s*=\s*(\d+)`)
	maxArrayTasks = regexp.MustCompile(`(?mi)^SchedulerParameters\s*=.*\bmax_array_tasks=(\d+)`)
)

// clusterLimit asks the cluster. Where none answers, as when a script is printed
// on a laptop, Slurm's default stands in.
func clusterLimit(ctx context.Context) arrayLimit {
	ctx, cancel := context.WithTimeout(ctx, 15*time.Second)
	defer cancel()
	scontrol := exec.CommandContext(ctx, "scontrol", "show", "config")
	scontrol.WaitDelay = time.Second
	config, _ := scontrol.Output()
	return limitIn(string(config))
}

// limitIn reads what "scontrol show config" prints.
func limitIn(config string) arrayLimit {
	setting := func(pattern *regexp.Regexp) (value int, found bool) {
		match := pattern.FindStringSubmatch(config)
		if match == nil {
			return 0, false
		}
		value, err := strconv.Atoi(match[1])
		return value, err == nil
	}
	size, found := setting(maxArraySize)
	if !found {
		return arrayLimit{defaultMaxArraySize - 1, fmt.Sprintf("scontrol gave no MaxArraySize, and Slurm's default is %d", defaultMaxArraySize)}
	}
	if tasks, found := setting(maxArrayTasks); found && tasks < size {
		return arrayLimit{tasks, fmt.Sprintf("the cluster's max_array_tasks is %d", tasks)}
	}
	return arrayLimit{max(size-1, 0), fmt.Sprintf("the cluster's MaxArraySize is %d", size)}
}

// shardsFor cuts the shards that were asked for down to the records and to what
// the cluster allows, and says so. Fewer shards still cover every record.
func shardsFor(ctx context.Context, c *console, asked, records int) (int, error) {
	limit := clusterLimit(ctx)
	if err := ctx.Err(); err != nil {
		return 0, err
	}
	if limit.tasks == 0 {
		return 0, errors.New(limit.reason + ", which allows no job array; submit jobs of your own, each with --shard I/N")
	}
	if records <= limit.tasks {
		limit = arrayLimit{records, "the cohort has " + count(records, "record")}
	}
	if asked > limit.tasks {
		c.notef("using %s, not %d, as %s", count(limit.tasks, "shard"), asked, limit.reason)
	}
	return min(asked, limit.tasks), nil
}
