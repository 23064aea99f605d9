package simulation

import (
	"context"
	"errors"
	"math/rand/v2"
	"net/http"
	"slices"
	"syscall"
	"time"

	"fancash-kiosk/internal/core/sale"
	"fancash-kiosk/internal/standin/sandbox"
	"fancash-kiosk/redeem"
)

// knownRefund is the truth about a refund that was sent.
type knownRefund struct {
	fan       redeem.FanID
	sender    *lane // the last
	firstSent time.Time
	lastSent  time.Time
	onItsWay  int // requests that may yet arrive
	timesPaid int
}

// noteOnItsWay notes that a refund may arrive, until done is called. It ignores other calls.
func (l *lane) noteOnItsWay(req request) (done func()) {
	if req.call != "refund" {
		return func() {}
	}
	var known *knownRefund
	l.locked(func() {
		if l.refunds[req.reference] == nil {
			l.refunds[req.reference] = &knownRefund{fan: req.fan, firstSent: time.Now()}
		}
		known = l.refunds[req.reference]
		known.sender, known.lastSent = l, time.Now()
		known.onItsWay++
	})
	return func() { l.locked(func() { known.onItsWay-- }) }
}

// refundPace is what the network has seen of one process's refunds.
type refundPace struct {
	inFlight    int
	succeeded   bool // since the start, and since the last unknown result
	failedAt    time.Time
	pause       time.Duration
	pausedUntil time.Time
}

const (
	firstRefundPause   = 2 * time.Second
	longestRefundPause = 5 * time.Minute
)

// watchRefund carries a refund. It checks that refunds go one at a time until one
// succeeds, and that each unknown result in a row doubles the pause before the next.
func (n network) watchRefund(ctx context.Context, req request) (*http.Response, error) {
	l, sentAt := n.lane, time.Now()
	var was refundPace
	l.locked(func() {
		was = n.refunds
		n.refunds.inFlight++
	})
	switch {
	case n.dead.Load():
	case was.inFlight > 0 && !was.succeeded:
		l.fail("%s sent refunds side by side, though none had succeeded since its start or its last unknown result", l.name)
	case sentAt.Before(was.pausedUntil):
		l.fail("%s sent a refund %v before the end of a pause of %v", l.name, was.pausedUntil.Sub(sentAt), was.pause)
	case was.pause > 0:
		l.count("refund after a pause")
	}
	if n.isJoined() && !n.dead.Load() {
		n.checkRefundOfJoinedLane(req.reference)
	}
	defer l.noteOnItsWay(req)()
	reply, err := n.carry(ctx, req)
	l.locked(func() { n.refunds.noteResult(sentAt, reply, err) })
	return reply, err
}

// noteResult asks for a pause only after a result that is unknown beyond dispute.
func (r *refundPace) noteResult(sentAt time.Time, reply *http.Response, err error) {
	r.inFlight--
	switch {
	case errors.Is(err, syscall.ENETUNREACH):
		return
	case err == nil && reply.StatusCode == http.StatusOK && reply.Header.Get("Content-Type") == "application/json":
		r.succeeded, r.pause = true, 0
		if reply.Header.Get("Content-Length") == "" { // only a reply that is cut short has one
			return
		}
	case (err != nil || reply.StatusCode >= 500) && sentAt.After(r.failedAt): // refunds that left together share one pause
		r.succeeded, r.pause = false, min(longestRefundPause, max(firstRefundPause, 2*r.pause))
		r.pausedUntil = time.Now().Add(r.pause)
	}
	r.failedAt = time.Now()
}

// proofWindow is how long a rise of the balance may count as proof of a refund.
const proofWindow = 2 * time.Minute

// judgeRefunds checks the refunds that were proven by the balance or sent again. A false proof
// is a limit if the settler could not know its cause. The ledger that is returned then
// counts that refund as paid, so that the other checks can go on.
func (l *lane) judgeRefunds(s *redeem.Sale, ledger sandbox.Ledger) sandbox.Ledger {
	for _, refund := range s.Refunds {
		known := l.refunds[refund.Call.Reference]
		if known == nil {
			continue
		}
		if refund.Resends > 0 && !l.isCopy {
			l.count("refund sent again")
			if known.timesPaid > 1 && !l.resentAfterLeavingByForce(s.ID, refund) { // judgeMoney counts that limit
				l.fail("sale %s: a refund that a manager sent again was paid %d times", s.Key, known.timesPaid)
			}
		}
		byBalance := refund.Call.State == redeem.CallDone && refund.Call.ID == "" && refund.BalanceAfter != nil
		switch {
		case !byBalance:
		case known.timesPaid > 0:
			l.count("refund proven by the balance")
		case l.roseUnknowably(known, refund.Amount):
			l.count("LIMIT: a rise of the balance that the settler could not know of was taken for its refund")
			ledger = slices.Clone(ledger)
			ledger[slices.IndexFunc(ledger, func(h sandbox.Hold) bool { return h.CaptureID == s.CaptureID() })].Refunded += refund.Amount
		default:
			l.fail("sale %s: the balance was taken to prove a refund of %s that was never paid", s.Key, refund.Amount)
		}
	}
	return ledger
}

