package daemon

import (
	"context"
	"errors"
	"log/slog"

	systemd "github.com/coreos/go-systemd/v22/daemon"

	"fancash-kiosk/internal/kiosk/hubclient"
	"fancash-kiosk/internal/kiosk/journal"
	"fancash-kiosk/internal/shared/control"
	"fancash-kiosk/internal/shared/settings"
)

func openJournal(cfg *settings.Config, log *slog.Logger) (*journal.Store, error) {
	return journal.Open(cfg.StateDir, journal.Options{
		Place: journal.Place{Site: settings.Own(cfg).Site.ID, Lane: cfg.Site.Lane, Machine: journal.ThisMachine()}, Logger: log,
		Joined: settings.HasJoined(cfg.StateDir),
		// Migrating a large journal outlasts the time that systemd gives a start.
		Progress: func() { _, _ = systemd.SdNotify(false, "STATUS=migrating the journal\nEXTEND_TIMEOUT_USEC=600000000") },
	})
}

func (d *Daemon) watchJournal(ctx context.Context) {
	if from, foreign := d.Journal.Foreign(); foreign {
		d.log.Warn("the journal has sales from elsewhere, which wait for fancash-kiosk adopt", "from", from)
	}
	d.Journal.Patrol(ctx, func(err error) {
		d.log.Error("the background check has found damage", "error", err, "remedy", journal.RepairAdvice)
		d.web.DevicesChanged()
	})
}

// Adopt declares the journal the only copy, whether the daemon runs or not. It
// returns where the journal came from, or "" if it was this lane's own.
func Adopt(ctx context.Context, cfg *settings.Config, version string) (from string, err error) {
	client, err := ConnectOrRead(cfg, version)
	if err != nil {
		return "", err
	}
	if client.Running {
		defer client.Close()
		return control.Post[string](ctx, client, "/adopt", "", struct{}{})
	}
	client.Close()
	opened, err := openJournal(cfg, nil)
	if err != nil {
		return "", err
	}
	from, _ = opened.Foreign()
	return from, errors.Join(opened.Adopt(), hubclient.Adopt(hubOptions(cfg)), opened.Close())
}
