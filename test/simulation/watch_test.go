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
	if l.hubs != nil && onDisk {
		p.noteRefundsOfLane(&sale)
	}
	if l.isCopy {
		return
	}
	var before redeem.Sale
	l.locked(func() {
		before, l.written[sale.ID] = l.written[sale.ID], sale
		if onDisk {
			l.stored[sale.ID] = sale.Credentials
			p.noteHolds(&sale)
		}
	})
	if !sale.Taken {
		p.checkRefusedHold(&sale)
		l.checkShortfall(&before, &sale)
	}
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
	p.checkCodeLife(sale, outage)
	if sale.Approved > caps.MaxSale || customer > caps.MaxCustomer || total > caps.MaxTotal || outage > caps.MaxDuration+outageDetection {
		l.fail("sale %s broke a cap: %s for it, %s for the customer, %s in all, %v into the outage", sale.Key, sale.Approved, customer, total, outage)
	}
}

// checkCodeLife checks that an offline sale's credentials have as long to live as the outage has lasted.
func (p *process) checkCodeLife(sale *redeem.Sale, outage time.Duration) {
	l, noticed := p.lane, outage-outageDetection
	forged := strings.HasSuffix(string(sale.Credentials.Assertion), forgery) // Fanatics never honours it, whatever its date
	if noticed <= 0 || forged || l.fanatics.HonoursAt(sale.Credentials, time.Now().Add(noticed)) {
		return
	}
	if !p.heardFanatics.Load() && l.wallClock().Before(time.Now()) {
		l.count("LIMIT: a lane that started offline with its clock behind took a code with too little time left")
		return
	}
	l.fail("sale %s was accepted %v into an outage, with a code that has less than that to live", sale.Key, outage)
}

// checkLoss allows a loss only if Fanatics would no longer take the sale's credentials, or the
// customer was short of the money since the sale was made. Money under the sale's own holds
// does not make them short. Whether another of our holds did is for checkShortfall to say.
func (l *lane) checkLoss(sale *redeem.Sale, credentials redeem.Credentials) {
	var fair bool
	l.locked(func() {
		receipt := l.receiptByKey[sale.Key]
		fair = receipt.agreed == l.fans[0] || slices.ContainsFunc(l.arrivals[receipt.agreed], func(a arrival) bool {
			own := a.heldBy(func(h openHold) bool { return h.known.lane == l && h.known.sale == sale.ID })
			return a.at.After(receipt.entered) && a.spendable+own < sale.Approved
		})
	})
	if !fair && l.fanatics.Honours(credentials) {
		l.fail("sale %s was written off (%s), though its customer had the money and its credentials were good", sale.Key, sale.WriteOff)
	}
}
