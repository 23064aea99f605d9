// Code generated from a release's exported names. DO NOT EDIT.

package release

import (
	"context"
	"fancash-kiosk/config"
	"fancash-kiosk/redeem"
	"fancash-kiosk/redeem/fanatics"
	"fancash-kiosk/scanner"
	"fancash-kiosk/store"
	"fmt"
	"image"
	"io"
	"iter"
	"log/slog"
	"net/http"
	"net/netip"
	"time"
)

const _ redeem.Outcome = redeem.AcceptedOffline

var _ = map[bool]int{false: 0, redeem.AcceptedOffline == "accepted_offline": 0}

func _(v redeem.Account) {
	_ = v == v
	var _ *redeem.Amount = &v.Balance
	_ = redeem.Account{Balance: v.Balance}
	var _ *bool = &v.Linked
	_ = redeem.Account{Linked: v.Linked}
}

func _(v redeem.Amount) {
	_ = v == v
	_ = (*int64)(&v)
	var _ func() ([]byte, error) = any(v).(redeem.Amount).MarshalText
	var _ func() string = any(v).(redeem.Amount).String
	var _ func(text []byte) (err error) = v.UnmarshalText
	var _ func() redeem.Amount = any(v).(redeem.Amount).WholeCents
}

const _ redeem.Outcome = redeem.Approved

var _ = map[bool]int{false: 0, redeem.Approved == "approved": 0}

func _(v redeem.Call) {
	_ = v == v
	var _ *redeem.CallState = &v.State
	_ = redeem.Call{State: v.State}
	var _ *string = &v.Reference
	_ = redeem.Call{Reference: v.Reference}
	var _ *string = &v.ID
	_ = redeem.Call{ID: v.ID}
	var _ *time.Time = &v.At
	_ = redeem.Call{At: v.At}
	var _ *time.Time = &v.RetryUntil
	_ = redeem.Call{RetryUntil: v.RetryUntil}
}

const _ redeem.CallState = redeem.CallDone

var _ = map[bool]int{false: 0, redeem.CallDone == "done": 0}

const _ redeem.CallState = redeem.CallRefused

var _ = map[bool]int{false: 0, redeem.CallRefused == "refused": 0}

func _(v redeem.CallState) {
	_ = v == v
	_ = (*string)(&v)
}

const _ redeem.CallState = redeem.CallUnknown

var _ = map[bool]int{false: 0, redeem.CallUnknown == "unknown": 0}

const _ redeem.CallState = redeem.CallUnprovable

var _ = map[bool]int{false: 0, redeem.CallUnprovable == "unprovable": 0}

const _ redeem.CallState = redeem.CallUnsent

var _ = map[bool]int{false: 0, redeem.CallUnsent == "": 0}

const _ redeem.Outcome = redeem.Cancelled

var _ = map[bool]int{false: 0, redeem.Cancelled == "cancelled": 0}

const _ redeem.Amount = redeem.Cent
const _ = redeem.Cent

func _(v redeem.Claims) {
	_ = v == v
	var _ *string = &v.Subject
	_ = redeem.Claims{Subject: v.Subject}
	var _ *time.Time = &v.Expires
	_ = redeem.Claims{Expires: v.Expires}
	var _ *time.Time = &v.Issued
	_ = redeem.Claims{Issued: v.Issued}
}

func _(v redeem.Concern) {
	_ = v == v
	var _ *redeem.ConcernKind = &v.Kind
	_ = redeem.Concern{Kind: v.Kind}
	var _ *redeem.Amount = &v.Amount
	_ = redeem.Concern{Amount: v.Amount}
	var _ *string = &v.Reference
	_ = redeem.Concern{Reference: v.Reference}
	var _ *string = &v.Advice
	_ = redeem.Concern{Advice: v.Advice}
}

const _ redeem.ConcernKind = redeem.ConcernBlocked

var _ = map[bool]int{false: 0, redeem.ConcernBlocked == "blocked": 0}

const _ redeem.ConcernKind = redeem.ConcernCaptureIDMissing

var _ = map[bool]int{false: 0, redeem.ConcernCaptureIDMissing == "capture_id_missing": 0}

const _ redeem.ConcernKind = redeem.ConcernCaptureUnknown

var _ = map[bool]int{false: 0, redeem.ConcernCaptureUnknown == "capture_unknown": 0}

func _(v redeem.ConcernKind) {
	_ = v == v
	_ = (*string)(&v)
}

const _ redeem.ConcernKind = redeem.ConcernRefundRefused

var _ = map[bool]int{false: 0, redeem.ConcernRefundRefused == "refund_refused": 0}

const _ redeem.ConcernKind = redeem.ConcernRefundUnknown

var _ = map[bool]int{false: 0, redeem.ConcernRefundUnknown == "refund_unknown": 0}

const _ redeem.ConcernKind = redeem.ConcernRestored

var _ = map[bool]int{false: 0, redeem.ConcernRestored == "restored": 0}

const _ redeem.ConcernKind = redeem.ConcernStrandedHold

var _ = map[bool]int{false: 0, redeem.ConcernStrandedHold == "stranded_hold": 0}

const _ redeem.ConcernKind = redeem.ConcernUncollected

var _ = map[bool]int{false: 0, redeem.ConcernUncollected == "uncollected": 0}

func _(v redeem.Counts) {
	var _ *map[redeem.ScanResult]uint64 = &v.Scans
	_ = redeem.Counts{Scans: v.Scans}
	var _ *map[redeem.Outcome]uint64 = &v.Sales
	_ = redeem.Counts{Sales: v.Sales}
}

func _(v redeem.Credentials) {
	_ = v == v
	var _ *redeem.Secret = &v.Assertion
	_ = redeem.Credentials{Assertion: v.Assertion}
	var _ *redeem.Secret = &v.AccessToken
	_ = redeem.Credentials{AccessToken: v.AccessToken}
	var _ *redeem.Secret = &v.RefreshToken
	_ = redeem.Credentials{RefreshToken: v.RefreshToken}
	var _ *time.Time = &v.RenewAt
	_ = redeem.Credentials{RenewAt: v.RenewAt}
}

func _(v redeem.Customer) {
	_ = v == v
	var _ *string = &v.ScanID
	_ = redeem.Customer{ScanID: v.ScanID}
	var _ *bool = &v.Checking
	_ = redeem.Customer{Checking: v.Checking}
	var _ **redeem.Amount = &v.Balance
	_ = redeem.Customer{Balance: v.Balance}
	var _ **redeem.Amount = &v.Hint
	_ = redeem.Customer{Hint: v.Hint}
	var _ *time.Duration = &v.ExpiresIn
	_ = redeem.Customer{ExpiresIn: v.ExpiresIn}
	var _ **redeem.Sale = &v.Paid
	_ = redeem.Customer{Paid: v.Paid}
	var _ *bool = &v.PaidLast
	_ = redeem.Customer{PaidLast: v.PaidLast}
}

const _ redeem.Outcome = redeem.Declined

var _ = map[bool]int{false: 0, redeem.Declined == "declined": 0}

const _ redeem.Amount = redeem.Dollar
const _ = redeem.Dollar

var _ *error = &redeem.ErrJournalUncertain
var _ *error = &redeem.ErrNoSuchSale

func _(v redeem.FanID) {
	_ = v == v
	_ = (*string)(&v)
}

func _(v redeem.Finding) {
	_ = v == v
	_ = (*string)(&v)
}

const _ redeem.Finding = redeem.FoundCaptured

var _ = map[bool]int{false: 0, redeem.FoundCaptured == "captured": 0}

const _ redeem.Finding = redeem.FoundNotCaptured

var _ = map[bool]int{false: 0, redeem.FoundNotCaptured == "not_captured": 0}

const _ redeem.Finding = redeem.FoundNotRefunded

