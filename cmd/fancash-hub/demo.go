package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/http"
	"os"
	"path/filepath"
	"syscall"
	"time"

	"fancash-kiosk/internal/hub/server"
	"fancash-kiosk/internal/shared/books"
	"fancash-kiosk/internal/shared/pin"
	"fancash-kiosk/internal/shared/service"
	"fancash-kiosk/internal/shared/settings"
	"fancash-kiosk/internal/standin/sandbox"
	"fancash-kiosk/internal/standin/stadium"
	"fancash-kiosk/redeem"
)

const (
	demoToken    = "demo-api-token" // guards nothing but pretend money, on loopback
	maxDemoLanes = 500
)

type demoCmd struct {
	Listen string `help:"Where to serve the manager's page. By default 127.0.0.1:8471, or any free port if that is taken." placeholder:"ADDR"`
	Lanes  int    `help:"How many lanes to simulate, up to 500." default:"12"`
}

func (c demoCmd) Run(ctx context.Context, inv *invocation) error {
	if c.Lanes < 1 || c.Lanes > maxDemoLanes {
		return fmt.Errorf("--lanes must be from 1 to %d", maxDemoLanes)
	}
	page, err := c.listen()
	if err != nil {
		return err
	}
	defer page.Close()
	dir, err := os.MkdirTemp("", "fancash-demo-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir)
	park, err := stadium.Open(dir, version)
	if err != nil {
		return err
	}
	defer park.Close()
	park.Alerts, err = stadium.ReceiveAlerts(func(alert stadium.Alert) { fmt.Fprintf(inv.stdout, "\nAlert: %s\n", books.Printable(alert.Text)) })
	if err != nil {
		return err
	}
	defer park.Alerts.Close()
	hash, err := pin.Hash(stadium.PIN)
	if err != nil {
		return err
	}
	park.ProbeInterval *= time.Duration(1 + c.Lanes/50)
	cfg, log := park.Config(filepath.Join(dir, "hub")), service.NewLogger(inv.stderr, slog.LevelError)
	cfg.MaxVenue = 1000 * redeem.Dollar // so that an outage reaches it within a minute
	cfg.WebhookURL = redeem.Secret(park.Alerts.URL)
	hub, err := server.Open(ctx, server.Options{
		Version: version, Config: cfg, Logger: log, Demo: park,
		Secrets: service.Secrets{ClientSecret: sandbox.ClientSecret, TillToken: demoToken, PINHash: hash},
	})
	if err != nil {
		return err
	}

	ctx, stop := context.WithCancel(ctx)
	stopped := make(chan error, 1)
	go func() {
		stopped <- hub.Run(ctx)
		stop()
	}()
	err = c.addLanes(ctx, park, hub)
	if err == nil {
		fmt.Fprintf(inv.stdout, "%d simulated lanes have joined. No real money moves, and nothing is kept.\n\n  Manager  http://%[2]s/manager   PIN %s\n"+
			"  API      curl -H 'Authorization: Bearer %s' http://%[2]s/v1/lanes\n\nPress Ctrl-C to stop.\n", c.Lanes, page.Addr(), stadium.PIN, demoToken)
		// The lanes use TLS. The page is plain HTTP, so that no browser warns of a certificate.
		err = service.Serve(ctx, log, map[net.Listener]http.Handler{page: hub.Handler()}, func(ctx context.Context) error {
			park.Trade(ctx, max(100*time.Millisecond, 6*time.Second/time.Duration(c.Lanes)))
			return nil
		})
	}
	stop()
	return errors.Join(err, <-stopped)
}

func (c demoCmd) listen() (net.Listener, error) {
	address := cmp.Or(c.Listen, "127.0.0.1:8471")
	if err := settings.CheckPlainListen(address); err != nil {
		return nil, fmt.Errorf("--listen %w", err)
	}
	endpoint := settings.Endpoint{Listen: address, ListenSetting: "--listen"}
	page, err := service.Listen(endpoint)
	if errors.Is(err, syscall.EADDRINUSE) && c.Listen == "" {
		endpoint.Listen = "127.0.0.1:0"
		return service.Listen(endpoint)
	}
	return page, err
}

func (c demoCmd) addLanes(ctx context.Context, park *stadium.Stadium, hub *server.Hub) error {
	for i := range c.Lanes {
		invitation, err := hub.Venue.Invite(ctx, hub.Address, time.Hour)
		if err != nil {
			return err
		}
		lane, err := park.AddLane(ctx, invitation)
		if err != nil {
			return err
		}
		if _, err := hub.Venue.Assign(ctx, lane.Name, stadium.StandOf(i, c.Lanes)); err != nil {
			return err
		}
	}
	park.StageTheDay()
	return nil
}
