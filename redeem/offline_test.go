package redeem_test

import (
	"slices"
	"strings"
	"testing"
	"time"

	"fancash-kiosk/internal/standin/sandbox"
	"fancash-kiosk/redeem"
)

func TestEveryKindOfOutageIsNamedAndLeadsToOfflineAcceptance(t *testing.T) {
	for fault, cause := range map[sandbox.Fault]string{
		unplugged: "no route", sandbox.LoseRequest: "dropped", sandbox.Hang: "no answer", sandbox.Fail: "503",
		sandbox.Throttle: "429", sandbox.Portal: "captive portal",
	} {
		t.Run(string(fault), func(t *testing.T) {
			scenario(t, harsh, func(r *rig) {
				r.Set(fault)
				sale := r.sell(12*dollar, r.code(40*dollar))
				if link := r.Link(); link.State != redeem.LinkDown || !strings.Contains(link.Cause, cause) {
					r.t.Errorf("the link is %+v; want it down with %q", link, cause)
				}
				equal(r, "the next sale's outcome, at once", r.enter(request(dollar, r.code(dollar))).Outcome, redeem.AcceptedOffline)
				r.goOnline()
				r.expectPaid(13 * dollar)
				r.expect(sale, redeem.AcceptedOffline, redeem.SettlementCaptured)
			})
		})
	}
}

func TestTheProbeNoticesLossAndReturnWithoutASale(t *testing.T) {
	scenario(t, kind, func(r *rig) {
		equal(r, "the link", r.Link().State, redeem.LinkUp)
		r.goOffline()
		equal(r, "the link", r.Link().State, redeem.LinkDown)
		time.Sleep(time.Hour)
		r.Set(sandbox.NoFault)
		time.Sleep(5 * time.Second)
		equal(r, "the link", r.Link().State, redeem.LinkUp)
	})
}

func TestTheMoneyCapsHoldAcrossARestart(t *testing.T) {
	scenario(t, kind, func(r *rig) {
		r.goOffline()
		fan := r.sandbox.AddCustomer(500 * dollar)
		r.expectDecline(r.sell(25*dollar+redeem.Cent, r.sandbox.Code(fan)), redeem.ReasonOfflineSaleCap)
		r.sell(25*dollar, r.sandbox.Code(fan))
		r.sell(25*dollar, r.sandbox.Code(fan))
		r.restart()
		r.expectDecline(r.sell(redeem.Cent, r.sandbox.Code(fan)), redeem.ReasonOfflineCustomerCap)
		r.sell(25*dollar, r.code(500*dollar))
		last := r.sell(25*dollar, r.code(500*dollar))
		r.expectDecline(r.sell(redeem.Cent, r.code(500*dollar)), redeem.ReasonOfflineTotalCap)
		r.must(errOf(r.Cancel(last.ID, "")))
		equal(r, "the room", r.Status().OfflineRoom, 25*dollar)
		r.goOnline()
		r.expectPaid(75 * dollar)
	})
}

func TestTheOutageTimerSurvivesClockJumpsAndARestart(t *testing.T) {
	scenario(t, kind, func(r *rig) {
		r.goOffline()
		for _, offset := range []time.Duration{48 * time.Hour, -72 * time.Hour} {
			r.with(func() { r.clockOffset = offset })
			time.Sleep(20 * time.Minute)
			equal(r, "the outcome", r.sell(dollar, r.code(dollar)).Outcome, redeem.AcceptedOffline)
		}
		r.restart()
		equal(r, "the drift in hours", r.Status().ClockDrift.Round(time.Hour), -72*time.Hour)
		time.Sleep(19 * time.Minute)
		sale := r.sell(dollar, r.code(dollar))
		equal(r, "the outcome", sale.Outcome, redeem.AcceptedOffline)
		equal(r, "the sale's date is true", time.Since(sale.CreatedAt).Abs() < time.Minute, true)
		r.expectDecline(r.sell(dollar, r.sandbox.CodeWith(r.sandbox.AddCustomer(dollar), dollar, -time.Hour)), redeem.ReasonCodeExpired)
		time.Sleep(2 * time.Minute)
		r.expectDecline(r.sell(dollar, r.code(dollar)), redeem.ReasonOfflineTooLong)
		r.goOnline()
		r.expectPaid(3 * dollar)
	})
}

