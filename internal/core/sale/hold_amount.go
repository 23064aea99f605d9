package sale

// Limits on one sale's holds. A refused hold is tried again, since another lane may
// have held the money for a moment. But each stranded hold freezes more of the customer's money.
const (
	maxLiveHolds = 4  // while the cashier waits
	maxHolds     = 16 // in all; reached only if hold after hold expires or is voided
	maxRefusals  = 4
	maxStranded  = 2
)

// ToCollect is what a new hold should cover: the amount asked for while the cashier
// waits, and afterwards what the shop is owed.
func ToCollect(s *Sale) Amount {
	if s.Outcome == Waiting {
		return s.Requested
	}
	return s.due()
}

// Payable is how much of the sale a balance pays.
func Payable(s *Sale, balance Amount) (Amount, error) {
	due, balance := ToCollect(s), balance.WholeCents()
	switch {
	case balance <= 0:
		return 0, Because(ReasonEmptyBalance)
	case balance < due && s.Outcome == Waiting && !s.AllowPartial:
		return 0, WithFigures(ReasonInsufficientBalance, Figures{Balance: balance, Due: due})
	}
	return min(due, balance), nil
}

// OwnHold is the reason for a sale that our own holds, of that amount in all, keep from being paid.
func OwnHold(held Amount) Reason { return WithFigures(ReasonOwnHold, Figures{Held: held}) }

// HoldAmount is how much a new hold asks for: as much of what is due as the live
// balance covers. own is the customer's wallet, whose Returned counts from the lookup on.
//
// Money that we hold is still the customer's, so it never makes a sale short. The error
// is then [OwnHold]: a live sale is declined whole, and a queued one waits.
func HoldAmount(s *Sale, balance Amount, own Wallet) (Amount, error) {
	amount, err := Payable(s, balance)
	held := own.HeldOrReturned()
	if s.Outcome != Waiting {
		held += own.Refunding // a queued sale can wait for a refund too
	}
	if held > 0 && amount < ToCollect(s) {
		return 0, OwnHold(held)
	}
	if err != nil {
		return 0, err
	}
	var last Hold
	if n := len(s.Holds); n > 0 {
		last = s.Holds[n-1]
	}
	if s.Outcome != Waiting {
		if (last.Auth.State == CallRefused && last.Refusals >= maxRefusals) || len(s.Holds) >= maxHolds {
			return 0, Because(ReasonHoldRefused)
		}
		return amount, nil
	}
	if err := whyNotAskAgain(s, last, amount, own); err != nil {
		return 0, err
	}
	return amount, nil
}

// whyNotAskAgain declines a live sale whose hold, of that amount, would only be refused again.
// last is its last hold, or zero.
func whyNotAskAgain(s *Sale, last Hold, amount Amount, own Wallet) error {
	refused := last.Auth.State == CallRefused
	held := own.HeldOrReturned()
	if refused && last.Contested { // a hold is not the cause of its own refusal
		held -= last.Amount
	}
	// Refusals stays at zero if our other holds may have caused the refusal. Once they are gone, it is worth asking again.
	causeIsGone := last.Refusals == 0 && held == 0
	mayPass := !refused || last.Amount != amount || causeIsGone
	switch {
	case mayPass && s.strandedHolds() < maxStranded && len(s.Holds) < maxLiveHolds:
		return nil
	case held > 0: // even if the balance looked enough, since a lookup may count money that is held
		return OwnHold(held)
	}
	return Because(ReasonHoldRefused)
}
