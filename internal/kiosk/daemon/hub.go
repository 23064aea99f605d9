package daemon

import (
	"context"
	"errors"
	"io/fs"
	"net/http"
	"os"

	"fancash-kiosk/internal/kiosk/health"
	"fancash-kiosk/internal/kiosk/hubclient"
	"fancash-kiosk/internal/kiosk/web/tillapi"
	"fancash-kiosk/internal/shared/control"
	"fancash-kiosk/internal/shared/program"
	"fancash-kiosk/internal/shared/service"
	"fancash-kiosk/internal/shared/settings"
	"fancash-kiosk/redeem"
	"fancash-kiosk/redeem/fanatics"
)

// assemble makes the kiosk over the open journal, with its ways to Fanatics and to a hub.
func (d *Daemon) assemble(clientSecret redeem.Secret) (err error) {
	cfg := d.Config
	d.Hub = hubclient.Open(hubclient.Options{Dir: cfg.StateDir, Lane: cfg.Site.Lane, Journal: d.Journal, Report: d.Report, Logger: d.log})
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
func Join(ctx context.Context, cfg *settings.Config, invitation string) (hubclient.Joining, error) {
	client, err := control.Connect(program.Kiosk, cfg.StateDir)
	if errors.Is(err, fs.ErrPermission) {
		return hubclient.Joining{}, err
	}
	if err != nil {
		return hubclient.Enrol(ctx, hubclient.Options{Dir: cfg.StateDir, Lane: cfg.Site.Lane}, invitation)
	}
	defer client.Close()
	return control.Post[hubclient.Joining](ctx, client, "/join", "", tillapi.JoinRequest{Invitation: invitation})
}

// Leave undoes Join, whether the daemon runs or not.
func Leave(ctx context.Context, cfg *settings.Config, force bool) (left hubclient.Leaving, err error) {
	client, err := control.Connect(program.Kiosk, cfg.StateDir)
	if err == nil {
		defer client.Close()
		return control.Post[hubclient.Leaving](ctx, client, "/leave", "", tillapi.LeaveRequest{Force: force})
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
