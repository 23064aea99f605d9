package settler

import (
	"errors"
	"time"

	"fancash-kiosk/internal/core/sale"
)

const (
	// firstRefundPause follows a refund with an unknown result. It doubles with each further one.
	firstRefundPause = 2 * time.Second
	// refundTrust is how long a refund's success lets others go side by side. It is short,
	// so that a backlog which builds up later starts with a single refund again.
	refundTrust = 2 * time.Second
)

// errRefundMustWait ends a worker whose refund the gate did not let through. It is no failure.
var errRefundMustWait = errors.New("the refund waits for its turn")

// refundGate keeps one doubtful refund from becoming twenty. A refund with an unknown
// result cannot be sent again, so while the way is in doubt only one is risked at a time.
// Settler.mu guards it.
type refundGate struct {
	inFlight     int
	trustedUntil time.Time
	pause        time.Duration
	pausedAt     time.Time
}

// pauseLeft is how long no refund at all may be sent.
func (g *refundGate) pauseLeft() time.Duration {
	if g.pause == 0 {
		return 0
	}
	return max(0, g.pause-time.Since(g.pausedAt))
}

func (g *refundGate) isOpen() bool {
	return g.pauseLeft() == 0 && (g.inFlight == 0 || time.Now().Before(g.trustedUntil))
}

// noteResult ends a call that was counted in inFlight. Refunds that were sent
// before the last pause began belong to that pause, and change nothing.
func (g *refundGate) noteResult(sentAt time.Time, err error) {
	g.inFlight--
	switch {
	case g.pause > 0 && !sentAt.After(g.pausedAt):
	case err == nil:
		g.pause, g.trustedUntil = 0, time.Now().Add(refundTrust)
	case sale.LeavesRefundUnknown(err):
		g.pause = min(longestPause, max(firstRefundPause, 2*g.pause))
		g.pausedAt, g.trustedUntil = time.Now(), time.Time{}
	}
}

// mustWithhold reports whether t is a refund that may have been paid, and would be again.
func (s *Settler) mustWithhold(now *sale.Sale, t sale.Task) bool {
	return t.Op == sale.OpRefund && now.Refunds[t.Index].Call.State == sale.CallUnknown && !s.rules.Load().resendRefunds
}

// sendsRefundNext reports whether the sale's next call has to pass the gate.
func (s *Settler) sendsRefundNext(now *sale.Sale) bool {
	t := sale.Next(now)
	return t.Op == sale.OpRefund && !s.mustWithhold(now, t)
}