var _ = map[bool]int{false: 0, redeem.FoundNotRefunded == "not_refunded": 0}

const _ redeem.Finding = redeem.FoundNothing

var _ = map[bool]int{false: 0, redeem.FoundNothing == "": 0}

const _ redeem.Finding = redeem.FoundRefunded

var _ = map[bool]int{false: 0, redeem.FoundRefunded == "refunded": 0}

const _ redeem.Finding = redeem.FoundUncollectable

var _ = map[bool]int{false: 0, redeem.FoundUncollectable == "uncollectable": 0}

const _ redeem.ScanSource = redeem.FromCamera

var _ = map[bool]int{false: 0, redeem.FromCamera == "camera": 0}

const _ redeem.ScanSource = redeem.FromSerial

var _ = map[bool]int{false: 0, redeem.FromSerial == "serial": 0}

const _ redeem.ScanSource = redeem.FromTill

var _ = map[bool]int{false: 0, redeem.FromTill == "till": 0}

func _(v redeem.Gateway) {
	_ = v == v
	v = interface {
		Exchange(ctx context.Context, assertion redeem.Secret) (redeem.Grant, error)
		Identity() string
		Inspect(assertion redeem.Secret) (redeem.Claims, error)
		Lookup(ctx context.Context, token redeem.Secret, fan redeem.FanID) (redeem.Account, error)
		Move(ctx context.Context, token redeem.Secret, move redeem.Movement) (redeem.Receipt, error)
		Probe(ctx context.Context, thorough bool) error
		Refresh(ctx context.Context, refreshToken redeem.Secret) (redeem.Grant, error)
		ServerToken(ctx context.Context) (redeem.Secret, error)
		Time() (now time.Time, known bool)
	}(v)
}

func _(v redeem.Grant) {
	_ = v == v
	var _ *redeem.FanID = &v.Fan
	_ = redeem.Grant{Fan: v.Fan}
	var _ *redeem.Secret = &v.AccessToken
	_ = redeem.Grant{AccessToken: v.AccessToken}
	var _ *redeem.Secret = &v.RefreshToken
	_ = redeem.Grant{RefreshToken: v.RefreshToken}
	var _ *time.Duration = &v.Lifetime
	_ = redeem.Grant{Lifetime: v.Lifetime}
}

func _(v redeem.Hold) {
	_ = v == v
	var _ *redeem.Amount = &v.Amount
	_ = redeem.Hold{Amount: v.Amount}
	var _ *redeem.Call = &v.Auth
	_ = redeem.Hold{Auth: v.Auth}
	var _ *redeem.Call = &v.Capture
	_ = redeem.Hold{Capture: v.Capture}
	var _ *redeem.Call = &v.Void
	_ = redeem.Hold{Void: v.Void}
	var _ *bool = &v.Gone
	_ = redeem.Hold{Gone: v.Gone}
	var _ *bool = &v.Contested
	_ = redeem.Hold{Contested: v.Contested}
	var _ *int = &v.Refusals
	_ = redeem.Hold{Refusals: v.Refusals}
}

func _(v redeem.Journal) {
	_ = v == v
	v = interface {
		Add(sale *redeem.Sale) error
		Latest() (redeem.Sale, error)
		LinkMemory() (redeem.LinkMemory, error)
		Prune(before time.Time) (int, error)
		Put(sale redeem.Sale) error
		Sale(id redeem.SaleID) (redeem.Sale, error)
		SaleByKey(idempotencyKey string) (redeem.Sale, error)
		SetLinkMemory(memory redeem.LinkMemory) error
		Unsettled() ([]redeem.Sale, error)
	}(v)
}

func _(v redeem.Kiosk) {
	var _ func() = v.Adopt
	var _ func(scanID string) (err error) = v.Again
	var _ func(ctx context.Context, id redeem.SaleID, done func(*redeem.Sale) bool) (redeem.Sale, error) = v.Await
	var _ func(id redeem.SaleID, by string) (redeem.Sale, error) = v.Cancel
	var _ func() <-chan struct{} = v.Changed
	var _ = v.Connect
	var _ func() = v.Crowded
	var _ func() = v.Dismiss
	var _ func() redeem.Lane = v.Lane
	var _ func() redeem.Link = v.Link
	var _ func() time.Time = v.Now
	var _ func(id redeem.SaleID, req redeem.RefundRequest) (redeem.Sale, error) = v.Refund
	var _ func(id redeem.SaleID, r redeem.Resolution) (redeem.Sale, error) = v.Resolve
	var _ func(id redeem.SaleID, by string) (redeem.Sale, error) = v.Retry
	var _ func(ctx context.Context) (err error) = v.Run
	var _ func(id redeem.SaleID) (redeem.Sale, error) = v.Sale
	var _ func(ctx context.Context, text string) (redeem.Customer, error) = v.Scan
	var _ func(req redeem.Request) (redeem.Sale, error) = v.Sell
	var _ func(text string, source redeem.ScanSource) error = v.Show
	var _ func(limit time.Duration) bool = v.Stalled
	var _ func() redeem.Status = v.Status
	var _ func(ctx context.Context, by string) error = v.Sync
}

func _(v redeem.Lane) {
	_ = v == v
	var _ *uint64 = &v.Sequence
	_ = redeem.Lane{Sequence: v.Sequence}
	var _ **redeem.Customer = &v.Customer
	_ = redeem.Lane{Customer: v.Customer}
	var _ **redeem.Customer = &v.Looking
	_ = redeem.Lane{Looking: v.Looking}
	var _ **redeem.Reason = &v.Notice
	_ = redeem.Lane{Notice: v.Notice}
	var _ **redeem.Sale = &v.Sale
	_ = redeem.Lane{Sale: v.Sale}
	var _ *bool = &v.Slow
	_ = redeem.Lane{Slow: v.Slow}
	var _ *redeem.ShownReceipt = &v.Receipt
	_ = redeem.Lane{Receipt: v.Receipt}
}

func _(v redeem.Link) {
	_ = v == v
	var _ *redeem.LinkState = &v.State
	_ = redeem.Link{State: v.State}
	var _ *string = &v.Cause
	_ = redeem.Link{Cause: v.Cause}
	var _ *time.Duration = &v.DownFor
	_ = redeem.Link{DownFor: v.DownFor}
}

const _ redeem.LinkState = redeem.LinkDown

var _ = map[bool]int{false: 0, redeem.LinkDown == "down": 0}

func _(v redeem.LinkMemory) {
	_ = v == v
	var _ *string = &v.Reached
	_ = redeem.LinkMemory{Reached: v.Reached}
	var _ *time.Duration = &v.Outage
	_ = redeem.LinkMemory{Outage: v.Outage}
	var _ *time.Time = &v.SavedAt
	_ = redeem.LinkMemory{SavedAt: v.SavedAt}
	var _ *time.Duration = &v.Earlier
	_ = redeem.LinkMemory{Earlier: v.Earlier}
	var _ *time.Duration = &v.CodeLifetime
	_ = redeem.LinkMemory{CodeLifetime: v.CodeLifetime}
	var _ *string = &v.IDTokenFault
	_ = redeem.LinkMemory{IDTokenFault: v.IDTokenFault}
}

func _(v redeem.LinkState) {
	_ = v == v
	_ = (*string)(&v)
}

const _ redeem.LinkState = redeem.LinkUnknown

var _ = map[bool]int{false: 0, redeem.LinkUnknown == "unknown": 0}

const _ redeem.LinkState = redeem.LinkUp

var _ = map[bool]int{false: 0, redeem.LinkUp == "up": 0}

const _ redeem.Amount = redeem.MaxAmount
const _ = redeem.MaxAmount
const _ = redeem.MaxCodeBytes
const _ = redeem.MaxKeyLength
const _ = redeem.MaxNameLength
const _ = redeem.MaxNoteLength

