package merge

import (
	"bytes"
	"encoding/json"
	"slices"
	"time"

	"fancash-kiosk/internal/core/sale"
)

// AtHub is the hub's copy once a lane has sent its own. hubs is the hub's copy
// until then, and base the course that the lane sent before.
func AtHub(sent sale.Sale, hubs *sale.Sale, base Progress, era sale.Era, now time.Time) sale.Sale {
	merged, _ := sale.Edited(sent, now, func(e sale.Edit) error {
		overtaken := mergeProgress(e, hubs, base)
		if hubs.Taken && hubs.Credentials != (sale.Credentials{}) {
			e.Credentials = hubs.Credentials
		}
		addSteps(e, hubs)
		if overtaken {
			e.Note(sale.Step{Kind: sale.StepHubChangeDropped, Hub: true})
		} else {
			addResolved(e, hubs)
		}
		e.Refunds, e.Deductions = slices.Clone(hubs.Refunds), slices.Clone(hubs.Deductions)
		if hubs.Captured() == 0 { // the lane knows that it came after the capture
			e.Deductions = slices.DeleteFunc(e.Deductions, func(d sale.Refund) bool { return isRefund(&sent, d.Key) })
		}
		addDeductions(e, &sent)
		for i, refund := range sent.Refunds {
			if at := indexOfSame(e.Refunds, sent.Refunds, i); at < 0 {
				AdmitRefund(e, refund, era)
			} else if own := &e.Refunds[at]; moreCertain(refund.Call, own.Call) && (own.Call.State != sale.CallUnknown || refund.Call.State == sale.CallDone) {
				own.Call, own.Withheld = refund.Call, refund.Withheld
			}
		}
		rejectExcess(e)
		copyBlocked(e, hubs)
		return nil
	})
	return merged
}

// AtLane brings a lane's copy up to date with the hub's. base is the course
// that the hub last heard from this lane.
func AtLane(hubs *sale.Sale, base Progress) sale.Amendment {
	return func(e sale.Edit) error {
		before, _ := json.Marshal(e.Sale) // a sale that was stored marshals
		if !mergeProgress(e, hubs, base) {
			addResolved(e, hubs)
		}
		addSteps(e, hubs)
		// Refunds keep their places, by which the journal books them.
		for i, refund := range hubs.Refunds {
			if certainty(refund.Call) == 0 { // the hub's write-ahead may be taken back, so it stays there
				refund.Call = sale.Call{}
			}
			if at := indexOfSame(e.Refunds, hubs.Refunds, i); at < 0 {
				e.Refunds = append(e.Refunds, refund)
			} else if own := &e.Refunds[at]; moreCertain(refund.Call, own.Call) || own.Call.State == sale.CallUnsent {
				*own = refund
			}
		}
		addDeductions(e, hubs)
		copyBlocked(e, hubs)
		if after, _ := json.Marshal(e.Sale); bytes.Equal(before, after) {
			return sale.ErrAlreadyDone
		}
		return nil
	}
}

// copyBlocked leaves it to the side that makes the next call to say what stops that.
func copyBlocked(e sale.Edit, hubs *sale.Sale) {
	if HubCallsNext(e.Sale) && HubCallsNext(hubs) {
		e.Blocked = hubs.Blocked
	}
}

func addResolved(e sale.Edit, from *sale.Sale) {
	for _, key := range from.Resolved {
		if !slices.Contains(e.Resolved, key) {
			e.Resolved = append(e.Resolved, key)
		}
	}
}

func addDeductions(e sale.Edit, from *sale.Sale) {
	for _, deduction := range from.Deductions {
		if !hasKey(e.Deductions, deduction.Key) && !isRefund(e.Sale, deduction.Key) {
			e.Deductions = append(e.Deductions, deduction)
		}
	}
}

// maxSteps bounds a history that both sides add to.
const maxSteps = 240

// addSteps sorts the hub's own steps in among the lane's.
func addSteps(e sale.Edit, hubs *sale.Sale) {
	for _, step := range hubs.History {
		if !step.Hub || len(e.History) >= maxSteps || slices.ContainsFunc(e.History, func(own sale.Step) bool { return sale.SameStep(own, step) }) {
			continue
		}
		at := len(e.History)
		for at > 1 && e.History[at-1].At.After(step.At) {
			at--
		}
		e.History = slices.Insert(e.History, at, step)
	}
}

// MarkHubSteps marks as the hub's what a change there has added to a history.
func MarkHubSteps(before, after *sale.Sale) {
	for i, step := range after.History {
		if !slices.ContainsFunc(before.History, func(old sale.Step) bool { return sale.SameStep(old, step) }) {
			after.History[i].Hub = true
		}
	}
}
