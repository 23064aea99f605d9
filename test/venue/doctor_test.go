package venue_test

import (
	"net"
	"os"
	"os/user"
	"strconv"
	"testing"

	"fancash-kiosk/internal/standin/sandbox"
	"fancash-kiosk/internal/testkit/engines"
	kt "fancash-kiosk/internal/testkit/kiosktest"
)

func TestDoctorCountsADatabaseThatHangsUpAsOneFailure(t *testing.T) {
	t.Parallel()
	server, err := net.Listen("tcp", "127.0.0.1:0")
	kt.Must(t, err)
	defer server.Close()
	go func() {
		for {
			conn, err := server.Accept()
			if err != nil {
				return
			}
			_ = conn.Close()
		}
	}()
	h := setUp(t, kt.NewSandbox(t, sandbox.Options{}), "postgres://fancash@"+server.Addr().String()+"/fancash")
	h.refuses("checks that failed: 1", "doctor")
}

func TestDoctorNamesEachFaultOfAPostgreSQLDatabase(t *testing.T) {
	t.Parallel()
	cluster, fanatics := engines.Shared(t), kt.NewSandbox(t, sandbox.Options{})
	cluster.Exec(t,
		"CREATE ROLE tenant LOGIN", "CREATE DATABASE granted", "GRANT ALL ON DATABASE granted TO tenant",
		"CREATE DATABASE japanese ENCODING 'EUC_JP' TEMPLATE template0")
	for roleAndDatabase, words := range map[string]string{
		"tenant@/granted": "GRANT ALL ON SCHEMA public",
		"hub@/japanese":   "its encoding is EUC_JP",
		"hub@/absent":     "createdb --owner",
		"stranger@/any":   "Check the role",
	} {
		setUp(t, fanatics, "postgres://"+roleAndDatabase+"?host="+cluster.SocketDir()).refuses(words, "doctor")
	}
}

func TestRootsCommandsPassPeerAuthenticationAsTheStateFoldersOwner(t *testing.T) {
	t.Parallel()
	if os.Geteuid() != 0 {
		t.Skip("only root can act as another user")
	}
	owner, err := user.Lookup("nobody")
	kt.Must(t, err)
	uid, err := strconv.Atoi(owner.Uid)
	kt.Must(t, err)
	cluster := engines.NewCluster(t)
	cluster.Exec(t, "CREATE ROLE nobody LOGIN", "CREATE DATABASE venue OWNER nobody")
	cluster.RequirePeer(t)

	h := setUp(t, kt.NewSandbox(t, sandbox.Options{}), "postgres:///venue?host="+cluster.SocketDir())
	kt.Must(t, os.Mkdir(h.file("state"), 0o700))
	h.refuses(`Peer authentication needs a role`, "doctor")
	kt.Must(t, os.Chown(h.file("state"), uid, -1))
	h.start().says("postgresql checks out", "doctor")
	h.says("Saved and checked", "backup", h.file("backup")) // into a folder that only root may write
}
