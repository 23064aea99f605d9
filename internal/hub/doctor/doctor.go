// Package doctor checks a hub's installation, with the daemon running or
// not, and gives the remedy for each failure.
package doctor

import (
	"context"
	"net"
	"strings"

	"fancash-kiosk/internal/hub/database"
	"fancash-kiosk/internal/hub/server"
	"fancash-kiosk/internal/hub/venue"
	"fancash-kiosk/internal/shared/checkup"
	"fancash-kiosk/internal/shared/control"
	"fancash-kiosk/internal/shared/program"
	"fancash-kiosk/internal/shared/settings"
	"fancash-kiosk/internal/shared/warning"
)

type exam struct {
	*checkup.Exam
	hub      settings.Hub
	warnings []warning.Warning // of the daemon, if it runs
}

// Run reports each finding as it is made. With testAlert it also posts a test to the webhook.
func Run(ctx context.Context, shared *checkup.Exam, testAlert bool) {
	hub, err := settings.LoadHub(shared.ConfigPath)
	e := &exam{Exam: shared, hub: hub}
	if err != nil {
		e.Say("config", checkup.Fail, "%v", err)
		return
	}
	e.Say("config", checkup.OK, "%s, for %s", e.ConfigPath, hub.Site.ID)
	e.CheckMachine(&e.hub.Config, settings.OpenHubDraft)
	e.checkDatabase(ctx)
	e.checkDaemon(ctx)
	e.CheckFanatics(ctx)
	e.checkAlerts(ctx, testAlert)
	e.ReportWarnings(warning.Hub, e.warnings)
}

func (e *exam) checkKeys(ctx context.Context, db *database.DB, missing bool) {
	files := strings.Join(venue.KeyFiles, " and ")
	var wanted string
	if err := db.QueryRowContext(ctx, `SELECT hub_key FROM venue`).Scan(&wanted); err != nil || wanted == "" {
		return // the database is not yet tied to any keys
	}
	if missing {
		e.Say("hub keys", checkup.Fail, "the database is in use, and %s lacks its %s; copy them from the other hub, or from their backup", e.hub.StateDir, files)
	} else if keys, err := venue.LoadKeys(e.hub.StateDir); err != nil {
		e.Say("hub keys", checkup.Fail, "%v", err)
	} else if keys.Fingerprint() != wanted {
		e.Say("hub keys", checkup.Fail, "the database goes with other keys; copy %s from the hub that made it, or from their backup", files)
	} else {
		e.Say("hub keys", checkup.OK, "%s go with the database", files)
	}
}

func (e *exam) checkDaemon(ctx context.Context) {
	client, err := control.Connect(program.Hub, e.hub.StateDir)
	if err != nil {
		e.CheckStopped()
		return
	}
	defer client.Close()
	status, err := control.Get[server.Status](ctx, client, "/status", nil)
	if err != nil {
		e.Say("daemon", checkup.Fail, "it is running, and says: %v", err)
		return
	}
	e.Say("daemon", checkup.OK, "version %s is running; lanes: %d", status.Version, status.Venue.Lanes.Active)
	if host, _, _ := net.SplitHostPort(e.hub.Listen); host == "localhost" || net.ParseIP(host).IsLoopback() {
		e.Say("daemon", checkup.Warn, "it listens on %s, where no other machine reaches it; remove listen from the config", e.hub.Listen)
	}
	e.warnings = status.Warnings
}
