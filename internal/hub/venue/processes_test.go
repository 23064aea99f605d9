package venue_test

import (
	"fmt"
	"net/http"
	"testing"
	"time"

	"fancash-kiosk/internal/core/sale"
	"fancash-kiosk/internal/standin/sandbox"
)

// stalledRefund refunds $5 of a sale of $20, and blocks one of the hub's calls for that refund until resume is called.
func (l *lane) stalledRefund(stallsAt string) (id sale.ID, resume func()) {
	id = l.sold(20 * dollar)
	resumed := make(chan struct{})
	l.r.hub.internet.Insert(func(call string, _ *http.Request) *http.Response {
		if call == stallsAt {
			<-resumed
		}
		return nil
	})
	must(l.refund(id, "k", 5*dollar))
	time.Sleep(time.Second)
	return id, func() { close(resumed) }
}

func (r *rig) refundsSent() (n int) {
	for _, h := range r.hubs {
		n += h.internet.Count("refund")
	}
	return n
}

// leaseToIdleProcess gives all sales to a process that does nothing with them.
func (h *hub) leaseToIdleProcess(d time.Duration) error {
	return h.exec(fmt.Sprintf(`UPDATE records SET worker = 'another process', lease_until = %d`, time.Now().Add(d).UnixMilli()))
}

// contactHub makes the lane contact its hub. The hub sends no refund for the lane's sales before that.
func (l *lane) contactHub() { l.sell(dollar, "no code") }

func TestAProcessThatHasLostASaleMakesNoCallForIt(t *testing.T) {
	scenario(t, harsh, func(r *rig) {
		l := r.lane("1")
		_, resume := l.stalledRefund("client_credentials")
		r.must(r.hub.leaseToIdleProcess(10 * time.Second))
		resume()
		time.Sleep(8 * time.Second)
		equal(r, "the refunds sent under another's lease", r.hub.internet.Count("refund"), 0)
		r.heal()
		r.expectLedger(20*dollar, 5*dollar)
		equal(r, "the refunds sent", r.refundsSent(), 1)
	})
}

// The first process chooses a refund and stalls. A second one sends it, and ends
// without the answer. The first then has the lease again, and goes on.
func TestAProcessThatGetsASaleBackDoesNotRepeatAnothersRefund(t *testing.T) {
	scenario(t, harsh, func(r *rig) {
		l, first := r.lane("1"), r.hub
		id, resume := l.stalledRefund("client_credentials")

		r.must(first.leaseToIdleProcess(0))
		r.startHub()
		second := r.hub
		second.internet.Plan("refund", sandbox.LoseReply)
		l.contactHub()
		for began := time.Now(); second.internet.Count("refund") == 0 && time.Since(began) < time.Second; {
			time.Sleep(10 * time.Millisecond)
		}
		second.stop()
		r.expectLedger(20*dollar, 5*dollar)

		r.with(func() { r.hub = first })
		time.Sleep(3 * time.Second)
		resume()
		r.heal()
		r.expectLedger(20*dollar, 5*dollar)
		equal(r, "the refunds sent", r.refundsSent(), 1)
		r.expectConcerns(id, sale.ConcernRefundUnknown)
	})
}

func TestAProcessThatStallsInItsRefundIsNotFollowedByAnother(t *testing.T) {
	scenario(t, harsh, func(r *rig) {
		l, stalled := r.lane("1"), r.hub
		id, resume := l.stalledRefund("refund")
		r.must(stalled.leaseToIdleProcess(0))
		r.startHub()
		l.contactHub()
		time.Sleep(3 * time.Second)
		r.expectConcerns(id, sale.ConcernRefundUnknown)
		resume()
		r.heal()
		r.expectLedger(20*dollar, 5*dollar)
		equal(r, "the refunds sent", r.refundsSent(), 1)
		r.expectConcerns(id) // the first process records its result, though it has lost the lease
	})
}
