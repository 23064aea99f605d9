package simulation

import (
	"slices"
	"strings"
	"time"

	"fancash-kiosk/internal/standin/sandbox"
	"fancash-kiosk/redeem"
)

// checkWrite sees every write, and checks the promises that hold at a moment
// and leave no trace at the end.
func (p *process) checkWrite(sale redeem.Sale, onDisk bool) {
	l := p.lane
	if l.isCopy {
		return
	}
	var before redeem.Sale
	l.locked(func() {
		before, l.written[sale.ID] = l.written[sale.ID], sale
		if onDisk {
			l.stored[sale.ID] = sale.Credentials
		}
	})
	if onDisk && sale.Outcome == redeem.AcceptedOffline && before.Outcome == redeem.Waiting {
		p.checkCaps(&sale)
		l.locked(func() { l.accepted[sale.ID] = sale })
		if l.hubs != nil {
			l.checkVenueCaps(&sale)
		}
	}
	if sale.Uncollected() > 0 && before.Uncollected() == 0 && before.ID != "" && !sale.Taken {
		l.checkLoss(&sale, before.Credentials)
	}
}

// forgetUnstored runs when a process starts. Tokens that a full disk refused were lost with the last process.
func (l *lane) forgetUnstored() {
	l.locked(func() {
		for id, sale := range l.written {
			sale.Credentials = l.stored[id]
			l.written[id] = sale
		}
	})
}

// outageDetection is the longest that an outage can go unseen: the probe's interval,
// its two calls timing out, and an answer that was still on its way.
const outageDetection = 75 * time.Second

// checkCaps checks an offline acceptance against its own count of all that the
// lane has lost or may lose, and the true length of the outage.
func (p *process) checkCaps(sale *redeem.Sale) {
	l, caps := p.lane, p.lane.caps
	var total, customer redeem.Amount
	var outage time.Duration
	l.locked(func() {
		for _, other := range l.written {
			if other.Outcome == redeem.AcceptedOffline {
				risk := other.Pending() + other.Unproven() + other.Uncollected()
				total += risk
				if other.Customer == sale.Customer {
					customer += risk
				}
			}
		}
		if l.outage != sandbox.NoFault {
			outage = min(time.Since(l.outageSince), time.Since(p.started))
		}
	})
	if l.checkKeys && strings.HasSuffix(string(sale.Credentials.Assertion), forgery) {
		l.fail("sale %s took a forged code", sale.Key)
	}
	if sale.Approved > caps.MaxSale || customer > caps.MaxCustomer || total > caps.MaxTotal || outage > caps.MaxDuration+outageDetection {
		l.fail("sale %s broke a cap: %s for it, %s for the customer, %s in all, %v into the outage", sale.Key, sale.Approved, customer, total, outage)
	}
}

// balanceAt is what a customer could spend when a call about them arrived.
type balanceAt struct {
	at      time.Time
	balance redeem.Amount
}

func (w *world) watchBalance(fan redeem.FanID) {
	seen := balanceAt{time.Now(), w.fanatics.Balance(fan)}
	w.locked(func() { w.balances[fan] = append(w.balances[fan], seen) })
}

// checkLoss allows a loss only if Fanatics would no longer take the sale's
// credentials, or the customer was short of the money since the sale was made.
func (l *lane) checkLoss(sale *redeem.Sale, credentials redeem.Credentials) {
	var fair bool
	l.locked(func() {
		receipt := l.receiptByKey[sale.Key]
		fair = receipt.agreed == l.fans[0] || slices.ContainsFunc(l.balances[receipt.agreed], func(seen balanceAt) bool {
			return seen.at.After(receipt.entered) && seen.balance < sale.Approved
		})
	})
	if !fair && l.fanatics.Honours(credentials) {
		l.fail("sale %s was written off (%s), though its customer had the money and its credentials were good", sale.Key, sale.WriteOff)
	}
}
