// Package merge keeps a lane's copy of a sale and its hub's copy in agreement.
// The lane decides the sale's outcome and its holds. The hub decides its refunds.
// Either side may get the other's copy late or twice, and they still end up equal.
//
// It uses no lock, timer or socket.
package merge

import (
	"bytes"
	"cmp"
	"encoding/json"
	"slices"
	"time"

	"fancash-kiosk/internal/core/sale"
)

// AtHub merges the copy that a lane has sent into the hub's copy, and returns
// the hub's new copy. base is the progress that the lane sent the time before.
func AtHub(sent sale.Sale, hubCopy *sale.Sale, base Progress, era sale.Era, now time.Time) sale.Sale {
	merged, _ := sale.Edited(sent, now, func(e sale.Edit) error {
		overtaken := mergeProgress(e, hubCopy, base)
		if hubCopy.Taken && hubCopy.Credentials != (sale.Credentials{}) {
			e.Credentials = hubCopy.Credentials
		}
		addSteps(e, hubCopy)
		if overtaken {
			e.Note(sale.Step{Kind: sale.StepHubChangeDropped, Hub: true})
		} else {
			addResolved(e, hubCopy)
		}
		e.Service = cmp.Or(hubCopy.Service, e.Service) // the hub adds it to the test sales of an older lane
		e.Refunds, e.Deductions = slices.Clone(hubCopy.Refunds), slices.Clone(hubCopy.Deductions)
		if hubCopy.Captured() == 0 {
			// The hub had not heard of the capture, so it booked as a deduction what the lane has as a refund.
			e.Deductions = slices.DeleteFunc(e.Deductions, func(d sale.Refund) bool { return isRefund(&sent, d) })
		}
		addDeductions(e, &sent)
		for i, refund := range sent.Refunds {
			at := indexOfSame(e.Refunds, sent.Refunds, i)
			if at < 0 {
				AdmitRefund(e, refund, era)
				continue
			}
			updateAtHub(e, at, refund, era)
		}
		rejectExcess(e)
		copyBlocked(e, hubCopy)
		return nil
	})
	return merged
}

// AtLane brings a lane's copy up to date with the hub's. base is the progress
// that the hub last heard from this lane.
func AtLane(hubCopy *sale.Sale, base Progress) sale.Amendment {
	return func(e sale.Edit) error {
		before, _ := json.Marshal(e.Sale) // a sale that was stored marshals
		overtaken := mergeProgress(e, hubCopy, base)
		if !overtaken {
			addResolved(e, hubCopy)
		}
		addSteps(e, hubCopy)
		// The lane's refunds keep their order, since the journal books each by its index.
		for i, refund := range hubCopy.Refunds {
			if certainty(refund.Call) == 0 {
				// The hub may yet take back a call that it has only written down, so the lane does not copy it.
				refund.Call, refund.BalanceBefore = sale.Call{}, nil
			}
			if at := indexOfSame(e.Refunds, hubCopy.Refunds, i); at < 0 {
				e.Refunds = append(e.Refunds, refund)
			} else {
				updateAtLane(&e.Refunds[at], refund)
			}
		}
		addDeductions(e, hubCopy)
		copyBlocked(e, hubCopy)
		if after, _ := json.Marshal(e.Sale); bytes.Equal(before, after) {
			return sale.ErrAlreadyDone
		}
		return nil
	}
}

// copyBlocked takes the hub's Blocked flag if the hub makes the next call, since only the caller knows what stops it.
func copyBlocked(e sale.Edit, hubCopy *sale.Sale) {
	if HubCallsNext(e.Sale) && HubCallsNext(hubCopy) {
		e.Blocked = hubCopy.Blocked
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
		if !sale.HasRequest(e.Deductions, deduction) && !isRefund(e.Sale, deduction) {
			e.Deductions = append(e.Deductions, deduction)
		}
	}
}

// maxSteps bounds a history that both sides add to.
const maxSteps = 240

// addSteps inserts the steps that happened at the hub into the history, by their time.
func addSteps(e sale.Edit, hubCopy *sale.Sale) {
	for _, step := range hubCopy.History {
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

// MarkHubSteps marks the steps that a change at the hub has added.
func MarkHubSteps(before, after *sale.Sale) {
	for i, step := range after.History {
		if !slices.ContainsFunc(before.History, func(old sale.Step) bool { return sale.SameStep(old, step) }) {
			after.History[i].Hub = true
		}
	}
}
