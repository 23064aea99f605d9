package health

import (
	"fmt"
	"strings"
	"time"

	"fancash-kiosk/internal/kiosk/journal"
	"fancash-kiosk/internal/shared/pin"
	"fancash-kiosk/internal/shared/warning"
	"fancash-kiosk/redeem"
	"fancash-kiosk/scanner"
)

// Warning has the form that a hub's has.
type Warning = warning.Warning

// Code names a kind of warning.
type Code = warning.Code

// The severities.
const (
	Critical = warning.Critical
	Degraded = warning.Degraded
	Notice   = warning.Notice
)

// The warnings.
const (
	DaemonStopped      Code = "daemon_stopped"
	JournalFailed      Code = "journal_failed"
	JournalDamaged     Code = "journal_damaged"
	JournalForeign     Code = "journal_foreign"
	CredentialsRefused Code = "credentials_refused"
	IDTokenInvalid     Code = "bad_id_token"
	CodesShortLived    Code = "codes_short_lived"
	LinkDown           Code = "link_down"
	QueueStuck         Code = "queue_stuck"
	CameraLost         Code = "camera_lost"
	SerialLost         Code = "serial_lost"
	ClockWrong         Code = warning.ClockWrong
	DiskLow            Code = warning.DiskLow
	NeedsAttention     Code = "needs_attention"
	TestTransactions   Code = "test_transactions"
	NoPIN              Code = "no_manager_pin"
)

// Codes lists every warning, so that a metric can show the absent ones as 0.
var Codes = []Code{
	DaemonStopped, JournalFailed, JournalDamaged, JournalForeign, CredentialsRefused, IDTokenInvalid, CodesShortLived, LinkDown, QueueStuck,
	CameraLost, SerialLost, ClockWrong, DiskLow, NeedsAttention, TestTransactions, NoPIN,
	HubAway, HubRefuses, HubRefunds, HubDisowns,
}

func (p *Parts) warnings(s *Status, kiosk *redeem.Status) []Warning {
	list := []Warning{}
	warn := func(when bool, code Code, severity warning.Severity, format string, args ...any) {
		if when {
			list = append(list, Warning{Code: code, Severity: severity, Message: fmt.Sprintf(format, args...)})
		}
	}
	warn(!s.Running, DaemonStopped, Critical, "The daemon is not running, so nothing is sold or settled. Start it: sudo systemctl start fancash-kiosk")
	warn(kiosk.JournalError != nil, JournalFailed, Critical,
		"The journal cannot be used (%v), so sales are declined. Free some disk space, and run fancash-kiosk doctor.", kiosk.JournalError)
	examples, damaged := p.Journal.Damage()
	warn(damaged > 0, JournalDamaged, Notice, "Parts of the journal that are damaged: %d (%s). Reports leave out what cannot be read. At a quiet time, %s",
		damaged, strings.Join(examples, "; "), journal.RepairAdvice)
	from, foreign := p.Journal.Foreign()
	warn(foreign, JournalForeign, Notice, "The journal has come from %s, so the sales that it brought along are neither settled nor refunded here. "+
		"If this is its only copy, run: sudo fancash-kiosk adopt. If it is a clone, see docs/journal.md.", from)
	warn(kiosk.CredentialsRefused, CredentialsRefused, Critical,
		"Fanatics refuses this kiosk's credentials. Check the client id, the client secret and the redirect address.")
	warn(kiosk.IDTokenFault != "", IDTokenInvalid, Critical, "The last ID token from Fanatics failed its checks, so sales are declined: %s.", kiosk.IDTokenFault)
	if w, short := CodeLifetimeWarning(kiosk.CodeLifetime, p.Config.Offline); short {
		list = append(list, w)
	}
	down := s.Link.State == redeem.LinkDown
	warn(down && !s.Offline.Accepting, LinkDown, Critical, "Fanatics is out of reach: %s. No sale can be taken offline.", s.Link.Cause)
	warn(down && s.Offline.Accepting, LinkDown, Degraded, "Fanatics is out of reach: %s. Sales up to $%s are taken offline.", s.Link.Cause, s.Offline.MaxSale)
	warn(kiosk.Stuck > 0, QueueStuck, Notice,
		"Sales that keep failing though Fanatics is in reach: %d. The kiosk keeps trying. If this lasts, give Fanatics support the trace ids in their history.", kiosk.Stuck)
	warn(s.Camera.State == scanner.Lost, CameraLost, Degraded, "The camera is not working: %s", s.Camera.Detail)
	warn(s.Serial.State == scanner.Lost, SerialLost, Degraded, "The barcode scanner is not working: %s", s.Serial.Detail)
	if w, wrong := warning.Clock(kiosk.ClockDrift); wrong {
		list = append(list, w)
	}
	if w, low := warning.Disk(p.Config.StateDir); low {
		list = append(list, w)
	}
	warn(s.NeedsAttention > 0, NeedsAttention, Notice,
		"Sales that need a manager's attention: %d. See the manager's page, or fancash-kiosk log --needs-attention.", s.NeedsAttention)
	warn(p.Config.Fanatics.TestTransactions, TestTransactions, Degraded,
		"Every call is marked as a test, so the shop may not be paid. Remove fanatics.test_transactions before trading.")
	warn(s.Running && !p.HasPIN && !pin.HasStaff(p.Config.Manager.StaffFile), NoPIN, Notice,
		"There is no manager's PIN, so the manager's page is shut. Add a manager with fancash-kiosk staff add NAME.")
	return list
}

// CodeLifetimeWarning words codes that may expire while their sales are queued.
func CodeLifetimeWarning(lifetime time.Duration, caps redeem.OfflinePolicy) (Warning, bool) {
	return Warning{Code: CodesShortLived, Severity: Notice, Message: fmt.Sprintf(
		"Customers' codes live only %v, and sales are taken for %v into an outage. A sale whose code expires before the link returns is lost. "+
			"Ask Fanatics for longer codes, lower the offline caps, or set offline.enabled = false.",
		lifetime.Round(time.Second), caps.MaxDuration)}, caps.Enabled && lifetime > 0 && lifetime < caps.MaxDuration
}
