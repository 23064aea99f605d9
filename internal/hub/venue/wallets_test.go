package venue_test

import (
	"net/http"
	"testing"
	"time"

	"fancash-kiosk/internal/core/sale"
	"fancash-kiosk/internal/standin/sandbox"
)

// leaveAnUnwantedHold has the lane lose the internet during a hold, whose sale is then cancelled.
func (l *lane) leaveAnUnwantedHold(amount sale.Amount, code string) {
	l.internet.Insert(func(call string, _ *http.Request) *http.Response {
		if call == "auth" {
			l.internet.Set(unplugged)
		}
		return nil
	})
	must(l.Cancel(l.sell(amount, code).ID, "cashier"))
	l.internet.Insert(nil)
	time.Sleep(time.Second)
}

func TestAQueuedSaleWaitsForAnotherLanesHold(t *testing.T) {
	for _, collector := range []string{"its lane", "the hub"} {
		t.Run(collector, func(t *testing.T) {
			scenario(t, kind, func(r *rig) {
				first, second, code := r.lane("1"), r.lane("2"), r.code(30*dollar)
				goOffline(second)
				queued := second.sell(20*dollar, code)
				first.leaveAnUnwantedHold(24*dollar, code)
				if collector == "the hub" {
					second.stop()
					r.retire("2")
				}
				second.internet.Set(sandbox.NoFault)
				time.Sleep(time.Minute)
				r.expectLedger(0, 0)
				r.expectConcerns(queued.ID, sale.ConcernBlocked)
				r.heal()
				r.expectLedger(20*dollar, 0)
				r.expectConcerns(queued.ID)
			})
		})
	}
}

func TestAHubListsTheOpenHoldsOfADatabaseFromBeforeItKeptThem(t *testing.T) {
	scenario(t, kind, func(r *rig) {
		first, second, code := r.lane("1"), r.lane("2"), r.code(30*dollar)
		goOffline(second)
		second.sell(20*dollar, code)
		first.leaveAnUnwantedHold(24*dollar, code)
		r.must(r.hub.exec("DELETE FROM wallets"))
		r.hub.stop()
		r.startHub()
		second.internet.Set(sandbox.NoFault)
		time.Sleep(time.Minute)
		r.expectLedger(0, 0)
	})
}

func TestTheHubProvesARefundByTheBalance(t *testing.T) {
	scenario(t, harsh, func(r *rig) {
		l := r.lane("1")
		id := l.sold(20 * dollar)
		time.Sleep(20 * time.Second)
		r.hub.internet.Plan("refund", sandbox.FailAfter)
		must(l.refund(id, "return", 5*dollar))
		time.Sleep(5 * time.Second)
		r.expectConcerns(id)
		equal(r, "what the lane has as refunded", new(must(l.Sale(id))).Refunded(), 5*dollar)
	})
}

func TestAVoidAtALaneIsNoProofOfTheHubsRefund(t *testing.T) {
	scenario(t, kind, func(r *rig) {
		first, second, code := r.lane("1"), r.lane("2"), r.code(90*dollar)
		sold := first.sell(20*dollar, code)
		second.leaveAnUnwantedHold(5*dollar, code)
		time.Sleep(20 * time.Second)
		r.hub.internet.Plan("refund", sandbox.LoseRequest)
		must(first.refund(sold.ID, "return", 5*dollar))
		time.Sleep(time.Second)
		r.heal() // the void now raises the balance by the refund's amount
		time.Sleep(2 * time.Minute)
		refund := r.atHub(sold.ID).Refunds[0]
		equal(r, "the rise", refund.BalanceAfter.Balance-refund.BalanceBefore.Balance, 5*dollar)
		r.expectConcerns(sold.ID, sale.ConcernRefundUnknown)
	})
}

func TestARetryAtTheLaneAndAtTheHubSendsARefundOnceMore(t *testing.T) {
	scenario(t, harsh, func(r *rig) {
		l := r.lane("1")
		id := l.sold(20 * dollar)
		time.Sleep(20 * time.Second)
		r.hub.internet.Plan("refund", sandbox.LoseRequest)
		must(l.refund(id, "return", 5*dollar))
		time.Sleep(5 * time.Second)
		atLane := must(l.Sale(id)).Refunds[0]
		equal(r, "the balance that the lane's manager sees", atLane.BalanceAfter.Balance, 80*dollar)

		l.lan.Set(unplugged)
		must(l.Retry(id, "one manager"))
		must(r.hub.Retry(r.t.Context(), id, "another manager"))
		r.heal()
		r.expectLedger(20*dollar, 5*dollar)
		r.expectConcerns(id)
	})
}

func TestARestoredHubDoesNotRepeatAResentRefund(t *testing.T) {
	scenario(t, harsh, func(r *rig) {
		l := r.lane("1")
		id := l.sold(20 * dollar)
		time.Sleep(20 * time.Second)
		r.hub.internet.Plan("refund", sandbox.LoseRequest)
		must(l.refund(id, "return", 5*dollar))
		time.Sleep(3 * time.Minute)
		restore := r.backUp()
		r.hub.internet.Insert(func(call string, _ *http.Request) *http.Response {
			if call == "refund" {
				l.lan.Set(unplugged) // so the lane never hears that it was paid
			}
			return nil
		})
		must(l.Retry(id, "manager"))
		time.Sleep(5 * time.Second)
		restore(true)
		r.startHub()
		r.heal()
		r.expectLedger(20*dollar, 5*dollar)
		r.expectConcerns(id, sale.ConcernRefundUnknown)
	})
}
