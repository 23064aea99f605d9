package daemon

import (
	"context"
	"errors"
	"io/fs"
	"net/http"
	"os"

	"fancash-kiosk/config"
	"fancash-kiosk/internal/app/control"
	"fancash-kiosk/internal/app/health"
	"fancash-kiosk/internal/app/service"
	"fancash-kiosk/internal/app/uplink"
	"fancash-kiosk/internal/app/web/till"
	"fancash-kiosk/redeem"
	"fancash-kiosk/redeem/fanatics"
)

// assemble makes the kiosk over the open journal, with its ways to Fanatics and to a hub.
func (d *Daemon) assemble(clientSecret redeem.Secret) (err error) {
	cfg := d.Config
	d.Hub = uplink.Open(uplink.Options{Dir: cfg.StateDir, Lane: cfg.Site.Lane, Journal: d.Journal, Report: d.Report, Logger: d.log})
	gateway := service.FanaticsOptions(cfg, clientSecret)
	if clientSecret == "" {
		direct := http.DefaultTransport.(*http.Transport).Clone()
		direct.Protocols, direct.TLSClientConfig = &http.Protocols{}, nil
		direct.Protocols.SetHTTP1(true) // as the client's own: on a dead HTTP/2 connection every call would hang together
		gateway.Transport = d.Hub.Tokens(gateway.TokenURL, direct)
	}
	d.fanatics = fanatics.New(gateway)
	if d.Kiosk, err = redeem.New(d.Journal, d.fanatics, kioskOptions(cfg, d.log)); err == nil {
		d.Kiosk.Connect(d.Hub)
	}
	return err
}

// Join enrols the lane at a hub, whether the daemon runs or not.
func Join(ctx context.Context, cfg *config.Config, invitation string) (uplink.Joining, error) {
	client, err := control.Connect(cfg.StateDir)
	if errors.Is(err, fs.ErrPermission) {
		return uplink.Joining{}, err
	}
	if err != nil {
		return uplink.Enrol(ctx, uplink.Options{Dir: cfg.StateDir, Lane: cfg.Site.Lane}, invitation)
	}
	defer client.Close()
	return control.Post[uplink.Joining](ctx, client, "/join", "", till.JoinRequest{Invitation: invitation})
}

// Leave undoes Join, whether the daemon runs or not.
func Leave(ctx context.Context, cfg *config.Config, force bool) (left uplink.Leaving, err error) {
	client, err := control.Connect(cfg.StateDir)
	if err == nil {
		defer client.Close()
		return control.Post[uplink.Leaving](ctx, client, "/leave", "", till.LeaveRequest{Force: force})
	}
	if errors.Is(err, fs.ErrPermission) {
		return left, err
	}
	if _, err := os.Stat(cfg.StateDir); errors.Is(err, fs.ErrNotExist) {
		return left, nil
	}
	d := &Daemon{Parts: health.Parts{Config: cfg}}
	if d.Journal, err = openJournal(cfg, nil); err != nil {
		return left, err
	}
	if err = d.assemble(""); err == nil { // the kiosk is not run, so it calls nobody
		left, err = d.Hub.Leave(ctx, force)
	}
	return left, errors.Join(err, d.release())
}
