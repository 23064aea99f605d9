package health

import (
	"fmt"
	"strings"

	"fancash-kiosk/internal/kiosk/hubclient"
	"fancash-kiosk/internal/shared/protocol"
)

// The warnings of a lane that has joined a hub.
const (
	HubAway    Code = "hub_away"
	HubRefuses Code = "hub_refuses"
	HubRefunds Code = "hub_refunds"
	HubDisowns Code = "hub_disowns"
)

func (p *Parts) hubStatus() *hubclient.Status {
	var status hubclient.Status
	if p.Hub != nil {
		status = p.Hub.Status()
	} else {
		status = hubclient.Stopped(p.Config.StateDir, p.Journal)
	}
	if !status.Joined {
		return nil
	}
	return &status
}

// shownRefusals keeps one warning readable.
const shownRefusals = 3

// hubWarnings are not the cashier's concern, since the lane sells without its hub.
func hubWarnings(hub *hubclient.Status) (list []Warning) {
	if hub == nil {
		return nil
	}
	warn := func(when bool, code Code, format string, args ...any) {
		if when {
			list = append(list, Warning{Code: code, Severity: Notice, Message: fmt.Sprintf(format, args...)})
		}
	}
	const meanwhile = "%s Meanwhile sales go on and are kept, refunds wait, and $%s more can be taken offline."
	warn(hub.State == hubclient.Away, HubAway, meanwhile, hub.Cause, hub.AloneRoom)
	warn(hub.State == hubclient.Refused, HubRefuses, meanwhile, hub.Cause, hub.AloneRoom)
	warn(hub.RefundsWaiting > 0, HubRefunds, "Refunds for other lanes' sales that wait here for the hub: %d.", hub.RefundsWaiting)
	warn(len(hub.Refusals) > 0, HubRefunds, "Refunds taken here in the last week that the hub did not send: %d. The customers may still be owed them. %s",
		len(hub.Refusals), strings.Join(hub.Refusals[max(0, len(hub.Refusals)-shownRefusals):], " "))
	warn(hub.Replaced, HubDisowns, "This lane was retired, and another machine has its name. Switch this one off once its queue is empty, or give it its own site.lane and join again.")
	warn(hub.Others > 0, HubDisowns, "Sales in this journal that the hub has as another lane's: %d. Refund or resolve those at the hub.", hub.Others)
	return list
}

// Report is the lane's health, for its hub's board.
func (p *Parts) Report() protocol.Status {
	s := p.Status()
	report := protocol.Status{
		Version: s.Version, Link: string(s.Link.State), Camera: string(s.Camera.State),
		Unsettled: s.Queue.Unsettled, Queued: s.Queue.Queued, QueuedAmount: s.Queue.QueuedAmount, NeedsAttention: s.NeedsAttention,
	}
	for _, w := range s.Warnings {
		if w.Code != HubAway && w.Code != NoPIN { // one is over once the hub hears of it, and the other usual where managers use the hub
			report.Warnings = append(report.Warnings, protocol.Warning{Code: string(w.Code), Severity: string(w.Severity), Message: w.Message})
		}
	}
	return report
}
