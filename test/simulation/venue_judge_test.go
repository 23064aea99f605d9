package simulation

import (
	"maps"
	"slices"
	"time"

	"fancash-kiosk/internal/core/daybook"
	"fancash-kiosk/internal/core/merge"
	"fancash-kiosk/internal/core/sale"
	"fancash-kiosk/internal/standin/sandbox"
	"fancash-kiosk/redeem"
)

// isLost reports a lane that its hub will not hear again.
func (l *lane) isLost() bool { return l == l.lanes[0] && (l.isOff() || l.whenRevoked != nil) }

// isApart reports a lane that has left the park's hub for good.
func (l *lane) isApart() (apart bool) {
	l.locked(func() { apart = l.hasLeft && l.disaster != laneRejoined })
	return apart
}

// judgedSale is one sale, as each party has it at the end.
type judgedSale struct {
	*lane
	own, hubs *redeem.Sale // hubs is the copy at the hub of the sale's site; it is zero if that hub has none
	receipt   *receipt
	holds     sandbox.Ledger
	paid      sandbox.Totals
	// parted says that the lane no longer speaks to the hub of the sale's site.
	parted bool
}

// judgeVenue compares the ledger, the hubs' books and the lanes' journals.
func (w *world) judgeVenue() {
	ledger, all := w.fanatics.Ledger(), map[redeem.SaleID]redeem.Sale{}
	w.judgeShortfalls(ledger)
	claimed := map[string]bool{}
	for _, l := range w.lanes {
		made, _ := l.sales()
		for _, own := range made {
			all[own.ID] = own
			s := l.gather(&own, ledger)
			s.judgeMoney()
			s.judgeCopies()
			s.judgeLastRefund()
			s.judgeCloses()
			for _, hold := range s.holds {
				claimed[hold.Reference] = true
			}
			if s.receipt.changedAtHub { // a manager may, though the lane is revoked
				delete(w.whenRevoked, own.ID)
				delete(w.sinceRevoked, own.ID)
			}
		}
	}
	w.judgeReturns(all)
	for _, hold := range ledger {
		if !claimed[hold.Reference] && hold.Captured > 0 {
			w.fail("no lane or hub knows the capture of hold %s", hold.Reference)
		}
	}
	for at, b := range w.books {
		for id := range b.sales {
			if _, found := all[id]; !found {
				w.fail("the hub of the %s has sale %s, which no lane has", at, id)
			}
		}
		if b.reserved != 0 {
			w.fail("%s is still reserved at the %s", b.reserved, at)
		}
	}
	if !maps.Equal(w.whenRevoked, w.sinceRevoked) {
		w.fail("a revoked lane changed its sales at the hub")
	}
}

func (l *lane) gather(own *redeem.Sale, ledger sandbox.Ledger) *judgedSale {
	s := &judgedSale{lane: l, own: own, hubs: new(l.books[site(own.Site)].sales[own.ID]), receipt: l.receiptByKey[own.Key]}
	s.parted = l.isLost() || (l.isApart() && site(own.Site) == park)
	l.tallySale(own)
	copies := []*redeem.Sale{own}
	for _, at := range l.sites() {
		copies = append(copies, new(l.books[at].sales[own.ID]))
	}
	// Parted copies have different refunds, and each must be judged once.
	withAllRefunds := *own
	withAllRefunds.Refunds = nil
	for _, version := range slices.Backward(copies) {
		l.transcribe(version)
		if version.CaptureID() != "" {
			withAllRefunds.Holds = version.Holds
		}
		for _, refund := range version.Refunds {
			if !slices.ContainsFunc(withAllRefunds.Refunds, func(r redeem.Refund) bool { return r.Call.Reference == refund.Call.Reference }) {
				withAllRefunds.Refunds = append(withAllRefunds.Refunds, refund)
			}
		}
	}
	s.holds = l.judgeRefunds(&withAllRefunds, holdsOf(ledger, copies...))
	s.paid = s.holds.Totals()
	return s
}

// resentAfterLeavingByForce reports a refund that a manager sent again after the lane had left by force,
// while the hub that it left was not gone after all, and had the refund too.
func (l *lane) resentAfterLeavingByForce(id redeem.SaleID, r redeem.Refund) bool {
	if r.Resends == 0 || !l.leftByForce || !l.isApart() {
		return false
	}
	return sale.HasRequest(l.books[park].sales[id].Refunds, r)
}

