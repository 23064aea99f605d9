package redeem

import (
	"fancash-kiosk/internal/core/code"
	"fancash-kiosk/internal/core/lane"
	"fancash-kiosk/internal/core/link"
	"fancash-kiosk/internal/core/offline"
	"fancash-kiosk/internal/core/sale"
	"fancash-kiosk/internal/core/settler"
)

// This file publishes names from internal/core, where each is documented. Every
// name here, with its fields and methods, is a promise for ever.

// A sale, and what is asked of one.
type (
	// SaleID is [sale.ID].
	SaleID = sale.ID
	// Sale is [sale.Sale].
	Sale = sale.Sale
	// Amount is [sale.Amount].
	Amount = sale.Amount
	// Outcome is [sale.Outcome].
	Outcome = sale.Outcome
	// Settlement is [sale.Settlement].
	Settlement = sale.Settlement
	// Hold is [sale.Hold].
	Hold = sale.Hold
	// Refund is [sale.Refund].
	Refund = sale.Refund
	// Call is [sale.Call].
	Call = sale.Call
	// CallState is [sale.CallState].
	CallState = sale.CallState
	// Step is [sale.Step].
	Step = sale.Step
	// Concern is [sale.Concern].
	Concern = sale.Concern
	// ConcernKind is [sale.ConcernKind].
	ConcernKind = sale.ConcernKind
	// Reason is [sale.Reason].
	Reason = sale.Reason
	// ReasonCode is [sale.ReasonCode].
	ReasonCode = sale.ReasonCode
	// Request is [sale.Request].
	Request = sale.Request
	// RefundRequest is [sale.RefundRequest].
	RefundRequest = sale.RefundRequest
	// Resolution is [sale.Resolution].
	Resolution = sale.Resolution
	// Finding is [sale.Finding].
	Finding = sale.Finding
)

// The way to Fanatics.
type (
	// Gateway is [link.Gateway].
	Gateway = link.Gateway
	// Grant is [link.Grant].
	Grant = link.Grant
	// Account is [link.Account].
	Account = link.Account
	// LinkState is [link.State].
	LinkState = link.State
	// LinkMemory is [link.Memory].
	LinkMemory = link.Memory
	// FanID is [sale.FanID].
	FanID = sale.FanID
	// Secret is [sale.Secret].
	Secret = sale.Secret
	// Credentials is [sale.Credentials].
	Credentials = sale.Credentials
	// Operation is [sale.Operation].
	Operation = sale.Operation
	// Movement is [sale.CallRequest].
	Movement = sale.CallRequest
	// Receipt is [sale.Receipt].
	Receipt = sale.Receipt
	// Refusal is [sale.Refusal].
	Refusal = sale.Refusal
	// RefusalKind is [sale.RefusalKind].
	RefusalKind = sale.RefusalKind
	// Outage is [sale.Outage].
	Outage = sale.Outage
)

// Codes, and the caps on taking them offline.
type (
	// Payload is [code.Payload].
	Payload = code.Payload
	// Claims is [code.Claims].
	Claims = code.Claims
	// ScanSource is [lane.Source].
	ScanSource = lane.Source
	// ScanResult is [lane.Result].
	ScanResult = lane.Result
	// OfflinePolicy is [offline.Caps].
	OfflinePolicy = offline.Caps
)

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
