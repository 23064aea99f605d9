package sale

import (
	"errors"
	"fmt"
	"slices"
	"strings"
)

// Reason is why a sale was declined or a request refused: a stable code for a
// program, and a message for a person. It is also an error.
type Reason struct {
	Code    ReasonCode `json:"code"`
	Message string     `json:"message"`
	Figures Figures    `json:"figures,omitzero"`
}

func (r Reason) Error() string { return r.Message }

// ReasonCode is the stable part of a [Reason]. reasons.go declares each one.
type ReasonCode string

// Figures are the numbers in a reason's message, so that no program has to read
// them out of its English. A reason sets those that its text names.
type Figures struct {
	Balance       Amount `json:"balance,omitempty"`
	Due           Amount `json:"due,omitempty"`
	Held          Amount `json:"held,omitempty"`  // of the customer's money, by our own holds
	Limit         Amount `json:"limit,omitempty"` // the most that would have been accepted
	WindowSeconds int64  `json:"window_seconds,omitempty"`
}

// ReasonGroup is the table of the manual in which a reason stands.
type ReasonGroup string

// The groups of reasons.
const (
	GroupDecline  ReasonGroup = "decline"
	GroupOffline  ReasonGroup = "offline"
	GroupRequest  ReasonGroup = "request"
	GroupHub      ReasonGroup = "hub"
	GroupWriteOff ReasonGroup = "write_off"
)

// ReasonSpec is all that is known of one reason.
type ReasonSpec struct {
	Code  ReasonCode
	Group ReasonGroup
	// Status is the HTTP status of an API request that fails for this reason.
	Status int
	// StatusToLane is the hub's HTTP status for a lane's request, if that is not 409.
	StatusToLane int
	// OurFault says that the cause may lie with the kiosk or the network, and not with the customer.
	OurFault bool
	// Text is the usual message. {balance}, {due}, {held}, {limit} and {window} stand for the [Figures].
	Text string
	// ForCustomer is what the customer's display says. Set it only if the customer can fix the problem.
	ForCustomer string
	// Question makes the cashier's screen ask this, and offer to charge anyway, in place of showing a decline.
	Question string
}

// declared is filled as the program starts, and only read afterwards.
var declared []ReasonSpec

func declare(spec ReasonSpec) ReasonCode {
	declared = append(declared, spec)
	return spec.Code
}

// Reasons lists every reason, in the order of reasons.go.
func Reasons() []ReasonSpec { return slices.Clone(declared) }

// SpecOf gives a reason's declaration. A code that only a newer hub knows gets an empty one.
func SpecOf(code ReasonCode) ReasonSpec {
	if i := slices.IndexFunc(declared, func(spec ReasonSpec) bool { return spec.Code == code }); i >= 0 {
		return declared[i]
	}
	return ReasonSpec{Code: code}
}

// Because gives a reason with its declared text.
func Because(code ReasonCode) Reason { return Reason{Code: code, Message: SpecOf(code).Text} }

// WithFigures gives a reason whose declared text has numbers in it.
func WithFigures(code ReasonCode, f Figures) Reason {
	fill := strings.NewReplacer("{balance}", f.Balance.String(), "{due}", f.Due.String(), "{limit}", f.Limit.String(),
		"{held}", f.Held.String(), "{window}", minutesOrSeconds(f.WindowSeconds))
	return Reason{Code: code, Message: fill.Replace(SpecOf(code).Text), Figures: f}
}

func minutesOrSeconds(seconds int64) string {
	switch {
	case seconds >= 120:
		return fmt.Sprintf("%d minutes", seconds/60)
	case seconds == 1:
		return "a second"
	}
	return fmt.Sprintf("%d seconds", seconds)
}

// Saying gives a reason with a more exact message than its declared text, such
// as one that names the wrong field. The message is for people only.
func Saying(code ReasonCode, format string, args ...any) Reason {
	return Reason{Code: code, Message: fmt.Sprintf(format, args...)}
}

// CodeOf is the code of the reason in err, or "" if there is none.
func CodeOf(err error) ReasonCode {
	reason, _ := errors.AsType[Reason](err)
	return reason.Code
}

// ReasonFor turns any failure, except an outage, into a reason for the cashier.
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
func IsOurFault(code ReasonCode) bool { return SpecOf(code).OurFault }

// ErrNoSuchSale says that the journal has no such sale.
var ErrNoSuchSale error = Because(ReasonNoSuchSale)

// Clash is the error for an idempotency key that was used for another request.
// It unwraps to a [Reason].
type Clash struct {
	Sale ID // the sale that the earlier request made or refunded
	what string
}

// ClashWith is the error for a key that has made this sale already.
func ClashWith(s *Sale) Clash {
	return Clash{s.ID, fmt.Sprintf("sale %s, which is %s for $%s of $%s", s.ID, s.Outcome, s.Approved, s.Requested)}
}

// ClashWithRefund is the error for a key that has made this refund already.
func ClashWithRefund(id ID, r Refund) Clash {
	return Clash{id, fmt.Sprintf("a refund of $%s for sale %s", r.Amount, id)}
}

func (c Clash) Error() string { return c.Unwrap().Error() }

func (c Clash) Unwrap() error {
	return Saying(ReasonKeyReused, "This Idempotency-Key was used for a different request: %s. "+
		"Look at that first, and send a new key only if this one is new.", c.what)
}
