package sale

import (
	"slices"
	"time"
)

// ID names a sale, as in "S1042-7KQ3M9XD".
type ID string

// Outcome is what the cashier was told. Only a cancellation changes it afterwards.
type Outcome string

// The outcomes.
const (
	Waiting         Outcome = "waiting"
	Approved        Outcome = "approved"
	AcceptedOffline Outcome = "accepted_offline"
	Declined        Outcome = "declined"
	Cancelled       Outcome = "cancelled"
)

// Sale holds the facts of one sale. Everything else, such as its [Settlement]
// and its [Concern]s, is derived from these facts.
//
// The JSON tags here and on the types below are the journal's format. A field
// may be added; none may be renamed or change its meaning.
type Sale struct {
	ID          ID        `json:"id"`
	Seq         uint64    `json:"seq"` // the order of sales, whatever the clock did
	Key         string    `json:"key"` // the idempotency key; see TillKey
	Fingerprint string    `json:"fingerprint"`
	CreatedAt   time.Time `json:"created_at"`

	Site         string `json:"site,omitempty"`
	Lane         string `json:"lane,omitempty"`
	Till         string `json:"till,omitempty"` // empty unless a named till made the sale
	OrderID      string `json:"order_id,omitempty"`
	Cashier      string `json:"cashier,omitempty"`
	Requested    Amount `json:"requested"`
	AllowPartial bool   `json:"allow_partial,omitempty"`

	Service Service `json:"service,omitzero"`

	Outcome   Outcome   `json:"outcome"`
	DecidedAt time.Time `json:"decided_at,omitzero"`
	Approved  Amount    `json:"approved,omitempty"`
	Reason    *Reason   `json:"reason,omitempty"` // for a decline

	Customer    string      `json:"customer,omitempty"` // a hash that groups sales under the offline caps
	Fan         FanID       `json:"fan,omitempty"`
	Credentials Credentials `json:"-"` // the journal encrypts these

	Seen         *BalanceReading `json:"balance_seen,omitempty"`  // the live balance before the sale's last hold
	BalanceAfter *Amount         `json:"balance_after,omitempty"` // that balance, less what this sale took or may take

	Holds      []Hold     `json:"holds,omitempty"`
	Refunds    []Refund   `json:"refunds,omitempty"`
	Deductions []Refund   `json:"deductions,omitempty"` // refunds made before any capture, which lower what is collected and need no call
	LostAt     time.Time  `json:"lost_at,omitzero"`     // since when money has been uncollected or unproven
	WriteOff   ReasonCode `json:"write_off,omitempty"`  // why collecting was given up
	Blocked    ReasonCode `json:"blocked,omitempty"`    // what is wrong with the kiosk's set-up, while that stops settlement
	Restored   bool       `json:"restored,omitempty"`   // see Quarantine
	Resolved   []string   `json:"resolved,omitempty"`   // the keys of concerns that a manager has closed
	History    []Step     `json:"history"`

	// Of a lane that has joined a hub:
	Alone   bool `json:"alone,omitempty"`   // it was accepted offline while the hub did not answer
	Taken   bool `json:"taken,omitempty"`   // the hub collects it, and the lane makes no more calls for it
	Amended int  `json:"amended,omitempty"` // how often a person has cancelled, retried or resolved it at the hub

	// Foreign says that the sale was made on another machine or lane, whose journal
	// was copied here. No calls are made for it, since the original may settle it.
	Foreign bool `json:"-"`
	// Stand is the stand that the sale was made in. Only a hub knows it.
	Stand string `json:"-"`
	// Replayed marks the answer to a request that had been carried out before.
	Replayed bool `json:"-"`
}

// BalanceReading is a balance that Fanatics gave.
type BalanceReading struct {
	Balance Amount    `json:"balance"`
	At      time.Time `json:"at"` // by Fanatics' clock, like the dates in a code
	// Held is the customer's money that our own holds may have kept out of Balance.
	Held Amount `json:"held,omitempty"`
}

// Hold is one attempt to reserve the customer's money, and what became of it.
// At most one of a sale's holds is ever captured.
type Hold struct {
	Amount  Amount `json:"amount"`
	Auth    Call   `json:"auth"`
	Capture Call   `json:"capture,omitzero"`
	Void    Call   `json:"void,omitzero"`
	Gone    bool   `json:"gone,omitempty"` // Fanatics says that it expired or was voided

	// Contested says that Fanatics may have got this hold's reference from someone
	// else: a gateway that delivered our call twice, or a copy of the journal.
	Contested bool `json:"contested,omitempty"`
	Refusals  int  `json:"refusals,omitempty"` // how often Fanatics has refused this reference
}

