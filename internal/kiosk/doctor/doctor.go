// Package doctor checks an installation, with the daemon running or not, and
// gives the remedy for each failure. It changes nothing.
package doctor

import (
	"context"
	"errors"

	"fancash-kiosk/internal/kiosk/daemon"
	"fancash-kiosk/internal/kiosk/health"
	"fancash-kiosk/internal/kiosk/hubclient"
	"fancash-kiosk/internal/shared/checkup"
	"fancash-kiosk/internal/shared/control"
	"fancash-kiosk/internal/shared/settings"
	"fancash-kiosk/internal/shared/warning"
)

type exam struct {
	*checkup.Exam
	status   *health.Status    // nil unless the daemon runs
	warnings []warning.Warning // from the daemon, or from the journal while the daemon is stopped
}

// Run reports each finding as it is made.
func Run(ctx context.Context, shared *checkup.Exam, version string) {
	e := &exam{Exam: shared}
	cfg, err := settings.Load(e.ConfigPath)
	if err != nil {
		e.Say("config", checkup.Fail, "%v", err)
		return
	}
	e.Say("config", checkup.OK, "%s, for %s lane %s", e.ConfigPath, cfg.Site.ID, cfg.Site.Lane)
	e.CheckMachine(&cfg, settings.OpenDraft)
	e.checkJournal(ctx, version)
	e.checkDaemon()
	e.checkCamera()
	e.checkSerial()
	e.checkKeyboard()
	e.checkPrinter(ctx)
	if e.Secrets.ClientSecret == "" && settings.HasJoined(cfg.StateDir) {
		e.Say("fanatics", checkup.OK, "this lane holds no client secret, and gets its tokens through the hub; check them with fancash-hub doctor")
	} else {
		e.CheckFanatics(ctx)
	}
	e.ReportWarnings(warning.Lane, e.warnings)
}

func (e *exam) checkJournal(ctx context.Context, version string) {
	client, err := daemon.ConnectOrRead(e.Config, version)
	if errors.Is(err, daemon.ErrNoJournal) {
		e.Say("journal", checkup.OK, "there is none yet; the first start makes it")
		return
	}
	if err != nil {
		e.Say("journal", checkup.Fail, "%v", err)
		return
	}
	defer client.Close()
	status, err := control.Get[health.Status](ctx, client, "/status", nil)
	if err != nil {
		e.Say("journal", checkup.Fail, "%v", err)
		return
	}
	e.warnings = status.Warnings
	if client.Running {
		e.status = &status
	}
	if sales, err := control.Get[int](ctx, client, "/verify", nil); err != nil {
		e.ReportAs(warning.JournalDamaged, err.Error())
	} else {
		e.Say("journal", checkup.OK, "every record checks out; sales: %d, unsettled: %d", sales, status.Queue.Unsettled)
	}
	if status.Hub != nil && status.Hub.State == hubclient.Up {
		e.Say("hub", checkup.OK, "%s answers", status.Hub.Address)
	}
}
