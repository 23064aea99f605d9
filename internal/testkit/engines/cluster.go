package engines

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"os/user"
	"path/filepath"
	"strconv"
	"strings"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"
)

// Cluster is a PostgreSQL server in a temporary folder, on a Unix socket there.
type Cluster struct {
	Bin string // the folder of pg_dump and the like

	dir       string
	settings  []string
	owner     *syscall.Credential // nil unless the test runs as root, which PostgreSQL refuses
	server    *exec.Cmd
	ended     chan struct{}
	databases atomic.Int64
}

// NewCluster starts a server that syncs its commits, for this test alone. It
// skips the test under -short, and without PostgreSQL unless CI is true.
func NewCluster(t testing.TB) *Cluster {
	t.Helper()
	c := newCluster(t)
	t.Cleanup(c.remove)
	return c
}

func newCluster(t testing.TB, settings ...string) *Cluster {
	t.Helper()
	found, _ := filepath.Glob("/usr/lib/postgresql/*/bin/initdb") // the pattern is sound
	switch {
	case testing.Short():
		t.Skip("PostgreSQL is left out under -short")
	case len(found) == 0 && os.Getenv("CI") == "true":
		t.Fatal("CI needs PostgreSQL: apt-get install postgresql")
	case len(found) == 0:
		t.Skip("PostgreSQL is not installed: apt-get install postgresql")
	}
	// A test's own folder is too deep for a socket, and closed to another user.
	dir, err := os.MkdirTemp("", "pg") //nolint:usetesting // see above
	must(t, err)
	c := &Cluster{Bin: filepath.Dir(found[len(found)-1]), dir: dir, settings: settings}
	if os.Geteuid() == 0 {
		nobody, err := user.Lookup("nobody")
		must(t, err)
		uid, _ := strconv.Atoi(nobody.Uid) // numbers, on Unix
		gid, _ := strconv.Atoi(nobody.Gid)
		c.owner = &syscall.Credential{Uid: uint32(uid), Gid: uint32(gid)}
		must(t, os.Chown(dir, uid, gid))
	}
	if out, err := c.command("initdb", "-D", "data", "-U", "hub", "-A", "trust", "-E", "UTF8", "--no-locale", "--no-sync").CombinedOutput(); err != nil {
		c.remove()
		t.Fatalf("initdb: %v\n%s", err, out)
	}
	c.Start(t)
	return c
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func (c *Cluster) command(name string, args ...string) *exec.Cmd {
	cmd := exec.Command(filepath.Join(c.Bin, name), args...)
	cmd.Dir, cmd.SysProcAttr = c.dir, &syscall.SysProcAttr{Credential: c.owner, Pdeathsig: syscall.SIGQUIT}
	return cmd
}

// Start starts a server that was killed, and returns once it answers.
func (c *Cluster) Start(t testing.TB) {
	t.Helper()
	var err error
	for deadline := time.Now().Add(time.Minute); time.Now().Before(deadline); time.Sleep(20 * time.Millisecond) {
		if c.server == nil {
			c.server = c.command("postgres", append([]string{"-D", "data", "-k", c.dir, "-c", "listen_addresses=", "-c", "max_connections=300"}, c.settings...)...)
			must(t, c.server.Start())
			server, ended := c.server, make(chan struct{})
			c.ended = ended
			go func() { _ = server.Wait(); close(ended) }()
		}
		if err = c.run("SELECT 1"); err == nil {
			return
		}
		select {
		case <-c.ended: // as it does while a killed server's processes linger
			c.server = nil
		default:
		}
	}
	t.Fatalf("PostgreSQL did not start: %v", err)
}

// Kill ends the server and its processes with SIGKILL.
func (c *Cluster) Kill() {
	pid := c.server.Process.Pid
	children, _ := os.ReadFile(fmt.Sprintf("/proc/%d/task/%d/children", pid, pid)) // without it they end by themselves
	for child := range strings.FieldsSeq(string(children)) {
		if id, err := strconv.Atoi(child); err == nil {
			_ = syscall.Kill(id, syscall.SIGKILL) // it may have ended
		}
	}
	c.stop(syscall.SIGKILL)
}

func (c *Cluster) stop(signal syscall.Signal) {
	if c.server != nil {
		_ = c.server.Process.Signal(signal) // it may have ended
		<-c.ended
		c.server = nil
	}
}

func (c *Cluster) remove() {
	c.stop(syscall.SIGQUIT)
	_ = os.RemoveAll(c.dir) // it is temporary
}

func (c *Cluster) url(name string) string { return "postgres://hub@/" + name + "?host=" + c.dir }

func (c *Cluster) run(statement string) error {
	ctx := context.Background()
	conn, err := pgx.Connect(ctx, c.url("postgres"))
	if err != nil {
		return err
	}
	defer conn.Close(ctx)
	_, err = conn.Exec(ctx, statement)
	return err
}

// NewDatabase makes an empty database, and returns its address.
func (c *Cluster) NewDatabase(t testing.TB) string {
	t.Helper()
	name := fmt.Sprintf("venue%d", c.databases.Add(1))
	must(t, c.run("CREATE DATABASE "+name))
	return c.url(name)
}
