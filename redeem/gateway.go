package redeem

import (
	"context"
	"errors"
	"time"
)

// Gateway is Fanatics as the kiosk needs it. Its methods are safe for
// concurrent use. Every error from a call is a [*Refusal] or an [*Outage], and
// holds no secret.
type Gateway interface {
	// Exchange trades an assertion for the customer's id and tokens. It may be repeated.
	Exchange(ctx context.Context, assertion Secret) (Grant, error)
	// Refresh renews a customer's tokens. The grant names no customer.
	Refresh(ctx context.Context, refreshToken Secret) (Grant, error)
	// ServerToken gets a new token of the kiosk's own.
	ServerToken(ctx context.Context) (Secret, error)
	// Lookup reads the live balance. It may be repeated.
	Lookup(ctx context.Context, token Secret, fan FanID) (Account, error)
	// Move makes one call that moves money, and sends it at most once.
	Move(ctx context.Context, token Secret, move Movement) (Receipt, error)
	// Probe checks, without a customer, that Fanatics answers. A thorough probe
	// also has our credentials checked again.
	Probe(ctx context.Context, thorough bool) error
	// Inspect reads an assertion without the network. It fails if the assertion
	// is malformed, or if signing keys are configured and do not verify it; the
	// claims are then returned as far as they could be read.
	Inspect(assertion Secret) (Claims, error)
	// Time is Fanatics' clock as of its last answer, run forward to now.
	Time() (now time.Time, known bool)
	// Identity changes whenever the addresses or the client id do.
	Identity() string
}

// FanID is the customer's id at Fanatics.
type FanID string

// Grant is the answer to an exchange or a refresh.
type Grant struct {
	Fan          FanID
	AccessToken  Secret
	RefreshToken Secret // may be empty
	Lifetime     time.Duration
}

// Account is the answer to a lookup.
type Account struct {
	Balance Amount
	Linked  bool // false until the customer's e-mail address is verified
}

// Claims is what an assertion says of itself. Either field may be missing.
type Claims struct {
	Subject string
	Expires time.Time
}

// Operation is a call that moves money.
type Operation string

// The four operations.
const (
	OpAuth    Operation = "auth"
	OpCapture Operation = "capture"
	OpVoid    Operation = "void"
	OpRefund  Operation = "refund"
)

// Movement describes one such call.
type Movement struct {
	Op        Operation
	Fan       FanID
	Amount    Amount
	Reference string // ours; a capture has none
	Target    string // the hold's id for capture and void, the capture's id for refund
	Reason    string // for void and refund
}

// Receipt is the answer to a movement that went through.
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
	RefusedFunds        RefusalKind = "insufficient funds"
	RefusedDuplicate    RefusalKind = "duplicate reference"
	RefusedCaptured     RefusalKind = "already captured"
	RefusedHoldGone     RefusalKind = "hold expired or voided"
)

// Refusal is a "no" from Fanatics. It proves that this request did nothing,
// and nothing about an earlier one unless its Kind says so.
type Refusal struct {
	Kind    RefusalKind
	Detail  string
	FirstID string // the id of the call that this one repeats, if Fanatics gave it
	TraceID string
}

func (r *Refusal) Error() string { return string(r.Kind) + " (" + r.Detail + ")" }

// Outage is the lack of a usable answer: no route, a time-out, a 5xx, a 429, a
// TLS failure or a captive portal.
type Outage struct {
	Cause      string
	NoEffect   bool // the request provably did nothing; otherwise its result is unknown
	RetryAfter time.Duration
	TraceID    string
}

func (o *Outage) Error() string { return o.Cause }

func isOutage(err error) bool {
	_, ok := errors.AsType[*Outage](err)
	return ok
}

func isRefusal(err error, kind RefusalKind) bool {
	refusal, ok := errors.AsType[*Refusal](err)
	return ok && refusal.Kind == kind
}

func retryAfter(err error) time.Duration {
	if outage, ok := errors.AsType[*Outage](err); ok {
		return outage.RetryAfter
	}
	return 0
}
