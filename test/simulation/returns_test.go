package simulation

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"fancash-kiosk/internal/core/sale"
	"fancash-kiosk/redeem"
)

// takenReturn is a refund that a lane accepted, so that its customer went away.
type takenReturn struct {
	at     *lane
	sale   redeem.SaleID
	refund redeem.Refund
}

const mistypedID redeem.SaleID = "S9999-MISTYPED"

func (c *cashier) mistypeReturn() {
	c.refund(&receipt{id: mistypedID}, fmt.Sprint("mistyped-", c.rng.Uint32()))
}

// reuseKey refunds one sale here and at another lane, under one key and for different amounts.
func (c *cashier) reuseKey() {
	sold, key := c.someReceipt(c.rng), fmt.Sprint("reused-", c.rng.Uint32())
	other := &cashier{lane: pick(c.rng, c.lanes...), rng: c.rng}
	c.refundAmount(sold, redeem.RefundRequest{Key: key, Amount: redeem.Dollar})
	other.refundAmount(sold, redeem.RefundRequest{Key: key, Amount: 2 * redeem.Dollar})
}

// cancelWhileCutOff cancels a recent sale. Half the time a manager refunds part of it at the hub just before.
func (c *cashier) cancelWhileCutOff() {
	paid := slices.DeleteFunc(slices.Clone(c.sales), func(r *receipt) bool { return r.approved == 0 })
	if len(paid) == 0 {
		return
	}
	sold := pick(c.rng, paid[max(0, len(paid)-4):]...)
	if p := c.someHub(); p != nil && c.rng.IntN(2) == 0 {
		req := redeem.RefundRequest{Key: fmt.Sprint("crossing-", c.rng.Uint32()), Amount: redeem.Dollar}
		c.locked(func() { sold.changedAtHub, sold.refundsTried = true, sold.refundsTried+req.Amount })
		_, _ = p.hub.Refund(context.Background(), sold.id, req) // the hub may not have the sale
	}
	c.cancel(sold)
}

// noteRefundsOfLane sees each write of a lane at a venue.
func (p *process) noteRefundsOfLane(s *redeem.Sale) {
	l, joined := p.lane, p.isJoined()
	l.locked(func() {
		for _, refund := range s.Refunds {
			if refund.SentByLane {
				l.laneRefunds[refund.Call.Reference] = refund
			}
			if l.hasLeft && !joined && refund.Era == 0 {
				l.unshared[s.ID] = true
			}
		}
	})
}

// hubAwayFor is the longest that a lane goes without a request to a hub that it takes to be away.
const hubAwayFor = time.Minute

// checkRefundOfJoinedLane allows a joined lane to send only a cancellation's refund, and to begin that only while its hub is away.
func (p *process) checkRefundOfJoinedLane(reference string) {
	l := p.lane
	var refund redeem.Refund
	var isRepeat, hubIsAway bool
	l.locked(func() {
		refund, isRepeat = l.laneRefunds[reference], l.refunds[reference] != nil
		hubIsAway = time.Since(l.hubFailedAt) < hubAwayFor
	})
	switch {
	case refund.Cause != sale.CauseCancellation:
		l.fail("lane %s sent a refund itself that is not for a cancellation", l.name)
	case !hubIsAway && !isRepeat:
		l.fail("lane %s sent a refund itself, though its hub was there", l.name)
	default:
		l.count("refund sent by a joined lane")
	}
}

// judgeReturns checks that no return has disappeared. own holds the lanes' copies of the sales.
func (w *world) judgeReturns(own map[redeem.SaleID]redeem.Sale) {
	for _, taken := range w.returns {
		hubs, found := w.findReturn(taken)
		ofFirstLane, atLane := taken.at == w.lanes[0], own[taken.sale]
		switch {
		case found && hubs.Key == "" && !hubs.NeedsAttention() && len(hubs.Resolved) == 0:
			w.fail("return %s matches no sale, and is not flagged", taken.refund.Key)
		case found && taken.sale == mistypedID:
			w.count("mistyped return flagged")
		case found && sale.Clashes(taken.refund, requestsOf(&hubs)):
			w.count("keys clashed")
			if !isFlagged(&hubs, sale.ConcernRefundClash) {
				w.fail("sale %s has two refunds under key %s, and is not flagged", hubs.Key, taken.refund.Key)
			}
		case found, w.unshared[taken.sale] && taken.isIn(&atLane):
		case ofFirstLane && taken.at.isLost():
			w.count("LIMIT: a return stayed at a lane that is dead or revoked")
		case ofFirstLane && taken.at.isApart() && taken.isIn(&atLane):
		case ofFirstLane && (w.disaster == laneReplaced || w.leftByForce):
			w.count("LIMIT: a return that waited at a lane which was replaced, or left by force, is shown only there")
		case w.disaster.restoresHub() && taken.isShownAsRefused():
			w.count("LIMIT: a return that a hub refused before it was restored is shown only at its lane")
		case w.disaster.restoresHub() && taken.at.skippedAWeek:
			w.count("LIMIT: a lane whose clock ran a week ahead forgot a return, which a restored hub then lacked")
		default:
			w.fail("return %s of sale %s %s, taken at lane %s, has disappeared (%s)", taken.refund.Key, taken.sale, atLane.Key, taken.at.name, w.disaster)
		}
	}
}

func (w *world) findReturn(taken takenReturn) (redeem.Sale, bool) {
	for _, at := range w.sites() {
		for _, s := range []redeem.Sale{w.books[at].sales[taken.sale], w.books[at].standIns[taken.sale]} {
			if taken.isIn(&s) {
				return s, true
			}
		}
	}
	return redeem.Sale{}, false
}

func (taken takenReturn) isIn(s *redeem.Sale) bool {
	return sale.HasRequest(requestsOf(s), taken.refund)
}

func (taken takenReturn) isShownAsRefused() bool {
	start := fmt.Sprintf("$%s for sale %s:", taken.refund.Amount, taken.sale)
	return slices.ContainsFunc(taken.at.refusalsShown, func(text string) bool { return strings.HasPrefix(text, start) })
}

func requestsOf(s *redeem.Sale) []redeem.Refund { return slices.Concat(s.Deductions, s.Refunds) }

func isFlagged(s *redeem.Sale, anyOf ...redeem.ConcernKind) bool {
	return slices.ContainsFunc(s.Concerns(), func(c redeem.Concern) bool { return slices.Contains(anyOf, c.Kind) })
}