func TestOfflineNeverTakesMoreThanTheHintLessWhatIsQueued(t *testing.T) {
	scenario(t, kind, func(r *rig) {
		r.goOffline()
		code := r.code(15 * dollar)
		equal(r, "approved", r.sell(10*dollar, code).Approved, 10*dollar)
		equal(r, "approved", r.sell(10*dollar, code).Approved, 5*dollar)
		r.expectDecline(r.sell(dollar, code), redeem.ReasonEmptyBalance)
	})
}

func TestOfflineRefusesWhatItCouldNotCollect(t *testing.T) {
	scenario(t, kind, func(r *rig) {
		unverified, refused := r.customer(40 * dollar)
		r.sandbox.Unverify(unverified)
		r.expectDecline(r.sell(dollar, refused), redeem.ReasonEmailUnverified)
		r.goOffline()
		r.expectDecline(r.sell(dollar, refused), redeem.ReasonEmailUnverified)

		r.restart() // the signing keys now come from disk
		fan, good := r.customer(40 * dollar)
		elsewhere := sandbox.New(kind)
		r.expectDecline(r.sell(dollar, elsewhere.Code(elsewhere.AddCustomer(40*dollar))), redeem.ReasonOfflineUnverified)
		r.expectDecline(r.sell(dollar, r.sandbox.CodeWith(fan, 40*dollar, 30*time.Second)), redeem.ReasonCodeExpired)
		r.expectDecline(r.sell(dollar, strings.Replace(good, "balance", "other", 1)), redeem.ReasonOfflineNoHint)
		equal(r, "the outcome", r.sell(dollar, good).Outcome, redeem.AcceptedOffline)
	})
}

func TestAnOutageDoesNotOverruleARefusedHold(t *testing.T) {
	scenario(t, kind, func(r *rig) {
		fan, code := r.customer(40 * dollar)
		r.must(errOf(r.Scan(r.t.Context(), code)))
		r.sandbox.SetBalance(fan, 0)
		r.Plan("lookup", sandbox.Hang)
		r.expectDecline(r.sell(dollar, ""), redeem.ReasonHoldRefused)
	})
}

func TestOnlyARealOutageOpensOfflineSales(t *testing.T) {
	for code, change := range map[redeem.ReasonCode]func(r *rig){
		redeem.ReasonOfflineDisabled:    func(r *rig) { r.opts.Offline.Enabled = false },
		redeem.ReasonCredentialsRefused: func(r *rig) { r.client.ClientSecret = "mistyped" },
		redeem.ReasonNeverReached: func(r *rig) {
			r.client.LoyaltyURL = "https://mistyped.invalid"
			r.Set(unplugged)
		},
	} {
		t.Run(string(code), func(t *testing.T) {
			scenario(t, kind, func(r *rig) {
				change(r)
				r.restart()
				r.goOffline()
				r.expectDecline(r.sell(dollar, r.code(40*dollar)), code)
			})
		})
	}
}

func TestAShrunkBalanceIsCollectedAsFarAsItGoes(t *testing.T) {
	scenario(t, harsh, func(r *rig) {
		r.goOffline()
		fan, code := r.customer(40 * dollar)
		sales := []redeem.Sale{r.sell(10*dollar, code), r.sell(10*dollar, code), r.sell(10*dollar, code)}
		r.sandbox.SetBalance(fan, 14*dollar)
		r.goOnline()
		r.expectPaid(14 * dollar)
		var lost redeem.Amount
		for _, sale := range sales {
			sale = r.settled(sale)
			lost += sale.Uncollected()
			equal(r, "needs attention", sale.NeedsAttention(), sale.Settlement() == redeem.SettlementUncollected)
		}
		equal(r, "the loss", lost, 16*dollar)
	})
}

