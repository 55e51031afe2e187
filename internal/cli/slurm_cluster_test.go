//go:build unix

package cli

import (
	"crypto/rand"
	"errors"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/cardiotwin/cardiotwin/internal/testenv"
)

// A requeued task waits for its credential to expire, which by default takes two minutes.
const slurmConf = `ClusterName=test
SlurmctldHost=localhost(127.0.0.1)
SlurmctldPort=%[2]d
SlurmdPort=%[3]d
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=root
AuthType=auth/munge
AuthInfo=socket=%[1]s/munge.socket,cred_expire=10
MaxArraySize=3
StateSaveLocation=%[1]s/state
SlurmdSpoolDir=%[1]s/spool
SlurmctldPidFile=%[1]s/slurmctld.pid
SlurmdPidFile=%[1]s/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
MessageTimeout=30
NodeName=localhost NodeAddr=127.0.0.1 CPUs=2
PartitionName=other Nodes=localhost Default=YES
PartitionName=cohort Nodes=localhost
`

// cluster holds the variable that leads Slurm's commands to it.
type cluster struct{ conf string }

// in makes a command run in a folder, on this cluster.
func (c cluster) in(dir string, cmd *exec.Cmd) *exec.Cmd {
	cmd.Dir, cmd.Env = dir, append(cmd.Environ(), c.conf)
	return cmd
}

func (c cluster) awaitJobs(t *testing.T) {
	t.Helper()
	await(t, "the jobs to end", func() bool { return succeed(t, c.in("", exec.Command("squeue", "--noheader"))) == "" })
}

// startSlurm runs a cluster of one node on loopback until the test ends.
func startSlurm(t *testing.T) cluster {
	t.Setenv("PATH", os.Getenv("PATH")+":/usr/sbin")
	for _, program := range []string{"munged", "slurmctld", "slurmd", "sbatch"} {
		if _, err := exec.LookPath(program); err != nil || os.Geteuid() != 0 {
			testenv.Missing(t, "root, and the packages slurmctld, slurmd, slurm-client and munge")
		}
	}
	dir := t.TempDir()
	for name, content := range map[string]string{
		"munge.key": rand.Text() + rand.Text(), "slurm.conf": fmt.Sprintf(slurmConf, dir, freePort(t), freePort(t)),
	} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	conf := "SLURM_CONF=" + filepath.Join(dir, "slurm.conf")
	// munged wants its socket in a folder that all can reach.
	if err := errors.Join(os.Chmod(filepath.Dir(dir), 0o755), os.Chmod(dir, 0o755)); err != nil {
		t.Fatal(err)
	}
	startDaemon(t, conf, "munged", "--foreground", "--socket="+dir+"/munge.socket", "--key-file="+dir+"/munge.key",
		"--pid-file="+dir+"/munge.pid", "--seed-file="+dir+"/munge.seed")
	await(t, "munged", func() bool { _, err := os.Stat(dir + "/munge.socket"); return err == nil })
	startDaemon(t, conf, "slurmctld", "-D")
	startDaemon(t, conf, "slurmd", "-D", "-N", "localhost")
	await(t, "the node", func() bool {
		sinfo := exec.Command("sinfo", "--noheader", "--format=%t")
		sinfo.Env = append(os.Environ(), conf)
		state, _ := sinfo.Output()
		return string(state) == "idle\n"
	})
	t.Cleanup(func() {
		scancel := exec.Command("scancel", "--user=root")
		scancel.Env = append(os.Environ(), conf)
		scancel.Run()
		// A job's slurmstepd would outlive the daemons, trying to report to them.
		await(t, "the job steps to end", func() bool {
			sockets, _ := filepath.Glob(filepath.Join(dir, "spool", "localhost_*"))
			return len(sockets) == 0
		})
	})
	return cluster{conf}
}

func startDaemon(t *testing.T, conf, program string, args ...string) {
	var log strings.Builder
	cmd := exec.Command(program, args...)
	cmd.Env, cmd.Stdout, cmd.Stderr, cmd.WaitDelay = append(os.Environ(), conf), &log, &log, time.Second
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		cmd.Process.Signal(syscall.SIGTERM)
		defer time.AfterFunc(10*time.Second, func() { cmd.Process.Kill() }).Stop()
		if cmd.Wait(); t.Failed() {
			t.Logf("%s:\n%s", program, &log)
		}
	})
}

func freePort(t *testing.T) int {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer listener.Close()
	return listener.Addr().(*net.TCPAddr).Port
}

func await(t *testing.T, what string, done func() bool) {
	t.Helper()
	for start := time.Now(); !done(); time.Sleep(300 * time.Millisecond) {
		if time.Since(start) > 2*time.Minute {
			t.Fatalf("waited in vain for %s", what)
		}
	}
}
