package health

import (
	"fancash-kiosk/internal/kiosk/hubclient"
	"fancash-kiosk/internal/shared/protocol"
	"fancash-kiosk/internal/shared/warning"
)

// hubStatus is nil unless the lane has joined a hub.
func (p *Parts) hubStatus() *hubclient.Status {
	var status hubclient.Status
	if p.Hub != nil {
		status = p.Hub.Status()
	} else {
		status = hubclient.StatusWhileStopped(p.Config.StateDir, p.Journal)
	}
	if !status.Joined {
		return nil
	}
	return &status
}

// Report is the lane's health, for its hub's board.
func (p *Parts) Report() protocol.Status {
	s := p.Status()
	report := protocol.Status{
		Version: s.Version, Link: string(s.Link.State), Camera: string(s.Camera.State),
		Unsettled: s.Queue.Unsettled, Queued: s.Queue.Queued, QueuedAmount: s.Queue.QueuedAmount, NeedsAttention: s.NeedsAttention,
	}
	for _, w := range s.Warnings {
		if !warning.SpecOf(warning.Lane, w.Code).StaysAtLane {
			report.Warnings = append(report.Warnings, protocol.Warning{Code: string(w.Code), Severity: string(w.Severity), Message: w.Message})
		}
	}
	return report
}
