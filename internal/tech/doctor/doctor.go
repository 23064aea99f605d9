// Package doctor checks an installation, with the daemon running or not, and
// gives the remedy for each failure. It changes nothing.
package doctor

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"fancash-kiosk/config"
	"fancash-kiosk/internal/app/control"
	"fancash-kiosk/internal/app/daemon"
	"fancash-kiosk/internal/app/health"
	"fancash-kiosk/internal/app/pin"
)

// Verdict is how a check ended.
type Verdict string

// The verdicts. Only Fail makes doctor exit non-zero.
const (
	OK      Verdict = "ok"
	Warn    Verdict = "warn"
	Fail    Verdict = "FAIL"
	Skipped Verdict = "skip"
)

// Finding is the result of one check.
type Finding struct {
	Check   string  `json:"check"`
	Verdict Verdict `json:"verdict"`
	Message string  `json:"message"` // with the remedy, if there is something to mend
}

type exam struct {
	configPath string
	config     *config.Config
	secrets    daemon.Secrets
	status     *health.Status // nil unless the daemon runs
	report     func(Finding)
}

func (e *exam) say(check string, verdict Verdict, format string, args ...any) {
	for line := range strings.SplitSeq(fmt.Sprintf(format, args...), "\n") {
		e.report(Finding{check, verdict, line})
	}
}

// Run reports each finding as it is made.
func Run(ctx context.Context, configPath, version string, report func(Finding)) {
	e := &exam{configPath: configPath, report: report}
	cfg, err := config.Load(configPath)
	if err != nil {
		e.say("config", Fail, "%v", err)
		return
	}
	e.config = &cfg
	e.say("config", OK, "%s, for %s lane %s", configPath, cfg.Site.ID, cfg.Site.Lane)
	if cfg.Fanatics.TestTransactions {
		e.say("config", Warn, "every call is marked as a test, so the shop may not be paid; remove fanatics.test_transactions before trading")
	}
	e.checkSecrets()
	e.checkPermissions()
	e.checkDisk()
	e.checkJournal(ctx, version)
	e.checkDaemon()
	e.checkCamera()
	e.checkSerial()
	e.checkFanatics(ctx)
}

func (e *exam) checkSecrets() {
	staff, staffErr := pin.LoadStaff(e.config.Manager.StaffFile)
	var err error
	switch e.secrets, err = daemon.LoadSecrets(e.config); {
	case err != nil || staffErr != nil:
		e.say("secrets", Fail, "%v", errors.Join(err, staffErr))
	case e.secrets.PINHash == "" && len(staff) == 0:
		e.say("secrets", Warn, "there is no manager's PIN, so the manager's page stays shut; set one with fancash-kiosk setup, or add a manager with fancash-kiosk staff add NAME")
	default:
		e.say("secrets", OK, "the client secret, the till's token and the manager's PIN are there")
	}
}

func (e *exam) checkJournal(ctx context.Context, version string) {
	client, err := daemon.ConnectOrRead(e.config, version)
	if errors.Is(err, daemon.ErrNoJournal) {
		e.say("journal", OK, "there is none yet; the first start makes it")
		return
	}
	if err != nil {
		e.say("journal", Fail, "%v", err)
		return
	}
	defer client.Close()
	status, err := control.Get[health.Status](ctx, client, "/status", nil)
	if err != nil {
		e.say("journal", Fail, "%v", err)
		return
	}
	if client.Running {
		e.status = &status
	}
	if sales, err := control.Get[int](ctx, client, "/verify", nil); err != nil {
		e.say("journal", Fail, "%v", err)
	} else {
		e.say("journal", OK, "every record checks out; sales: %d, unsettled: %d", sales, status.Queue.Unsettled)
	}
	for _, warning := range status.Warnings {
		switch warning.Code {
		case health.JournalFailed, health.JournalForeign:
			e.say("journal", Fail, "%s", warning.Message)
		case health.IDTokenInvalid:
			e.say("id token", Fail, "%s The next code that passes clears this.", warning.Message)
		case health.CodesShortLived:
			e.say("codes", Warn, "%s", warning.Message)
		case health.NeedsAttention:
			e.say("journal", Warn, "%s", warning.Message)
		default: // the other checks see those for themselves
		}
	}
}
