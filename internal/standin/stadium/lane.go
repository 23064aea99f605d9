package stadium

import (
	"context"
	"crypto/rand"
	"crypto/tls"
	"errors"
	"log/slog"
	"net/http"
	"sync"
	"sync/atomic"
	"time"

	"fancash-kiosk/internal/kiosk/follow"
	"fancash-kiosk/internal/kiosk/hubclient"
	"fancash-kiosk/internal/kiosk/journal"
	"fancash-kiosk/internal/kiosk/laneparts"
	"fancash-kiosk/internal/shared/protocol"
	"fancash-kiosk/internal/shared/service"
	"fancash-kiosk/internal/shared/settings"
	"fancash-kiosk/internal/shared/warning"
	"fancash-kiosk/internal/standin/sandbox"
	"fancash-kiosk/redeem"
)

// Lane is a real kiosk, journal and hub client, with no camera and no screens.
type Lane struct {
	Name string

	stadium *Stadium
	dir     string

	closed, cameraLost atomic.Bool
	config             atomic.Pointer[settings.Config]

	mu    sync.Mutex // guards the fields below
	kiosk *redeem.Kiosk
	stop  func(orderly bool) // nil while the lane is off
}

// Start switches the lane on. With an invitation it also joins the hub.
func (l *Lane) Start(ctx context.Context, invitation string) error {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.stop != nil {
		return nil
	}
	stored, err := journal.Open(l.dir, journal.Options{})
	if err != nil {
		return err
	}
	cfg := l.stadium.Config(l.dir).Config
	cfg.Site.Lane = l.Name
	var dead atomic.Bool
	var parts *laneparts.Parts
	l.config.Store(&cfg)
	follower := follow.New(follow.Options{
		Config: l.config.Load, HasSecret: true, Logger: slog.New(slog.DiscardHandler), Changed: func() { parts.Hub.StatusChanged() },
		Apply: func(ctx context.Context, next *settings.Config, untried bool) error {
			return parts.Reconfigure(ctx, laneparts.Change{
				Kiosk: l.kioskOptions(next), Fanatics: service.FanaticsOptions(next, settings.SecretOf(next, sandbox.ClientSecret)),
				Untried: untried, Done: func() { l.config.Store(next) },
			})
		},
	})
	parts, err = laneparts.New(laneparts.Options{
		Journal:  stored,
		Kiosk:    l.kioskOptions(&cfg),
		Fanatics: service.FanaticsOptions(&cfg, sandbox.ClientSecret),
		Hub: &hubclient.Options{
			Dir: l.dir, Lane: l.Name, Setup: settings.SetupOf(&cfg), Journal: stored, Follower: follower,
			Report: func() protocol.Status { return l.report(parts.Kiosk.Status(), follower.Status()) },
			Transport: func(identity tls.Certificate, key protocol.KeyHash) http.RoundTripper {
				return hubTransport{&http.Transport{TLSClientConfig: protocol.LaneTLS(identity, key), MaxIdleConnsPerHost: 4}, l.stadium, &dead}
			},
		},
	})
	if err != nil {
		return errors.Join(err, stored.Close())
	}
	runCtx, stop := context.WithCancel(context.WithoutCancel(ctx))
	var running sync.WaitGroup
	running.Go(func() { _ = parts.Run(runCtx) }) // a failed journal shows as declined sales
	running.Go(func() { follower.Run(runCtx) })
	l.kiosk = parts.Kiosk
	l.closed.Store(false)
	l.stop = func(orderly bool) {
		dead.Store(!orderly) // a lane that dies sends nothing more to its hub
		stop()
		running.Wait()
		if orderly {
			parts.Hub.ReportShutdown(runCtx)
		}
		_ = stored.Close() // every write was committed
	}
	if invitation != "" {
		_, err = parts.Hub.Join(ctx, invitation)
	}
	return err
}

func (l *Lane) kioskOptions(cfg *settings.Config) redeem.Options {
	return redeem.Options{Site: cfg.Site.ID, Lane: l.Name, Offline: cfg.Offline, ProbeInterval: l.stadium.ProbeInterval}
}

// Config is the config that is in force at the lane.
func (l *Lane) Config() *settings.Config { return l.config.Load() }

func (l *Lane) report(s redeem.Status, followed follow.Status) protocol.Status {
	report := protocol.Status{
		Settings: protocol.SettingsReport{State: followed.State, Revision: followed.Revision},
		Version:  l.stadium.version, Link: string(s.Link.State), Camera: "working", Unsettled: s.Unsettled, Queued: s.Queued, QueuedAmount: s.QueuedAmount,
	}
	if s.Link.State == redeem.LinkDown {
		report.Warnings = []protocol.Warning{{Code: "link_down", Severity: "warning", Message: "Fanatics is out of reach: " + s.Link.Cause + "."}}
	}
	if l.cameraLost.Load() {
		report.Camera = "lost"
		lost := warning.CameraLost.With("it is unplugged.")
		report.Warnings = append(report.Warnings, protocol.Warning{Code: string(lost.Code), Severity: string(lost.Severity), Message: lost.Message})
	}
	return report
}

// Kill switches the lane off. Its disk stays.
func (l *Lane) Kill() { l.switchOff(false) }

// Close shuts the lane down in an orderly way, so that its hub shows it as closed.
func (l *Lane) Close() {
	l.closed.Store(true)
	l.switchOff(true)
}

func (l *Lane) switchOff(orderly bool) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.stop != nil {
		l.stop(orderly)
		l.kiosk, l.stop = nil, nil
	}
}

// Kiosk is nil while the lane is dead.
func (l *Lane) Kiosk() *redeem.Kiosk {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.kiosk
}

// Sell returns a sale once it has its outcome.
func (l *Lane) Sell(ctx context.Context, amount redeem.Amount, code string) (redeem.Sale, error) {
	kiosk := l.Kiosk()
	if kiosk == nil || l.cameraLost.Load() {
		return redeem.Sale{}, errors.New("the lane is off, or has no camera")
	}
	key := rand.Text()
	sold, err := kiosk.Sell(redeem.Request{Key: key, Amount: amount, AllowPartial: true, Code: redeem.Secret(code), OrderID: "A-" + key[:5], Cashier: "Cashier " + l.Name})
	if err != nil {
		return sold, err
	}
	return kiosk.Await(ctx, sold.ID, func(s *redeem.Sale) bool { return s.Outcome != redeem.Waiting })
}

// hubTransport carries a lane's requests to the hub. While the hub is cut off,
// requests hang instead of failing, which is the worst case for a sale.
type hubTransport struct {
	*http.Transport
	stadium *Stadium
	dead    *atomic.Bool
}

func (c hubTransport) RoundTrip(req *http.Request) (*http.Response, error) {
	for c.stadium.hubCut.Load() || c.dead.Load() {
		select {
		case <-req.Context().Done():
			return nil, req.Context().Err()
		case <-time.After(200 * time.Millisecond):
		}
	}
	return c.Transport.RoundTrip(req)
}
