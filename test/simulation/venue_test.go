package simulation

import (
	"context"
	"flag"
	"maps"
	"slices"
	"testing"

	"fancash-kiosk/internal/core/merge"
	"fancash-kiosk/internal/hub/database"
	"fancash-kiosk/internal/standin/sandbox"
	"fancash-kiosk/redeem"
)

var disasterFlag = flag.String("disaster", "", "give every venue this disaster")

var mustOccurAtAVenue = []string{
	"outcome accepted_offline", "settlement refunded", "partition", "crash", "refund at another lane", "taken alone", "collected by the hub",
	"change at the hub", "leases ended", "refund proven by the balance", "refund sent again", "resend asked at a lane", "resend asked at the hub",
	"decline offline_venue_cap", "decline offline_alone_cap",
	string(laneDies), string(laneComesBack), string(laneCutOff), string(laneCloned), string(laneRevoked), string(hubRestored), string(hubRestoredSilently),
}

// TestVenue is TestSimulation with three lanes that have joined a hub. Within
// one instant their order is the scheduler's, so a seed may not replay exactly.
func TestVenue(t *testing.T) {
	if testing.Short() {
		t.Skip("it takes a minute")
	}
	runSeeds(t, plan{venue: true, enough: 2400, mustOccur: mustOccurAtAVenue})
}

func (p *process) hubSales() (map[redeem.SaleID]redeem.Sale, error) {
	ids, err := database.Column[redeem.SaleID](context.Background(), p.hub.DB, `SELECT id FROM sales`)
	sales := map[redeem.SaleID]redeem.Sale{}
	for _, id := range ids {
		if err == nil {
			sales[id], err = p.hub.Sale(context.Background(), id)
		}
	}
	return sales, err
}

