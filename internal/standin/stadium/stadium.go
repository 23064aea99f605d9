// Package stadium is a pretend venue: a sandbox for Fanatics, lanes that sell by
// themselves, and the means to make them fail.
package stadium

import (
	"context"
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"strconv"
	"sync"
	"sync/atomic"
	"time"

	"fancash-kiosk/internal/shared/settings"
	"fancash-kiosk/internal/standin/sandbox"
	"fancash-kiosk/redeem"
)

// PIN opens the manager's page.
const PIN = "2468"

// Stadium is safe for concurrent use once its lanes are added.
type Stadium struct {
	Fanatics      *sandbox.Server
	Lanes         []*Lane
	ProbeInterval time.Duration
	Site          string         // the site.id of its hub and lanes
	Alerts        *AlertReceiver // for the panel to show; may be nil

	dir, version string
	hubCut       atomic.Bool
}

// Open starts the sandbox on loopback. The lanes keep their journals under dir.
func Open(dir, version string) (*Stadium, error) {
	server, err := sandbox.Listen("127.0.0.1:0", sandbox.Options{})
	if err != nil {
		return nil, fmt.Errorf("start the sandbox: %w", err)
	}
	return &Stadium{Fanatics: server, ProbeInterval: 2 * time.Second, Site: "demo", dir: dir, version: version}, nil
}

// Close stops the lanes and the sandbox.
func (s *Stadium) Close() {
	var stopping sync.WaitGroup
	for _, l := range s.Lanes {
		stopping.Go(l.Kill)
	}
	stopping.Wait()
	s.Fanatics.Close()
}

// Config is the settings of the stadium's hub, on any free port.
func (s *Stadium) Config(stateDir string) *settings.Hub {
	c := settings.DefaultHub(stateDir)
	c.Listen, c.StateDir, c.Manager.Session = "127.0.0.1:0", stateDir, 2*time.Hour
	c.Site = settings.Site{ID: s.Site, Name: "Demo Stadium", CountryCode: "USA", Subdivision: "NY", TimeZone: time.Local}
	s.Fanatics.Configure(&c.Config)
	c.Fanatics.ProbeInterval = s.ProbeInterval
	return &c
}

// AddLane starts the next lane, and has it join.
func (s *Stadium) AddLane(ctx context.Context, invitation string) (*Lane, error) {
	name := strconv.Itoa(len(s.Lanes) + 1)
	l := &Lane{Name: name, stadium: s, dir: filepath.Join(s.dir, "lane-"+name)}
	s.Lanes = append(s.Lanes, l)
	return l, l.Start(ctx, invitation)
}

// Customer opens an account, and returns its code.
func (s *Stadium) Customer(balance redeem.Amount) string {
	return s.Fanatics.Code(s.Fanatics.AddCustomer(balance))
}

// Trade has a new customer buy something at some lane at each interval, until ctx ends.
func (s *Stadium) Trade(ctx context.Context, interval time.Duration) {
	var sales sync.WaitGroup
	defer sales.Wait()
	for {
		l := s.Lanes[rand.IntN(len(s.Lanes))]
		amount, balance := redeem.Amount(12+rand.IntN(85))*25*redeem.Cent, redeem.Amount(5+rand.IntN(95))*redeem.Dollar
		sales.Go(func() { _, _ = l.Sell(ctx, amount, s.Customer(balance)) }) // at a dead lane the customer walks on
		select {
		case <-ctx.Done():
			return
		case <-time.After(interval):
		}
	}
}

// SetInternet cuts or restores the way to the sandbox, for the lanes and the hub.
func (s *Stadium) SetInternet(up bool) {
	fault := sandbox.LoseRequest
	if up {
		fault = sandbox.NoFault
	}
	s.Fanatics.SetOutage(fault)
}

// SetHub cuts or restores the lanes' way to the hub.
func (s *Stadium) SetHub(up bool) { s.hubCut.Store(!up) }
