// Package daemon wires the kiosk's parts together and runs them, for `run` and
// for the demo alike.
package daemon

import (
	"context"
	"errors"
	"fmt"
	"image"
	"log/slog"
	"net"
	"net/http"
	"sync"

	"fancash-kiosk/internal/core/code"
	"fancash-kiosk/internal/kiosk/health"
	"fancash-kiosk/internal/kiosk/laneparts"
	"fancash-kiosk/internal/kiosk/printer"
	"fancash-kiosk/internal/kiosk/web"
	"fancash-kiosk/internal/kiosk/web/cashier"
	"fancash-kiosk/internal/shared/service"
	"fancash-kiosk/internal/shared/settings"
	"fancash-kiosk/redeem"
	"fancash-kiosk/scanner"
)

// Options are what a daemon starts from.
type Options struct {
	Version string
	Config  *settings.Config
	Secrets service.Secrets
	Logger  *slog.Logger

	// For the demo only:
	Frames func() image.Image
	Demo   cashier.Demo
}

// Daemon holds the journal and the sockets from Open until Run returns.
type Daemon struct {
	health.Parts
	URL string // of listen

	log              *slog.Logger
	lane             *laneparts.Parts
	web              *web.Server
	network, control net.Listener
	remote           net.Listener // nil without remote_listen
}

// Open does all that can fail at start-up. It needs no network and no camera.
func Open(opts Options) (_ *Daemon, err error) {
	cfg := opts.Config
	d := &Daemon{Parts: health.Parts{Version: opts.Version, HasPIN: opts.Secrets.PINHash != ""}, log: opts.Logger}
	d.SetConfig(cfg)
	d.ListenCertificate, d.RemoteCertificate = opts.Secrets.Certificate, opts.Secrets.RemoteCertificate
	// The journal comes first: its lock is what tells a second daemon to stop.
	d.Journal, err = openJournal(cfg, d.log)
	if err != nil {
		return nil, err
	}
	defer func() {
		if err != nil {
			_ = d.release()
		}
	}()
	if err := d.assemble(opts.Secrets.ClientSecret); err != nil {
		return nil, err
	}
	if err := d.listen(); err != nil {
		return nil, err
	}
	webOptions := web.Options{
		Parts: &d.Parts, TillToken: opts.Secrets.TillToken, PINHash: opts.Secrets.PINHash,
		SignInLink: func() string { return SignInLink(d.Config()) }, Demo: opts.Demo, Logger: d.log,
	}
	d.web = web.New(webOptions)
	if cfg.Printer.Address != "" {
		d.Printer = printer.New(cfg.Printer, d.web.DevicesChanged)
	}
	devices := CameraOptions(cfg)
	devices.Serial, devices.Keyboard = cfg.Scanner.Serial, cfg.Scanner.Keyboard
	devices.Frames, devices.Logger = opts.Frames, d.log
	devices.Wanted, devices.Same, devices.OnChange = isFanCash, d.customerOf, d.web.DevicesChanged
	devices.OnScan, devices.OnRepeat = d.scanned, d.repeated
	d.Scanner = scanner.New(devices)
	return d, nil
}

// CameraOptions returns the scanner's options for the camera in the config.
func CameraOptions(cfg *settings.Config) scanner.Options {
	c := cfg.Scanner
	return scanner.Options{Camera: c.Camera, Mode: c.Mode, Controls: c.Controls, Command: c.Command(), Replay: c.Replay, Country: cfg.Site.CountryCode}
}

func isFanCash(text string) bool {
	_, err := redeem.ParsePayload(text)
	return err == nil
}

// customerOf tells the scanner which texts belong to the same customer. A text that
// is not a valid code, or has expired, stands only for itself. A customer can then
// refresh an expired code and be read again without moving the phone away.
func (d *Daemon) customerOf(text string) string {
	shown, err := code.Read(text, d.lane.Fanatics.Inspect)
	if err != nil || !shown.Expires.IsZero() && shown.Expires.Before(d.Kiosk.Now()) {
		return text
	}
	return "customer " + shown.Customer
}

func (d *Daemon) scanned(scan scanner.Scan) {
	if scan.Crowded {
		d.Kiosk.Crowded()
		return
	}
	source := redeem.FromCamera
	if scan.Source == scanner.FromSerial {
		source = redeem.FromSerial
	}
	if err := d.Kiosk.Show(scan.Text, source); err != nil {
		d.log.Info("a code was not taken", "source", source, "reason", err)
	}
}

// repeated passes on the reads that the scanner takes for repeats, so that the lane's
// own filter sees every read. Only a camera can know that the phone has not left.
func (d *Daemon) repeated(scan scanner.Scan) {
	if scan.Source == scanner.FromCamera {
		d.Kiosk.StillShown(scan.Text)
	} else if isFanCash(scan.Text) {
		d.scanned(scan)
	}
}

// Run serves until ctx ends or the journal fails for good.
func (d *Daemon) Run(ctx context.Context) error {
	handlers := map[net.Listener]http.Handler{d.network: d.web.Handler(), d.control: d.web.ControlHandler()}
	if d.remote != nil {
		handlers[d.remote] = d.web.RemoteHandler()
	}
	err := service.Serve(ctx, d.log, handlers, d.work)
	if err == nil {
		d.Hub.ReportShutdown(ctx)
	}
	d.log.Info("stopped")
	return errors.Join(err, d.release())
}

func (d *Daemon) work(ctx context.Context) error {
	ctx, stop := context.WithCancel(ctx)
	var running sync.WaitGroup
	running.Go(func() { d.Scanner.Run(ctx) })
	running.Go(func() { service.NotifySystemd(ctx, d.log, d.statusLine, d.Stalled) })
	running.Go(func() { d.watchJournal(ctx) })
	running.Go(func() { d.Follower.Run(ctx) })
	if d.Printer != nil {
		running.Go(func() { d.Printer.Watch(ctx) })
	}
	if d.remote != nil {
		d.log.Info("serving other machines", "remote_listen", d.remote.Addr().String())
	}
	d.log.Info("listening", "url", d.URL, "version", d.Version)
	err := d.lane.Run(ctx)
	stop()
	d.web.Close()
	running.Wait()
	return err
}

func (d *Daemon) statusLine() string {
	s := d.Status()
	return fmt.Sprintf("link %s, camera %s, %d queued, %d need attention", s.Link.State, s.Camera.State, s.Queue.Queued, s.NeedsAttention)
}

func (d *Daemon) release() error {
	for _, listener := range []net.Listener{d.network, d.remote, d.control} {
		if listener != nil {
			_ = listener.Close() // already closed, after Run
		}
	}
	return d.Journal.Close()
}
