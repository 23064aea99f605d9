package merge

import (
	"encoding/json"
	"slices"

	"fancash-kiosk/internal/core/sale"
)

// Progress is a digest of the part of a sale that only one side may change at a time.
type Progress string

// ProgressOf is equal for two copies that have the same outcome and holds.
func ProgressOf(s *sale.Sale) Progress {
	text, _ := json.Marshal(sale.Sale{ // a sale that was stored marshals
		Outcome: s.Outcome, Approved: s.Approved, Holds: s.Holds, WriteOff: s.WriteOff, Restored: s.Restored, Amended: s.Amended,
	})
	return Progress(sale.Digest(string(text)))
}

func copyOutcome(to, from *sale.Sale) {
	to.Outcome, to.DecidedAt, to.Approved, to.Reason = from.Outcome, from.DecidedAt, from.Approved, from.Reason
}

func copyProgress(to, from *sale.Sale) {
	copyOutcome(to, from)
	to.Holds, to.WriteOff, to.Restored, to.Amended = slices.Clone(from.Holds), from.WriteOff, from.Restored, from.Amended
	to.LostAt, to.Blocked = from.LostAt, from.Blocked
	if from.Seen != nil {
		to.Seen = from.Seen
	}
	if from.Fan != "" {
		to.Fan = from.Fan
	}
}

// mergeProgress gives a copy of the lane's sale the course that both sides
// should have, and reports whether that overtakes a change made at the hub.
// base is the course that the lane last sent.
func mergeProgress(e sale.Edit, hubs *sale.Sale, base Progress) (overtaken bool) {
	lanes := *e.Sale
	e.Taken = e.Taken || hubs.Taken
	switch {
	case hubs.Captured() > 0 && lanes.Captured() == 0:
		copyProgress(e.Sale, hubs)
	case ProgressOf(hubs) == base:
	case ProgressOf(&lanes) == base && !hubs.Taken:
		copyProgress(e.Sale, hubs)
	case !hubs.Taken:
		overtaken = lanes.Amended < hubs.Amended
	case lanes.Captured() > 0 && (hubs.Captured() == 0 || (hubs.CaptureID() == "" && lanes.CaptureID() != "")):
		// The lane has the better proof.
	default:
		copyProgress(e.Sale, hubs)
		keepWhatTheLaneKnows(e, &lanes)
	}
	// A cancellation is never undone, whoever missed it.
	for _, s := range []*sale.Sale{&lanes, hubs} {
		if s.Outcome == sale.Cancelled && e.Outcome != sale.Cancelled {
			if e.Outcome = sale.Cancelled; e.DecidedAt.IsZero() {
				e.DecidedAt = s.DecidedAt
			}
		}
	}
	return overtaken
}

// keepWhatTheLaneKnows is for a sale that the hub has taken and not captured:
// what the cashier was told, and the id of the last hold.
func keepWhatTheLaneKnows(e sale.Edit, lanes *sale.Sale) {
	if e.Captured() > 0 {
		return
	}
	if e.Approved == 0 && lanes.Approved > 0 {
		copyOutcome(e.Sale, lanes)
	}
	last := len(lanes.Holds) - 1
	if last < 0 || last < len(e.Holds)-1 || lanes.Holds[last].Auth.State != sale.CallDone || len(e.Resolved) > 0 {
		return
	}
	if last >= len(e.Holds) || e.Holds[last].Auth.State != sale.CallDone {
		e.Holds, e.WriteOff = slices.Clone(lanes.Holds), ""
	}
}
