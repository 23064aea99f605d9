package daemon

import (
	"context"
	"errors"
	"io/fs"
	"os"

	"fancash-kiosk/internal/kiosk/hubclient"
	"fancash-kiosk/internal/kiosk/journal"
	"fancash-kiosk/internal/kiosk/laneparts"
	"fancash-kiosk/internal/kiosk/web/tillapi"
	"fancash-kiosk/internal/shared/control"
	"fancash-kiosk/internal/shared/program"
	"fancash-kiosk/internal/shared/service"
	"fancash-kiosk/internal/shared/settings"
	"fancash-kiosk/redeem"
)

// assemble builds the lane over the open journal.
func (d *Daemon) assemble(clientSecret redeem.Secret) error {
	cfg := d.Config()
	hub := hubOptions(cfg)
	d.Follower = d.newFollower(clientSecret)
	hub.Journal, hub.Follower, hub.Report, hub.Logger = d.Journal, d.Follower, d.Report, d.log
	lane, err := laneparts.New(laneparts.Options{
		Journal:  d.Journal,
		Kiosk:    kioskOptions(cfg, d.log),
		Fanatics: service.FanaticsOptions(cfg, clientSecret),
		Hub:      &hub,
	})
	if err != nil {
		return err
	}
	d.lane, d.Kiosk, d.Hub = lane, lane.Kiosk, lane.Hub
	return nil
}

// Join enrols the lane at a hub, whether the daemon runs or not.
func Join(ctx context.Context, cfg *settings.Config, invitation string) (hubclient.JoinResult, error) {
	client, err := control.Connect(program.Kiosk, cfg.StateDir)
	if errors.Is(err, fs.ErrPermission) {
		return hubclient.JoinResult{}, err
	}
	if err != nil {
		return joinWhileStopped(ctx, cfg, invitation)
	}
	defer client.Close()
	return control.Post[hubclient.JoinResult](ctx, client, "/join", "", tillapi.JoinRequest{Invitation: invitation})
}

func joinWhileStopped(ctx context.Context, cfg *settings.Config, invitation string) (hubclient.JoinResult, error) {
	joined, err := hubclient.Enrol(ctx, hubOptions(cfg), invitation)
	if err != nil || settings.Own(cfg) != cfg {
		return joined, err
	}
	// The hub has just accepted the lane's own set-up. If the hub's changes before the lane starts, the lane follows.
	followed := settings.Followed{Agreed: settings.SetupOf(cfg), Managers: settings.ReadFollowed(cfg.StateDir).Managers}
	return joined, followed.Write(cfg.StateDir)
}

func hubOptions(cfg *settings.Config) hubclient.Options {
	return hubclient.Options{Dir: cfg.StateDir, Lane: cfg.Site.Lane, Setup: settings.SetupOf(cfg), Machine: journal.ThisMachine()}
}

// Leave undoes Join, whether the daemon runs or not.
func Leave(ctx context.Context, cfg *settings.Config, force bool) (left hubclient.LeaveResult, err error) {
	client, err := control.Connect(program.Kiosk, cfg.StateDir)
	if err == nil {
		defer client.Close()
		return control.Post[hubclient.LeaveResult](ctx, client, "/leave", "", tillapi.LeaveRequest{Force: force})
	}
	if errors.Is(err, fs.ErrPermission) {
		return left, err
	}
	if _, err := os.Stat(cfg.StateDir); errors.Is(err, fs.ErrNotExist) {
		return left, nil
	}
	d := &Daemon{}
	d.SetConfig(cfg)
	d.Journal, err = openJournal(cfg, nil)
	if err != nil {
		return left, err
	}
	// The kiosk does not run here, but the hub must not be told that a lane with a secret has none.
	secret, _ := cfg.ClientSecret() // empty at a lane that holds none
	err = d.assemble(secret)
	if err == nil {
		left, err = d.Hub.Leave(ctx, force)
	}
	return left, errors.Join(err, d.release())
}
