package simulation

import (
	"flag"
	"testing"

	"fancash-kiosk/redeem"
)

var disasterFlag = flag.String("disaster", "", "give every venue this disaster")

var mustOccurAtAVenue = []string{
	"outcome accepted_offline", "settlement refunded", "partition", "crash", "refund at another lane", "taken alone", "collected by the hub",
	"change at the hub", "leases ended", "refund proven by the balance", "refund sent again", "resend asked at a lane", "resend asked at the hub",
	"decline offline_venue_cap", "decline offline_alone_cap",
	string(laneDies), string(laneComesBack), string(laneCutOff), string(laneCloned), string(laneRevoked), string(laneCopied), string(laneReplaced),
	string(laneRemoved), string(laneRejoined), string(laneMoved), string(laneMovedByForce), string(hubRestored), string(hubRestoredSilently),
	"disaster during a queue", "lane renamed", "names swapped", "test sale", "refund sent by a joined lane",
	"mistyped return flagged", "keys clashed", "last refund paid", "capture in one close",
}

// TestVenue is TestSimulation with three lanes that have joined a hub. Within
// one instant their order is the scheduler's, so a seed may not replay exactly.
func TestVenue(t *testing.T) {
	if testing.Short() {
		t.Skip("it takes a minute")
	}
	runSeeds(t, plan{venue: true, enough: 1800, mustOccur: mustOccurAtAVenue})
}

// checkVenueCaps checks an offline acceptance against the sum of what all lanes
// have accepted offline and the ledger has not yet captured.
func (l *lane) checkVenueCaps(sale *redeem.Sale) {
	if l.disaster == hubRestoredSilently {
		l.count("LIMIT: an offline sale was not held to the venue's caps, since its hub is restored unawares in this run")
		return
	}
	var hasLeft bool
	l.locked(func() { hasLeft = l.hasLeft })
	if hasLeft {
		return // it has its own caps, or another venue's
	}
	ledger := l.fanatics.Ledger()
	var total, customer, alone redeem.Amount
	l.locked(func() {
		for _, other := range l.lanes {
			for _, s := range other.accepted {
				receipt, last := other.receiptByKey[s.Key], other.written[s.ID]
				risk := max(0, s.Approved-receipt.refundsTried-holdsOf(ledger, &last, &s).Totals().Captured)
				switch {
				case receipt.triedToCancel || last.Taken || (other.disaster != noDisaster && other == l.lanes[0] && other != l):
					// The hub may know more of it than its lane does.
				case s.Alone && other == l:
					alone += risk
				case !s.Alone:
					total += risk
					if s.Customer == sale.Customer {
						customer += risk
					}
				}
			}
		}
	})
	if (sale.Alone && alone > maxAlone) || (!sale.Alone && (total > maxVenue || customer > l.caps.MaxCustomer)) {
		l.fail("sale %s broke a cap of the venue: %s in all, %s for the customer, %s alone", sale.Key, total, customer, alone)
	}
}