// checkVenueCaps checks an offline acceptance against the sum of what all lanes
// have accepted offline and the ledger has not yet captured.
func (l *lane) checkVenueCaps(sale *redeem.Sale) {
	if l.disaster == hubRestoredSilently {
		return // until a lane reveals the restore, the hub grants the room of forgotten sales again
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

// books are what the hub holds after the faults have ended.
type books struct {
	sales    map[redeem.SaleID]redeem.Sale
	moved    redeem.Amount
	reserved redeem.Amount
	revoked  map[redeem.SaleID]merge.Progress
}

func (w *world) readBooks() {
	w.atHub(func(p *process) (err error) {
		b, ctx := &w.books, context.Background()
		b.sales, err = p.hubSales()
		if err != nil {
			return err
		}
		b.revoked, err = p.progressOfSales(w.lanes[0])
		if err != nil {
			return err
		}
		status, err := p.hub.Status(ctx)
		b.reserved = status.Exposure.Reserved
		if err != nil {
			return err
		}
		return p.hub.DB.QueryRowContext(ctx, `SELECT COALESCE(SUM(CASE WHEN kind = 'refund' THEN -amount ELSE amount END), 0) FROM movements`).Scan(&b.moved)
	})
}

// judgeVenue compares the ledger, the hub's books and the lanes' journals.
func (w *world) judgeVenue() {
	ledger, unclaimed := w.fanatics.Ledger(), maps.Clone(w.books.sales)
	w.judgeShortfalls(ledger)
	for _, l := range w.lanes {
		lost := l == w.lanes[0] && (l.isOff() || w.whenRevoked != nil)
		made, _ := l.sales()
		for _, own := range made {
			hubs, known := w.books.sales[own.ID]
			delete(unclaimed, own.ID)
			if l.receiptByKey[own.Key].changedAtHub { // a manager may, though the lane is revoked
				delete(w.whenRevoked, own.ID)
				delete(w.books.revoked, own.ID)
			}
			w.tallySale(&own)
			w.transcribe(&own)
			w.transcribe(&hubs)
			holds := l.judgeRefunds(&hubs, holdsOf(ledger, &own, &hubs))
			l.judgeMoney(&own, &hubs, holds)
			switch {
			case lost && known && l.isOff():
				l.judgeInherited(&own, &hubs)
			case lost:
			case !known:
				w.fail("sale %s never reached the hub", own.Key)
			case merge.ProgressOf(&own) != merge.ProgressOf(&hubs) || own.Refunded() != hubs.Refunded():
				w.fail("sale %s is %s at its lane, with %s refunded, and %s at the hub, with %s", own.Key, own.Settlement(), own.Refunded(), hubs.Settlement(), hubs.Refunded())
			case l.forgotten(&hubs, holds):
				w.count("LIMIT: a restored hub forgot a refund of its own that no lane had heard of")
			default:
				if err := holds.Audit([]redeem.Sale{hubs}); err != nil {
					w.fail("at the hub, %s: %v", own.Key, err)
				}
			}
		}
	}
	var moved redeem.Amount
	for _, s := range w.books.sales {
		moved += s.Captured() - s.Refunded()
	}
	switch {
	case len(unclaimed) > 0:
		w.fail("the hub has %d sales that no lane has", len(unclaimed))
	case moved != w.books.moved:
		w.fail("the hub's sales moved %s, and its movements %s", moved, w.books.moved)
	case w.whenRevoked != nil && !maps.Equal(w.whenRevoked, w.books.revoked):
		w.fail("a revoked lane changed its sales at the hub")
	case w.books.reserved != 0 && w.whenRevoked == nil:
		w.fail("%s is still reserved", w.books.reserved)
	}
}

// forgotten reports a refund that a manager caused at the hub, and that was paid
// while only the database that has since been lost knew of it.
func (l *lane) forgotten(hubs *redeem.Sale, holds sandbox.Ledger) bool {
	restored := l.disaster == hubRestored || l.disaster == hubRestoredSilently
	return restored && l.receiptByKey[hubs.Key].changedAtHub && holds.Totals().Refunded > hubs.Captured()-hubs.Refundable()
}

// judgeMoney checks the rules that must hold whatever has happened to the lane or the hub.
func (l *lane) judgeMoney(own, hubs *redeem.Sale, holds sandbox.Ledger) {
	receipt, paid := l.receiptByKey[own.Key], holds.Totals()
	if own.Alone {
		l.count("taken alone")
	}
	if hubs.Taken && hubs.Captured() > 0 {
		l.count("collected by the hub")
	}
	switch {
	case paid.Captures > 1:
		l.fail("sale %s was captured %d times", own.Key, paid.Captures)
	case slices.ContainsFunc(holds, func(h sandbox.Hold) bool { return h.Fan != receipt.agreed }):
		l.fail("sale %s took the money of a customer who did not agree to it", own.Key)
	case paid.Captured > own.Approved || (receipt.outcome != "" && paid.Captured > receipt.approved):
		l.fail("sale %s: the cashier was told %s, and the customer paid %s", own.Key, receipt.approved, paid.Captured)
	case paid.Refunded > paid.Captured || (!receipt.triedToCancel && paid.Refunded > receipt.refundsTried):
		l.fail("sale %s: %s was refunded, of %s captured and %s asked for", own.Key, paid.Refunded, paid.Captured, receipt.refundsTried)
	case hubs.Captured() > paid.Captured || hubs.Refunded() > paid.Refunded:
		l.fail("sale %s claims %s and %s at the hub, and the ledger has %+v", own.Key, hubs.Captured(), hubs.Refunded(), paid)
	}
}

// judgeInherited checks a dead lane's sale. A sale that the hub had acknowledged must not be lost.
func (l *lane) judgeInherited(own, hubs *redeem.Sale) {
	switch {
	case !hubs.Settled() && !hubs.NeedsAttention():
		l.fail("sale %s of a retired lane is neither settled nor flagged", own.Key)
	case hubs.Taken && hubs.WriteOff == redeem.ReasonCodeRefused && l.fanatics.Honours(redeem.Credentials{Assertion: l.accepted[own.ID].Credentials.Assertion}):
		l.fail("sale %s of a retired lane was written off, though its code was good", own.Key)
	}
}
