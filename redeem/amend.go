package redeem

import (
	"slices"
	"time"
)

// maxRefunds bounds the size of one sale's record.
const maxRefunds = 100

// amend commits a person's change to a sale. decide sees the sale as it is,
// and returns the change, or none if the request was already carried out.
func (k *Kiosk) amend(id SaleID, decide func(s *Sale, now time.Time) (change, error)) (Sale, error) {
	k.mu.Lock()
	defer k.mu.Unlock()
	e, err := k.load(id)
	if err != nil {
		return Sale{}, err
	}
	apply, err := decide(&e.sale, k.clock.now())
	if err != nil {
		return Sale{}, err
	}
	if apply != nil {
		if err := k.commit(e, apply); err != nil {
			return Sale{}, err
		}
		e.due = time.Time{}
		k.wakeSettle.send()
	}
	return e.public(), nil
}

// Cancel withdraws a sale in whatever state it is; the settler then voids or
// refunds what was taken. It may be repeated. After the cancel window it takes
// a refund.
func (k *Kiosk) Cancel(id SaleID, by string) (Sale, error) {
	if err := checkText("by", by, MaxNameLength); err != nil {
		return Sale{}, err
	}
	return k.amend(id, func(s *Sale, now time.Time) (change, error) {
		if s.Outcome == Cancelled {
			return nil, nil
		}
		if s.owed() && now.Sub(s.DecidedAt) > k.opts.CancelWindow {
			return nil, ReasonTooLateToCancel.saying("A sale can be cancelled for %s only. Ask the manager for a refund.", spoken(k.opts.CancelWindow))
		}
		return func(s *Sale, at time.Time) {
			s.Outcome = Cancelled
			if s.DecidedAt.IsZero() {
				s.DecidedAt = at
			}
			s.note(at, "cancelled").By = by
		}, nil
	})
}

// RefundRequest asks for money to be given back.
type RefundRequest struct {
	Key    string // for one sale, the same key always gives the same refund
	Amount Amount
	Reason string
	By     string
}

// Refund queues a refund of at most what was captured and not yet refunded.
func (k *Kiosk) Refund(id SaleID, req RefundRequest) (Sale, error) {
	if err := firstError(req.Amount.checkPayable(), checkRequired("The Idempotency-Key", req.Key, MaxKeyLength),
		checkText("reason", req.Reason, MaxNoteLength), checkText("by", req.By, MaxNameLength)); err != nil {
		return Sale{}, err
	}
	return k.amend(id, func(s *Sale, _ time.Time) (change, error) {
		if i := slices.IndexFunc(s.Refunds, func(r Refund) bool { return r.Key == req.Key }); i >= 0 {
			if s.Refunds[i].Amount != req.Amount || s.Refunds[i].Reason != req.Reason {
				return nil, ReasonKeyReused.reason()
			}
			return nil, nil
		}
		switch {
		case s.Captured() == 0 || s.Restored:
			return nil, ReasonNotCaptured.reason()
		case s.CaptureID() == "":
			return nil, ReasonCaptureIDMissing.reason()
		case req.Amount > s.Refundable():
			return nil, ReasonRefundTooLarge.saying("Only $%s of the $%s captured is left to refund.", s.Refundable(), s.Captured())
		case len(s.Refunds) >= maxRefunds:
			return nil, ReasonBadRequest.saying("A sale can have at most %d refunds. Pay the rest back another way.", maxRefunds)
		}
		return func(s *Sale, at time.Time) {
			s.Refunds = append(s.Refunds, Refund{Key: req.Key, Amount: req.Amount, Reason: req.Reason, By: req.By, CreatedAt: at})
			s.note(at, "refund of %s asked for: %s", req.Amount, req.Reason).By = req.By
		}, nil
	})
}
