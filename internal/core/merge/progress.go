package merge

import (
	"encoding/json"
	"slices"

	"fancash-kiosk/internal/core/sale"
)

// Progress is a digest of how far a sale has got: its outcome and its holds. Only
// one side may change those at a time, and comparing digests shows which side did.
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

// mergeProgress edits a copy of the lane's sale to have the outcome and holds that
// both sides should keep. It reports whether a manager's change at the hub was dropped
// for that. base is the progress that the lane last sent.
func mergeProgress(e sale.Edit, hubCopy *sale.Sale, base Progress) (overtaken bool) {
	laneCopy := *e.Sale
	e.Taken = e.Taken || hubCopy.Taken
	switch {
	case hubCopy.Captured() > 0 && laneCopy.Captured() == 0:
		// A proven capture always wins.
		copyProgress(e.Sale, hubCopy)
	case ProgressOf(hubCopy) == base:
		// The hub has changed nothing.
	case ProgressOf(&laneCopy) == base && !hubCopy.Taken:
		// Only the hub has changed something.
		copyProgress(e.Sale, hubCopy)
	case !hubCopy.Taken:
		// Both have, and the lane wins, since it makes the calls.
		overtaken = laneCopy.Amended < hubCopy.Amended
	case laneCopy.Captured() > 0 && (hubCopy.Captured() == 0 || (hubCopy.CaptureID() == "" && laneCopy.CaptureID() != "")):
		// The hub has taken the sale over, but the lane has the better proof of its capture.
	default:
		copyProgress(e.Sale, hubCopy)
		keepWhatTheLaneKnows(e, &laneCopy)
	}
	// A cancellation is never undone, whoever missed it.
	for _, s := range []*sale.Sale{&laneCopy, hubCopy} {
		if s.Outcome == sale.Cancelled && e.Outcome != sale.Cancelled {
			e.Outcome = sale.Cancelled
			if e.DecidedAt.IsZero() {
				e.DecidedAt = s.DecidedAt
			}
		}
	}
	return overtaken
}

// keepWhatTheLaneKnows keeps two facts that the hub may have lacked when it took the
// sale over: what the cashier was told, and the id of the last hold.
func keepWhatTheLaneKnows(e sale.Edit, laneCopy *sale.Sale) {
	if e.Captured() > 0 {
		return
	}
	if e.Approved == 0 && laneCopy.Approved > 0 {
		copyOutcome(e.Sale, laneCopy)
	}
	last := len(laneCopy.Holds) - 1
	if last < 0 || last < len(e.Holds)-1 || laneCopy.Holds[last].Auth.State != sale.CallDone || len(e.Resolved) > 0 {
		return
	}
	if last >= len(e.Holds) || e.Holds[last].Auth.State != sale.CallDone {
		e.Holds, e.WriteOff = slices.Clone(laneCopy.Holds), ""
	}
}
