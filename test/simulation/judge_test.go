package simulation

import (
	"fmt"
	"strings"
	"time"

	"fancash-kiosk/internal/standin/sandbox"
	"fancash-kiosk/redeem"
	"fancash-kiosk/store"
)

// noticing is the longest that an outage can go unseen: the probe's interval,
// its two calls timing out, and an answer that was still on its way.
const noticing = 45 * time.Second

// checkCaps sees every write, and checks each offline acceptance against its
// own count of the queue and the true length of the outage.
func (p *process) checkCaps(sale redeem.Sale, onDisk bool) {
	l := p.lane
	var total, customer redeem.Amount
	var outage time.Duration
	var isNew bool
	l.locked(func() {
		before, known := l.written[sale.ID]
		isNew = onDisk && known && sale.Outcome == redeem.AcceptedOffline && before.Outcome == redeem.Waiting
		if l.written[sale.ID] = sale; sale.Settled() {
			delete(l.written, sale.ID)
		}
		for _, other := range l.written {
			if other.Outcome == redeem.AcceptedOffline && other.Captured() == 0 {
				total += other.Approved
				if other.Customer == sale.Customer {
					customer += other.Approved
				}
			}
		}
		if l.outage != sandbox.NoFault {
			outage = min(time.Since(l.outageSince), time.Since(p.started))
		}
	})
	if isNew && l.checkKeys && strings.HasSuffix(string(sale.Credentials.Assertion), forgery) {
		l.fail("sale %s took a forged code", sale.Key)
	}
	if isNew && (sale.Approved > caps.MaxSale || customer > caps.MaxCustomer || total > caps.MaxTotal || outage > caps.MaxDuration+noticing) {
		l.fail("sale %s broke a cap: %s for it, %s for the customer, %s in all, %v into the outage", sale.Key, sale.Approved, customer, total, outage)
	}
}

// judge compares what the cashiers were told, the journals and the ledger.
func (w *world) judge() result {
	ledger := w.fanatics.Ledger()
	byReference := map[string]sandbox.Hold{}
	for _, hold := range ledger {
		byReference[hold.Reference] = hold
	}
	var sales []redeem.Sale
	var transcript strings.Builder
	for _, l := range w.lanes {
		for _, sale := range l.journal() {
			sales = append(sales, sale)
			l.judgeSale(&sale, byReference)
			w.tallySale(&sale)
			delete(l.told, sale.Key)
			fmt.Fprintf(&transcript, "%s: %s, %s\n", sale.Key, sale.Outcome, sale.Settlement())
			for _, step := range sale.History {
				fmt.Fprintf(&transcript, "  %s %s\n", step.At.Format("2006-01-02 15:04:05.000"), step.Text)
			}
		}
		for key, told := range l.told {
			if told.id != "" {
				w.fail("sale %s was lost", key)
			}
		}
	}
	if err := ledger.Audit(sales); err != nil {
		w.fail("%v", err)
	}
	return result{w.counts, transcript.String()}
}

func (l *lane) journal() (sales []redeem.Sale) {
	journal, err := store.OpenReadOnly(l.dir)
	if err != nil {
		l.fail("%v", err)
		return nil
	}
	defer journal.Close()
	for sale, err := range journal.Sales(store.Query{}) {
		if err != nil {
			l.fail("%v", err)
		}
		sales = append(sales, sale)
	}
	return sales
}

func (l *lane) judgeSale(sale *redeem.Sale, ledger map[string]sandbox.Hold) {
	told := l.told[sale.Key]
	if told == nil {
		l.fail("key %s made two sales", sale.Key)
		return
	}
	var paid, refunded redeem.Amount
	for _, hold := range sale.Holds {
		paid += ledger[hold.Auth.Reference].Captured
		refunded += ledger[hold.Auth.Reference].Refunded
	}
	cancelled := sale.Outcome == redeem.Cancelled
	switch {
	case cancelled && !told.triedToCancel, told.cancelConfirmed && !cancelled,
		told.outcome != "" && !cancelled && sale.Outcome != told.outcome:
		l.fail("sale %s is %s, and the cashier knew %+v", sale.Key, sale.Outcome, *told)
	case told.outcome != "" && (sale.Approved != told.approved || paid > told.approved):
		l.fail("sale %s: the cashier was told %s, the journal has %s, and the customer paid %s", sale.Key, told.approved, sale.Approved, paid)
	case !cancelled && refunded > told.refundsTried:
		l.fail("sale %s: %s was refunded, and only %s asked for", sale.Key, refunded, told.refundsTried)
	case !l.harsh && sale.Settlement() == redeem.SettlementReview && !reviewIsFair(sale, paid):
		l.fail("sale %s is in review, though the kind Fanatics would have said what became of it", sale.Key)
	}
}

// reviewIsFair allows the two doubts that even a kind Fanatics cannot lift: a
// refund that may not be sent again, and a capture that never arrived before
// its hold expired.
func reviewIsFair(sale *redeem.Sale, paid redeem.Amount) bool {
	for _, concern := range sale.Concerns() {
		if concern.Kind == redeem.ConcernRefundUnknown || (concern.Kind == redeem.ConcernCaptureUnknown && paid == 0) {
			return true
		}
	}
	return false
}

func (w *world) tallySale(sale *redeem.Sale) {
	w.counts["sales"]++
	w.counts[fmt.Sprint("sales with a harsh Fanatics: ", w.harsh)]++
	w.counts["outcome "+string(sale.Outcome)]++
	w.counts["settlement "+string(sale.Settlement())]++
	if sale.Reason != nil {
		w.counts["decline "+string(sale.Reason.Code)]++
	}
	for _, concern := range sale.Concerns() {
		w.counts["concern "+string(concern.Kind)]++
	}
	if len(sale.Holds) > 1 {
		w.counts["hold made again"]++
	}
}
