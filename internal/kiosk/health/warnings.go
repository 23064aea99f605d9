package health

import (
	"crypto/tls"
	"strings"
	"time"

	"fancash-kiosk/internal/core/sale"
	"fancash-kiosk/internal/kiosk/hubclient"
	"fancash-kiosk/internal/shared/pin"
	"fancash-kiosk/internal/shared/protocol"
	"fancash-kiosk/internal/shared/settings"
	"fancash-kiosk/internal/shared/warning"
	"fancash-kiosk/redeem"
	"fancash-kiosk/scanner"
)

// warnings tests the condition of each warning that a lane can raise.
func (p *Parts) warnings(s *Status, kiosk *redeem.Status) []warning.Warning {
	list := warning.List{}
	list.AddIf(!s.Running, warning.DaemonStopped)

	list.AddIf(kiosk.JournalError != nil, warning.JournalFailed, kiosk.JournalError)
	examples, damaged := p.Journal.Damage()
	list.AddIf(damaged > 0, warning.JournalDamaged, damaged, strings.Join(examples, "; "))
	origin, foreign := p.Journal.Foreign()
	list.AddIf(foreign, warning.JournalForeign, origin)

	list.AddIf(kiosk.CredentialsRefused, warning.CredentialsRefused)
	list.AddIf(kiosk.OfflineClosed != nil && kiosk.OfflineClosed.Code == sale.ReasonOfflineNoTokens, warning.NoTokens)
	list.AddIf(kiosk.IDTokenFault != "", warning.BadIDToken, kiosk.IDTokenFault)
	caps, lifetime := p.Config().Offline, kiosk.CodeLifetime
	mayExpireInQueue := caps.Enabled && lifetime > 0 && lifetime < caps.MaxDuration
	list.AddIf(mayExpireInQueue, warning.CodesShortLived, lifetime.Round(time.Second), caps.MaxDuration)
	down := s.Link.State == redeem.LinkDown
	list.AddIf(down && !s.Offline.Accepting, warning.LinkDownNotSelling, s.Link.Cause)
	list.AddIf(down && s.Offline.Accepting, warning.LinkDown, s.Link.Cause, s.Offline.MaxSale)
	list.AddIf(kiosk.Stuck > 0, warning.QueueStuck, kiosk.Stuck)

	list.AddIf(s.Camera.State == scanner.Lost, warning.CameraLost, s.Camera.Detail)
	list.AddIf(s.Serial.State == scanner.Lost, warning.SerialLost, s.Serial.Detail)
	list.AddIf(s.Keyboard.State == scanner.Lost, warning.KeyboardLost, s.Keyboard.Detail)
	list = append(list, p.printerWarnings()...)
	if w, wrong := warning.Clock(kiosk.ClockDrift); wrong {
		list = append(list, w)
	}
	if w, low := warning.Disk(p.Config().StateDir); low {
		list = append(list, w)
	}
	list = append(list, p.certificateWarnings(settings.MainEndpoint(p.Config()), p.ListenCertificate)...)
	list = append(list, p.certificateWarnings(settings.RemoteEndpoint(p.Config()), p.RemoteCertificate)...)

	list.AddIf(s.NeedsAttention > 0, warning.NeedsAttention, s.NeedsAttention)
	list.AddIf(p.Config().Fanatics.TestTransactions, warning.TestTransactions)
	list.AddIf(s.Running && !p.HasPIN && !pin.HasStaff(p.Config().Manager.StaffFile) && !p.HubManagers().HasManager(), warning.NoManagerPIN)
	if s.Hub != nil {
		list = append(list, hubWarnings(s.Hub)...)
	}
	return list
}

func (p *Parts) certificateWarnings(endpoint settings.Endpoint, served *tls.Certificate) warning.List {
	if served == nil {
		return nil
	}
	if w, endsSoon := warning.Certificate(p.Config(), endpoint, served.Leaf); endsSoon {
		return warning.List{w}
	}
	return nil
}

// maxShownRefusals is how many rejected refunds a warning describes, so that it stays readable.
const maxShownRefusals = 3

// hubWarnings are those of a lane that has joined a hub.
func hubWarnings(hub *Hub) (list warning.List) {
	list.AddIf(hub.Settings.State == protocol.SettingsOwn, warning.LaneDiffers, hub.Settings.Cause)
	list.AddIf(hub.Settings.State == protocol.SettingsFailed, warning.SettingsFailed, hub.Settings.Cause)
	list.AddIf(hub.State == hubclient.Away, warning.HubAway, hub.Cause, hub.AloneRoom)
	list.AddIf(hub.State == hubclient.Refused, warning.HubRefuses, hub.Cause, hub.AloneRoom)
	list.AddIf(hub.RefundsWaiting > 0, warning.RefundsWaitForHub, hub.RefundsWaiting)
	latest := hub.Refusals[max(0, len(hub.Refusals)-maxShownRefusals):]
	list.AddIf(len(latest) > 0, warning.RefundsRejectedByHub, len(hub.Refusals), strings.Join(latest, " "))
	list.AddIf(hub.Replaced, warning.LaneReplaced)
	list.AddIf(hub.Others > 0, warning.SalesOfAnotherLane, hub.Others)
	return list
}
