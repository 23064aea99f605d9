package simulation

import (
	"slices"
	"time"

	"fancash-kiosk/internal/core/sale"
	"fancash-kiosk/internal/standin/sandbox"
	"fancash-kiosk/redeem"
)

// shortfall is a lane's decision that a customer cannot pay all that is due. It is judged
// at the end, when the ledger shows which of the holds on their money were never captured.
type shortfall struct {
	lane       *lane
	key, what  string
	enough     redeem.Amount // the least money that would have given the sale more
	evidence   []arrival     // the decision rests on one of these
	reference  string        // of the hold that was refused, if that is the evidence
	live       bool          // a cashier was waiting
	hubInReach bool
}

// evidenceAge is the oldest that a lookup behind a decision can be.
const evidenceAge = 3 * time.Minute

// checkShortfall records the change to a sale, if it is a shortfall.
func (l *lane) checkShortfall(before, s *redeem.Sale) {
	what, got, code := shortfallOf(before, s)
	if what == "" {
		return
	}
	var fan redeem.FanID
	l.locked(func() { fan = l.receiptByKey[s.Key].agreed })
	if fan == "" {
		return
	}
	short := shortfall{lane: l, key: s.Key, what: what, enough: got + redeem.Cent, live: before.Outcome == redeem.Waiting}
	if short.live && !s.AllowPartial {
		short.enough = s.Requested
	}
	if short.live && s.Outcome != redeem.Waiting && code != sale.ReasonHoldRefused {
		short.enough += l.stillOwed(fan, s) // the offline policy takes this off the balance
	}
	switch {
	case code == sale.ReasonHoldRefused && len(s.Holds) > 0:
		last := s.Holds[len(s.Holds)-1]
		short.enough, short.reference = last.Amount, last.Auth.Reference
		auths := l.recentArrivals(fan, func(a arrival) bool { return a.reference == short.reference })
		short.evidence = auths[max(0, len(auths)-1):]
	case s.Seen == nil:
		short.evidence = []arrival{l.moneyNow(fan)}
	case !l.harsh: // the harsh Fanatics counts held money in a lookup, so no hold can lower it
		short.evidence = l.recentArrivals(fan, func(a arrival) bool {
			return a.call == "lookup" && a.spendable.WholeCents() == s.Seen.Balance.WholeCents()
		})
	}
	if len(short.evidence) > 0 {
		short.hubInReach = l.hubInReachSince(short.evidence[0].at)
		l.locked(func() { l.shortfalls = append(l.shortfalls, short) })
	}
}

// shortfallOf names a change that gives a sale less than is due for lack of money, or gives "".
func shortfallOf(before, s *redeem.Sale) (what string, got redeem.Amount, code redeem.ReasonCode) {
	forLackOfMoney := []redeem.ReasonCode{sale.ReasonEmptyBalance, sale.ReasonInsufficientBalance, sale.ReasonHoldRefused}
	last, wasWaiting := len(s.Holds)-1, before.Outcome == redeem.Waiting
	asksForHold := last >= 0 && s.Holds[last].Auth.State == redeem.CallUnknown &&
		(last >= len(before.Holds) || before.Holds[last].Auth.State == redeem.CallRefused)
	switch {
	case before.WriteOff == "" && slices.Contains(forLackOfMoney, s.WriteOff):
		return "written off as " + string(s.WriteOff), 0, s.WriteOff
	case wasWaiting && s.Outcome == redeem.Declined && slices.Contains(forLackOfMoney, s.Reason.Code):
		return "declined as " + string(s.Reason.Code), 0, s.Reason.Code
	case wasWaiting && s.Outcome == redeem.AcceptedOffline && s.Approved < s.Requested:
		return "accepted offline in part", s.Approved, ""
	case asksForHold && s.Holds[last].Amount < amountDue(s) && s.Outcome == redeem.Waiting:
		return "approved in part", s.Holds[last].Amount, ""
	case asksForHold && s.Holds[last].Amount < amountDue(s):
		return "collected short", s.Holds[last].Amount, ""
	}
	return "", 0, ""
}

// stillOwed is what the customer's other sales have yet to collect, as far as this lane may know of them.
func (l *lane) stillOwed(fan redeem.FanID, except *redeem.Sale) (owed redeem.Amount) {
	l.locked(func() {
		for _, other := range l.lanes {
			for _, s := range other.written {
				mayKnow := other == l || l.hubs != nil
				if mayKnow && s.Key != except.Key && other.receiptByKey[s.Key].agreed == fan {
					owed += s.Pending()
				}
			}
		}
	})
	return owed
}

func (l *lane) recentArrivals(fan redeem.FanID, matches func(arrival) bool) (found []arrival) {
	l.locked(func() {
		for _, a := range l.arrivals[fan] {
			if a.from == l && time.Since(a.at) < evidenceAge && matches(a) {
				found = append(found, a)
			}
		}
	})
	return found
}

// hubInReachSince reports whether the hub would have answered this lane at any time since then.
func (l *lane) hubInReachSince(since time.Time) bool {
	if l.hubs == nil || l.disaster.restoresHub() || (l.disaster != noDisaster && l == l.lanes[0]) || l.lanFault() != sandbox.NoFault {
		return false
	}
	var failedAt time.Time
	l.locked(func() { failedAt = l.hubFailedAt })
	return failedAt.Before(since) && !slices.ContainsFunc(l.hubs, func(hub *lane) bool { return hub.running() == nil })
}

// judgeShortfalls checks that no customer was taken to be short because of our own idle holds.
func (w *world) judgeShortfalls(ledger sandbox.Ledger) {
	for _, short := range w.shortfalls {
		w.count("short balance judged")
		own := func(h openHold) bool { return h.known.lane == short.lane }
		knowable := func(h openHold) bool { return own(h) || (h.idleAtHub && short.hubInReach && !short.live) }
		switch {
		case short.causedBy(ledger, knowable) && !short.needsAnotherLanesHold():
			w.fail("sale %s was %s, because of a hold of ours that the lane could know of: %v", short.key, short.what, short.evidence[0])
		case !short.causedBy(ledger, func(openHold) bool { return true }):
		case short.live:
			w.count("LIMIT: another lane's hold made a live sale short")
		default:
			w.count("LIMIT: another lane's hold, which no hub could tell of, made a queued sale short")
		}
	}
}

// needsAnotherLanesHold reports a live sale whose hold Fanatics would have made, but for the holds of
// other lanes. By all that its lane can know, the lane's own holds then left enough.
func (short shortfall) needsAnotherLanesHold() bool {
	a := short.evidence[0]
	others := a.heldBy(func(h openHold) bool { return h.known.lane != short.lane })
	return short.live && short.reference != "" && a.spendable+others >= short.enough
}

// causedBy reports whether the customer had enough money with those idle holds, and too little without them.
func (short shortfall) causedBy(ledger sandbox.Ledger, those func(openHold) bool) bool {
	for _, a := range short.evidence {
		theirs := a.heldBy(func(h openHold) bool {
			return h.known.idle && h.reference != short.reference && those(h) && !wasCaptured(ledger, h.reference)
		})
		if a.spendable >= short.enough || a.spendable+theirs < short.enough {
			return false
		}
	}
	return true
}
