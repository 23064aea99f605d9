package health

import (
	"fancash-kiosk/internal/kiosk/follow"
	"fancash-kiosk/internal/kiosk/hubclient"
	"fancash-kiosk/internal/shared/pin"
	"fancash-kiosk/internal/shared/protocol"
	"fancash-kiosk/internal/shared/settings"
	"fancash-kiosk/internal/shared/warning"
)

// Hub is a joined lane's view of its hub.
type Hub struct {
	hubclient.Status
	Settings follow.Status `json:"settings"`
}

// HubManagers are those who sign in here by the hub's word. There are none at a lane that has not joined.
func (p *Parts) HubManagers() pin.Roster {
	if p.Follower == nil {
		return settings.ReadFollowed(p.Config().StateDir).Managers
	}
	return p.Follower.Managers()
}

// hubStatus is nil unless the lane has joined a hub.
func (p *Parts) hubStatus() *Hub {
	var status hubclient.Status
	if p.Hub != nil {
		status = p.Hub.Status()
	} else {
		status = hubclient.StatusWhileStopped(p.Config().StateDir, p.Journal)
	}
	if !status.Joined {
		return nil
	}
	if p.Follower == nil {
		return &Hub{status, follow.StatusWhileStopped(p.Config())}
	}
	return &Hub{status, p.Follower.Status()}
}

// Report is the lane's health, for its hub's board.
func (p *Parts) Report() protocol.Status {
	s := p.Status()
	report := protocol.Status{
		Version: s.Version, Link: string(s.Link.State), Camera: string(s.Camera.State),
		Unsettled: s.Queue.Unsettled, Queued: s.Queue.Queued, QueuedAmount: s.Queue.QueuedAmount, NeedsAttention: s.NeedsAttention,
	}
	if s.Hub != nil {
		report.Settings = protocol.SettingsReport{State: s.Hub.Settings.State, Revision: s.Hub.Settings.Revision}
	}
	for _, w := range s.Warnings {
		if !warning.SpecOf(warning.Lane, w.Code).StaysAtLane {
			report.Warnings = append(report.Warnings, protocol.Warning{Code: string(w.Code), Severity: string(w.Severity), Message: w.Message})
		}
	}
	return report
}
