package sale

import (
	"errors"
	"strings"
	"time"
)

// FanID is the customer's id at Fanatics.
type FanID string

// CustomerOf gives the hash that [Sale.Customer] holds for a customer's id. Letter case does not matter.
func CustomerOf(id FanID) string { return Digest("subject", strings.ToUpper(string(id))) }

// Operation is a call that moves money.
type Operation string

// The four operations.
const (
	OpAuth    Operation = "auth"
	OpCapture Operation = "capture"
	OpVoid    Operation = "void"
	OpRefund  Operation = "refund"
)

// CallRequest is what the kiosk asks of Fanatics in one such call.
type CallRequest struct {
	Op        Operation
	Fan       FanID
	Amount    Amount
	Reference string // ours; a capture has none
	Target    string // the hold's id for capture and void, the capture's id for refund
	Reason    string // for void and refund
	Mode      Mode   // of the sale; if empty, the gateway's own
}

// Receipt is the answer to a call that went through.
type Receipt struct {
	TransactionID string
	TraceID       string
}

// RefusalKind is what a refusal says about itself.
type RefusalKind string

// The refusals that the kiosk tells apart.
const (
	RefusedUnexplained  RefusalKind = "unexplained"
	RefusedAssertion    RefusalKind = "assertion refused"
	RefusedCredentials  RefusalKind = "client credentials refused"
	RefusedUnattributed RefusalKind = "assertion or client credentials refused"
	RefusedToken        RefusalKind = "token expired or scope missing"
	RefusedIDToken      RefusalKind = "ID token invalid"
	RefusedUnverified   RefusalKind = "e-mail not verified"
	RefusedAccount      RefusalKind = "account unknown or closed"
	RefusedFunds        RefusalKind = "insufficient funds"
	RefusedDuplicate    RefusalKind = "duplicate reference"
	RefusedCaptured     RefusalKind = "already captured"
	RefusedHoldGone     RefusalKind = "hold expired or voided"
)

// Refusal is a "no" that came back while Fanatics was in reach. It counts as
// Fanatics' verdict only if its Kind says what is wrong. It never proves that
// nothing happened, since the request may have been delivered twice.
type Refusal struct {
	Kind    RefusalKind
	Detail  string
	FirstID string // the id of the call that this one repeats, if Fanatics gave it
	TraceID string

	TraceTime string // the timestamp that came with TraceID
	Anonymous bool   // the reply is not in Fanatics' own format, so it may come from a gateway
}

func (r *Refusal) Error() string { return string(r.Kind) + " (" + r.Detail + ")" }

// Outage is the lack of a usable answer: no route, a time-out, a 5xx, a 429, a
// TLS failure, or a stranger that answers in Fanatics' place.
type Outage struct {
	Cause      string
	NoEffect   bool // the request provably did nothing; otherwise its result is unknown
	RetryAfter time.Duration
	TraceID    string
	TraceTime  string
}

func (o *Outage) Error() string { return o.Cause }

// IsOutage reports whether err is an [*Outage].
func IsOutage(err error) bool {
	_, ok := errors.AsType[*Outage](err)
	return ok
}

// IsRefusal reports whether err is a [*Refusal] of that kind.
func IsRefusal(err error, kind RefusalKind) bool {
	refusal, ok := errors.AsType[*Refusal](err)
	return ok && refusal.Kind == kind
}

// MayBeLackOfFunds reports whether err is a refusal that a short balance could have caused.
func MayBeLackOfFunds(err error) bool {
	return IsRefusal(err, RefusedFunds) || IsRefusal(err, RefusedUnexplained)
}

// RetryAfter is how long the server asked us to wait before the next call.
func RetryAfter(err error) time.Duration {
	if outage, ok := errors.AsType[*Outage](err); ok {
		return outage.RetryAfter
	}
	return 0
}