// roseUnknowably reports whether another machine's void, refund or expiring hold gave the
// customer exactly that amount, at about the time of a refund. A hub's processes count as one machine.
func (l *lane) roseUnknowably(refund *knownRefund, amount redeem.Amount) bool {
	inWindow := func(at time.Time) bool {
		return at.After(refund.firstSent.Add(-proofWindow)) && at.Before(refund.lastSent.Add(proofWindow))
	}
	isAnother := func(machine *lane) bool {
		if machine != nil && machine.isHub && refund.sender.isHub {
			return machine.site != refund.sender.site || l.disaster.restoresHub()
		}
		return machine != nil && machine != refund.sender
	}
	byCall := func(a arrival) bool { return a.rise == amount && inWindow(a.at) && isAnother(a.from) }
	byExpiry := func(h sandbox.Hold) bool {
		expired := h.Captured == 0 && !h.Voided && inWindow(h.Expires)
		known := l.holds[h.Reference]
		return h.Fan == refund.fan && h.Amount == amount && expired && known != nil && isAnother(known.lane)
	}
	return slices.ContainsFunc(l.arrivals[refund.fan], byCall) || slices.ContainsFunc(l.fanatics.Ledger(), byExpiry)
}

func inReview(r redeem.Refund) bool { return r.Call.State == redeem.CallUnprovable }

// someDoubtfulRefund picks a sale of those lanes that has a refund in review, or gives nil.
func (w *world) someDoubtfulRefund(rng *rand.Rand, lanes ...*lane) *receipt {
	var found []*receipt
	w.locked(func() {
		for _, r := range w.receipts {
			if slices.Contains(lanes, r.lane) && slices.ContainsFunc(r.lane.written[r.id].Refunds, inReview) {
				found = append(found, r)
			}
		}
	})
	if len(found) == 0 {
		return nil
	}
	return pick(rng, found...)
}

// mayRetry is a manager who first asks Fanatics support. A retry sends the refunds in review
// again, so the manager asks for one only if none of them was paid or can still arrive.
func (w *world) mayRetry(s *redeem.Sale) bool {
	if !slices.ContainsFunc(s.Refunds, inReview) {
		return true
	}
	unpaid := holdsOf(w.fanatics.Ledger(), s).Totals().Refunded <= s.Refunded()
	w.locked(func() {
		for _, refund := range s.Refunds {
			if known := w.refunds[refund.Call.Reference]; known != nil && inReview(refund) {
				unpaid = unpaid && known.timesPaid+known.onItsWay == 0
			}
		}
	})
	return unpaid
}

func (c *cashier) retry(r *receipt) {
	p := c.running()
	if p == nil {
		return
	}
	s, err := p.kiosk.Sale(r.id)
	if err != nil || !c.mayRetry(&s) {
		return
	}
	err = p.retry(r.id) // most have nothing to retry
	if err == nil && slices.ContainsFunc(s.Refunds, inReview) {
		c.count("resend asked at a lane")
	}
}

func (p *process) retry(id redeem.SaleID) (err error) {
	if p.hubClient != nil {
		_, err = p.hubClient.AmendOwn(id, sale.Retry(""))
	} else {
		_, err = p.kiosk.Retry(id, "")
	}
	return err
}

func (w *world) retryAtHub(ctx context.Context, p *process, r *receipt) error {
	s, err := p.hub.Sale(ctx, r.id)
	if err != nil {
		return err
	}
	if !w.mayRetry(&s) {
		return errors.New("a refund in review was paid, or may yet be")
	}
	_, err = p.hub.Retry(ctx, r.id, "manager")
	if err == nil && slices.ContainsFunc(s.Refunds, inReview) {
		w.count("resend asked at the hub")
	}
	return err
}