func _(v redeem.Movement) {
	_ = v == v
	var _ *redeem.Operation = &v.Op
	_ = redeem.Movement{Op: v.Op}
	var _ *redeem.FanID = &v.Fan
	_ = redeem.Movement{Fan: v.Fan}
	var _ *redeem.Amount = &v.Amount
	_ = redeem.Movement{Amount: v.Amount}
	var _ *string = &v.Reference
	_ = redeem.Movement{Reference: v.Reference}
	var _ *string = &v.Target
	_ = redeem.Movement{Target: v.Target}
	var _ *string = &v.Reason
	_ = redeem.Movement{Reason: v.Reason}
}

var _ func(journal redeem.Journal, gateway redeem.Gateway, opts redeem.Options) (*redeem.Kiosk, error) = redeem.New

func _(v redeem.OfflinePolicy) {
	_ = v == v
	var _ *bool = &v.Enabled
	_ = redeem.OfflinePolicy{Enabled: v.Enabled}
	var _ *redeem.Amount = &v.MaxSale
	_ = redeem.OfflinePolicy{MaxSale: v.MaxSale}
	var _ *redeem.Amount = &v.MaxCustomer
	_ = redeem.OfflinePolicy{MaxCustomer: v.MaxCustomer}
	var _ *redeem.Amount = &v.MaxTotal
	_ = redeem.OfflinePolicy{MaxTotal: v.MaxTotal}
	var _ *time.Duration = &v.MaxDuration
	_ = redeem.OfflinePolicy{MaxDuration: v.MaxDuration}
	var _ *time.Duration = &v.MinValidity
	_ = redeem.OfflinePolicy{MinValidity: v.MinValidity}
	var _ *time.Duration = &v.LossWindow
	_ = redeem.OfflinePolicy{LossWindow: v.LossWindow}
}

const _ redeem.Operation = redeem.OpAuth

var _ = map[bool]int{false: 0, redeem.OpAuth == "auth": 0}

const _ redeem.Operation = redeem.OpCapture

var _ = map[bool]int{false: 0, redeem.OpCapture == "capture": 0}

const _ redeem.Operation = redeem.OpRefund

var _ = map[bool]int{false: 0, redeem.OpRefund == "refund": 0}

const _ redeem.Operation = redeem.OpVoid

var _ = map[bool]int{false: 0, redeem.OpVoid == "void": 0}

func _(v redeem.Operation) {
	_ = v == v
	_ = (*string)(&v)
}

func _(v redeem.Options) {
	var _ *string = &v.Site
	_ = redeem.Options{Site: v.Site}
	var _ *string = &v.Lane
	_ = redeem.Options{Lane: v.Lane}
	var _ *redeem.OfflinePolicy = &v.Offline
	_ = redeem.Options{Offline: v.Offline}
	var _ *time.Duration = &v.HoldWait
	_ = redeem.Options{HoldWait: v.HoldWait}
	var _ *time.Duration = &v.ScanLifetime
	_ = redeem.Options{ScanLifetime: v.ScanLifetime}
	var _ *time.Duration = &v.SaleLifetime
	_ = redeem.Options{SaleLifetime: v.SaleLifetime}
	var _ *time.Duration = &v.CancelWindow
	_ = redeem.Options{CancelWindow: v.CancelWindow}
	var _ *time.Duration = &v.CallTimeout
	_ = redeem.Options{CallTimeout: v.CallTimeout}
	var _ *time.Duration = &v.ProbeInterval
	_ = redeem.Options{ProbeInterval: v.ProbeInterval}
	var _ *time.Duration = &v.Retention
	_ = redeem.Options{Retention: v.Retention}
	var _ *bool = &v.FreshScans
	_ = redeem.Options{FreshScans: v.FreshScans}
	var _ *bool = &v.ResendRefunds
	_ = redeem.Options{ResendRefunds: v.ResendRefunds}
	var _ *func() time.Time = &v.WallClock
	_ = redeem.Options{WallClock: v.WallClock}
	var _ **slog.Logger = &v.Logger
	_ = redeem.Options{Logger: v.Logger}
}

func _(v redeem.Outage) {
	_ = v == v
	var _ *string = &v.Cause
	_ = redeem.Outage{Cause: v.Cause}
	var _ *bool = &v.NoEffect
	_ = redeem.Outage{NoEffect: v.NoEffect}
	var _ *time.Duration = &v.RetryAfter
	_ = redeem.Outage{RetryAfter: v.RetryAfter}
	var _ *string = &v.TraceID
	_ = redeem.Outage{TraceID: v.TraceID}
	var _ *string = &v.TraceTime
	_ = redeem.Outage{TraceTime: v.TraceTime}
	var _ func() string = v.Error
}

func _(v redeem.Outcome) {
	_ = v == v
	_ = (*string)(&v)
}

var _ func(text string) (redeem.Amount, error) = redeem.ParseAmount
var _ func(text string) (redeem.Amount, error) = redeem.ParseBalance
var _ func(text string) (redeem.Payload, error) = redeem.ParsePayload

func _(v redeem.Payload) {
	_ = v == v
	var _ *redeem.Secret = &v.Assertion
	_ = redeem.Payload{Assertion: v.Assertion}
	var _ **redeem.Amount = &v.Hint
	_ = redeem.Payload{Hint: v.Hint}
}

func _(v redeem.Reason) {
	_ = v == v
	var _ *redeem.ReasonCode = &v.Code
	_ = redeem.Reason{Code: v.Code}
	var _ *string = &v.Message
	_ = redeem.Reason{Message: v.Message}
	var _ func() string = any(v).(redeem.Reason).Error
}

const _ redeem.ReasonCode = redeem.ReasonAccountRefused

var _ = map[bool]int{false: 0, redeem.ReasonAccountRefused == "account_refused": 0}

const _ redeem.ReasonCode = redeem.ReasonBadAmount

var _ = map[bool]int{false: 0, redeem.ReasonBadAmount == "bad_amount": 0}

const _ redeem.ReasonCode = redeem.ReasonBadIDToken

var _ = map[bool]int{false: 0, redeem.ReasonBadIDToken == "bad_id_token": 0}

const _ redeem.ReasonCode = redeem.ReasonBadRequest

var _ = map[bool]int{false: 0, redeem.ReasonBadRequest == "bad_request": 0}

const _ redeem.ReasonCode = redeem.ReasonCannotRetry

var _ = map[bool]int{false: 0, redeem.ReasonCannotRetry == "cannot_retry": 0}

const _ redeem.ReasonCode = redeem.ReasonCaptureIDMissing

var _ = map[bool]int{false: 0, redeem.ReasonCaptureIDMissing == "capture_id_missing": 0}

func _(v redeem.ReasonCode) {
	_ = v == v
	_ = (*string)(&v)
}

const _ redeem.ReasonCode = redeem.ReasonCodeExpired

var _ = map[bool]int{false: 0, redeem.ReasonCodeExpired == "code_expired": 0}

const _ redeem.ReasonCode = redeem.ReasonCodeRefused

var _ = map[bool]int{false: 0, redeem.ReasonCodeRefused == "code_refused": 0}

const _ redeem.ReasonCode = redeem.ReasonCredentialsRefused

var _ = map[bool]int{false: 0, redeem.ReasonCredentialsRefused == "credentials_refused": 0}

const _ redeem.ReasonCode = redeem.ReasonEmailUnverified

var _ = map[bool]int{false: 0, redeem.ReasonEmailUnverified == "email_unverified": 0}

const _ redeem.ReasonCode = redeem.ReasonEmptyBalance

var _ = map[bool]int{false: 0, redeem.ReasonEmptyBalance == "empty_balance": 0}

const _ redeem.ReasonCode = redeem.ReasonExchangeRefused

