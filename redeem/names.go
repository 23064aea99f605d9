package redeem

import (
	"fancash-kiosk/internal/core/code"
	"fancash-kiosk/internal/core/lane"
	"fancash-kiosk/internal/core/link"
	"fancash-kiosk/internal/core/offline"
	"fancash-kiosk/internal/core/sale"
	"fancash-kiosk/internal/core/settler"
)

// This file publishes names from internal/core. Every name here, with its fields
// and methods, must stay for ever. go doc does not follow an alias, so each has a
// comment of its own. The reasons are spelled out because they must be constants;
// a test checks that internal/core/sale declares each.

// SaleID names a sale, as in "S1042-7KQ3M9XD". It is a string.
type SaleID = sale.ID

// Sale holds the facts of one sale: its ID, the Requested and Approved amounts, its
// Outcome, the Reason for a decline, its Holds, its Refunds and its History. Its
// methods derive the rest: Settlement, Settled, Captured, Refunded, Refundable,
// Remaining, Pending, Unproven, Uncollected, Concerns and NeedsAttention.
type Sale = sale.Sale

// Amount is US dollars in millionths, as an int64; use [Cent] and [Dollar]. It prints
// and marshals with two decimals, as in "12.50".
type Amount = sale.Amount

// Outcome is what the cashier was told, such as [Approved] or [Declined].
type Outcome = sale.Outcome

// Settlement is where a sale's money is, such as [SettlementCaptured].
type Settlement = sale.Settlement

// Hold is one attempt to reserve the customer's money: its Amount, and the Auth,
// Capture and Void calls made for it. At most one of a sale's holds is captured.
type Hold = sale.Hold

// Refund gives back part or all of a capture: its Key, Amount, Reason, By and Call.
type Refund = sale.Refund

// Call is what is known of one call that moves money: its State, our Reference and
// Fanatics' ID.
type Call = sale.Call

// CallState is how far a [Call] has got, such as [CallDone].
type CallState = sale.CallState

// Step is one line of a sale's history: At, By, a Kind for programs and a Text for people.
type Step = sale.Step

// Concern is something that a manager must look at: its Kind, Amount, Reference and Advice.
type Concern = sale.Concern

// ConcernKind is a kind of loss or doubt, such as [ConcernUncollected].
type ConcernKind = sale.ConcernKind

// Reason is why a sale was declined or a request refused: a stable Code for programs,
// and a Message for people. It is also an error.
type Reason = sale.Reason

// ReasonCode is the stable part of a [Reason]. Expect codes beyond those named here.
type ReasonCode = sale.ReasonCode

// Request asks for a sale: an idempotency Key and an Amount, with an optional OrderID,
// Cashier and AllowPartial. At most one of Code, ScanID and FreshScan says who
// pays; with none, the customer on the lane does, or else the next to scan.
type Request = sale.Request

// RefundRequest asks for a refund: an idempotency Key and an Amount, with an optional Reason and By.
type RefundRequest = sale.RefundRequest

// Resolution is a manager's answer to a sale's concerns: By and Note, with an optional
// Finding and CaptureID.
type Resolution = sale.Resolution

// Finding is Fanatics support's answer to a doubt, such as [FoundCaptured].
type Finding = sale.Finding

// Gateway is the interface through which a [Kiosk] calls Fanatics: Exchange, Refresh,
// ServerToken, Lookup, Move, Probe, Inspect, Time and Identity. Package fanatics
// implements it. A call that fails returns a [*Refusal] or an [*Outage].
type Gateway = link.Gateway

// Grant is the answer to an exchange or a refresh: the customer's id (Fan), an
// AccessToken with its Lifetime, and perhaps a RefreshToken.
type Grant = link.Grant

// Account is the answer to a lookup: the Balance, and whether the customer's e-mail
// address is verified (Linked).
type Account = link.Account

// LinkState is whether Fanatics can be reached: [LinkUnknown], [LinkUp] or [LinkDown].
type LinkState = link.State

// LinkMemory is what a [Journal] keeps about the link across a restart. Store it as JSON.
type LinkMemory = link.Memory

// FanID is the customer's id at Fanatics. It is a string.
type FanID = sale.FanID

// Secret is a string that prints, logs and marshals as "[secret]". Convert it to read it.
type Secret = sale.Secret

// Credentials let the kiosk act for one customer: their Assertion, AccessToken and
// RefreshToken, and when to renew the token (RenewAt).
type Credentials = sale.Credentials

// Operation is a kind of call that moves money: [OpAuth], [OpCapture], [OpVoid] or [OpRefund].
type Operation = sale.Operation

// Movement is the request that a [Gateway] gets for one call that moves money: its Op,
// Fan, Amount, Reference, Target and Reason. Despite its name, no money has moved yet.
type Movement = sale.CallRequest

// Receipt is the answer to a call that went through: Fanatics' TransactionID and TraceID.
type Receipt = sale.Receipt

// Refusal is an error for a "no" while Fanatics is in reach. Its Kind says what was wrong.
type Refusal = sale.Refusal

// RefusalKind is what a [Refusal] says about itself, such as [RefusedFunds].
type RefusalKind = sale.RefusalKind

// Outage is an error for the lack of a usable answer, such as a time-out or a 5xx. The
// call's result is unknown, unless NoEffect is set.
type Outage = sale.Outage

