// Package server is the hub's daemon, with its API and the manager's page for
// all lanes.
package server

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"net"
	"net/http"
	"os"
	"sync"
	"syscall"

	"fancash-kiosk/internal/hub/alerts"
	"fancash-kiosk/internal/hub/database"
	"fancash-kiosk/internal/hub/sqlbooks"
	"fancash-kiosk/internal/hub/venue"
	"fancash-kiosk/internal/shared/control"
	"fancash-kiosk/internal/shared/protocol"
	"fancash-kiosk/internal/shared/service"
	"fancash-kiosk/internal/shared/settings"
	"fancash-kiosk/internal/shared/web/booksapi"
	"fancash-kiosk/internal/shared/web/manager"
	"fancash-kiosk/internal/shared/web/rest"
)

// Options are what a hub starts from.
type Options struct {
	Version string
	Config  *settings.Hub
	Secrets service.Secrets
	Logger  *slog.Logger

	Demo Demo // nil outside the demo
}

// Hub holds the database and the sockets from Open until Run returns.
type Hub struct {
	Address string // on which it listens
	Venue   *venue.Venue
	Books   *sqlbooks.Books

	opts             Options
	db               *database.DB
	parts            *Parts
	alerter          *alerts.Alerter // nil without a webhook
	limits           *rest.Limits
	manager          *manager.Server
	booksAPI         *booksapi.Server
	lock             io.Closer
	network, control net.Listener
	running          bool
	statusCache      statusCache
}

// Open does all that can fail at start-up. It needs the database, but not Fanatics.
func Open(ctx context.Context, opts Options) (_ *Hub, err error) {
	h := &Hub{opts: opts, running: true}
	defer func() {
		if err != nil {
			_ = h.release()
		}
	}()
	h.lock, err = Lock(opts.Config.StateDir)
	if err != nil {
		return nil, err
	}
	if err := h.open(ctx); err != nil {
		return nil, err
	}
	h.publish()
	h.alerter = h.newAlerter()
	h.network, err = service.Listen(settings.MainEndpoint(&opts.Config.Config))
	if err != nil {
		return nil, err
	}
	h.Address = h.network.Addr().String()
	h.network = tls.NewListener(h.network, h.parts.Keys.TLS(opts.Secrets.Certificate))
	h.control, err = control.Listen(opts.Config.StateDir)
	return h, err
}

func (h *Hub) open(ctx context.Context) (err error) {
	cfg := h.opts.Config
	client := service.FanaticsOptions(&cfg.Config, h.opts.Secrets.ClientSecret)
	h.parts, err = OpenParts(ctx, Where(cfg), client, h.venueOptions())
	if err != nil {
		return err
	}
	h.Venue, h.db = h.parts.Venue, h.parts.DB
	h.Books = &sqlbooks.Books{DB: h.db, Live: venueForBooks{h.Venue}}
	h.makeHandlers()
	return nil
}

func (h *Hub) venueOptions() venue.Options {
	cfg := h.opts.Config
	return venue.Options{
		Setup: settings.SetupOf(&cfg.Config), Version: h.opts.Version, Logger: h.opts.Logger,
		Caps:         protocol.Caps{Caps: cfg.Offline, MaxVenue: cfg.MaxVenue, MaxAlone: cfg.MaxAlone},
		CancelWindow: cfg.Sale.CancelWindow, CallTimeout: cfg.Fanatics.Timeout, ProbeInterval: cfg.Fanatics.ProbeInterval,
		ResendRefunds: cfg.Fanatics.RepeatedRefundsRejected,
	}
}

// Lock keeps other hubs and the restore command out of a state folder. It makes the folder if it is missing.
func Lock(stateDir string) (io.Closer, error) {
	if err := os.MkdirAll(stateDir, 0o700); err != nil {
		return nil, fmt.Errorf("%w; check state_dir", err)
	}
	dir, err := os.Open(stateDir)
	if err != nil {
		return nil, err
	}
	if err := syscall.Flock(int(dir.Fd()), syscall.LOCK_EX|syscall.LOCK_NB); err != nil {
		_ = dir.Close()
		return nil, fmt.Errorf("a hub is running in %s (%w); stop it first, or give this one a state_dir of its own", stateDir, err)
	}
	return dir, nil
}

// Run serves until ctx ends.
func (h *Hub) Run(ctx context.Context) error {
	err := service.Serve(ctx, h.opts.Logger, map[net.Listener]http.Handler{h.network: h.Handler(), h.control: h.controlHandler()}, h.work)
	h.opts.Logger.Info("stopped")
	return errors.Join(err, h.release())
}

func (h *Hub) work(ctx context.Context) error {
	ctx, stop := context.WithCancel(ctx)
	var running sync.WaitGroup
	running.Go(func() {
		service.NotifySystemd(ctx, h.opts.Logger, func() string { return h.statusLine(ctx) }, h.needsRestart)
	})
	running.Go(func() { h.keepPublishing(ctx) })
	running.Go(func() { h.testWrites(ctx) })
	running.Go(func() { h.runAlerts(ctx) })
	h.opts.Logger.Info("listening", "url", "https://"+h.Address, "database", h.db.Engine, "version", h.opts.Version)
	err := h.Venue.Run(ctx)
	stop()
	h.limits.Close()
	running.Wait()
	return err
}

func (h *Hub) release() (err error) {
	for _, listener := range []net.Listener{h.network, h.control} {
		if listener != nil {
			_ = listener.Close() // already closed, after Run
		}
	}
	if h.parts != nil {
		err = h.parts.Close()
	}
	if h.lock != nil {
		_ = h.lock.Close() // nothing was written to it
	}
	return err
}