var _ = map[bool]int{false: 0, redeem.ReasonExchangeRefused == "exchange_refused": 0}

const _ redeem.ReasonCode = redeem.ReasonHoldRefused

var _ = map[bool]int{false: 0, redeem.ReasonHoldRefused == "hold_refused": 0}

const _ redeem.ReasonCode = redeem.ReasonIncompleteCode

var _ = map[bool]int{false: 0, redeem.ReasonIncompleteCode == "incomplete_code": 0}

const _ redeem.ReasonCode = redeem.ReasonInsufficientBalance

var _ = map[bool]int{false: 0, redeem.ReasonInsufficientBalance == "insufficient_balance": 0}

const _ redeem.ReasonCode = redeem.ReasonInterrupted

var _ = map[bool]int{false: 0, redeem.ReasonInterrupted == "interrupted": 0}

const _ redeem.ReasonCode = redeem.ReasonJournalFailed

var _ = map[bool]int{false: 0, redeem.ReasonJournalFailed == "journal_failed": 0}

const _ redeem.ReasonCode = redeem.ReasonKeyReused

var _ = map[bool]int{false: 0, redeem.ReasonKeyReused == "idempotency_key_reused": 0}

const _ redeem.ReasonCode = redeem.ReasonKeyboardLayout

var _ = map[bool]int{false: 0, redeem.ReasonKeyboardLayout == "keyboard_layout": 0}

const _ redeem.ReasonCode = redeem.ReasonNeverReached

var _ = map[bool]int{false: 0, redeem.ReasonNeverReached == "never_reached": 0}

const _ redeem.ReasonCode = redeem.ReasonNoScan

var _ = map[bool]int{false: 0, redeem.ReasonNoScan == "no_scan": 0}

const _ redeem.ReasonCode = redeem.ReasonNoSuchSale

var _ = map[bool]int{false: 0, redeem.ReasonNoSuchSale == "sale_not_found": 0}

const _ redeem.ReasonCode = redeem.ReasonNoVerdict

var _ = map[bool]int{false: 0, redeem.ReasonNoVerdict == "no_verdict": 0}

const _ redeem.ReasonCode = redeem.ReasonNotAdopted

var _ = map[bool]int{false: 0, redeem.ReasonNotAdopted == "not_adopted": 0}

const _ redeem.ReasonCode = redeem.ReasonNotCaptured

var _ = map[bool]int{false: 0, redeem.ReasonNotCaptured == "not_captured": 0}

const _ redeem.ReasonCode = redeem.ReasonNotFanCash

var _ = map[bool]int{false: 0, redeem.ReasonNotFanCash == "not_fancash": 0}

const _ redeem.ReasonCode = redeem.ReasonNothingToResolve

var _ = map[bool]int{false: 0, redeem.ReasonNothingToResolve == "nothing_to_resolve": 0}

const _ redeem.ReasonCode = redeem.ReasonOfflineCustomerCap

var _ = map[bool]int{false: 0, redeem.ReasonOfflineCustomerCap == "offline_customer_cap": 0}

const _ redeem.ReasonCode = redeem.ReasonOfflineDisabled

var _ = map[bool]int{false: 0, redeem.ReasonOfflineDisabled == "offline_disabled": 0}

const _ redeem.ReasonCode = redeem.ReasonOfflineNoHint

var _ = map[bool]int{false: 0, redeem.ReasonOfflineNoHint == "offline_no_balance": 0}

const _ redeem.ReasonCode = redeem.ReasonOfflineSaleCap

var _ = map[bool]int{false: 0, redeem.ReasonOfflineSaleCap == "offline_sale_cap": 0}

const _ redeem.ReasonCode = redeem.ReasonOfflineTooLong

var _ = map[bool]int{false: 0, redeem.ReasonOfflineTooLong == "offline_too_long": 0}

const _ redeem.ReasonCode = redeem.ReasonOfflineTotalCap

var _ = map[bool]int{false: 0, redeem.ReasonOfflineTotalCap == "offline_total_cap": 0}

const _ redeem.ReasonCode = redeem.ReasonOfflineUnverified

var _ = map[bool]int{false: 0, redeem.ReasonOfflineUnverified == "offline_unverified": 0}

const _ redeem.ReasonCode = redeem.ReasonRefundTooLarge

var _ = map[bool]int{false: 0, redeem.ReasonRefundTooLarge == "refund_too_large": 0}

const _ redeem.ReasonCode = redeem.ReasonReplaced

var _ = map[bool]int{false: 0, redeem.ReasonReplaced == "replaced": 0}

const _ redeem.ReasonCode = redeem.ReasonScanGone

var _ = map[bool]int{false: 0, redeem.ReasonScanGone == "scan_gone": 0}

const _ redeem.ReasonCode = redeem.ReasonScopeMissing

var _ = map[bool]int{false: 0, redeem.ReasonScopeMissing == "scope_missing": 0}

const _ redeem.ReasonCode = redeem.ReasonStopping

var _ = map[bool]int{false: 0, redeem.ReasonStopping == "stopping": 0}

const _ redeem.ReasonCode = redeem.ReasonTooLateToCancel

var _ = map[bool]int{false: 0, redeem.ReasonTooLateToCancel == "too_late_to_cancel": 0}

const _ redeem.ReasonCode = redeem.ReasonTwoCodes

var _ = map[bool]int{false: 0, redeem.ReasonTwoCodes == "two_codes": 0}

func _(v redeem.Receipt) {
	_ = v == v
	var _ *string = &v.TransactionID
	_ = redeem.Receipt{TransactionID: v.TransactionID}
	var _ *string = &v.TraceID
	_ = redeem.Receipt{TraceID: v.TraceID}
}

func _(v redeem.Refund) {
	_ = v == v
	var _ *string = &v.Key
	_ = redeem.Refund{Key: v.Key}
	var _ *redeem.Amount = &v.Amount
	_ = redeem.Refund{Amount: v.Amount}
	var _ *string = &v.Reason
	_ = redeem.Refund{Reason: v.Reason}
	var _ *string = &v.By
	_ = redeem.Refund{By: v.By}
	var _ *time.Time = &v.CreatedAt
	_ = redeem.Refund{CreatedAt: v.CreatedAt}
	var _ *redeem.Call = &v.Call
	_ = redeem.Refund{Call: v.Call}
	var _ = &v.Era
	_ = redeem.Refund{Era: v.Era}
	var _ *string = &v.Withheld
	_ = redeem.Refund{Withheld: v.Withheld}
}

func _(v redeem.RefundRequest) {
	_ = v == v
	var _ *string = &v.Key
	_ = redeem.RefundRequest{Key: v.Key}
	var _ *redeem.Amount = &v.Amount
	_ = redeem.RefundRequest{Amount: v.Amount}
	var _ *string = &v.Reason
	_ = redeem.RefundRequest{Reason: v.Reason}
	var _ *string = &v.By
	_ = redeem.RefundRequest{By: v.By}
}

func _(v redeem.Refusal) {
	_ = v == v
	var _ *redeem.RefusalKind = &v.Kind
	_ = redeem.Refusal{Kind: v.Kind}
	var _ *string = &v.Detail
	_ = redeem.Refusal{Detail: v.Detail}
	var _ *string = &v.FirstID
	_ = redeem.Refusal{FirstID: v.FirstID}
	var _ *string = &v.TraceID
	_ = redeem.Refusal{TraceID: v.TraceID}
	var _ *string = &v.TraceTime
	_ = redeem.Refusal{TraceTime: v.TraceTime}
	var _ *bool = &v.Anonymous
	_ = redeem.Refusal{Anonymous: v.Anonymous}
	var _ func() string = v.Error
}

func _(v redeem.RefusalKind) {
	_ = v == v
	_ = (*string)(&v)
}

