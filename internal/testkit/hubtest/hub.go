package hubtest

import (
	"context"
	"database/sql"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"sync"
	"testing"
	"time"

	"fancash-kiosk/internal/core/sale"
	"fancash-kiosk/internal/hub/database"
	"fancash-kiosk/internal/hub/server"
	"fancash-kiosk/internal/shared/pin"
	"fancash-kiosk/internal/shared/service"
	"fancash-kiosk/internal/shared/settings"
	"fancash-kiosk/internal/standin/sandbox"
	"fancash-kiosk/internal/standin/stadium"
	"fancash-kiosk/internal/testkit/inmemory"
	kt "fancash-kiosk/internal/testkit/kiosktest"
)

// Hub is a running hub. Its token and its PIN are a test kiosk's.
type Hub struct {
	*server.Hub
	Stadium *stadium.Stadium
	URL     string // of its handler, without TLS
	Stop    func()

	t testing.TB
}

const version = "1.4.0"

var pinHash = sync.OnceValues(func() (sale.Secret, error) { return pin.Hash(kt.PIN) })

// Start runs a hub in where.Dir until the test ends. change, if not nil, may edit its options.
func Start(t testing.TB, where database.Options, change func(*server.Options, *stadium.Stadium)) *Hub {
	t.Helper()
	park, err := stadium.Open(inmemory.Dir(t), version)
	kt.Must(t, err)
	t.Cleanup(park.Close)
	opts := options(t, park.Config(where.Dir))
	opts.Config.Database = sale.Secret(where.URL)
	if change != nil {
		change(&opts, park)
	}
	h := run(t, opts)
	h.Stadium = park
	return h
}

func options(t testing.TB, cfg *settings.Hub) server.Options {
	hash, err := pinHash()
	kt.Must(t, err)
	return server.Options{
		Version: version, Config: cfg, Logger: slog.New(slog.DiscardHandler),
		Secrets: service.Secrets{ClientSecret: sandbox.ClientSecret, TillToken: kt.Token, PINHash: hash},
	}
}

func run(t testing.TB, opts server.Options) *Hub {
	t.Helper()
	hub, err := server.Open(t.Context(), opts)
	kt.Must(t, err)
	ctx, cancel := context.WithCancel(context.Background())
	stopped, page := make(chan error), httptest.NewServer(hub.Handler())
	go func() { stopped <- hub.Run(ctx) }()
	h := &Hub{Hub: hub, URL: page.URL, t: t}
	h.Stop = sync.OnceFunc(func() {
		cancel()
		kt.Must(t, <-stopped)
		page.Close()
	})
	t.Cleanup(h.Stop)
	return h
}

// Invite returns an invitation for one lane.
func (h *Hub) Invite() string {
	h.t.Helper()
	line, err := h.Venue.Invite(h.t.Context(), h.Address, time.Hour)
	kt.Must(h.t, err)
	return line
}

// Join enrols a [Lane].
func (h *Hub) Join(name string) *Lane {
	h.t.Helper()
	return Join(h.t, h.Invite(), name)
}

// Silence makes the hub's last contact with a lane an hour old.
func (h *Hub) Silence(name string) {
	h.t.Helper()
	_, err := h.Venue.Lanes(h.t.Context()) // this call stores the times of contact
	kt.Must(h.t, err)
	kt.Must(h.t, h.Books.DB.Write(h.t.Context(), func(ctx context.Context, tx *sql.Tx) error {
		_, err := tx.ExecContext(ctx, `UPDATE members SET last_contact = $1 WHERE name = $2`, time.Now().Add(-time.Hour).UnixMilli(), name)
		return err
	}))
}

// Get calls a route with the token.
func (h *Hub) Get(path string) kt.Reply { return h.do(http.MethodGet, path, nil) }

// Post calls a route with the token.
func (h *Hub) Post(path string, body kt.Body) kt.Reply { return h.do(http.MethodPost, path, body) }

func (h *Hub) do(method, path string, body kt.Body) kt.Reply {
	reply, err := kt.Try(kt.NewRequest(method, h.URL+path, body))
	kt.Must(h.t, err)
	return reply
}
