package venue_test

import (
	"net/http"
	"testing"
	"time"

	"fancash-kiosk/internal/core/sale"
	"fancash-kiosk/internal/standin/sandbox"
	"fancash-kiosk/redeem"
)

func TestOnlyTheHubSendsRefundsAndTheLaneHearsOfThem(t *testing.T) {
	shortScenario(t, harsh, func(r *rig) {
		a, b := r.lane("1"), r.lane("2")
		id := a.sold(20 * dollar)
		must(a.refund(id, "own", 2*dollar))
		must(b.refund(id, "other", 3*dollar))
		equal(r, "a replay", must(b.refund(id, "other", 3*dollar)).Replayed, true)
		must(r.hub.Refund(r.t.Context(), id, sale.RefundRequest{Key: "hub", Amount: 4 * dollar}))
		time.Sleep(2 * time.Second)
		r.expectLedger(20*dollar, 9*dollar)
		r.expectRefusal(errOf(b.refund(id, "other", dollar)), sale.ReasonKeyReused, "3.00")
		r.expectRefusal(errOf(b.refund(id, "more", 12*dollar)), sale.ReasonRefundTooLarge, "11.00")
		r.expectRefusal(errOf(b.refund("S9-AAAAAAAA", "none", dollar)), sale.ReasonNoSuchSale, "")
		must(a.Cancel(id, "cashier"))
		time.Sleep(2 * time.Second)
		r.expectLedger(20*dollar, 20*dollar)
		equal(r, "the settlement at the lane", new(must(a.Sale(id))).Settlement(), sale.SettlementRefunded)
		equal(r, "the lanes' own refunds", a.internet.Count("refund")+b.internet.Count("refund"), 0)
		equal(r, "what waits at the other lane", b.hubClient.Status().RefundsWaiting, 0)
	})
}

func TestRefundsWaitForTheHubAndNeverExceedTheCapture(t *testing.T) {
	scenario(t, harsh, func(r *rig) {
		a, b := r.lane("1"), r.lane("2")
		first, second := a.sold(20*dollar), a.sold(10*dollar)
		must(b.refund(second, "early", dollar))
		time.Sleep(time.Second)
		r.hub.stop()
		time.Sleep(time.Second)
		for _, l := range []*lane{a, b} {
			equal(r, "the settlement", new(must(l.refund(first, "at "+l.name, 15*dollar))).Settlement(), sale.SettlementPending)
		}
		equal(r, "the refunds shown as waiting", len(must(b.refund(second, "late", 4*dollar)).Refunds), 1)
		b.stop()
		b.start()
		equal(r, "what waits", b.hubClient.Status().RefundsWaiting, 2)
		r.expectLedger(30*dollar, dollar)
		r.startHub()
		r.heal()
		r.expectLedger(30*dollar, 20*dollar)
		r.expectConcerns(first, sale.ConcernRefundRefused)
		equal(r, "what waits", b.hubClient.Status().RefundsWaiting, 0)
	})
}

func TestACancellationGivesBackOnlyWhatIsLeft(t *testing.T) {
	scenario(t, harsh, func(r *rig) {
		l := r.lane("1")
		partly, wholly := l.sold(20*dollar), l.sold(10*dollar)
		l.lan.Set(unplugged)
		for id, amount := range map[sale.ID]sale.Amount{partly: 5 * dollar, wholly: 10 * dollar} {
			must(r.hub.Refund(r.t.Context(), id, sale.RefundRequest{Key: "k", Amount: amount}))
			must(l.Cancel(id, "cashier"))
		}
		r.heal()
		r.expectLedger(30*dollar, 30*dollar)
		r.expectConcerns(partly)
		r.expectConcerns(wholly)
	})
}

func TestARefundOfAQueuedSaleIsDeductedOrPaidBack(t *testing.T) {
	scenario(t, harsh, func(r *rig) {
		a, b := r.lane("1"), r.lane("2")
		goOffline(a)
		heard, missed := a.sold(20*dollar), a.sold(10*dollar)
		must(b.refund(heard, "k", 5*dollar))
		time.Sleep(time.Second)
		a.lan.Set(unplugged)
		must(b.refund(missed, "k", 4*dollar))
		a.internet.Set(sandbox.NoFault)
		time.Sleep(20 * time.Second)
		r.expectLedger(25*dollar, 0)
		r.heal()
		r.expectLedger(25*dollar, 4*dollar)
	})
}

func TestARefundWithALostAnswerIsResolvedAtTheHubAndNotSentAgain(t *testing.T) {
	scenario(t, harsh, func(r *rig) {
		a, b := r.lane("1"), r.lane("2")
		id := a.sold(20 * dollar)
		r.hub.internet.Plan("refund", sandbox.LoseReply)
		r.hub.internet.Insert(func(call string, _ *http.Request) *http.Response {
			if call == "refund" {
				r.sandbox.SetBalance(r.atHub(id).Fan, dollar) // spending elsewhere, so the balance proves nothing
			}
			return nil
		})
		b.lan.Plan("refund", sandbox.LoseReply)
		must(b.refund(id, "k", 5*dollar))
		r.heal()
		r.expectConcerns(id, sale.ConcernRefundUnknown)
		must(r.hub.Resolve(r.t.Context(), id, sale.Resolution{By: "manager", Note: "support says so", Finding: sale.FoundRefunded}))
		time.Sleep(time.Second)
		equal(r, "what the lane has as refunded", new(must(a.Sale(id))).Refunded(), 5*dollar)
		r.expectLedger(20*dollar, 5*dollar)
	})
}

func TestARetryAtTheHubIsMadeByTheLane(t *testing.T) {
	scenario(t, kind, func(r *rig) {
		l := r.lane("1")
		goOffline(l)
		fan := r.sandbox.AddCustomer(20 * dollar)
		s := l.sell(20*dollar, r.sandbox.Code(fan))
		r.sandbox.SetBalance(fan, 0)
		r.heal()
		r.expectConcerns(s.ID, sale.ConcernUncollected)
		r.sandbox.SetBalance(fan, 20*dollar)
		must(r.hub.Retry(r.t.Context(), s.ID, "manager"))
		time.Sleep(5 * time.Second)
		r.expectLedger(20*dollar, 0)
		equal(r, "the hub's own holds", r.hub.internet.Count("auth"), 0)
	})
}

func TestAReturnThatOvertakesItsSalesOutcomeWaitsForIt(t *testing.T) {
	scenario(t, harsh, func(r *rig) {
		seller, returns := r.lane("1"), r.lane("2")
		id := must(seller.Sell(sale.Request{Key: "sale", Amount: 20 * dollar})).ID
		time.Sleep(2 * time.Second)
		seller.lan.Set(unplugged)
		returns.lan.Set(unplugged)
		r.must(seller.Show(r.code(100*dollar), redeem.FromSerial))
		time.Sleep(2 * time.Second)
		must(returns.refund(id, "return", 5*dollar))
		returns.lan.Set(sandbox.NoFault)
		time.Sleep(30 * time.Second)
		equal(r, "the outcome that the hub knows", r.atHub(id).Outcome, sale.Waiting)
		r.heal()
		r.expectConcerns(id)
		r.expectLedger(20*dollar, 5*dollar)
	})
}