const _ redeem.RefusalKind = redeem.RefusedAccount

var _ = map[bool]int{false: 0, redeem.RefusedAccount == "account unknown or closed": 0}

const _ redeem.RefusalKind = redeem.RefusedAssertion

var _ = map[bool]int{false: 0, redeem.RefusedAssertion == "assertion refused": 0}

const _ redeem.RefusalKind = redeem.RefusedCaptured

var _ = map[bool]int{false: 0, redeem.RefusedCaptured == "already captured": 0}

const _ redeem.RefusalKind = redeem.RefusedCredentials

var _ = map[bool]int{false: 0, redeem.RefusedCredentials == "client credentials refused": 0}

const _ redeem.RefusalKind = redeem.RefusedDuplicate

var _ = map[bool]int{false: 0, redeem.RefusedDuplicate == "duplicate reference": 0}

const _ redeem.RefusalKind = redeem.RefusedFunds

var _ = map[bool]int{false: 0, redeem.RefusedFunds == "insufficient funds": 0}

const _ redeem.RefusalKind = redeem.RefusedHoldGone

var _ = map[bool]int{false: 0, redeem.RefusedHoldGone == "hold expired or voided": 0}

const _ redeem.RefusalKind = redeem.RefusedIDToken

var _ = map[bool]int{false: 0, redeem.RefusedIDToken == "ID token invalid": 0}

const _ redeem.RefusalKind = redeem.RefusedToken

var _ = map[bool]int{false: 0, redeem.RefusedToken == "token expired or scope missing": 0}

const _ redeem.RefusalKind = redeem.RefusedUnattributed

var _ = map[bool]int{false: 0, redeem.RefusedUnattributed == "assertion or client credentials refused": 0}

const _ redeem.RefusalKind = redeem.RefusedUnexplained

var _ = map[bool]int{false: 0, redeem.RefusedUnexplained == "unexplained": 0}

const _ redeem.RefusalKind = redeem.RefusedUnverified

var _ = map[bool]int{false: 0, redeem.RefusedUnverified == "e-mail not verified": 0}

func _(v redeem.Request) {
	_ = v == v
	var _ *string = &v.Key
	_ = redeem.Request{Key: v.Key}
	var _ *redeem.Amount = &v.Amount
	_ = redeem.Request{Amount: v.Amount}
	var _ *string = &v.OrderID
	_ = redeem.Request{OrderID: v.OrderID}
	var _ *string = &v.Cashier
	_ = redeem.Request{Cashier: v.Cashier}
	var _ *bool = &v.AllowPartial
	_ = redeem.Request{AllowPartial: v.AllowPartial}
	var _ *redeem.Secret = &v.Code
	_ = redeem.Request{Code: v.Code}
	var _ *string = &v.ScanID
	_ = redeem.Request{ScanID: v.ScanID}
	var _ *bool = &v.FreshScan
	_ = redeem.Request{FreshScan: v.FreshScan}
	var _ *redeem.Amount = &v.LeastPartial
	_ = redeem.Request{LeastPartial: v.LeastPartial}
	var _ *redeem.SaleID = &v.NotAgain
	_ = redeem.Request{NotAgain: v.NotAgain}
}

func _(v redeem.Resolution) {
	_ = v == v
	var _ *string = &v.By
	_ = redeem.Resolution{By: v.By}
	var _ *string = &v.Note
	_ = redeem.Resolution{Note: v.Note}
	var _ *redeem.Finding = &v.Finding
	_ = redeem.Resolution{Finding: v.Finding}
	var _ *string = &v.CaptureID
	_ = redeem.Resolution{CaptureID: v.CaptureID}
}

func _(v redeem.Sale) {
	var _ *redeem.SaleID = &v.ID
	_ = redeem.Sale{ID: v.ID}
	var _ *uint64 = &v.Seq
	_ = redeem.Sale{Seq: v.Seq}
	var _ *string = &v.Key
	_ = redeem.Sale{Key: v.Key}
	var _ *string = &v.Fingerprint
	_ = redeem.Sale{Fingerprint: v.Fingerprint}
	var _ *time.Time = &v.CreatedAt
	_ = redeem.Sale{CreatedAt: v.CreatedAt}
	var _ *string = &v.Site
	_ = redeem.Sale{Site: v.Site}
	var _ *string = &v.Lane
	_ = redeem.Sale{Lane: v.Lane}
	var _ *string = &v.OrderID
	_ = redeem.Sale{OrderID: v.OrderID}
	var _ *string = &v.Cashier
	_ = redeem.Sale{Cashier: v.Cashier}
	var _ *redeem.Amount = &v.Requested
	_ = redeem.Sale{Requested: v.Requested}
	var _ *bool = &v.AllowPartial
	_ = redeem.Sale{AllowPartial: v.AllowPartial}
	var _ *redeem.Outcome = &v.Outcome
	_ = redeem.Sale{Outcome: v.Outcome}
	var _ *time.Time = &v.DecidedAt
	_ = redeem.Sale{DecidedAt: v.DecidedAt}
	var _ *redeem.Amount = &v.Approved
	_ = redeem.Sale{Approved: v.Approved}
	var _ **redeem.Reason = &v.Reason
	_ = redeem.Sale{Reason: v.Reason}
	var _ *string = &v.Customer
	_ = redeem.Sale{Customer: v.Customer}
	var _ *redeem.FanID = &v.Fan
	_ = redeem.Sale{Fan: v.Fan}
	var _ *redeem.Credentials = &v.Credentials
	_ = redeem.Sale{Credentials: v.Credentials}
	var _ = &v.Seen
	_ = redeem.Sale{Seen: v.Seen}
	var _ **redeem.Amount = &v.BalanceAfter
	_ = redeem.Sale{BalanceAfter: v.BalanceAfter}
	var _ *[]redeem.Hold = &v.Holds
	_ = redeem.Sale{Holds: v.Holds}
	var _ *[]redeem.Refund = &v.Refunds
	_ = redeem.Sale{Refunds: v.Refunds}
	var _ *[]redeem.Refund = &v.Deductions
	_ = redeem.Sale{Deductions: v.Deductions}
	var _ *time.Time = &v.LostAt
	_ = redeem.Sale{LostAt: v.LostAt}
	var _ *redeem.ReasonCode = &v.WriteOff
	_ = redeem.Sale{WriteOff: v.WriteOff}
	var _ *redeem.ReasonCode = &v.Blocked
	_ = redeem.Sale{Blocked: v.Blocked}
	var _ *bool = &v.Restored
	_ = redeem.Sale{Restored: v.Restored}
	var _ *[]string = &v.Resolved
	_ = redeem.Sale{Resolved: v.Resolved}
	var _ *[]redeem.Step = &v.History
	_ = redeem.Sale{History: v.History}
	var _ *bool = &v.Alone
	_ = redeem.Sale{Alone: v.Alone}
	var _ *bool = &v.Taken
	_ = redeem.Sale{Taken: v.Taken}
	var _ *int = &v.Amended
	_ = redeem.Sale{Amended: v.Amended}
	var _ *bool = &v.Foreign
	_ = redeem.Sale{Foreign: v.Foreign}
	var _ *bool = &v.Replayed
	_ = redeem.Sale{Replayed: v.Replayed}
	var _ func() string = v.CaptureID
	var _ func() redeem.Amount = v.Captured
	var _ func() []redeem.Concern = v.Concerns
	var _ func() []redeem.Finding = v.Findings
	var _ func() bool = v.NeedsAttention
	var _ func() redeem.Amount = v.Pending
	var _ func(at time.Time) = v.Quarantine
	var _ func() redeem.Amount = v.Refundable
	var _ func() redeem.Amount = v.Refunded
	var _ func() redeem.Amount = v.Remaining
	var _ func() bool = v.Settled
	var _ func() redeem.Settlement = v.Settlement
	var _ func() []string = v.TraceIDs
	var _ func() redeem.Amount = v.Uncollected
	var _ func() redeem.Amount = v.Unproven
}

