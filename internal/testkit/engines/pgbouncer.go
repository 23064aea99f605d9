package engines

import (
	"fmt"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"syscall"
	"testing"
	"time"

	kt "fancash-kiosk/internal/testkit/kiosktest"
)

// PoolMode says for how long PgBouncer gives a client one of the server's sessions.
type PoolMode string

// The modes that the hub works in.
const (
	SessionPooling     PoolMode = "session"
	TransactionPooling PoolMode = "transaction"
)

const pgBouncer = "/usr/sbin/pgbouncer"

// pgBouncerConfig hands sessions out in turn, so that a client which relies on its session fails at once.
const pgBouncerConfig = `[databases]
* = host=%s user=hub
[pgbouncer]
unix_socket_dir = %s
listen_port = 5432
auth_type = any
pool_mode = %s
server_round_robin = 1
`

// BehindPgBouncer starts PgBouncer in front of an address that [Cluster.NewDatabase] gave, and returns
// the database's address there. It skips the test without PgBouncer, unless CI is true.
func BehindPgBouncer(t testing.TB, address string, mode PoolMode) string {
	t.Helper()
	if _, err := os.Stat(pgBouncer); err != nil {
		kt.SkipForMissingTool(t, fmt.Errorf("%w; run apt-get install pgbouncer", err))
	}
	direct, err := url.Parse(address)
	must(t, err)
	dir, owner := serverDir(t)
	t.Cleanup(func() { _ = os.RemoveAll(dir) })
	config := filepath.Join(dir, "pgbouncer.ini")
	must(t, os.WriteFile(config, fmt.Appendf(nil, pgBouncerConfig, direct.Query().Get("host"), dir, mode), 0o644))
	pooler := exec.Command(pgBouncer, config)
	pooler.Dir, pooler.SysProcAttr = dir, &syscall.SysProcAttr{Credential: owner, Pdeathsig: syscall.SIGKILL}
	must(t, pooler.Start())
	t.Cleanup(func() {
		_ = pooler.Process.Kill()
		_ = pooler.Wait()
	})
	pooled := &Cluster{dir: dir}
	for deadline := time.Now().Add(time.Minute); time.Now().Before(deadline); time.Sleep(20 * time.Millisecond) {
		err = pooled.run("-- ping")
		if err == nil {
			return pooled.url(direct.Path[1:])
		}
	}
	t.Fatalf("PgBouncer did not start: %v", err)
	return ""
}
