package simulation

import (
	"fmt"
	"slices"

	"fancash-kiosk/internal/standin/sandbox"
	"fancash-kiosk/redeem"
)

// judge compares what the cashiers were told, the journals and the ledger.
func (w *world) judge() {
	ledger := w.fanatics.Ledger()
	w.judgeShortfalls(ledger)
	var sales []redeem.Sale
	found := map[string]bool{}
	for _, l := range w.lanes {
		made, _ := l.sales()
		for _, sale := range made {
			sales = append(sales, sale)
			if found[sale.Key] {
				w.fail("key %s made two sales", sale.Key)
			}
			ledger = l.judgeRefunds(&sale, ledger)
			l.judgeSale(&sale, holdsOf(ledger, &sale))
			w.tallySale(&sale)
			found[sale.Key] = true
			w.transcribe(&sale)
		}
		for key, receipt := range l.receiptByKey {
			if receipt.id != "" && !found[key] {
				w.fail("sale %s was lost", key)
			}
		}
	}
	if err := ledger.Audit(sales); err != nil {
		w.fail("%v", err)
	}
}

func (l *lane) judgeSale(sale *redeem.Sale, holds sandbox.Ledger) {
	receipt := l.receiptByKey[sale.Key]
	paid, refunded := holds.Totals().Captured, holds.Totals().Refunded
	for _, hold := range holds {
		if hold.Fan != receipt.agreed {
			l.fail("sale %s took the money of a customer who did not agree to it", sale.Key)
		}
	}
	cancelled := sale.Outcome == redeem.Cancelled
	switch {
	case !sale.Settled() && !l.mayStayUnsettled(sale):
		l.fail("sale %s is still unsettled, long after the last fault", sale.Key)
	case cancelled && !receipt.triedToCancel, receipt.cancelConfirmed && !cancelled,
		receipt.outcome != "" && !cancelled && sale.Outcome != receipt.outcome:
		l.fail("sale %s is %s, and the cashier knew %+v", sale.Key, sale.Outcome, *receipt)
	case receipt.outcome != "" && (sale.Approved != receipt.approved || paid > receipt.approved):
		l.fail("sale %s: the cashier was told %s, the journal has %s, and the customer paid %s", sale.Key, receipt.approved, sale.Approved, paid)
	case !cancelled && refunded > receipt.refundsTried:
		l.fail("sale %s: %s was refunded, and only %s asked for", sale.Key, refunded, receipt.refundsTried)
	case sale.Captured() > 0 && paid-refunded > sale.Approved-receipt.refundsConfirmed && !sale.NeedsAttention():
		l.fail("sale %s: %s was given back, and the customer is still out %s", sale.Key, receipt.refundsConfirmed, paid-refunded)
	case !l.harsh && sale.Settlement() == redeem.SettlementReview && !reviewIsFair(sale, paid):
		l.fail("sale %s is in review, though the kind Fanatics would have said what became of it", sale.Key)
	}
}

// mayStayUnsettled allows for a Fanatics that never gives a clear answer, and for
// a sale that waits for a stranded hold to expire: its own, or another on the same money.
func (l *lane) mayStayUnsettled(sale *redeem.Sale) bool {
	if sale.Settlement() == redeem.SettlementReview {
		return true
	}
	if waitsForOwnHold(sale) && l.anySale(func(s *redeem.Sale) bool { return s.Fan == sale.Fan && hasFlaggedHold(s) }) {
		return true
	}
	var credentials redeem.Credentials
	l.locked(func() { credentials = l.written[sale.ID].Credentials })
	return (l.harsh && !l.fanatics.Honours(credentials)) ||
		slices.ContainsFunc(sale.Concerns(), func(c redeem.Concern) bool { return c.Kind == redeem.ConcernStrandedHold })
}

// reviewIsFair allows the doubts that even the kind sandbox cannot resolve: a
// refund that may not be sent again, a contested hold (one that Fanatics heard
// of from elsewhere too), and a call that never arrived before its hold or its code expired.
func reviewIsFair(sale *redeem.Sale, paid redeem.Amount) bool {
	contested := slices.ContainsFunc(sale.Holds, func(h redeem.Hold) bool { return h.Contested })
	return slices.ContainsFunc(sale.Concerns(), func(c redeem.Concern) bool {
		return c.Kind == redeem.ConcernRefundUnknown || (c.Kind == redeem.ConcernCaptureUnknown && (paid == 0 || contested))
	})
}

func (w *world) transcribe(sale *redeem.Sale) {
	if w.transcript == nil {
		return
	}
	fmt.Fprintf(w.transcript, "%s: %s, %s\n", sale.Key, sale.Outcome, sale.Settlement())
	for _, step := range sale.History {
		fmt.Fprintf(w.transcript, "  %s %s\n", step.At.Format("2006-01-02 15:04:05.000"), step.Text)
	}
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
	if len(sale.Deductions) > 0 {
		w.counts["refund of a queued sale"]++
	}
	if waitsForOwnHold(sale) {
		w.counts["waiting for our own hold"]++
	}
	if len(sale.Holds) > 1 {
		w.counts["hold made again"]++
	}
}