// Refund gives back part or all of a capture.
type Refund struct {
	Key       string    `json:"key,omitempty"` // the idempotency key; empty for an automatic refund
	Amount    Amount    `json:"amount"`
	Reason    string    `json:"reason,omitempty"`
	By        string    `json:"by,omitempty"`
	CreatedAt time.Time `json:"created_at"`
	Call      Call      `json:"call"`

	Cause    RefundCause `json:"cause,omitempty"`
	Era      Era         `json:"era,omitempty"`      // the hub's era when the lane first offered it; zero before that
	Withheld string      `json:"withheld,omitempty"` // why the hub rejected it without sending it, for people

	// Lane names the joined lane that took the return. It is empty for a return at the hub.
	Lane string `json:"lane,omitempty"`
	// SentByLane marks a cancellation's refund that a joined lane sent itself, since its hub was away.
	SentByLane bool `json:"sent_by_lane,omitempty"`
	// Unverified says that nobody has checked the refund against its sale yet, since the hub is away.
	Unverified bool `json:"-"`

	// Resends counts how often a manager has had the refund sent again, after an unknown result.
	Resends int `json:"resends,omitempty"`
	// The customer's balance just before the refund was sent, and after an unknown result. Either may be nil.
	BalanceBefore *BalanceReading `json:"balance_before,omitempty"`
	BalanceAfter  *BalanceReading `json:"balance_after,omitempty"`
}

// SameRequest reports whether two refunds come from one request. Two that have
// the same key and are not the same request are a clash.
func SameRequest(a, b Refund) bool {
	return a.Key == b.Key && a.Amount == b.Amount && a.Reason == b.Reason
}

// IndexOfRequest returns the index of the first refund that comes from the same request, or -1.
func IndexOfRequest(refunds []Refund, request Refund) int {
	return slices.IndexFunc(refunds, func(r Refund) bool { return SameRequest(r, request) })
}

// HasRequest reports whether one of the refunds comes from the same request.
func HasRequest(refunds []Refund, request Refund) bool { return IndexOfRequest(refunds, request) >= 0 }

// Clashes reports whether one of the refunds is another request under r's key.
func Clashes(r Refund, refunds []Refund) bool {
	return r.Key != "" && slices.ContainsFunc(refunds, func(other Refund) bool { return other.Key == r.Key && !SameRequest(r, other) })
}

// RefundCause says why a refund exists. The kiosk adds the automatic ones itself, and they have no key.
type RefundCause string

// The causes of a refund.
const (
	CauseRequest      RefundCause = ""             // a person or a till asked for it
	CauseCancellation RefundCause = "cancellation" // automatic: the sale was cancelled after its capture
	CauseDeduction    RefundCause = "deduction"    // automatic: part was returned while queued, but the hold was captured whole
)

// Era is the time between two restores of a hub's database. A later era has a greater number.
type Era int64

// Call is what we know of one call that moves money.
type Call struct {
	State     CallState `json:"state,omitempty"`
	Reference string    `json:"reference,omitempty"` // ours
	ID        string    `json:"id,omitempty"`        // Fanatics'
	At        time.Time `json:"at,omitzero"`         // when an auth was first sent, or a capture or a refund was proven done

	// RetryUntil is set on an unprovable call that is still tried, since a success would settle it.
	RetryUntil time.Time `json:"retry_until,omitzero"`
}

// CallState is how far a [Call] has got.
type CallState string

// The states of a call.
const (
	CallUnsent     CallState = ""
	CallUnknown    CallState = "unknown"    // it may have been sent; this is on disk before it is
	CallDone       CallState = "done"       // it went through
	CallRefused    CallState = "refused"    // it provably did not
	CallUnprovable CallState = "unprovable" // it was unknown, and asking again will not tell
)

// open reports whether the call still has to be sent, or sent again.
func (c Call) open() bool { return c.State == CallUnsent || c.State == CallUnknown }

func (c Call) retrying() bool { return !c.RetryUntil.IsZero() }

// Quarantine holds a sale for review, because its journal was restored from an
// older copy. The sale may have been settled since that copy was made, so the
// kiosk makes no more calls for it until a manager retries or resolves it.
func (s *Sale) Quarantine(at time.Time) {
	e := Edit{s, at}
	e.Decline(Because(ReasonInterrupted))
	s.Restored = true
	e.Note(Step{Kind: StepQuarantined})
	e.drawConsequences()
}