func _(v redeem.SaleID) {
	_ = v == v
	_ = (*string)(&v)
}

const _ redeem.ScanResult = redeem.ScanCrowded

var _ = map[bool]int{false: 0, redeem.ScanCrowded == "two_codes": 0}

const _ redeem.ScanResult = redeem.ScanFanCash

var _ = map[bool]int{false: 0, redeem.ScanFanCash == "fancash": 0}

const _ redeem.ScanResult = redeem.ScanNotFanCash

var _ = map[bool]int{false: 0, redeem.ScanNotFanCash == "not_fancash": 0}

func _(v redeem.ScanResult) {
	_ = v == v
	_ = (*string)(&v)
}

func _(v redeem.ScanSource) {
	_ = v == v
	_ = (*string)(&v)
}

func _(v redeem.Secret) {
	_ = v == v
	_ = (*string)(&v)
	var _ func(f fmt.State, _ rune) = any(v).(redeem.Secret).Format
	var _ func() ([]byte, error) = any(v).(redeem.Secret).MarshalText
}

func _(v redeem.Settlement) {
	_ = v == v
	_ = (*string)(&v)
}

const _ redeem.Settlement = redeem.SettlementCaptured

var _ = map[bool]int{false: 0, redeem.SettlementCaptured == "captured": 0}

const _ redeem.Settlement = redeem.SettlementNone

var _ = map[bool]int{false: 0, redeem.SettlementNone == "none": 0}

const _ redeem.Settlement = redeem.SettlementPending

var _ = map[bool]int{false: 0, redeem.SettlementPending == "pending": 0}

const _ redeem.Settlement = redeem.SettlementRefunded

var _ = map[bool]int{false: 0, redeem.SettlementRefunded == "refunded": 0}

const _ redeem.Settlement = redeem.SettlementReview

var _ = map[bool]int{false: 0, redeem.SettlementReview == "review": 0}

const _ redeem.Settlement = redeem.SettlementUncollected

var _ = map[bool]int{false: 0, redeem.SettlementUncollected == "uncollected": 0}

const _ redeem.Settlement = redeem.SettlementVoided

var _ = map[bool]int{false: 0, redeem.SettlementVoided == "voided": 0}

func _(v redeem.ShownReceipt) {
	_ = v == v
	var _ *redeem.SaleID = &v.Sale
	_ = redeem.ShownReceipt{Sale: v.Sale}
	var _ *uint64 = &v.Showing
	_ = redeem.ShownReceipt{Showing: v.Showing}
}

func _(v redeem.Status) {
	var _ *redeem.Link = &v.Link
	_ = redeem.Status{Link: v.Link}
	var _ *int = &v.Unsettled
	_ = redeem.Status{Unsettled: v.Unsettled}
	var _ *int = &v.Stuck
	_ = redeem.Status{Stuck: v.Stuck}
	var _ *int = &v.Queued
	_ = redeem.Status{Queued: v.Queued}
	var _ *redeem.Amount = &v.QueuedAmount
	_ = redeem.Status{QueuedAmount: v.QueuedAmount}
	var _ **redeem.Reason = &v.OfflineClosed
	_ = redeem.Status{OfflineClosed: v.OfflineClosed}
	var _ *redeem.Amount = &v.OfflineRoom
	_ = redeem.Status{OfflineRoom: v.OfflineRoom}
	var _ *time.Duration = &v.OfflineTimeLeft
	_ = redeem.Status{OfflineTimeLeft: v.OfflineTimeLeft}
	var _ *redeem.Amount = &v.OfflineLost
	_ = redeem.Status{OfflineLost: v.OfflineLost}
	var _ *time.Duration = &v.CodeLifetime
	_ = redeem.Status{CodeLifetime: v.CodeLifetime}
	var _ *bool = &v.CredentialsRefused
	_ = redeem.Status{CredentialsRefused: v.CredentialsRefused}
	var _ *string = &v.IDTokenFault
	_ = redeem.Status{IDTokenFault: v.IDTokenFault}
	var _ *time.Duration = &v.ClockDrift
	_ = redeem.Status{ClockDrift: v.ClockDrift}
	var _ *error = &v.JournalError
	_ = redeem.Status{JournalError: v.JournalError}
	var _ *redeem.Counts = &v.Counts
	_ = redeem.Status{Counts: v.Counts}
}

func _(v redeem.Step) {
	_ = v == v
	var _ *time.Time = &v.At
	_ = redeem.Step{At: v.At}
	var _ *string = &v.Text
	_ = redeem.Step{Text: v.Text}
	var _ *string = &v.By
	_ = redeem.Step{By: v.By}
	var _ *string = &v.TraceID
	_ = redeem.Step{TraceID: v.TraceID}
	var _ *string = &v.TraceTime
	_ = redeem.Step{TraceTime: v.TraceTime}
	var _ *bool = &v.Hub
	_ = redeem.Step{Hub: v.Hub}
}

const _ redeem.Outcome = redeem.Waiting

var _ = map[bool]int{false: 0, redeem.Waiting == "waiting": 0}

func _(v config.API) {
	var _ *string = &v.TokenFile
	_ = config.API{TokenFile: v.TokenFile}
	var _ *string = &v.TLSCertFile
	_ = config.API{TLSCertFile: v.TLSCertFile}
	var _ *string = &v.TLSKeyFile
	_ = config.API{TLSKeyFile: v.TLSKeyFile}
	var _ *[]netip.Prefix = &v.ScreenNetworks
	_ = config.API{ScreenNetworks: v.ScreenNetworks}
}

var _ func(listen string) error = config.CheckPlainListen

func _(v config.Config) {
	var _ *string = &v.Listen
	_ = config.Config{Listen: v.Listen}
	var _ *string = &v.StateDir
	_ = config.Config{StateDir: v.StateDir}
	var _ *config.Site = &v.Site
	_ = config.Config{Site: v.Site}
	var _ *config.Fanatics = &v.Fanatics
	_ = config.Config{Fanatics: v.Fanatics}
	var _ *config.Scanner = &v.Scanner
	_ = config.Config{Scanner: v.Scanner}
	var _ *redeem.OfflinePolicy = &v.Offline
	_ = config.Config{Offline: v.Offline}
	var _ *config.Sale = &v.Sale
	_ = config.Config{Sale: v.Sale}
	var _ *config.API = &v.API
	_ = config.Config{API: v.API}
	var _ *config.Manager = &v.Manager
	_ = config.Config{Manager: v.Manager}
	var _ *time.Duration = &v.Retention
	_ = config.Config{Retention: v.Retention}
	var _ func() (redeem.Secret, error) = v.ClientSecret
	var _ func() (redeem.Secret, error) = v.PINHash
	var _ func() (redeem.Secret, error) = v.TillToken
}

var _ func(dir string) config.Config = config.Default

func _(v config.Draft) {
	var _ func(key string) string = v.Get
	var _ func(key string, value string) error = v.Set
	var _ func() string = v.Text
}

