package merge

import (
	"cmp"
	"errors"
	"fmt"
	"strings"
	"testing"
	"time"

	"fancash-kiosk/internal/core/sale"
)

const era sale.Era = 7

var start = time.Date(2026, 1, 1, 12, 0, 0, 0, time.UTC)

// The changes from which the table builds each side's copy.

func held(e sale.Edit) error {
	e.Holds = []sale.Hold{{Amount: e.Approved, Auth: sale.Call{State: sale.CallDone, ID: "hold"}}}
	return nil
}

func captured(e sale.Edit) error {
	err := held(e)
	e.Holds[0].Capture = sale.Call{State: sale.CallDone, ID: "capture"}
	return err
}

func writtenOff(e sale.Edit) error {
	e.WriteOff = sale.ReasonCodeRefused
	return nil
}

func takenOver(e sale.Edit) error {
	e.Taken = true
	return nil
}

var cancelled = sale.Cancel("manager", time.Hour)

// atHub counts a change as a manager's at the hub.
func atHub(change sale.Amendment) sale.Amendment {
	return func(e sale.Edit) error {
		e.Amended++
		return change(e)
	}
}

func refund(key string, dollars sale.Amount) sale.Amendment {
	return sale.AddRefund(sale.RefundRequest{Key: key, Amount: dollars * sale.Dollar})
}

func lastRefundIs(state sale.CallState) sale.Amendment {
	return func(e sale.Edit) error {
		e.Refunds[len(e.Refunds)-1].Call.State = state
		return nil
	}
}

func stampedIn(era sale.Era) sale.Amendment {
	return func(e sale.Edit) error {
		StampRefunds(e.Sale, era)
		return nil
	}
}

// asReleased drops the fields that a lane of release bb88151 does not know.
func asReleased(e sale.Edit) error {
	for i, step := range e.History {
		e.History[i] = sale.Step{At: step.At, Text: step.Text, By: step.By, Hub: step.Hub}
	}
	for i := range e.Refunds {
		e.Refunds[i].Cause = ""
	}
	return nil
}

type changes []sale.Amendment

func (c changes) applyTo(t *testing.T, s sale.Sale) sale.Sale {
	t.Helper()
	for _, change := range c {
		edited, err := sale.Edited(s, start.Add(time.Duration(len(s.History))*time.Second), change)
		if errors.Is(err, sale.ErrAlreadyDone) {
			continue
		}
		if err != nil {
			t.Fatal(err)
		}
		s = edited
	}
	return s
}

// summary gives the facts about money, like "approved, captured 10.00, refund 4.00 done".
func summary(s *sale.Sale) string {
	parts := []string{string(s.Outcome), "captured " + s.Captured().String()}
	if s.Captured() == 0 {
		parts[1] = fmt.Sprint("holds ", len(s.Holds))
	}
	if s.WriteOff != "" {
		parts = append(parts, "written off")
	}
	for _, deduction := range s.Deductions {
		parts = append(parts, "deduction "+deduction.Amount.String())
	}
	for _, r := range s.Refunds {
		parts = append(parts, strings.TrimSpace(fmt.Sprint("refund ", r.Amount, " ", r.Call.State)))
	}
	return strings.Join(parts, ", ")
}

