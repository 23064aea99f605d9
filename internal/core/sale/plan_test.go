package sale

import (
	"testing"
	"time"
)

// Calls in each state, for the tables.
var (
	unknown    = Call{State: CallUnknown}
	done       = Call{State: CallDone, ID: "id"}
	refused    = Call{State: CallRefused}
	unprovable = Call{State: CallUnprovable}
	stillTried = Call{State: CallUnprovable, RetryUntil: time.Unix(1, 0)}
)

// tenDollars is a sale of $10. Each hold is for all of it, unless it says otherwise.
func tenDollars(outcome Outcome, holds ...Hold) Sale {
	s := Sale{Outcome: outcome, Requested: 10 * Dollar, Customer: "customer", Holds: holds}
	if outcome != Waiting && outcome != Declined {
		s.Approved = s.Requested
	}
	for i := range holds {
		if holds[i].Amount == 0 {
			holds[i].Amount = s.Requested
		}
	}
	return s
}

func changed(s Sale, change func(*Sale)) Sale {
	change(&s)
	return s
}

func TestNextGivesTheCallThatBringsTheMoneyCloserToTheOutcome(t *testing.T) {
	var nothing Task
	newHold := func(index int) Task { return Task{Op: OpAuth, Index: index, NeedsLookup: true} }
	captured := Hold{Auth: done, Capture: done}
	withRefunds := func(calls ...Call) Sale {
		s := tenDollars(Approved, captured)
		for _, call := range calls {
			s.Refunds = append(s.Refunds, Refund{Amount: Dollar, Call: call})
		}
		return s
	}
	for _, c := range []struct {
		name string
		sale Sale
		want Task
	}{
		{"waiting for a scan", Sale{Outcome: Waiting}, nothing},
		{"waiting, with a customer", tenDollars(Waiting), newHold(0)},
		{"waiting, and refused once", tenDollars(Waiting, Hold{Auth: refused}), newHold(1)},
		{"declined without a hold", tenDollars(Declined), nothing},
		{"queued", tenDollars(AcceptedOffline), newHold(0)},
		{"queued, and refused: the same reference again", tenDollars(AcceptedOffline, Hold{Auth: refused}), newHold(0)},
		{"queued, and written off", changed(tenDollars(AcceptedOffline), func(s *Sale) { s.WriteOff = ReasonCodeRefused }), nothing},
		{"queued, and all returned", changed(tenDollars(AcceptedOffline), func(s *Sale) { s.Deductions = []Refund{{Amount: 10 * Dollar}} }), nothing},
		{"restored from an older copy", changed(tenDollars(Approved, Hold{Auth: done}), func(s *Sale) { s.Restored = true }), nothing},

		{"an auth's reply is lost", tenDollars(AcceptedOffline, Hold{Auth: unknown}), Task{Op: OpAuth}},
		{"an unwanted auth's reply is lost: a void needs its id", tenDollars(Cancelled, Hold{Auth: unknown}), Task{Op: OpAuth}},
		{"a stranded hold is replaced", tenDollars(AcceptedOffline, Hold{Auth: unprovable}), newHold(1)},
		{"a contested hold is tried again", tenDollars(AcceptedOffline, Hold{Auth: stillTried, Contested: true}), Task{Op: OpAuth}},
		{"a contested hold is never replaced", tenDollars(AcceptedOffline, Hold{Auth: unprovable, Contested: true}), nothing},

		{"held", tenDollars(Approved, Hold{Auth: done}), Task{Op: OpCapture}},
		{"a capture's reply is lost", tenDollars(Approved, Hold{Auth: done, Capture: unknown}), Task{Op: OpCapture}},
		{"captured", tenDollars(Approved, captured), nothing},
		{"captured in part: never twice", tenDollars(AcceptedOffline, Hold{Amount: Dollar, Auth: done, Capture: done}), nothing},
		{"the hold expired", tenDollars(Approved, Hold{Auth: done, Capture: refused, Gone: true}), newHold(1)},
		{"a doubtful capture is tried again", tenDollars(Approved, Hold{Auth: done, Capture: stillTried}), Task{Op: OpCapture}},
		{"then its hold is voided", tenDollars(Approved, Hold{Auth: done, Capture: unprovable}), Task{Op: OpVoid}},
		{"a void that worked allows a new hold", tenDollars(Approved, Hold{Auth: done, Capture: refused, Void: done}), newHold(1)},
		{"a void that failed does not", tenDollars(Approved, Hold{Auth: done, Capture: unprovable, Void: refused, Gone: true}), nothing},

		{"held for more than was approved", tenDollars(AcceptedOffline, Hold{Amount: 11 * Dollar, Auth: done}), Task{Op: OpVoid}},
		{"declined, but held", tenDollars(Declined, Hold{Auth: done}), Task{Op: OpVoid}},
		{"cancelled during its capture", tenDollars(Cancelled, Hold{Auth: done, Capture: unknown}), Task{Op: OpVoid}},
		{"and the void failed: a refund needs the capture's id", tenDollars(Cancelled, Hold{Auth: done, Capture: unknown, Void: refused}), Task{Op: OpCapture}},
		{"voided", tenDollars(Cancelled, Hold{Auth: done, Void: done}), nothing},

		{"refunds go in order", withRefunds(done, Call{}, Call{}), Task{Op: OpRefund, Index: 1}},
		{"a refund's reply is lost", withRefunds(unknown), Task{Op: OpRefund}},
		{"refunds that are refused or in review", withRefunds(refused, unprovable), nothing},
	} {
		if got := Next(&c.sale); got != c.want {
			t.Errorf("%s: got %+v, want %+v", c.name, got, c.want)
		}
	}
}
