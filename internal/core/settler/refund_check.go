package settler

import (
	"context"
	"time"

	"fancash-kiosk/internal/base/wait"
	"fancash-kiosk/internal/core/link"
	"fancash-kiosk/internal/core/sale"
)

// evidenceWindow is how long after a refund a rise of the balance counts as proof of it.
const evidenceWindow = 2 * time.Minute

// refundCheck is what is needed to tell from the balance whether a refund was paid. It
// lives in memory only: after a restart we no longer know what else moved the balance.
type refundCheck struct {
	s       *Settler
	partner Partner
	access  link.Access
	token   sale.Secret // empty until there is one

	id     sale.ID
	index  int
	refund sale.Refund // as it was before it was sent

	began       time.Time            // monotonic; just before the first lookup
	before      *sale.BalanceReading // nil if Fanatics gave none
	venueBefore sale.Wallet
}

func (w *worker) newRefundCheck(t sale.Task, token sale.Secret) *refundCheck {
	return &refundCheck{
		s: w.s, partner: w.partner, access: w.s.opts.Link.Access(w.chosen.Fan, sale.Credentials{}), token: token,
		id: w.chosen.ID, index: t.Index, refund: w.chosen.Refunds[t.Index], began: time.Now(),
	}
}

// readBefore reads the balance just before the refund is sent, which also tests the way to Fanatics.
func (c *refundCheck) readBefore(ctx context.Context) (err error) {
	c.venueBefore, _, err = c.partner.Wallet(ctx, c.access.Fan)
	if err == nil {
		c.before, err = c.access.TestRoute(ctx, c.token)
	}
	return err
}

// readAfter reads the balance, or gives nil, and reports whether it proves that the refund was paid.
func (c *refundCheck) readAfter(ctx context.Context) (after *sale.BalanceReading, paid bool) {
	// A failed lookup is simply no evidence, so its error is dropped.
	var err error
	if c.token == "" {
		c.token, err = c.access.Token(ctx, sale.OpRefund, nil)
	}
	if err == nil {
		after, _ = c.access.TestRoute(ctx, c.token)
	}
	if after == nil {
		c.token = "" // it may have expired
		return nil, false
	}
	venue, _, err := c.partner.Wallet(ctx, c.access.Fan)
	if err != nil || c.before == nil || time.Since(c.began) > evidenceWindow {
		return after, false
	}
	own := c.s.wallets.of(c.access.Fan, c.began)
	mayHaveRisen := max(own.MayReturn+own.Returned, venue.MayReturn+venue.Returned-c.venueBefore.Returned)
	return after, sale.BalanceProvesRefund(c.refund.Amount, c.before.Balance, after.Balance, mayHaveRisen)
}

// isAbout reports whether the sale still has this very attempt at the refund in doubt.
func (c *refundCheck) isAbout(s *sale.Sale) bool {
	if c == nil || c.index >= len(s.Refunds) {
		return false
	}
	now := s.Refunds[c.index]
	return now.Key == c.refund.Key && now.Amount == c.refund.Amount && now.Resends == c.refund.Resends && sale.RefundInDoubt(now)
}

// judgeRefund decides a refund whose result is unknown: it is paid if the balance
// shows that, and otherwise it goes to review.
func (w *worker) judgeRefund(ctx context.Context, t sale.Task) {
	check := w.e.refundCheck
	if !check.isAbout(&w.chosen) || check.index != t.Index {
		check = w.newRefundCheck(t, "") // another process sent it, so there is only a balance to show
	}
	after, paid := check.readAfter(ctx)
	w.record(t, func(e sale.Edit) {
		switch {
		case !check.isAbout(e.Sale):
		case paid:
			e.ProveRefund(t.Index, *after)
		default:
			e.WithholdRefund(t.Index, after)
		}
	})
	w.watchIfInReview()
}

// watchIfInReview goes on reading the balance for a refund that has just gone to
// review, since a request that was held up on its way may still be paid.
func (w *worker) watchIfInReview() {
	w.locked(func() {
		check := w.e.refundCheck
		if check.isAbout(&w.e.sale) && w.e.sale.Refunds[check.index].Call.State == sale.CallUnprovable {
			w.e.refundCheck = nil
			w.s.opts.Link.Go(func(context.Context) { check.watch(w.s.running) })
		}
	})
}

// watch looks at growing intervals, and for the last time shortly before the window ends.
func (c *refundCheck) watch(ctx context.Context) {
	const lastLook = evidenceWindow - 5*time.Second
	for pause := time.Second; time.Since(c.began) < lastLook; pause *= 2 {
		if !wait.Sleep(ctx, min(pause, lastLook-time.Since(c.began))) {
			return
		}
		after, paid := c.readAfter(ctx)
		if after == nil {
			continue
		}
		amended, err := c.s.Amend(c.id, func(e sale.Edit) error { return c.apply(e, *after, paid) })
		if err == nil && !c.isAbout(&amended) {
			return
		}
	}
}

func (c *refundCheck) apply(e sale.Edit, after sale.BalanceReading, paid bool) error {
	if !c.isAbout(e.Sale) {
		return sale.ErrAlreadyDone
	}
	refund := &e.Refunds[c.index]
	switch {
	case paid:
		e.ProveRefund(c.index, after)
	case refund.BalanceAfter != nil && refund.BalanceAfter.Balance.WholeCents() == after.Balance.WholeCents():
		return sale.ErrAlreadyDone
	default:
		refund.BalanceAfter = &after
	}
	return nil
}
