package engines

import (
	"io"
	"net"
	"net/url"
	"sync"
	"sync/atomic"
	"testing"
)

// Relay stands for the network between a hub and PostgreSQL. It passes loopback connections on to a server's socket.
type Relay struct {
	URL string // of the database, through the relay

	mu         sync.Mutex // guards the fields below
	socketDir  string
	silenceNew bool
	open       []*relayed
}

type relayed struct {
	client, server net.Conn
	silent         atomic.Bool
}

// NewRelay takes an address that [Cluster.NewDatabase] gave.
func NewRelay(t testing.TB, address string) *Relay {
	t.Helper()
	direct, err := url.Parse(address)
	must(t, err)
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	must(t, err)
	r := &Relay{URL: "postgres://hub@" + listener.Addr().String() + direct.Path + "?sslmode=disable", socketDir: direct.Query().Get("host")}
	t.Cleanup(func() {
		_ = listener.Close()
		r.closeOpen()
	})
	go func() {
		for {
			client, err := listener.Accept()
			if err != nil {
				return
			}
			r.connect(client)
		}
	}()
	return r
}

func (r *Relay) connect(client net.Conn) {
	r.mu.Lock()
	defer r.mu.Unlock()
	server, err := net.Dial("unix", r.socketDir+"/.s.PGSQL.5432")
	if err != nil {
		_ = client.Close()
		return
	}
	pair := &relayed{client: client, server: server}
	pair.silent.Store(r.silenceNew)
	r.open = append(r.open, pair)
	go pair.pass(client, server)
	go pair.pass(server, client)
}

// pass copies one direction. A silent connection passes nothing on, not even its end.
func (p *relayed) pass(to io.WriteCloser, from io.Reader) {
	data := make([]byte, 32<<10)
	for {
		n, err := from.Read(data)
		if p.silent.Load() {
			return
		}
		if err != nil {
			_ = to.Close()
			return
		}
		_, _ = to.Write(data[:n]) // the other direction notices a closed end
	}
}

// SilenceOpen makes the connections that are open now lose all their data, for good.
func (r *Relay) SilenceOpen() {
	r.mu.Lock()
	defer r.mu.Unlock()
	for _, pair := range r.open {
		pair.silent.Store(true)
	}
}

// SilenceNew sets whether new connections are silent.
func (r *Relay) SilenceNew(silent bool) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.silenceNew = silent
}

// PointAt closes the open connections, and sends new ones to another server.
func (r *Relay) PointAt(c *Cluster) {
	r.mu.Lock()
	r.socketDir = c.dir
	r.mu.Unlock()
	r.closeOpen()
}

func (r *Relay) closeOpen() {
	r.mu.Lock()
	defer r.mu.Unlock()
	for _, pair := range r.open {
		_ = pair.client.Close()
		_ = pair.server.Close()
	}
	r.open = nil
}