// judgeMoney checks the rules that must hold whatever has happened to the lane or the hub.
func (s *judgedSale) judgeMoney() {
	own, hubs, receipt, paid := s.own, s.hubs, s.receipt, s.paid
	if own.Alone {
		s.count("taken alone")
	}
	if hubs.Taken && hubs.Captured() > 0 {
		s.count("collected by the hub")
	}
	isTest := own.Service.Mode == sale.ModeTest
	sentByBoth := func(r redeem.Refund) bool { return s.resentAfterLeavingByForce(own.ID, r) }
	switch {
	case paid.Captures > 1:
		s.fail("sale %s was captured %d times", own.Key, paid.Captures)
	case slices.ContainsFunc(s.holds, func(h sandbox.Hold) bool { return h.Fan != receipt.agreed }):
		s.fail("sale %s took the money of a customer who did not agree to it", own.Key)
	case slices.ContainsFunc(s.holds, func(h sandbox.Hold) bool { return h.Test != isTest }):
		s.fail("sale %s has a hold in another mode than its own", own.Key)
	case paid.Captured > own.Approved || (receipt.outcome != "" && paid.Captured > receipt.approved):
		s.fail("sale %s: the cashier was told %s, and the customer paid %s", own.Key, receipt.approved, paid.Captured)
	case paid.Refunded > receipt.refundsTried && slices.ContainsFunc(own.Refunds, sentByBoth):
		s.count("LIMIT: a lane that left by force resent a refund, which its hub was still to send")
	case !receipt.triedToCancel && paid.Refunded > receipt.refundsTried:
		s.fail("sale %s: %s was refunded, and only %s asked for", own.Key, paid.Refunded, receipt.refundsTried)
	case hubs.Captured() > paid.Captured || hubs.Refunded() > paid.Refunded:
		s.fail("sale %s claims %s and %s at the hub, and the ledger has %+v", own.Key, hubs.Captured(), hubs.Refunded(), paid)
	case paid.Refunded > paid.Captured:
		s.judgeOverpayment()
	}
}

// judgeOverpayment allows a customer to get back more than they paid only if a lane's refund of
// a cancellation crossed another refund, and the hub shows all that was paid too much.
func (s *judgedSale) judgeOverpayment() {
	tooMuch := s.paid.Refunded - s.paid.Captured
	laneSent := slices.ContainsFunc(slices.Concat(s.own.Refunds, s.hubs.Refunds), func(r redeem.Refund) bool { return r.SentByLane })
	shown := slices.ContainsFunc(s.hubs.Concerns(), func(c redeem.Concern) bool { return c.Kind == sale.ConcernRefundsCrossed && c.Amount >= tooMuch })
	switch {
	case laneSent && shown:
		s.count("crossing flagged")
	case s.unshared[s.own.ID] && shown:
		s.count("LIMIT: a lane that had left refunded what its hub had too, which was flagged when it rejoined")
	case laneSent && s.isLost():
		s.count("LIMIT: a lane's refund crossed one at the hub, and the lane was never heard again")
	case s.parted && (s.unshared[s.own.ID] || s.leftByForce):
		s.count("LIMIT: a sale was refunded both by the hub that its lane had left, and without that hub")
	case laneSent && s.disaster == laneCloned && s.lane == s.lanes[0]:
		s.count("LIMIT: a lane and its clone both refunded a cancellation")
	case s.forgotten():
		s.count("LIMIT: a sale was refunded again after a restored hub had forgotten a refund")
	default:
		s.fail("sale %s: %s was refunded, of %s captured", s.own.Key, s.paid.Refunded, s.paid.Captured)
	}
}

// lastingProgress leaves out until when an auth in review is tried. While our own hold is in its way, each
// try puts that time off, so it changes between the reading of the hub's books and of the lane's.
func lastingProgress(s redeem.Sale) merge.Progress {
	s.Holds = slices.Clone(s.Holds)
	for i := range s.Holds {
		if retry := &s.Holds[i].Auth.RetryUntil; !retry.IsZero() {
			*retry = s.CreatedAt
		}
	}
	return merge.ProgressOf(&s)
}

// judgeCopies compares the lane's copy with the hub's, and audits them against the ledger.
func (s *judgedSale) judgeCopies() {
	own, hubs := s.own, s.hubs
	switch {
	case s.parted:
		s.judgeParted()
	case hubs.ID == "":
		s.fail("sale %s never reached the hub", own.Key)
	case !own.Settled() && own.History[len(own.History)-1].At.Sub(s.booksReadAt).Abs() < 2*time.Second:
		s.count("a stuck sale moved on while the hub's books were read")
	case lastingProgress(*own) != lastingProgress(*hubs) || own.Refunded() != hubs.Refunded():
		s.fail("sale %s is %s at its lane, with %s refunded, and %s at the hub, with %s", own.Key, own.Settlement(), own.Refunded(), hubs.Settlement(), hubs.Refunded())
	case s.forgotten():
		s.count("LIMIT: a restored hub forgot a refund of its own that no lane had heard of")
	case s.paid.Refunded > s.paid.Captured: // the audit allows no crossing, and judgeOverpayment has judged it
	default:
		if err := s.holds.Audit([]redeem.Sale{*hubs}); err != nil {
			s.fail("at the hub, %s: %v", own.Key, err)
		}
	}
}

