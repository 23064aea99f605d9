package sale

import (
	"errors"
	"fmt"
)

// Reason is why a sale was declined or a request refused: a stable code for a
// program, and words for a person. It is also an error.
type Reason struct {
	Code    ReasonCode `json:"code"`
	Message string     `json:"message"`
}

func (r Reason) Error() string { return r.Message }

// ReasonCode is the stable part of a [Reason].
type ReasonCode string

// Why a code was not taken or a sale was declined.
const (
	ReasonNotFanCash          ReasonCode = "not_fancash"
	ReasonIncompleteCode      ReasonCode = "incomplete_code"
	ReasonKeyboardLayout      ReasonCode = "keyboard_layout"
	ReasonTwoCodes            ReasonCode = "two_codes"
	ReasonCodeRefused         ReasonCode = "code_refused"
	ReasonExchangeRefused     ReasonCode = "exchange_refused"
	ReasonCodeExpired         ReasonCode = "code_expired"
	ReasonEmailUnverified     ReasonCode = "email_unverified"
	ReasonAccountRefused      ReasonCode = "account_refused"
	ReasonEmptyBalance        ReasonCode = "empty_balance"
	ReasonInsufficientBalance ReasonCode = "insufficient_balance"
	ReasonHoldRefused         ReasonCode = "hold_refused"
	ReasonCredentialsRefused  ReasonCode = "credentials_refused"
	ReasonScopeMissing        ReasonCode = "scope_missing"
	ReasonBadIDToken          ReasonCode = "bad_id_token"
	ReasonNoVerdict           ReasonCode = "no_verdict"
	ReasonScanGone            ReasonCode = "scan_gone"
	ReasonLikelyDuplicate     ReasonCode = "likely_duplicate"
	ReasonFarAboveBalance     ReasonCode = "far_above_balance"
	ReasonNoScan              ReasonCode = "no_scan"
	ReasonReplaced            ReasonCode = "replaced"
	ReasonInterrupted         ReasonCode = "interrupted"
	ReasonJournalFailed       ReasonCode = "journal_failed"
)

// Why the offline policy declined a sale.
const (
	ReasonOfflineDisabled    ReasonCode = "offline_disabled"
	ReasonNeverReached       ReasonCode = "never_reached"
	ReasonOfflineTooLong     ReasonCode = "offline_too_long"
	ReasonOfflineNoHint      ReasonCode = "offline_no_balance"
	ReasonOfflineUnverified  ReasonCode = "offline_unverified"
	ReasonOfflineSaleCap     ReasonCode = "offline_sale_cap"
	ReasonOfflineCustomerCap ReasonCode = "offline_customer_cap"
	ReasonOfflineTotalCap    ReasonCode = "offline_total_cap"
	ReasonOfflineVenueCap    ReasonCode = "offline_venue_cap"
	ReasonOfflineAloneCap    ReasonCode = "offline_alone_cap"
)

// Why a request was refused.
const (
	ReasonBadAmount        ReasonCode = "bad_amount"
	ReasonBadRequest       ReasonCode = "bad_request"
	ReasonKeyReused        ReasonCode = "idempotency_key_reused"
	ReasonNoSuchSale       ReasonCode = "sale_not_found"
	ReasonTooLateToCancel  ReasonCode = "too_late_to_cancel"
	ReasonNotCaptured      ReasonCode = "not_captured"
	ReasonCaptureIDMissing ReasonCode = "capture_id_missing"
	ReasonRefundTooLarge   ReasonCode = "refund_too_large"
	ReasonNothingToResolve ReasonCode = "nothing_to_resolve"
	ReasonCannotRetry      ReasonCode = "cannot_retry"
	ReasonNotAdopted       ReasonCode = "not_adopted"
	ReasonStopping         ReasonCode = "stopping"
)

// AnotherTender ends the sentence of most declines.
const AnotherTender = " Ask for another way to pay."

const callManager = AnotherTender + " Tell the manager: "

