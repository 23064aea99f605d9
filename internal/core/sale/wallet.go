package sale

import (
	"cmp"
	"slices"
	"time"
)

// HoldLifetime is the longest that we assume a hold to last.
const HoldLifetime = 25 * time.Hour

// Wallet is what our own sales are doing to one customer's balance. A sale shares
// that balance with the customer's other sales, so it cannot be settled as if it were alone.
type Wallet struct {
	// Unwanted is under holds that we are about to void.
	Unwanted Amount `json:"unwanted,omitempty"`
	// Stranded is, or may be, under holds that we cannot void. It comes back when they expire.
	Stranded Amount `json:"stranded,omitempty"`
	// Refunding is in refunds that have not been paid yet.
	Refunding Amount `json:"refunding,omitempty"`

	// MayReturn is the most that could reach the balance at any moment without our
	// hearing of it: holds that could expire, and refunds with an unknown result.
	MayReturn Amount `json:"may_return,omitempty"`
	// Returned has provably gone back to the balance, by a void, an expiry or a refund.
	Returned Amount `json:"returned,omitempty"`
}

// Held is the customer's own money that our holds keep them from spending.
func (w Wallet) Held() Amount { return w.Unwanted + w.Stranded }

// HeldOrReturned is the customer's money that a lookup may have left out because of us: what
// we still hold, and what has gone back since the lookup began. Returned must count from that moment.
func (w Wallet) HeldOrReturned() Amount { return w.Held() + w.Returned }

// Plus adds up two sales' parts of a wallet.
func (w Wallet) Plus(other Wallet) Wallet {
	return Wallet{
		Unwanted: w.Unwanted + other.Unwanted, Stranded: w.Stranded + other.Stranded, Refunding: w.Refunding + other.Refunding,
		MayReturn: w.MayReturn + other.MayReturn, Returned: w.Returned + other.Returned,
	}
}

// WalletOf gives one sale's part of its customer's wallet.
func WalletOf(s *Sale, now time.Time) (w Wallet) {
	for _, hold := range s.Holds {
		w = w.Plus(s.walletOfHold(hold, now))
	}
	for _, refund := range s.Refunds {
		if refund.Call.open() && !s.Restored {
			w.Refunding += refund.Amount
		}
	}
	w.MayReturn += s.refundTotal(CallUnknown, CallUnprovable)
	w.Returned += s.Refunded()
	return w
}

// WalletAtAnyDate is [WalletOf] with no hold counted as expired. It decides which sales
// to remember, since a clock that is wrong for a while must not make us forget a hold.
func WalletAtAnyDate(s *Sale) Wallet { return WalletOf(s, time.Time{}) }

// ForWallet is a copy of the sale to keep for [WalletOf], without its credentials and its history.
func ForWallet(s *Sale) *Sale {
	kept := *s
	kept.Credentials, kept.History = Credentials{}, nil
	return &kept
}

// HeldByCall is what the hold that t asks for adds to its sale's [Wallet.Held]. A
// hold cannot be the cause of its own refusal, so the caller takes this off.
func HeldByCall(s *Sale, t Task, now time.Time) Amount {
	if t.Index >= len(s.Holds) {
		return 0
	}
	return s.walletOfHold(s.Holds[t.Index], now).Held()
}

func (s *Sale) walletOfHold(h Hold, now time.Time) Wallet {
	neverMade := h.Auth.State == CallUnsent || (h.Auth.State == CallRefused && !h.Contested)
	switch {
	case neverMade, h.Capture.State == CallDone:
		return Wallet{}
	case h.released():
		return Wallet{Returned: h.Amount}
	case now.Sub(cmp.Or(h.Auth.At, s.DecidedAt, s.CreatedAt)) >= HoldLifetime:
		return Wallet{}
	}
	w := Wallet{MayReturn: h.Amount}
	wanted := s.Outcome == Waiting || s.wants(h)
	switch {
	case wanted && !h.stranded() && h.Auth.State != CallUnprovable:
		// The shop is owed this money, except for any part that was returned while it was held.
		if s.owed() {
			w.Refunding = max(0, h.Amount-s.due())
		}
	case !wanted && !s.Restored && h.next(false) != "" && !h.Void.retrying():
		w.Unwanted = h.Amount
	case !s.resolvedHold(h):
		w.Stranded = h.Amount
	}
	return w
}

// resolvedHold reports whether a manager has closed the hold's concern. We then take the hold to be released.
func (s *Sale) resolvedHold(h Hold) bool {
	return slices.ContainsFunc([]ConcernKind{ConcernStrandedHold, ConcernCaptureUnknown, ConcernRestored}, func(kind ConcernKind) bool {
		return slices.Contains(s.Resolved, Concern{Kind: kind, Reference: h.Auth.Reference}.key())
	})
}
