package venue_test

import (
	"net"
	"testing"

	"fancash-kiosk/internal/standin/sandbox"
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