func _(v config.Fanatics) {
	_ = v == v
	var _ *string = &v.TokenURL
	_ = config.Fanatics{TokenURL: v.TokenURL}
	var _ *string = &v.LoyaltyURL
	_ = config.Fanatics{LoyaltyURL: v.LoyaltyURL}
	var _ *string = &v.JWKSURL
	_ = config.Fanatics{JWKSURL: v.JWKSURL}
	var _ *string = &v.ClientID
	_ = config.Fanatics{ClientID: v.ClientID}
	var _ *string = &v.ClientSecretFile
	_ = config.Fanatics{ClientSecretFile: v.ClientSecretFile}
	var _ *string = &v.RedirectURI
	_ = config.Fanatics{RedirectURI: v.RedirectURI}
	var _ *string = &v.CampaignID
	_ = config.Fanatics{CampaignID: v.CampaignID}
	var _ *string = &v.Issuer
	_ = config.Fanatics{Issuer: v.Issuer}
	var _ *time.Duration = &v.Timeout
	_ = config.Fanatics{Timeout: v.Timeout}
	var _ *time.Duration = &v.ProbeInterval
	_ = config.Fanatics{ProbeInterval: v.ProbeInterval}
	var _ *bool = &v.TestTransactions
	_ = config.Fanatics{TestTransactions: v.TestTransactions}
	var _ *bool = &v.RepeatedRefundsRejected
	_ = config.Fanatics{RepeatedRefundsRejected: v.RepeatedRefundsRejected}
}

var _ func(path string) (config.Config, error) = config.Load

func _(v config.Manager) {
	_ = v == v
	var _ *string = &v.PINFile
	_ = config.Manager{PINFile: v.PINFile}
	var _ *time.Duration = &v.Session
	_ = config.Manager{Session: v.Session}
	var _ *string = &v.StaffFile
	_ = config.Manager{StaffFile: v.StaffFile}
}

var _ func(path string) (*config.Draft, error) = config.OpenDraft
var _ func(path string, text string) (config.Config, error) = config.Parse

func _(v config.Sale) {
	_ = v == v
	var _ *time.Duration = &v.HoldWait
	_ = config.Sale{HoldWait: v.HoldWait}
	var _ *time.Duration = &v.ScanLifetime
	_ = config.Sale{ScanLifetime: v.ScanLifetime}
	var _ *time.Duration = &v.Lifetime
	_ = config.Sale{Lifetime: v.Lifetime}
	var _ *time.Duration = &v.CancelWindow
	_ = config.Sale{CancelWindow: v.CancelWindow}
	var _ *bool = &v.ScanFirst
	_ = config.Sale{ScanFirst: v.ScanFirst}
	var _ *bool = &v.CancelNeedsManager
	_ = config.Sale{CancelNeedsManager: v.CancelNeedsManager}
	var _ *bool = &v.CentsFirst
	_ = config.Sale{CentsFirst: v.CentsFirst}
}

func _(v config.Scanner) {
	_ = v == v
	var _ *string = &v.Camera
	_ = config.Scanner{Camera: v.Camera}
	var _ *string = &v.Replay
	_ = config.Scanner{Replay: v.Replay}
	var _ *string = &v.Serial
	_ = config.Scanner{Serial: v.Serial}
	var _ *string = &v.Mode
	_ = config.Scanner{Mode: v.Mode}
	var _ *string = &v.Controls
	_ = config.Scanner{Controls: v.Controls}
}

func _(v config.Site) {
	_ = v == v
	var _ *string = &v.ID
	_ = config.Site{ID: v.ID}
	var _ *string = &v.Lane
	_ = config.Site{Lane: v.Lane}
	var _ *string = &v.Name
	_ = config.Site{Name: v.Name}
	var _ *string = &v.CountryCode
	_ = config.Site{CountryCode: v.CountryCode}
	var _ *string = &v.Subdivision
	_ = config.Site{Subdivision: v.Subdivision}
	var _ **time.Location = &v.TimeZone
	_ = config.Site{TimeZone: v.TimeZone}
	var _ *time.Duration = &v.DayStartsAt
	_ = config.Site{DayStartsAt: v.DayStartsAt}
}

func _(v fanatics.Client) {
	_ = v == v
	var _ func(ctx context.Context) error = v.CheckKeys
	var _ func() = v.Close
	var _ func(ctx context.Context, assertion redeem.Secret) (redeem.Grant, error) = v.Exchange
	var _ func() string = v.Identity
	var _ func(assertion redeem.Secret) (redeem.Claims, error) = v.Inspect
	var _ func(ctx context.Context, token redeem.Secret, fan redeem.FanID) (redeem.Account, error) = v.Lookup
	var _ func(ctx context.Context) (missing []string, err error) = v.MissingScopes
	var _ func(ctx context.Context, token redeem.Secret, move redeem.Movement) (redeem.Receipt, error) = v.Move
	var _ func(ctx context.Context, thorough bool) error = v.Probe
	var _ func(ctx context.Context, refreshToken redeem.Secret) (redeem.Grant, error) = v.Refresh
	var _ func(ctx context.Context) (redeem.Secret, error) = v.ServerToken
	var _ func() (time.Time, bool) = v.Time
}

var _ *error = &fanatics.ErrScopesUnknowable
var _ func(opts fanatics.Options) *fanatics.Client = fanatics.New

func _(v fanatics.Options) {
	_ = v == v
	var _ *string = &v.TokenURL
	_ = fanatics.Options{TokenURL: v.TokenURL}
	var _ *string = &v.LoyaltyURL
	_ = fanatics.Options{LoyaltyURL: v.LoyaltyURL}
	var _ *string = &v.JWKSURL
	_ = fanatics.Options{JWKSURL: v.JWKSURL}
	var _ *string = &v.KeyFile
	_ = fanatics.Options{KeyFile: v.KeyFile}
	var _ *string = &v.ClientID
	_ = fanatics.Options{ClientID: v.ClientID}
	var _ *redeem.Secret = &v.ClientSecret
	_ = fanatics.Options{ClientSecret: v.ClientSecret}
	var _ *string = &v.RedirectURI
	_ = fanatics.Options{RedirectURI: v.RedirectURI}
	var _ *string = &v.Issuer
	_ = fanatics.Options{Issuer: v.Issuer}
	var _ *string = &v.SessionID
	_ = fanatics.Options{SessionID: v.SessionID}
	var _ *string = &v.CountryCode
	_ = fanatics.Options{CountryCode: v.CountryCode}
	var _ *string = &v.Subdivision
	_ = fanatics.Options{Subdivision: v.Subdivision}
	var _ *bool = &v.TestTransactions
	_ = fanatics.Options{TestTransactions: v.TestTransactions}
	var _ *time.Duration = &v.Timeout
	_ = fanatics.Options{Timeout: v.Timeout}
	var _ *http.RoundTripper = &v.Transport
	_ = fanatics.Options{Transport: v.Transport}
}

var _ func(clientID string, redirectURI string, campaignID string) string = fanatics.SignInLink

func _(v scanner.Advice) {
	_ = v == v
	_ = (*string)(&v)
}

func _(v scanner.Aim) {
	_ = v == v
	var _ *int = &v.Frames
	_ = scanner.Aim{Frames: v.Frames}
	var _ *int = &v.Seen
	_ = scanner.Aim{Seen: v.Seen}
	var _ *int = &v.Read
	_ = scanner.Aim{Read: v.Read}
	var _ *float64 = &v.Side
	_ = scanner.Aim{Side: v.Side}
	var _ *float64 = &v.Module
	_ = scanner.Aim{Module: v.Module}
	var _ *float64 = &v.Sharpness
	_ = scanner.Aim{Sharpness: v.Sharpness}
	var _ *float64 = &v.White
	_ = scanner.Aim{White: v.White}
	var _ *float64 = &v.Clipped
	_ = scanner.Aim{Clipped: v.Clipped}
	var _ *float64 = &v.Smeared
	_ = scanner.Aim{Smeared: v.Smeared}
	var _ *float64 = &v.CutOff
	_ = scanner.Aim{CutOff: v.CutOff}
	var _ *string = &v.Controls
	_ = scanner.Aim{Controls: v.Controls}
}

func _(v scanner.Camera) {
	_ = v == v
	var _ *string = &v.Path
	_ = scanner.Camera{Path: v.Path}
	var _ *string = &v.Name
	_ = scanner.Camera{Name: v.Name}
}