// forgotten reports a refund that a manager caused at the hub, and that was paid
// while only the database that has since been lost knew of it.
func (s *judgedSale) forgotten() bool {
	return s.disaster.restoresHub() && s.receipt.changedAtHub && s.paid.Refunded > s.hubs.Captured()-s.hubs.Refundable()
}

// judgeParted checks the sale of a lane that is dead, revoked or has left. Nobody may be left waiting unseen.
func (s *judgedSale) judgeParted() {
	own, hubs := s.own, s.hubs
	isStuck := func(version *redeem.Sale) bool { return !version.Settled() && !version.NeedsAttention() }
	switch {
	case hubs.ID != "" && isStuck(hubs):
		s.fail("sale %s of a lane that has gone is neither settled nor flagged at the hub", own.Key)
	case !s.isLost() && isStuck(own):
		s.fail("sale %s is neither settled nor flagged at its lane, which has left", own.Key)
	case s.isOff() && hubs.Taken && hubs.WriteOff == redeem.ReasonCodeRefused && s.fanatics.Honours(redeem.Credentials{Assertion: s.accepted[own.ID].Credentials.Assertion}):
		s.fail("sale %s of a retired lane was written off, though its code was good", own.Key)
	}
}

// hubMissedCapture reports a capture that the hub lacks because the lane parted from it before uploading that.
func (s *judgedSale) hubMissedCapture() bool {
	return s.parted && s.hubs.Captured() == 0 && merge.ProgressOf(s.own) != merge.ProgressOf(s.hubs)
}

// judgeLastRefund checks that a captured sale could be refunded somewhere, or else asks for a manager.
func (s *judgedSale) judgeLastRefund() {
	inDoubt := func(version *redeem.Sale) bool {
		return isFlagged(version, redeem.ConcernCaptureUnknown, redeem.ConcernRestored, redeem.ConcernRefundUnknown, redeem.ConcernCaptureIDMissing)
	}
	switch paid, asked := s.proofs[s.own.ID]; {
	case !asked:
	case paid:
		s.count("last refund paid")
	case inDoubt(s.hubs) || (s.parted && !s.isLost() && inDoubt(s.own)):
		s.count("last refund needs a manager to resolve a doubt first")
	case s.isLost() && s.hubMissedCapture():
		s.count("LIMIT: a sale cannot be refunded, since its capture stayed at a lane that is dead or revoked")
	case s.hubs.Refunded() == s.hubs.Captured() && s.paid.Refunded == s.paid.Captured:
		s.count("LIMIT: a sale cannot be refunded, since a rise of the balance was taken for its refund")
	default:
		s.fail("sale %s could be refunded nowhere", s.own.Key)
	}
}

// judgeCloses checks that a captured sale is once in the closes of its own venue, with its refunds, and in no other's.
func (s *judgedSale) judgeCloses() {
	own, hubs := s.own, s.hubs
	isTest := own.Service.Mode == sale.ModeTest
	for at, b := range s.books {
		if closed := b.closed[own.ID]; closed != (daybook.Totals{}) && (isTest || at != site(own.Site)) {
			s.fail("sale %s, made at the %s in %s mode, is in the closes of the %s", own.Key, own.Site, own.Service.Mode, at)
		}
	}
	switch closed := s.books[site(own.Site)].closed[own.ID]; {
	case isTest:
		s.count("test sale")
	case closed.Captures > 1 || closed.Captured != hubs.Captured() || closed.Refunded != hubs.Refunded():
		s.fail("sale %s has %s captured and %s refunded at the hub, and %+v in its closes", own.Key, hubs.Captured(), hubs.Refunded(), closed)
	case s.paid.Captured == 0:
	case closed.Captured == s.paid.Captured && s.parted && closed.Refunded < own.Refunded():
		s.count("LIMIT: a refund is in no venue's close, since its lane had gone from the hub")
	case closed.Captured == s.paid.Captured:
		s.count("capture in one close")
	case isFlagged(hubs, redeem.ConcernCaptureUnknown, redeem.ConcernRestored):
		s.count("capture in review, and in no close until it is resolved")
	case s.hubMissedCapture() && s.isLost():
		s.count("LIMIT: a capture is in no venue's close, since it stayed at a lane that is dead or revoked")
	case s.hubMissedCapture() && (hubs.ID == "" || s.leftByForce):
		s.count("LIMIT: a capture is in no venue's close, since its lane had left the hub")
	default:
		s.fail("sale %s was captured, and is in no close", own.Key)
	}
}