// wording has the sentence for each code that needs no figures.
var wording = map[ReasonCode]string{
	ReasonNotFanCash:         "That is not a FanCash code. Ask the customer to open FanCash on their phone.",
	ReasonIncompleteCode:     "Only part of the FanCash code arrived. Scan it again.",
	ReasonKeyboardLayout:     "The scanner garbled the code. Turn Caps Lock off, set the scanner to this computer's keyboard layout, and scan again.",
	ReasonTwoCodes:           "Two FanCash codes are in view. Show one phone at a time.",
	ReasonCodeRefused:        "Fanatics refused this code; it may have expired. Ask the customer to sign in again for a new one.",
	ReasonExchangeRefused:    "Fanatics did not exchange this code, and did not blame it. The fault is likely the kiosk's, not the customer's." + callManager + "run fancash-kiosk doctor.",
	ReasonNoVerdict:          "Fanatics, or something on the way to it, gave no clear answer. It is not the customer's fault. Try again, or ask for another way to pay.",
	ReasonScanGone:           "That customer is no longer on the lane. Ask them to show the phone again.",
	ReasonLikelyDuplicate:    "This phone has just paid the same amount for the same order. Check that it is a second sale.",
	ReasonCodeExpired:        "This code has expired, or is about to. Ask the customer to sign in again for a new one.",
	ReasonEmailUnverified:    "The customer's e-mail address is not verified. They can verify it with Fanatics, or pay another way.",
	ReasonAccountRefused:     "Fanatics refused this account." + AnotherTender,
	ReasonEmptyBalance:       "The FanCash balance is empty." + AnotherTender,
	ReasonHoldRefused:        "Fanatics refused the payment." + AnotherTender,
	ReasonCredentialsRefused: "Fanatics refused this kiosk's credentials." + callManager + "check the client id, client secret and redirect address.",
	ReasonScopeMissing:       "Fanatics does not give this kiosk permission." + callManager + "ask Fanatics for all five FanCash scopes.",
	ReasonBadIDToken:         "The ID token from Fanatics failed its checks." + callManager + "run fancash-kiosk doctor.",
	ReasonNoScan:             "No FanCash code was shown in time. Start the sale again.",
	ReasonReplaced:           "A newer sale took this one's place before a code was shown.",
	ReasonInterrupted:        "The kiosk stopped before it had an answer, and the customer is not charged. Start the sale again.",
	ReasonJournalFailed:      "The kiosk cannot write to its disk." + callManager + "the disk may be full.",
	ReasonOfflineDisabled:    "Fanatics is out of reach, and offline sales are turned off." + AnotherTender,
	ReasonNeverReached:       "This kiosk has never reached Fanatics with its present settings." + callManager + "check the network, the Fanatics addresses and the client secret.",
	ReasonOfflineTooLong:     "Fanatics has been out of reach for too long to take more sales offline." + AnotherTender,
	ReasonOfflineNoHint:      "Fanatics is out of reach, and this code shows no balance." + AnotherTender,
	ReasonOfflineUnverified:  "Fanatics is out of reach, and this code cannot be verified offline." + AnotherTender,
	ReasonNoSuchSale:         "There is no sale with that id. Look it up in the log.",
	ReasonNotCaptured:        "No money is proven captured for this sale, so none can be refunded. Try again once it is captured, or resolve it first.",
	ReasonCaptureIDMissing:   "This sale was captured, but its capture id was lost with the reply. Get the id from Fanatics support and enter it with resolve.",
	ReasonNothingToResolve:   "Nothing about this sale needs attention.",
	ReasonNotAdopted:         "This sale came with a journal from another machine or lane. Change it there, or run fancash-kiosk adopt if this is the only copy.",
	ReasonStopping:           "The kiosk is stopping. Try again in a moment.",
}

// Because is the reason with its usual sentence.
func Because(c ReasonCode) Reason { return Reason{Code: c, Message: wording[c]} }

// Saying is the reason with a sentence that has figures in it.
func Saying(c ReasonCode, format string, args ...any) Reason {
	return Reason{Code: c, Message: fmt.Sprintf(format, args...)}
}

// ReasonFor words any failure but an outage for the cashier.
func ReasonFor(err error) Reason {
	if reason, ok := errors.AsType[Reason](err); ok {
		return reason
	}
	refusal, ok := errors.AsType[*Refusal](err)
	if !ok {
		return Because(ReasonInterrupted)
	}
	switch refusal.Kind {
	case RefusedAssertion:
		return Because(ReasonCodeRefused)
	case RefusedCredentials:
		return Because(ReasonCredentialsRefused)
	case RefusedUnattributed:
		return Because(ReasonExchangeRefused)
	case RefusedToken:
		return Because(ReasonScopeMissing)
	case RefusedIDToken:
		return Because(ReasonBadIDToken)
	case RefusedUnverified:
		return Because(ReasonEmailUnverified)
	case RefusedAccount, RefusedFunds:
		return Because(ReasonAccountRefused)
	default:
		return Because(ReasonNoVerdict)
	}
}

// IsOurFault reports whether the cause may lie with the kiosk or the network.
// Only a verdict on the customer ends a debt, so a queued sale then stays queued.
func IsOurFault(c ReasonCode) bool {
	switch c {
	case ReasonCredentialsRefused, ReasonExchangeRefused, ReasonNoVerdict, ReasonScopeMissing, ReasonBadIDToken, ReasonJournalFailed, ReasonInterrupted:
		return true
	default:
		return false
	}
}

// ErrNoSuchSale says that the journal has no such sale.
var ErrNoSuchSale error = Because(ReasonNoSuchSale)

// Clash is the error for an idempotency key that was used for another request.
// It unwraps to a [Reason].
type Clash struct {
	Sale ID // that the earlier request made or refunded
	what string
}

// ClashWith names the sale that a key has made already.
func ClashWith(s *Sale) Clash {
	return Clash{s.ID, fmt.Sprintf("sale %s, which is %s for $%s of $%s", s.ID, s.Outcome, s.Approved, s.Requested)}
}

// ClashWithRefund names the refund that a key has made already.
func ClashWithRefund(id ID, r Refund) Clash {
	return Clash{id, fmt.Sprintf("a refund of $%s for sale %s", r.Amount, id)}
}

func (c Clash) Error() string { return c.Unwrap().Error() }

func (c Clash) Unwrap() error {
	return Saying(ReasonKeyReused, "This Idempotency-Key was used for a different request: %s. "+
		"Look at that first, and send a new key only if this one is new.", c.what)
}
