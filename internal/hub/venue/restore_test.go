package venue_test

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"fancash-kiosk/internal/core/sale"
	"fancash-kiosk/internal/hub/database"
	"fancash-kiosk/internal/kiosk/hubclient"
	"fancash-kiosk/internal/standin/sandbox"
)

func TestARestoredHubGetsEverythingAgainAndRepeatsNoRefund(t *testing.T) {
	for _, marked := range []bool{true, false} {
		t.Run(fmt.Sprint("marked ", marked), func(t *testing.T) {
			scenario(t, harsh, func(r *rig) {
				a, b := r.lane("1"), r.lane("2")
				queued, unheard, elsewhere, waited := a.sold(20*dollar), a.sold(10*dollar), a.sold(10*dollar), b.sold(10*dollar)
				r.hub.internet.Set(unplugged)
				must(a.refund(queued, "k", 5*dollar))
				time.Sleep(time.Second)
				restore := r.backUp()
				r.heal()
				newer := b.sold(7 * dollar)

				// The hub pays two more, and their lane hears of neither result.
				r.hub.internet.Set(unplugged)
				must(a.refund(unheard, "k", dollar))
				time.Sleep(time.Second)
				a.lan.Set(unplugged)
				must(b.refund(elsewhere, "k", 2*dollar))
				r.hub.internet.Set(sandbox.NoFault)
				time.Sleep(20 * time.Second)
				r.expectLedger(57*dollar, 8*dollar)

				restore(marked)
				time.Sleep(time.Second)
				must(b.refund(waited, "k", 3*dollar))
				r.startHub()
				time.Sleep(30 * time.Second)
				equal(r, "who is awaited", fmt.Sprint(r.status().Awaited), "[1]")
				r.expectLedger(57*dollar, 8*dollar)
				r.heal()
				r.expectLedger(57*dollar, 11*dollar)
				equal(r, "the newer sale", r.atHub(newer).Captured(), 7*dollar)
				r.expectConcerns(queued)
				r.expectConcerns(unheard, sale.ConcernRefundUnknown)
				r.expectConcerns(elsewhere, sale.ConcernRefundUnknown)
			})
		})
	}
}

func TestARefundTakenAtAnotherLaneOutlivesARestoreFromBeforeTheCapture(t *testing.T) {
	for _, saleInBackup := range []bool{true, false} {
		t.Run(fmt.Sprint("sale in the backup ", saleInBackup), func(t *testing.T) {
			scenario(t, harsh, func(r *rig) {
				a, b := r.lane("1"), r.lane("2")
				goOffline(a)
				var restore func(bool)
				if !saleInBackup {
					restore = r.backUp()
				}
				id := a.sold(20 * dollar)
				if saleInBackup {
					restore = r.backUp()
				}
				r.heal()
				if !saleInBackup {
					a.lan.Set(unplugged) // so only the other lane knows of the refund
				}
				must(b.refund(id, "k", 15*dollar))
				time.Sleep(2 * time.Second)
				a.lan.Set(unplugged)
				restore(true)
				r.startHub()
				time.Sleep(20 * time.Second)
				must(a.refund(id, "more", 5*dollar))
				if !saleInBackup {
					must(a.refund(id, "too much", 10*dollar))
				}
				r.heal()
				r.expectLedger(20*dollar, 20*dollar)
				equal(r, "the deductions", len(r.atHub(id).Deductions), 0)
			})
		})
	}
}

func TestAManagerCanTellARestoredHubNotToWait(t *testing.T) {
	scenario(t, harsh, func(r *rig) {
		a, dead := r.lane("1"), r.lane("2")
		id := a.sold(20 * dollar)
		dead.stop()
		r.backUp()(true)
		r.startHub()
		goOffline(a)
		must(a.refund(id, "k", 5*dollar))
		a.sold(25 * dollar)
		r.expectDecline(a.sell(25*dollar, r.code(25*dollar)), sale.ReasonOfflineAloneCap) // the hub does not know the venue's queue
		equal(r, "the lane's view", a.hubClient.Status().State, hubclient.Away)
		r.expectLedger(20*dollar, 0)
		r.must(r.hub.Resume(r.t.Context(), "manager"))
		time.Sleep(2 * time.Second)
		r.expectLedger(20*dollar, 5*dollar)
		a.sold(25 * dollar)
		equal(r, "the lane's view", a.hubClient.Status().State, hubclient.Up)
	})
}

func TestARestoredLaneLearnsWhatWasSettledAndItsLostQueueIsHeld(t *testing.T) {
	scenario(t, harsh, func(r *rig) {
		l := r.lane("1")
		goOffline(l)
		collected := l.sold(20 * dollar)
		old := l.image()
		r.heal()
		goOffline(l)
		lost := l.sold(10 * dollar)
		l.stop()

		old.start()
		r.heal()
		r.expectLedger(20*dollar, 0)
		r.expectConcerns(collected)
		r.expectConcerns(lost, sale.ConcernRestored)
		equal(r, "the fork", must(r.hub.Lanes(r.t.Context()))[0].Forked, true)
		equal(r, "the versions kept", len(must(database.Column[string](r.t.Context(), r.hub.DB, `SELECT branch FROM versions WHERE sale_id = $1`, collected))), 2)
		must(r.hub.Retry(r.t.Context(), lost, "manager"))
		must(old.refund(collected, "k", 5*dollar))
		old.sold(dollar)
		r.expectLedger(31*dollar, 5*dollar)
	})
}

func TestTwoClonesSellOnAndTheirCommonQueueIsHeld(t *testing.T) {
	scenario(t, harsh, func(r *rig) {
		l := r.lane("1")
		settled := l.sold(10 * dollar)
		goOffline(l)
		queued := l.sold(20 * dollar)
		twin := l.image()
		twin.internet.Set(unplugged)
		twin.start()
		for _, clone := range []*lane{l, twin, l} {
			clone.sold(dollar)
		}
		must(l.Cancel(settled, "cashier"))
		must(twin.Cancel(settled, "cashier"))
		r.heal()
		r.expectConcerns(queued, sale.ConcernRestored)
		r.expectLedger(12*dollar, 10*dollar) // the first clone's sale was queued at the fork too
		must(r.hub.Retry(r.t.Context(), queued, "manager"))
		time.Sleep(5 * time.Second)
		r.expectLedger(32*dollar, 10*dollar)
	})
}

func TestALaneHearsOfWhatItsCloneCaptured(t *testing.T) {
	scenario(t, harsh, func(r *rig) {
		l := r.lane("1")
		goOffline(l)
		queued := l.sold(20 * dollar)
		twin := l.image()
		l.contactHub()
		twin.lan.Set(unplugged)
		twin.start()
		time.Sleep(5 * time.Second)
		// Both hear of the fork before the hub hears of the capture.
		twin.lan.Plan("feed", append([]sandbox.Fault{sandbox.NoFault, sandbox.NoFault}, slices.Repeat([]sandbox.Fault{sandbox.LoseRequest}, 8)...)...)
		twin.lan.Set(sandbox.NoFault)
		time.Sleep(time.Minute)
		equal(r, "what the lane has as captured", new(must(l.Sale(queued))).Captured(), 20*dollar)
	})
}
