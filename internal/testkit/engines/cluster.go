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
	c := &Cluster{Bin: filepath.Dir(found[len(found)-1]), settings: settings}
	c.dir, c.owner = serverDir(t)
	if out, err := c.command("initdb", "-D", "data", "-U", "hub", "-A", "trust", "-E", "UTF8", "--no-locale", "--no-sync").CombinedOutput(); err != nil {
		c.remove()
		t.Fatalf("initdb: %v\n%s", err, out)
	}
	c.Start(t)
	return c
}

// serverDir makes a folder for a server's files, and says as whom the server must run.
func serverDir(t testing.TB) (dir string, owner *syscall.Credential) {
	t.Helper()
	// A test's own folder is too deep for a socket, and closed to another user.
	dir, err := os.MkdirTemp("", "pg") //nolint:usetesting // see above
	must(t, err)
	if os.Geteuid() != 0 {
		return dir, nil
	}
	nobody, err := user.Lookup("nobody")
	must(t, err)
	uid, _ := strconv.Atoi(nobody.Uid) // numbers, on Unix
	gid, _ := strconv.Atoi(nobody.Gid)
	must(t, os.Chown(dir, uid, gid))
	return dir, &syscall.Credential{Uid: uint32(uid), Gid: uint32(gid)}
}

// NewStandby starts a copy of the server that follows it.
func (c *Cluster) NewStandby(t testing.TB) *Cluster {
	t.Helper()
	standby := &Cluster{Bin: c.Bin, settings: c.settings}
	standby.dir, standby.owner = serverDir(t)
	t.Cleanup(standby.remove)
	copying := standby.command("pg_basebackup", "-D", "data", "-h", c.dir, "-U", "hub", "--write-recovery-conf", "--checkpoint=fast", "--no-sync")
	if out, err := copying.CombinedOutput(); err != nil {
		t.Fatalf("pg_basebackup: %v\n%s", err, out)
	}
	standby.Start(t)
	return standby
}

// Promote makes a standby take writes.
func (c *Cluster) Promote(t testing.TB) {
	t.Helper()
	c.Exec(t, "SELECT pg_promote()")
}

// Stop shuts the server down in order, so that a standby has all that it committed.
func (c *Cluster) Stop() { c.stop(syscall.SIGINT) }

// RequirePeer admits a role only from the system user of the same name.
func (c *Cluster) RequirePeer(t testing.TB) {
	t.Helper()
	must(t, os.WriteFile(filepath.Join(c.dir, "data", "pg_hba.conf"), []byte("local all all peer\n"), 0o600))
	c.Stop()
	c.launch(t)
	for deadline := time.Now().Add(time.Minute); time.Now().Before(deadline); time.Sleep(20 * time.Millisecond) {
		if err := c.run("SELECT 1"); err != nil && strings.Contains(err.Error(), "Peer authentication failed") {
			return
		}
	}
	t.Fatal("PostgreSQL did not start with peer authentication")
}

// SocketDir is the host in the server's addresses.
func (c *Cluster) SocketDir() string { return c.dir }

// Exec runs statements as the superuser, in the database postgres.
func (c *Cluster) Exec(t testing.TB, statements ...string) {
	t.Helper()
	for _, statement := range statements {
		must(t, c.run(statement))
	}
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
			c.launch(t)
		}
		err = c.run("SELECT 1")
		if err == nil {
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

func (c *Cluster) launch(t testing.TB) {
	t.Helper()
	server := c.command("postgres", append([]string{"-D", "data", "-k", c.dir, "-c", "listen_addresses=", "-c", "max_connections=300"}, c.settings...)...)
	must(t, server.Start())
	ended := make(chan struct{})
	c.server, c.ended = server, ended
	go func() {
		_ = server.Wait()
		close(ended)
	}()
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