var _ func() []scanner.Camera = scanner.Cameras
var _ func(name string) (scanner.Camera, error) = scanner.CheckCamera

const _ scanner.Advice = scanner.Closer

var _ = map[bool]int{false: 0, scanner.Closer == "closer": 0}
var _ func(file io.Reader) (scanner.Decoded, error) = scanner.DecodeImage

func _(v scanner.Decoded) {
	var _ *[]string = &v.Texts
	_ = scanner.Decoded{Texts: v.Texts}
	var _ *time.Duration = &v.Elapsed
	_ = scanner.Decoded{Elapsed: v.Elapsed}
}

func _(v scanner.DeviceState) {
	_ = v == v
	_ = (*string)(&v)
}

func _(v scanner.DeviceStatus) {
	_ = v == v
	var _ *scanner.DeviceState = &v.State
	_ = scanner.DeviceStatus{State: v.State}
	var _ *string = &v.Device
	_ = scanner.DeviceStatus{Device: v.Device}
	var _ *string = &v.Detail
	_ = scanner.DeviceStatus{Detail: v.Detail}
}

var _ *error = &scanner.ErrBusy

const _ scanner.Advice = scanner.Farther

var _ = map[bool]int{false: 0, scanner.Farther == "farther": 0}
var _ func() (cameras []scanner.Camera, passedOver []string) = scanner.FindCameras

const _ scanner.Source = scanner.FromCamera

var _ = map[bool]int{false: 0, scanner.FromCamera == "camera": 0}

const _ scanner.Source = scanner.FromSerial

var _ = map[bool]int{false: 0, scanner.FromSerial == "serial": 0}

const _ scanner.Advice = scanner.HoldStill

var _ = map[bool]int{false: 0, scanner.HoldStill == "hold_still": 0}

const _ scanner.DeviceState = scanner.Lost

var _ = map[bool]int{false: 0, scanner.Lost == "lost": 0}
var _ func(opts scanner.Options) *scanner.Scanner = scanner.New

const _ scanner.DeviceState = scanner.Off

var _ = map[bool]int{false: 0, scanner.Off == "off": 0}

func _(v scanner.Options) {
	var _ *string = &v.Camera
	_ = scanner.Options{Camera: v.Camera}
	var _ *string = &v.Mode
	_ = scanner.Options{Mode: v.Mode}
	var _ *string = &v.Controls
	_ = scanner.Options{Controls: v.Controls}
	var _ *string = &v.Country
	_ = scanner.Options{Country: v.Country}
	var _ *string = &v.Replay
	_ = scanner.Options{Replay: v.Replay}
	var _ *func() image.Image = &v.Frames
	_ = scanner.Options{Frames: v.Frames}
	var _ *string = &v.Serial
	_ = scanner.Options{Serial: v.Serial}
	var _ *func(text string) bool = &v.Wanted
	_ = scanner.Options{Wanted: v.Wanted}
	var _ *func(text string) string = &v.Same
	_ = scanner.Options{Same: v.Same}
	var _ *func(scanner.Scan) = &v.OnScan
	_ = scanner.Options{OnScan: v.OnScan}
	var _ *func() = &v.OnChange
	_ = scanner.Options{OnChange: v.OnChange}
	var _ **slog.Logger = &v.Logger
	_ = scanner.Options{Logger: v.Logger}
}

func _(v scanner.Scan) {
	_ = v == v
	var _ *string = &v.Text
	_ = scanner.Scan{Text: v.Text}
	var _ *scanner.Source = &v.Source
	_ = scanner.Scan{Source: v.Source}
	var _ *bool = &v.Crowded
	_ = scanner.Scan{Crowded: v.Crowded}
}

func _(v scanner.Scanner) {
	var _ func() scanner.Aim = v.Aim
	var _ func() image.Image = v.Preview
	var _ func(ctx context.Context) = v.Run
	var _ func(limit time.Duration) bool = v.Stalled
	var _ func() scanner.Status = v.Status
}

func _(v scanner.Source) {
	_ = v == v
	_ = (*string)(&v)
}

const _ scanner.DeviceState = scanner.Starting

var _ = map[bool]int{false: 0, scanner.Starting == "starting": 0}

func _(v scanner.Status) {
	_ = v == v
	var _ *scanner.DeviceStatus = &v.Camera
	_ = scanner.Status{Camera: v.Camera}
	var _ *scanner.DeviceStatus = &v.Serial
	_ = scanner.Status{Serial: v.Serial}
	var _ *string = &v.Mode
	_ = scanner.Status{Mode: v.Mode}
	var _ *string = &v.Caveat
	_ = scanner.Status{Caveat: v.Caveat}
	var _ *scanner.Advice = &v.Advice
	_ = scanner.Status{Advice: v.Advice}
	var _ *uint64 = &v.Frames
	_ = scanner.Status{Frames: v.Frames}
}

var _ func(opts scanner.Options) (scanner.Camera, scanner.Status, error) = scanner.TryCamera

const _ scanner.DeviceState = scanner.Working

var _ = map[bool]int{false: 0, scanner.Working == "working": 0}
var _ *error = &store.ErrDamaged
var _ *error = &store.ErrKey
var _ *error = &store.ErrLocked
var _ *error = &store.ErrLost
var _ *error = &store.ErrNewer
var _ func(dir string) (uint64, error) = store.FreeSpace
var _ func(dir string) (*store.Store, error) = store.Open
var _ func(dir string) (*store.Store, error) = store.OpenReadOnly

func _(v store.Query) {
	_ = v == v
	var _ *time.Time = &v.From
	_ = store.Query{From: v.From}
	var _ *time.Time = &v.To
	_ = store.Query{To: v.To}
	var _ *redeem.Outcome = &v.Outcome
	_ = store.Query{Outcome: v.Outcome}
	var _ *redeem.Settlement = &v.Settlement
	_ = store.Query{Settlement: v.Settlement}
	var _ *string = &v.Cashier
	_ = store.Query{Cashier: v.Cashier}
	var _ *string = &v.OrderID
	_ = store.Query{OrderID: v.OrderID}
	var _ *bool = &v.NeedsAttention
	_ = store.Query{NeedsAttention: v.NeedsAttention}
	var _ *bool = &v.NewestFirst
	_ = store.Query{NewestFirst: v.NewestFirst}
	var _ *uint64 = &v.After
	_ = store.Query{After: v.After}
	var _ *string = &v.Find
	_ = store.Query{Find: v.Find}
	var _ func() func(*redeem.Sale) bool = any(v).(store.Query).Matcher
}

var _ func(path string, write func(io.Writer) error) (sales int, err error) = store.SaveBackup

func _(v store.Store) {
	_ = v == v
	var _ func(sale *redeem.Sale) error = v.Add
	var _ func() (int, error) = v.AttentionCount
	var _ func() error = v.Close
	var _ func() (redeem.Sale, error) = v.Latest
	var _ func() (redeem.LinkMemory, error) = v.LinkMemory
	var _ = v.Memory
	var _ func(before time.Time) (int, error) = v.Prune
	var _ func(sale redeem.Sale) error = v.Put
	var _ func(from time.Time, to time.Time) (redeem.Amount, error) = v.RefundsPaid
	var _ func(id redeem.SaleID) (redeem.Sale, error) = v.Sale
	var _ func(key string) (redeem.Sale, error) = v.SaleByKey
	var _ func(q store.Query) iter.Seq2[redeem.Sale, error] = v.Sales
	var _ func(memory redeem.LinkMemory) error = v.SetLinkMemory
	var _ func(w io.Writer) error = v.Snapshot
	var _ func() ([]redeem.Sale, error) = v.Unsettled
	var _ func() (sales int, err error) = v.Verify
}
