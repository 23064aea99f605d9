package cashier

import (
	"net/http"
	"time"

	"fancash-kiosk/internal/core/sale"
	"fancash-kiosk/internal/kiosk/health"
	"fancash-kiosk/internal/shared/web/rest"
	"fancash-kiosk/redeem"
)

// step is how far the customer at the counter has got.
type step string

const (
	stepIdle        step = "idle"
	stepScanned     step = "scanned"
	stepToPay       step = "to_pay"
	stepWorking     step = "working"
	stepSlow        step = "slow"
	stepPaid        step = "paid"
	stepPaidAlready step = "paid_already"
	stepDeclined    step = "declined"
	stepQueried     step = "queried" // held up by a question to the cashier
	stepCancelled   step = "cancelled"
)

// customerView is all that the customer's display is told.
type customerView struct {
	moment
	Camera  health.Device `json:"camera"`
	Site    health.Site   `json:"site"`
	Version string        `json:"version"`
}

// moment is what the display has to say to the one customer in front of it.
type moment struct {
	Step      step              `json:"step"`
	Amount    redeem.Amount     `json:"amount,omitzero"`
	Remaining redeem.Amount     `json:"remaining,omitzero"`
	Balance   *redeem.Amount    `json:"balance,omitempty"`
	Notice    redeem.ReasonCode `json:"notice,omitempty"`
}

// glance is how long a balance or an outcome stays. A kiosk cannot see a customer walk away.
const glance = 10 * time.Second

// display follows the lane for one stream. It shows only what happened while it
// watched, and only until anything else does, so never an earlier customer's balance.
type display struct {
	sequence uint64
	since    time.Time // when the sequence last changed; zero if that was before the stream
	outcomes [2]ending // of the newest sale and the last paid one
	decided  int       // which of those the last change was, or -1
}

type ending struct {
	id      redeem.SaleID
	outcome redeem.Outcome
}

func endingOf(sale *redeem.Sale) ending {
	if sale == nil {
		return ending{}
	}
	return ending{sale.ID, sale.Outcome}
}

func watch(lane redeem.Lane, lastPaid *redeem.Sale) *display {
	return &display{sequence: lane.Sequence, outcomes: [2]ending{endingOf(lane.Sale), endingOf(lastPaid)}, decided: -1}
}

func (s *Server) customerEvents(w http.ResponseWriter, r *http.Request) error {
	lane := s.Kiosk.Lane()
	d := watch(lane, s.lastPaid(r.Context(), lane.Sale))
	return rest.Stream(s.Limits, w, r, "lane", func() customerView {
		lane, status := s.Kiosk.Lane(), s.Status()
		return customerView{
			moment: d.next(time.Now(), lane, s.lastPaid(r.Context(), lane.Sale), s.doneWith.Load()),
			Camera: health.Device{State: status.Camera.State, Advice: status.Camera.Advice}, Site: status.Site, Version: status.Version,
		}
	}, s.Changes)
}

// next takes in the lane as it is now. doneWith is the sequence at which the cashier last moved on.
func (d *display) next(now time.Time, lane redeem.Lane, lastPaid *redeem.Sale, doneWith uint64) moment {
	sales := [2]*redeem.Sale{lane.Sale, lastPaid}
	outcomes := [2]ending{endingOf(lane.Sale), endingOf(lastPaid)}
	if lane.Sequence != d.sequence || outcomes != d.outcomes {
		d.decided = -1
		if outcomes[0] != d.outcomes[0] {
			d.decided = 0
		} else if outcomes[1] != d.outcomes[1] {
			d.decided = 1
		}
		d.sequence, d.outcomes, d.since = lane.Sequence, outcomes, now
	}
	fresh := now.Sub(d.since) < glance

	var m moment
	switch paid := showPaid(lane.Looking); {
	case lane.Slow:
		m = moment{Step: stepSlow, Amount: lane.Sale.Requested}
	case lane.Sale != nil && lane.Sale.Outcome == redeem.Waiting:
		m = momentOf(lane.Sale)
	case fresh && d.decided >= 0 && sales[d.decided] != nil && doneWith != lane.Sequence:
		if m = momentOf(sales[d.decided]); lane.Customer != nil {
			m.Balance = nil // the next customer is here already
		}
		return m
	case lane.Customer != nil:
		m.Step = stepScanned
		if fresh && lane.Notice == nil {
			m.Balance = lane.Customer.Balance
		}
	case paid != nil && fresh && lane.Notice == nil && doneWith != lane.Sequence:
		m = moment{Step: stepPaidAlready, Amount: paid.Amount, Balance: paid.Balance}
	default:
		m.Step = stepIdle
	}
	if fresh && lane.Notice != nil {
		m.Notice = lane.Notice.Code
	}
	return m
}

func momentOf(s *redeem.Sale) moment {
	switch {
	case s.Outcome == redeem.Waiting && s.Customer == "":
		return moment{Step: stepToPay, Amount: s.Requested}
	case s.Outcome == redeem.Waiting:
		return moment{Step: stepWorking, Amount: s.Requested}
	case isPaid(s):
		return moment{Step: stepPaid, Amount: s.Approved, Remaining: s.Remaining(), Balance: spendable(s.BalanceAfter)}
	case s.Outcome == redeem.Cancelled:
		return moment{Step: stepCancelled, Amount: givesBack(s)}
	case s.Reason.Code == sale.ReasonFarAboveBalance || s.Reason.Code == sale.ReasonLikelyDuplicate:
		return moment{Step: stepQueried}
	}
	return moment{Step: stepDeclined, Amount: s.Requested, Notice: s.Reason.Code}
}
