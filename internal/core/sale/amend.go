package sale

import (
	"errors"
	"fmt"
	"slices"
	"time"
)

// Amendment is a person's change to a sale. After an error the edit is thrown away.
type Amendment func(Edit) error

// ErrAlreadyDone is an amendment's way to say that it was carried out before.
var ErrAlreadyDone = errors.New("already done")

const cancelledStep = "cancelled"

// maxRefunds bounds the size of one sale's record.
const maxRefunds = 100

// Cancel withdraws the sale in whatever state it is; the settler then voids or
// refunds what was taken. It may be repeated. Once window has passed since the
// outcome, it takes a refund.
func Cancel(by string, window time.Duration) Amendment {
	return func(e Edit) error {
		switch err := CheckText("by", by, MaxNameLength); {
		case err != nil:
			return err
		case e.Outcome == Cancelled:
			return ErrAlreadyDone
		case e.owed() && e.At.Sub(e.DecidedAt) > window:
			return Saying(ReasonTooLateToCancel, "A sale can be cancelled for %s only. Ask the manager for a refund.", spoken(window))
		}
		e.Outcome = Cancelled
		if e.DecidedAt.IsZero() {
			e.DecidedAt = e.At
		}
		e.Note(cancelledStep).By = by
		return nil
	}
}

// spoken words a setting for a cashier.
func spoken(d time.Duration) string {
	if d >= 2*time.Minute {
		return fmt.Sprintf("%d minutes", d/time.Minute)
	}
	return fmt.Sprintf("%d seconds", d/time.Second)
}

// RefundRequest asks for money to be given back.
type RefundRequest struct {
	Key    string // for one sale, the same key always gives the same refund
	Amount Amount
	Reason string
	By     string
}

// GiveBack queues a refund of at most what was captured and not yet refunded.
func GiveBack(req RefundRequest) Amendment {
	return func(e Edit) error {
		if err := firstError(req.Amount.checkPayable(), checkRequired("The Idempotency-Key", req.Key, MaxKeyLength),
			CheckText("reason", req.Reason, MaxNoteLength), CheckText("by", req.By, MaxNameLength)); err != nil {
			return err
		}
		if i := slices.IndexFunc(e.Refunds, func(r Refund) bool { return r.Key == req.Key }); i >= 0 {
			if e.Refunds[i].Amount != req.Amount || e.Refunds[i].Reason != req.Reason {
				return Because(ReasonKeyReused)
			}
			return ErrAlreadyDone
		}
		switch {
		case e.Captured() == 0 || e.Restored:
			return Because(ReasonNotCaptured)
		case e.CaptureID() == "":
			return Because(ReasonCaptureIDMissing)
		case req.Amount > e.Refundable():
			return Saying(ReasonRefundTooLarge, "Only $%s of the $%s captured is left to refund.", e.Refundable(), e.Captured())
		case len(e.Refunds) >= maxRefunds:
			return Saying(ReasonBadRequest, "A sale can have at most %d refunds. Pay the rest back another way.", maxRefunds)
		}
		e.Refunds = append(e.Refunds, Refund{Key: req.Key, Amount: req.Amount, Reason: req.Reason, By: req.By, CreatedAt: e.At})
		e.Note("refund of %s asked for: %s", req.Amount, req.Reason).By = req.By
		return nil
	}
}