func TestAWrongSecretDelaysTheQueueAndLosesNothing(t *testing.T) {
	scenario(t, kind, func(r *rig) {
		r.goOffline()
		sale := r.sell(12*dollar, r.code(40*dollar))
		r.client.ClientSecret = "rotated"
		r.restart()
		r.goOnline()
		sale = r.await(sale, (*redeem.Sale).NeedsAttention)
		equal(r, "the concern", sale.Concerns()[0].Kind, redeem.ConcernBlocked)
		r.client.ClientSecret = sandbox.ClientSecret
		r.restart()
		r.expect(sale, redeem.AcceptedOffline, redeem.SettlementCaptured)
	})
}

func TestOneStuckSaleBlocksNoOtherAndBacksOff(t *testing.T) {
	scenario(t, kind, func(r *rig) {
		r.goOffline()
		for range 20 {
			r.sell(dollar, r.code(dollar))
		}
		r.Plan("capture", sandbox.Hang)
		r.Set(sandbox.NoFault)
		time.Sleep(6 * time.Second)
		r.expectPaid(19 * dollar)

		r.Plan("capture", slices.Repeat([]sandbox.Fault{sandbox.Fail}, 1000)...)
		time.Sleep(2 * time.Minute) // the time for which the kiosk waits on the call that hangs
		before := r.Count("capture")
		time.Sleep(5 * time.Minute)
		if tries := r.Count("capture") - before; tries < 15 || tries > 35 {
			r.t.Errorf("%d tries in 5 minutes; want one every 10 to 20 s", tries)
		}
		equal(r, "the number of stuck sales", r.Status().Stuck, 1)
		r.Plan("capture")
		r.must(r.Sync(r.t.Context(), "Manager 1"))
		r.expectPaid(20 * dollar)
	})
}

func TestALiveSaleDoesNotWaitBehindTheQueue(t *testing.T) {
	scenario(t, kind, func(r *rig) {
		r.goOffline()
		for range 60 {
			r.sell(dollar, r.code(dollar))
		}
		r.Set(sandbox.NoFault)
		for r.Link().State != redeem.LinkUp {
			time.Sleep(10 * time.Millisecond)
		}
		confirmed := time.Now()
		equal(r, "the outcome", r.sell(30*dollar, r.code(40*dollar)).Outcome, redeem.Approved)
		equal(r, "the wait", time.Since(confirmed), 2*roundTrip)
		equal(r, "the queue is still draining", r.Status().Queued > 30, true)
	})
}

func TestRetentionKeepsWhatIsUnsettledOrFlaggedAndDistrustsTheClock(t *testing.T) {
	scenario(t, harsh, func(r *rig) {
		r.settled(r.sell(dollar, r.code(dollar)))
		r.Plan("capture", sandbox.LoseReply)
		flagged := r.settled(r.sell(dollar, r.code(dollar)))
		r.opts.Retention, r.opts.ProbeInterval = 90*time.Minute, time.Hour
		r.with(func() { r.clockOffset = 1000 * time.Hour })
		r.restart()
		time.Sleep(2 * time.Minute)
		equal(r, "the number of sales", len(r.sales()), 2)

		r.with(func() { r.clockOffset = 0 })
		r.Set(unplugged)
		queued := r.sell(dollar, r.code(dollar))
		time.Sleep(2 * time.Hour)
		kept := r.sales()
		equal(r, "what is kept", len(kept) == 2 && kept[0].ID == flagged.ID && kept[1].ID == queued.ID, true)
	})
}

func TestAProbeThatHangsDoesNotUndoALaterSync(t *testing.T) {
	scenario(t, kind, func(r *rig) {
		r.Set(sandbox.Hang)
		time.Sleep(10 * time.Second) // into the next probe
		r.Set(sandbox.NoFault)
		r.must(r.Sync(r.t.Context(), ""))
		for range 200 {
			time.Sleep(50 * time.Millisecond)
			equal(r, "the link", r.Link().State, redeem.LinkUp)
		}
	})
}