func TestTwoCopiesOfASaleMergeToTheSameFacts(t *testing.T) {
	doubtful := changes{captured, refund("a", 4), stampedIn(era), lastRefundIs(sale.CallUnprovable)}
	for _, c := range []struct {
		name            string
		both, lane, hub changes // what both had agreed on, and what each did after that
		want            string
		wantAtLane      string // if the lane's copy is to differ
	}{
		{name: "only the lane moved on", lane: changes{captured}, want: "accepted_offline, captured 10.00"},
		{name: "only the hub changed it", hub: changes{atHub(cancelled)}, want: "cancelled, holds 0"},
		{
			name: "the lane's progress beats a manager's change", lane: changes{held}, hub: changes{atHub(writtenOff)},
			want: "accepted_offline, holds 1",
		},
		{
			name: "a cancellation that crosses the capture is refunded", lane: changes{captured}, hub: changes{atHub(cancelled)},
			want: "cancelled, captured 10.00, refund 10.00",
		},
		{
			name: "the hub captured a retired lane's sale", lane: changes{writtenOff}, hub: changes{takenOver, captured},
			want: "accepted_offline, captured 10.00",
		},
		{
			name: "the retired lane had captured it", lane: changes{captured}, hub: changes{takenOver, writtenOff},
			want: "accepted_offline, captured 10.00",
		},
		{
			name: "the retired lane knows a hold that the hub lacks", lane: changes{held}, hub: changes{takenOver, writtenOff},
			want: "accepted_offline, holds 1",
		},
		{
			name: "the retired lane had cancelled what the hub captured", lane: changes{cancelled}, hub: changes{takenOver, captured},
			want: "cancelled, captured 10.00, refund 10.00",
		},
		{
			name: "a deduction that crosses the capture becomes a refund", lane: changes{captured}, hub: changes{refund("a", 4)},
			want: "accepted_offline, captured 10.00, deduction 4.00, refund 4.00",
		},
		{
			name: "one key is not both a deduction and a refund", lane: changes{captured, refund("a", 4), stampedIn(era)}, hub: changes{refund("a", 4)},
			want: "accepted_offline, captured 10.00, refund 4.00",
		},
		{
			name: "the hub paid the lane's refund", both: changes{captured, refund("a", 4), stampedIn(era)}, hub: changes{lastRefundIs(sale.CallDone)},
			want: "accepted_offline, captured 10.00, refund 4.00 done",
		},
		{
			name: "a refund in flight stays the hub's business", both: changes{captured, refund("a", 4), stampedIn(era)}, hub: changes{lastRefundIs(sale.CallUnknown)},
			want: "accepted_offline, captured 10.00, refund 4.00 unknown", wantAtLane: "accepted_offline, captured 10.00, refund 4.00",
		},
		{
			name: "crossing refunds exceed the sale", both: changes{captured}, lane: changes{refund("a", 6), stampedIn(era)}, hub: changes{refund("b", 7)},
			want:       "accepted_offline, captured 10.00, refund 7.00, refund 6.00 refused",
			wantAtLane: "accepted_offline, captured 10.00, refund 6.00 refused, refund 7.00",
		},
		{
			name: "a restored hub may have paid the refund", both: changes{captured}, lane: changes{refund("a", 4), stampedIn(era - 1)},
			want: "accepted_offline, captured 10.00, refund 4.00 unprovable",
		},
		{
			name: "a manager at the lane has a doubtful refund sent again", both: doubtful, lane: changes{sale.Retry("manager"), stampedIn(era)},
			want: "accepted_offline, captured 10.00, refund 4.00",
		},
		{
			name: "a manager at the hub does", both: doubtful, hub: changes{sale.Retry("manager"), stampedIn(era)},
			want: "accepted_offline, captured 10.00, refund 4.00",
		},
		{
			name: "both do, and it is in doubt again", both: doubtful,
			lane: changes{sale.Retry("manager"), stampedIn(era)}, hub: changes{sale.Retry("manager"), lastRefundIs(sale.CallUnprovable)},
			want: "accepted_offline, captured 10.00, refund 4.00 unprovable",
		},
		{
			name: "the balance proved it before the lane's retry arrived", both: doubtful,
			lane: changes{sale.Retry("manager"), stampedIn(era)}, hub: changes{lastRefundIs(sale.CallDone)},
			want: "accepted_offline, captured 10.00, refund 4.00 done",
		},
		{
			name: "a restored hub may have sent it again already", both: doubtful, lane: changes{sale.Retry("manager"), stampedIn(era - 1)},
			want: "accepted_offline, captured 10.00, refund 4.00 unprovable",
		},
		{
			name: "both cancelled, and one refund is paid", both: changes{captured},
			lane: changes{cancelled, stampedIn(era)}, hub: changes{atHub(cancelled), lastRefundIs(sale.CallDone)},
			want: "cancelled, captured 10.00, refund 10.00 done",
		},
		{
			name: "the same with a released lane", both: changes{captured},
			lane: changes{cancelled, stampedIn(era), asReleased}, hub: changes{atHub(cancelled), lastRefundIs(sale.CallDone)},
			want: "cancelled, captured 10.00, refund 10.00 done",
		},
	} {
		t.Run(c.name, func(t *testing.T) {
			queued := sale.Enter(sale.Request{Key: "key", Amount: 10 * sale.Dollar}, "", "site", "1", start)
			queued.AcceptOffline(10*sale.Dollar, "no route")
			agreed := c.both.applyTo(t, *queued.Sale)
			laneCopy, hubCopy := c.lane.applyTo(t, agreed), c.hub.applyTo(t, agreed)
			MarkHubSteps(&agreed, &hubCopy)

			merged := AtHub(laneCopy, &hubCopy, ProgressOf(&agreed), era, start.Add(time.Minute))
			if got := summary(&merged); got != c.want {
				t.Errorf("the hub has %q, want %q", got, c.want)
			}
			again := AtHub(laneCopy, &merged, ProgressOf(&laneCopy), era, start.Add(time.Minute))
			if summary(&again) != summary(&merged) || len(again.History) != len(merged.History) {
				t.Errorf("a repeated upload changed the hub's copy to %q, with %+v", summary(&again), again.History)
			}

			news := AtLane(&merged, ProgressOf(&laneCopy))
			updated := changes{news}.applyTo(t, laneCopy)
			if got, want := summary(&updated), cmp.Or(c.wantAtLane, c.want); got != want {
				t.Errorf("the lane has %q, want %q", got, want)
			}
			if _, err := sale.Edited(updated, start.Add(time.Minute), news); !errors.Is(err, sale.ErrAlreadyDone) {
				t.Errorf("repeated news changed the lane's copy: %v", err)
			}
		})
	}
}
