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
	stepQueried     step = "queried" // the screen is asking the cashier a question
	stepCancelled   step = "cancelled"
)

// customerView is all that the customer's display is told.
type customerView struct {
	message
	Camera  health.Device `json:"camera"`
	Site    health.Site   `json:"site"`
	Version string        `json:"version"`
}

// message is what the display says to the customer in front of it.
type message struct {
	Step      step              `json:"step"`
	Amount    redeem.Amount     `json:"amount,omitzero"`
	Remaining redeem.Amount     `json:"remaining,omitzero"`
	Balance   *redeem.Amount    `json:"balance,omitempty"`
	Notice    redeem.ReasonCode `json:"notice,omitempty"`
}

// displayTime is how long a balance or an outcome stays on the display. A kiosk cannot see a customer walk away.
const displayTime = 10 * time.Second

// display follows the lane for one stream. It shows only what happened after the stream
// began, and only until the next change. A customer thus never sees an earlier customer's balance.
type display struct {
	sequence uint64
	since    time.Time      // when the lane last changed; zero if that was before the stream began
	outcomes [2]saleOutcome // of the newest sale, and of the last paid sale
	decided  int            // the index of the outcome that the last change altered, or -1
}

type saleOutcome struct {
	id      redeem.SaleID
	outcome redeem.Outcome
}

func outcomeOf(sale *redeem.Sale) saleOutcome {
	if sale == nil {
		return saleOutcome{}
	}
	return saleOutcome{sale.ID, sale.Outcome}
}

func newDisplay(lane redeem.Lane, lastPaid *redeem.Sale) *display {
	return &display{sequence: lane.Sequence, outcomes: [2]saleOutcome{outcomeOf(lane.Sale), outcomeOf(lastPaid)}, decided: -1}
}

func (s *Server) customerEvents(w http.ResponseWriter, r *http.Request) error {
	lane := s.Kiosk.Lane()
	d := newDisplay(lane, s.lastPaid(r.Context(), lane.Sale))
	return rest.Stream(s.Limits, w, r, "lane", func() customerView {
		lane, status := s.Kiosk.Lane(), s.Status()
		return customerView{
			message: d.update(time.Now(), lane, s.lastPaid(r.Context(), lane.Sale), s.dismissedAt.Load()),
			Camera:  health.Device{State: status.Camera.State, Advice: status.Camera.Advice}, Site: status.Site, Version: status.Version,
		}
	}, s.Changes)
}

// update records the lane's present state, and returns what to show.
// dismissedAt is the lane's sequence when the cashier last dismissed an outcome.
func (d *display) update(now time.Time, lane redeem.Lane, lastPaid *redeem.Sale, dismissedAt uint64) message {
	sales := [2]*redeem.Sale{lane.Sale, lastPaid}
	outcomes := [2]saleOutcome{outcomeOf(lane.Sale), outcomeOf(lastPaid)}
	if lane.Sequence != d.sequence || outcomes != d.outcomes {
		d.decided = -1
		if outcomes[0] != d.outcomes[0] {
			d.decided = 0
		} else if outcomes[1] != d.outcomes[1] {
			d.decided = 1
		}
		d.sequence, d.outcomes, d.since = lane.Sequence, outcomes, now
	}
	fresh := now.Sub(d.since) < displayTime

	var m message
	switch paid := showPaid(lane.Looking); {
	case lane.Slow:
		m = message{Step: stepSlow, Amount: lane.Sale.Requested}
	case lane.Sale != nil && lane.Sale.Outcome == redeem.Waiting:
		m = messageFor(lane.Sale)
	case fresh && d.decided >= 0 && sales[d.decided] != nil && dismissedAt != lane.Sequence:
		m = messageFor(sales[d.decided])
		if lane.Customer != nil {
			m.Balance = nil // the next customer is here already
		}
		return m
	case lane.Customer != nil:
		m.Step = stepScanned
		if fresh && lane.Notice == nil {
			m.Balance = lane.Customer.Balance
		}
		if m.Balance != nil && m.Balance.WholeCents() == 0 { // say what to do, and do not show the queue a zero
			m.Balance, m.Notice = nil, sale.ReasonEmptyBalance
		}
	case paid != nil && fresh && lane.Notice == nil && dismissedAt != lane.Sequence:
		m = message{Step: stepPaidAlready, Amount: paid.Amount, Balance: paid.Balance}
	default:
		m.Step = stepIdle
	}
	// A resting phone keeps a sale from being paid for as long as it lies there, so that notice does not lapse.
	if lane.Notice != nil && (fresh || lane.Notice.Code == sale.ReasonStillShown) {
		m.Notice = lane.Notice.Code
	}
	return m
}

func messageFor(s *redeem.Sale) message {
	switch {
	case s.Outcome == redeem.Waiting && s.Customer == "":
		return message{Step: stepToPay, Amount: s.Requested}
	case s.Outcome == redeem.Waiting:
		return message{Step: stepWorking, Amount: s.Requested}
	case isPaid(s):
		return message{Step: stepPaid, Amount: s.Approved, Remaining: s.Remaining(), Balance: spendable(s.BalanceAfter)}
	case s.Outcome == redeem.Cancelled:
		return message{Step: stepCancelled, Amount: givesBack(s)}
	case s.Reason.Code == sale.ReasonFarAboveBalance || s.Reason.Code == sale.ReasonLikelyDuplicate:
		return message{Step: stepQueried}
	}
	return message{Step: stepDeclined, Amount: s.Requested, Notice: s.Reason.Code}
}
