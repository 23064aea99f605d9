package sale

import (
	"errors"
	"slices"
	"time"
)

// Amendment is a person's change to a sale. After an error the edit is thrown away.
type Amendment func(Edit) error

// ErrAlreadyDone is returned by an amendment that has nothing to change, since it was carried out before.
var ErrAlreadyDone = errors.New("already done")

// maxRefunds bounds the size of one sale's record.
const maxRefunds = 100

// DefaultCancelWindow is how long a sale can be cancelled, unless the config says otherwise.
const DefaultCancelWindow = 15 * time.Minute

// Cancel withdraws the sale in whatever state it is; the settler then voids or
// refunds what was taken. It may be repeated. It is refused once window has
// passed since the outcome; a refund is then the only way to undo the sale.
func Cancel(by string, window time.Duration) Amendment {
	return func(e Edit) error {
		switch err := CheckText("by", by, MaxNameLength); {
		case err != nil:
			return err
		case e.Outcome == Cancelled:
			return ErrAlreadyDone
		case e.owed() && e.At.Sub(e.DecidedAt) > window:
			return WithFigures(ReasonTooLateToCancel, Figures{WindowSeconds: int64(window / time.Second)})
		}
		e.Outcome = Cancelled
		if e.DecidedAt.IsZero() {
			e.DecidedAt = e.At
		}
		e.Note(Step{Kind: StepCancelled, By: by})
		return nil
	}
}

// RefundRequest asks for money to be given back.
type RefundRequest struct {
	Key    string // for one sale, the same key always gives the same refund
	Amount Amount
	Reason string
	By     string
	Lane   string // the joined lane that takes the return, if one does
}

// CheckRefund says what is wrong with a request in itself, if anything.
func CheckRefund(req RefundRequest) error {
	return firstError(req.Amount.checkPayable(), CheckKey(req.Key),
		CheckText("reason", req.Reason, MaxNoteLength), CheckText("by", req.By, MaxNameLength), CheckText("lane", req.Lane, MaxNameLength))
}

// AddRefund queues a refund of at most what was captured and not yet refunded.
// If nothing has been captured yet, it lowers what will be.
func AddRefund(req RefundRequest) Amendment {
	return func(e Edit) error {
		if err := CheckRefund(req); err != nil {
			return err
		}
		refund := Refund{Key: req.Key, Amount: req.Amount, Reason: req.Reason, By: req.By, Lane: req.Lane, CreatedAt: e.At}
		earlier := slices.Concat(e.Deductions, e.Refunds)
		if HasRequest(earlier, refund) {
			return ErrAlreadyDone
		}
		if i := slices.IndexFunc(earlier, func(r Refund) bool { return r.Key == req.Key }); i >= 0 {
			return ClashWithRefund(e.ID, earlier[i])
		}
		if err := whyNoRefund(e.Sale); err != nil {
			return err
		}
		if left := RefundLimit(e.Sale); req.Amount > left {
			return WithFigures(ReasonRefundTooLarge, Figures{Limit: left})
		}
		if e.deductible() {
			e.Deductions = append(e.Deductions, refund)
			e.NoteWith(Step{Kind: StepRefundDeducted, Amount: req.Amount, By: req.By, Lane: req.Lane}, req.Reason)
		} else {
			e.Refunds = append(e.Refunds, refund)
			e.NoteWith(Step{Kind: StepRefundAsked, Amount: req.Amount, By: req.By, Lane: req.Lane}, req.Reason)
		}
		return nil
	}
}

// RefundLimit is the most that [AddRefund] would accept now, as a refund or as a deduction.
func RefundLimit(s *Sale) Amount {
	if whyNoRefund(s) != nil {
		return 0
	}
	return max(0, s.Refundable()+Deductible(s))
}

// whyNoRefund says why the sale takes no new refund of any amount, or is nil.
func whyNoRefund(s *Sale) error {
	switch {
	case !s.deductible() && (s.Captured() == 0 || s.Restored):
		return Because(ReasonNotCaptured)
	case !s.deductible() && s.CaptureID() == "":
		return Because(ReasonCaptureIDMissing)
	case len(s.Deductions)+len(s.Refunds) >= maxRefunds:
		return Saying(ReasonBadRequest, "A sale can have at most %d refunds. Pay the rest back another way.", maxRefunds)
	}
	return nil
}

// Retry has the kiosk try again to collect a sale that was lost or is in
// review. It repeats calls under their own references, so it cannot charge twice.
// If the sale has refunds in review, it sends those again instead, which pays
// the customer twice if the manager is wrong.
func Retry(by string) Amendment {
	return func(e Edit) error {
		if err := CheckText("by", by, MaxNameLength); err != nil {
			return err
		}
		switch {
		case ResendsRefunds(e.Sale):
			e.resendRefunds(by)
			return nil
		case e.Pending() > 0, slices.ContainsFunc(e.Refunds, isBeingResent):
			return ErrAlreadyDone
		}
		if err := WhyNoRetry(e.Sale, e.At); err != nil {
			return err
		}
		if e.Credentials == (Credentials{}) {
			return Saying(ReasonCannotRetry, "The journal no longer has this customer's code. Book the sale as a loss, and resolve it.")
		}
		e.Restored, e.WriteOff = false, ""
		for i := range e.Holds {
			hold := &e.Holds[i]
			hold.Refusals = 0
			if call := &hold.Capture; hold.captureInDoubt() {
				if hold.Auth.State != CallDone {
					call = &hold.Auth
				}
				call.RetryUntil = e.At.Add(retryFor)
			}
		}
		e.Note(Step{Kind: StepRetryAsked, By: by})
		return nil
	}
}

// WhyNoRetry says why [Retry] would refuse the sale, or is nil. It does not check that the credentials are stored.
func WhyNoRetry(s *Sale, now time.Time) error {
	switch {
	case ResendsRefunds(s):
		return nil
	case s.Uncollected()+s.Unproven() == 0:
		return Saying(ReasonCannotRetry, "Nothing is left to collect for this sale.")
	case s.Captured() > 0:
		return Saying(ReasonCannotRetry, "Part of this sale was captured, and a sale is captured only once. Ring up the rest as a new sale, with the customer there.")
	case !NeedsCredentials(s, now):
		return Saying(ReasonCannotRetry, "A sale can be retried for seven days, and only until it is resolved. Ring it up anew, with the customer there.")
	}
	return nil
}