// Payload is what a FanCash code holds: an Assertion, and an unsigned Hint of the balance.
type Payload = code.Payload

// Claims is what an assertion says of itself: its Subject, and when it was Issued and Expires.
type Claims = code.Claims

// ScanSource is the device from which a code came: [FromCamera], [FromSerial] or [FromTill].
type ScanSource = lane.Source

// ScanResult is what became of a scan, such as [ScanFanCash].
type ScanResult = lane.Result

// OfflinePolicy limits the shop's risk while Fanatics is out of reach: Enabled, the caps
// MaxSale, MaxCustomer and MaxTotal, and the times MaxDuration, MinValidity and LossWindow.
type OfflinePolicy = offline.Caps

// The outcomes.
const (
	Waiting         = sale.Waiting
	Approved        = sale.Approved
	AcceptedOffline = sale.AcceptedOffline
	Declined        = sale.Declined
	Cancelled       = sale.Cancelled
)

// The states of a call.
const (
	CallUnsent     = sale.CallUnsent
	CallUnknown    = sale.CallUnknown
	CallDone       = sale.CallDone
	CallRefused    = sale.CallRefused
	CallUnprovable = sale.CallUnprovable
)

// Units of Amount, and the largest amount that can be typed.
const (
	Cent      = sale.Cent
	Dollar    = sale.Dollar
	MaxAmount = sale.MaxAmount
)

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

// The four operations.
const (
	OpAuth    = sale.OpAuth
	OpCapture = sale.OpCapture
	OpVoid    = sale.OpVoid
	OpRefund  = sale.OpRefund
)

// The refusals that the kiosk tells apart.
const (
	RefusedUnexplained  = sale.RefusedUnexplained
	RefusedAssertion    = sale.RefusedAssertion
	RefusedCredentials  = sale.RefusedCredentials
	RefusedUnattributed = sale.RefusedUnattributed
	RefusedToken        = sale.RefusedToken
	RefusedIDToken      = sale.RefusedIDToken
	RefusedUnverified   = sale.RefusedUnverified
	RefusedAccount      = sale.RefusedAccount
	RefusedFunds        = sale.RefusedFunds
	RefusedDuplicate    = sale.RefusedDuplicate
	RefusedCaptured     = sale.RefusedCaptured
	RefusedHoldGone     = sale.RefusedHoldGone
)

// The settlements.
const (
	SettlementNone        = sale.SettlementNone
	SettlementPending     = sale.SettlementPending
	SettlementCaptured    = sale.SettlementCaptured
	SettlementVoided      = sale.SettlementVoided
	SettlementRefunded    = sale.SettlementRefunded
	SettlementUncollected = sale.SettlementUncollected
	SettlementReview      = sale.SettlementReview
)

// The concerns.
const (
	ConcernRestored         = sale.ConcernRestored
	ConcernCaptureUnknown   = sale.ConcernCaptureUnknown
	ConcernStrandedHold     = sale.ConcernStrandedHold
	ConcernUncollected      = sale.ConcernUncollected
	ConcernRefundUnknown    = sale.ConcernRefundUnknown
	ConcernRefundRefused    = sale.ConcernRefundRefused
	ConcernCaptureIDMissing = sale.ConcernCaptureIDMissing
	ConcernBlocked          = sale.ConcernBlocked
)

// The findings.
const (
	FoundNothing       = sale.FoundNothing
	FoundCaptured      = sale.FoundCaptured
	FoundNotCaptured   = sale.FoundNotCaptured
	FoundRefunded      = sale.FoundRefunded
	FoundNotRefunded   = sale.FoundNotRefunded
	FoundUncollectable = sale.FoundUncollectable
)

// Limits on text from the till or the manager, in characters.
const (
	MaxKeyLength  = sale.MaxKeyLength
	MaxNameLength = sale.MaxNameLength
	MaxNoteLength = sale.MaxNoteLength
)

// The states of the link.
const (
	LinkUnknown = link.Unknown
	LinkUp      = link.Up
	LinkDown    = link.Down
)

// The sources of a code, and the results of a scan.
const (
	FromCamera = lane.FromCamera
	FromSerial = lane.FromSerial
	FromTill   = lane.FromTill

	ScanFanCash    = lane.FanCash
	ScanNotFanCash = lane.NotFanCash
	ScanCrowded    = lane.Crowded
)

// MaxCodeBytes limits a code's text.
const MaxCodeBytes = code.MaxBytes

var (
	// ErrNoSuchSale says that the journal has no such sale.
	ErrNoSuchSale = sale.ErrNoSuchSale
	// ErrJournalUncertain says that a write may or may not be on disk. Only
	// opening the journal again can tell, so the kiosk stops.
	ErrJournalUncertain = settler.ErrJournalUncertain
)

// ParseAmount reads an amount as a person types it: 12, 12.5, $12.50 or
// 1,250.00. The error is a [Reason] that says what to type.
func ParseAmount(text string) (Amount, error) { return sale.ParseAmount(text) }

// ParseBalance reads an amount as Fanatics writes it.
func ParseBalance(text string) (Amount, error) { return sale.ParseBalance(text) }

// ParsePayload reads a code's text, undoing what barcode scanners do to it
// where that is certain. The error is a [Reason] and never quotes the text.
func ParsePayload(text string) (Payload, error) { return code.ParsePayload(text) }
