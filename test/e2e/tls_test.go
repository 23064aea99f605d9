package e2e

import (
	"bytes"
	"context"
	"encoding/pem"
	"net"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"sync/atomic"
	"testing"
	"time"

	"fancash-kiosk/internal/standin/sandbox"
	kt "fancash-kiosk/internal/testkit/kiosktest"
	"fancash-kiosk/redeem"
)

// distantHost serves a lane's sandbox over TLS, behind a network that delays every
// packet. So a new connection costs its round trips, as on the internet.
type distantHost struct {
	url string
	// firstRequests counts the requests that had to wait for a new connection, apart from HEAD.
	firstRequests atomic.Int64
}

type requestCountKey struct{}

// newDistantHost closes a connection that has been idle for that long, as servers do.
func newDistantHost(t testing.TB, k *kt.Kiosk, roundTrip, idleLimit time.Duration) *distantHost {
	host := &distantHost{}
	server := httptest.NewUnstartedServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.Context().Value(requestCountKey{}).(*atomic.Int64).Add(1) == 1 && r.Method != http.MethodHead {
			host.firstRequests.Add(1)
		}
		k.Fanatics.ServeHTTP(w, r)
	}))
	server.Config.IdleTimeout = idleLimit
	server.Config.ConnContext = func(ctx context.Context, _ net.Conn) context.Context {
		return context.WithValue(ctx, requestCountKey{}, new(atomic.Int64))
	}
	server.StartTLS()
	t.Cleanup(server.Close)
	roots := filepath.Join(k.Dir, "roots.pem")
	kt.Must(t, os.WriteFile(roots, pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: server.Certificate().Raw}), 0o600))
	k.Env = append(k.Env, "SSL_CERT_FILE="+roots)

	front, err := net.Listen("tcp", "127.0.0.1:0")
	kt.Must(t, err)
	t.Cleanup(func() { _ = front.Close() })
	host.url = "https://" + front.Addr().String()
	go func() {
		for {
			near, err := front.Accept()
			if err != nil {
				return
			}
			go relay(near, server.Listener.Addr().String(), roundTrip)
		}
	}()
	return host
}

func relay(near net.Conn, address string, roundTrip time.Duration) {
	time.Sleep(roundTrip) // TCP's handshake
	far, err := net.Dial("tcp", address)
	if err != nil {
		_ = near.Close()
		return
	}
	go copyLate(far, near, roundTrip/2)
	copyLate(near, far, roundTrip/2)
}

// copyLate delivers each chunk after the delay, without holding up the chunks behind it.
func copyLate(to, from net.Conn, delay time.Duration) {
	type chunk struct {
		data []byte
		due  time.Time
	}
	chunks := make(chan chunk, 64)
	go func() {
		defer close(chunks)
		for buffer := make([]byte, 32<<10); ; {
			n, err := from.Read(buffer)
			if err != nil {
				return
			}
			chunks <- chunk{bytes.Clone(buffer[:n]), time.Now().Add(delay)}
		}
	}()
	for c := range chunks {
		time.Sleep(time.Until(c.due))
		_, _ = to.Write(c.data) // a closed connection ends the reader above
	}
	_ = to.Close()
}

func useHosts(k *kt.Kiosk, tokens, loyalty *distantHost) *kt.Kiosk {
	return k.Set("fanatics.token_url", tokens.url+sandbox.TokenPath).Set("fanatics.jwks_url", tokens.url+sandbox.JWKSPath).
		Set("fanatics.loyalty_url", loyalty.url)
}

func TestTheFirstSaleAfterAPauseFindsItsConnectionToTheTokenServiceOpen(t *testing.T) {
	if testing.Short() {
		t.Skip("waits for idle connections to close")
	}
	const idleLimit = 4 * time.Second
	k := newKiosk(t).Set("fanatics.probe_interval", "1s")
	tokens := newDistantHost(t, k, 0, idleLimit)
	useHosts(k, tokens, newDistantHost(t, k, 0, idleLimit)).StartOnline()
	time.Sleep(idleLimit + 1500*time.Millisecond)
	// One sale may meet the keep-alive request itself, and open a second connection. The next pause closes that again.
	for range 3 {
		before := tokens.firstRequests.Load()
		expectSale(t, k.Settled(k.Sell("1", k.Customer(5)).ID), redeem.Approved, redeem.SettlementCaptured)
		if tokens.firstRequests.Load() == before {
			return
		}
		time.Sleep(idleLimit + 1300*time.Millisecond)
	}
	t.Error("each exchange opened a new connection")
}
