package venue_test

import (
	"os"
	"path/filepath"
	"testing"
	"time"

	"fancash-kiosk/internal/core/daybook"
	"fancash-kiosk/internal/core/sale"
	"fancash-kiosk/internal/hub/database"
	"fancash-kiosk/internal/hub/sqlbooks"
	"fancash-kiosk/internal/hub/venue"
	"fancash-kiosk/internal/kiosk/hubclient"
	"fancash-kiosk/internal/kiosk/journal"
	"fancash-kiosk/internal/shared/books"
	"fancash-kiosk/internal/shared/protocol"
	"fancash-kiosk/internal/shared/settings"
	"fancash-kiosk/internal/standin/sandbox"
)

func (r *rig) board() []venue.Lane { return must(r.hub.Lanes(r.t.Context())) }

func (r *rig) books() *sqlbooks.Books { return &sqlbooks.Books{DB: r.hub.DB} }

func (r *rig) booked(lane string) sale.Amount {
	return must(r.books().Moved(r.t.Context(), selectLane(lane))).Net()
}

func (r *rig) refundAtHub(id sale.ID, key string, amount sale.Amount) error {
	return errOf(r.hub.Refund(r.t.Context(), id, sale.RefundRequest{Key: key, Amount: amount}))
}

func TestNamesAreComparedWithoutCaseSpacingOrLeadingZeros(t *testing.T) {
	for _, twins := range [][2]string{{"7", "007"}, {"Gate 07", "gate7"}, {"Beer  112-A", "BEER 112-a"}, {"0", "000"}, {"a\u00a0b", "ab"}} {
		if !venue.SameName(twins[0], twins[1]) {
			t.Errorf("%q count as two names", twins)
		}
	}
	for _, others := range [][2]string{{"10", "1"}, {"101", "11"}, {"100", "10"}, {"112-A", "112-B"}} {
		if venue.SameName(others[0], others[1]) {
			t.Errorf("%q count as one name", others)
		}
	}
}

func TestARenamedLaneKeepsItsSalesItsQueueAndItsRefunds(t *testing.T) {
	shortScenario(t, harsh, func(r *rig) {
		l := r.lane("1")
		older := l.sold(11 * dollar)
		goOffline(l)
		l.sold(20 * dollar)
		l.restart(func() { l.name = "Gate 1" })
		must(l.refund(older, "k", 10*dollar))
		r.must(l.join(r.invite()))
		r.heal()
		r.expectLedger(31*dollar, 10*dollar)
		equal(r, "the lanes on the board", len(r.board()), 1)
		equal(r, "the takings under the new name", r.booked("Gate 1"), 21*dollar)
		r.expectRefusal(r.newLane("gate01").join(r.invite()), sale.ReasonLaneNameTaken, "leading zeros")
		must(l.hubClient.Leave(r.t.Context(), false))
		l.restart(func() {})
		r.expectLedger(31*dollar, 10*dollar)
	})
}

func TestTwoLanesSwapTheirNames(t *testing.T) {
	scenario(t, harsh, func(r *rig) {
		a, b := r.lane("1"), r.lane("2")
		a.sold(10 * dollar)
		b.sold(3 * dollar)
		a.restart(func() { a.name = "2" })
		equal(r, "a shared name", r.board()[0].SharesName, true)
		r.expectRefusal(r.hub.Revoke(r.t.Context(), "2"), sale.ReasonLaneAmbiguous, r.board()[1].ID)
		b.restart(func() { b.name = "1" })
		equal(r, "a shared name", r.board()[0].SharesName, false)
		equal(r, "the takings of lane 2", r.booked("2"), 10*dollar)
	})
}

func TestACopiedDiskUnderAnotherNameGetsAKeyOfItsOwn(t *testing.T) {
	scenario(t, harsh, func(r *rig) {
		l := r.lane("1")
		id := l.sold(10 * dollar)
		twin := l.image()
		twin.name, twin.machine = "2", "another"
		twin.start()
		equal(r, "the copy's view", twin.hubClient.Status().State, hubclient.Refused)
		r.must(twin.join(r.invite()))
		twin.sold(dollar)
		must(l.refund(id, "k", 2*dollar))
		time.Sleep(2 * time.Second)
		equal(r, "the takings of lane 1", r.booked("1"), 8*dollar)
		equal(r, "the takings of lane 2", r.booked("2"), dollar)
		twin.stop()
	})
}

func TestTheSalesOfALaneThatLeftAreRefundedAnywhereAfterRetire(t *testing.T) {
	shortScenario(t, harsh, func(r *rig) {
		old := r.lane("7")
		id := old.sold(20 * dollar)
		must(old.hubClient.Leave(r.t.Context(), false))
		old.stop()
		successor := r.lane("7")
		goOffline(successor)
		queued := successor.sold(dollar)
		r.expectRefusal(errOf(successor.refund(id, "early", dollar)), sale.ReasonLaneLeft, "retire")
		equal(r, "the machines on the board", len(r.board()), 2)
		r.retire("07")
		equal(r, "the successor's sale is taken over", r.atHub(queued).Taken, false)
		equal(r, "the machines on the board", len(r.board()), 1)
		must(successor.refund(id, "at the lane", 2*dollar))
		r.must(r.refundAtHub(id, "at the hub", 3*dollar))
		r.heal()
		r.expectLedger(21*dollar, 5*dollar)
	})
}

func TestAReplacedMachineOnlyUploadsItsOwnSalesAndIsShown(t *testing.T) {
	scenario(t, harsh, func(r *rig) {
		old := r.lane("7")
		old.lan.Set(unplugged)
		unsent := old.sold(20 * dollar)
		old.stop()
		r.retire("7")
		successor := r.lane("7")
		theirs := successor.sold(10 * dollar)
		old.lan.Set(sandbox.NoFault)
		old.start()
		equal(r, "its own sale at the hub", r.atHub(unsent).Captured(), 20*dollar)
		r.expectRefusal(errOf(old.refund(theirs, "k", dollar)), sale.ReasonLaneReplaced, "another lane")
		goOffline(old)
		equal(r, "its offline sale", old.sell(dollar, r.code(10*dollar)).Outcome, sale.Declined)
		shown := r.board()[1]
		equal(r, "that it is shown as replaced", shown.Replaced, true)
		r.expectRefusal(r.hub.Revoke(r.t.Context(), "7"), sale.ReasonLaneAmbiguous, shown.ID)
		r.must(r.hub.Revoke(r.t.Context(), shown.ID))
		r.heal()
		equal(r, "the old machine's view", old.hubClient.Status().State, hubclient.Refused)
		equal(r, "the successor's view", successor.hubClient.Status().State, hubclient.Up)
		r.expectLedger(30*dollar, 0)
	})
}

func TestALaneThatJoinsAgainUnderANewKeyAndNameHearsWhatItMissed(t *testing.T) {
	scenario(t, harsh, func(r *rig) {
		l := r.lane("1")
		id := l.sold(20 * dollar)
		r.must(r.hub.Revoke(r.t.Context(), "1"))
		r.must(r.refundAtHub(id, "missed", 5*dollar))
		l.restart(func() { l.name = "9" })
		r.must(l.join(r.invite()))
		r.heal()
		equal(r, "what the lane knows as refunded", new(must(l.Sale(id))).Refunded(), 5*dollar)
		equal(r, "the lanes on the board", len(r.board()), 1)
		equal(r, "the takings", r.booked("9"), 15*dollar)
	})
}

func TestJoinNamesHowALaneDiffersFromItsHub(t *testing.T) {
	scenario(t, kind, func(r *rig) {
		l, line := r.newLane("1"), r.invite()
		for key, change := range map[string]func(){
			"site.id":           func() { l.setup.Site = "elsewhere" },
			"token_url":         func() { l.setup.TokenURL = "https://test.invalid/token" },
			"loyalty_url":       func() { l.setup.LoyaltyURL = "https://test.invalid" },
			"client_id":         func() { l.setup.ClientID = "other" },
			"campaign_id":       func() { l.setup.CampaignID = "other" },
			"test_transactions": func() { l.setup.TestTransactions = true },
		} {
			l.setup = park
			l.restart(change)
			r.expectRefusal(l.join(line), sale.ReasonLaneDiffers, key)
		}
		l.restart(func() { l.setup = park })
		r.must(l.join(line))
	})
}

func TestATestSaleStaysOutOfTheTotalsAndAllItsCallsAreTests(t *testing.T) {
	scenario(t, kind, func(r *rig) {
		l := r.lane("1")
		l.restart(func() { l.setup.TestTransactions = true })
		goOffline(l)
		test := l.sold(20 * dollar)
		l.restart(func() { l.setup = park })
		r.heal()
		l.sold(dollar)
		must(l.refund(test, "k", 5*dollar))
		r.heal()
		equal(r, "the takings", r.booked(""), dollar)
		r.expectLedger(21*dollar, 5*dollar)
		equal(r, "that the first hold is a test", r.sandbox.Ledger()[0].Test, true)
		equal(r, "that the second hold is a test", r.sandbox.Ledger()[1].Test, false)
	})
}

func TestALaneFromAnotherVenueBringsNoneOfItsHistoryIntoTheBooks(t *testing.T) {
	scenario(t, harsh, func(r *rig) {
		l := r.newLane("1")
		l.restart(func() { l.setup.Site = "elsewhere" })
		l.sold(4 * dollar)
		l.restart(func() { l.setup = park })
		r.must(l.join(r.invite()))
		l.sold(dollar)
		equal(r, "the takings", r.booked(""), dollar)
		equal(r, "the changes for tills", len(must(r.hub.ChangesSince(r.t.Context(), daybook.FeedPosition{}, 10)).Sales), 1)
	})
}

func TestALaneThatCanGetNoTokensTakesNoOfflineSales(t *testing.T) {
	for name, loseHub := range map[string]func(*lane){
		"revoked": func(l *lane) { l.r.must(l.r.hub.Revoke(l.r.t.Context(), "1")) },
		"revoked, and restarted with the hub away": func(l *lane) {
			l.r.must(l.r.hub.Revoke(l.r.t.Context(), "1"))
			time.Sleep(time.Second)
			l.restart(func() { l.lan.Set(unplugged) })
		},
		"left": func(l *lane) { must(l.hubClient.Leave(l.r.t.Context(), false)) },
	} {
		t.Run(name, func(t *testing.T) {
			scenario(t, kind, func(r *rig) {
				l := r.lane("1")
				l.restart(func() { l.noSecret = true })
				l.sold(dollar)
				loseHub(l)
				time.Sleep(time.Second)
				r.expectDecline(l.sell(dollar, r.code(10*dollar)), sale.ReasonOfflineNoTokens)
			})
		})
	}
}

func TestTheHubRelaysTokensWhileItsDatabaseIsDown(t *testing.T) {
	scenario(t, kind, func(r *rig) {
		l := r.lane("1")
		l.restart(func() { l.noSecret = true })
		r.must(r.hub.exec(`ALTER TABLE members RENAME TO gone`))
		equal(r, "the outcome", l.sell(10*dollar, r.code(10*dollar)).Outcome, sale.Approved)
		r.must(r.hub.exec(`ALTER TABLE gone RENAME TO members`))
	})
}

func TestASaleThatACopiedDiskUploadsFirstStillBelongsToItsLane(t *testing.T) {
	scenario(t, harsh, func(r *rig) {
		l := r.lane("1")
		l.lan.Set(unplugged)
		goOffline(l)
		id := l.sold(10 * dollar)
		twin := l.image()
		twin.name, twin.machine = "2", "another"
		twin.start()
		r.must(twin.join(r.invite()))
		twin.stop()
		r.heal()
		must(l.refund(id, "k", 2*dollar))
		r.heal()
		r.expectLedger(10*dollar, 2*dollar)
		equal(r, "the takings of lane 1", r.booked("1"), 8*dollar)
	})
}

// rejoinWithoutKey joins under a new key and name while the old key is active, as a renamed lane of an older release must.
func (l *lane) rejoinWithoutKey(name string) {
	l.r.must(os.Remove(filepath.Join(l.dir, settings.MembershipFile)))
	l.stop()
	l.name = name
	must(hubclient.Enrol(l.r.t.Context(), hubclient.Options{Dir: l.dir, Lane: name, Setup: l.setup, Machine: journal.NamedMachine(l.machine), Transport: l.toHub}, l.r.invite()))
	l.start()
}

func TestWhatALaneDidUnderANewKeyReachesTheHubOnceItsOldKeyIsRetired(t *testing.T) {
	scenario(t, harsh, func(r *rig) {
		l := r.lane("1")
		older := l.sold(11 * dollar)
		l.rejoinWithoutKey("Gate 1")
		must(l.refund(older, "k", 10*dollar))
		l.sold(20 * dollar)
		r.expectLedger(31*dollar, 0)
		era := must(database.Column[sale.Era](r.t.Context(), r.hub.DB, `SELECT era FROM venue`))[0]
		r.retire("1")
		l.sold(dollar)
		r.heal()
		r.expectLedger(32*dollar, 10*dollar)
		equal(r, "the takings", r.booked("Gate 1"), 22*dollar)
		equal(r, "the era, which only a restore ends", must(database.Column[sale.Era](r.t.Context(), r.hub.DB, `SELECT era FROM venue`))[0], era)
	})
}

func TestAReplacedMachineStillCollectsItsQueueAfterAHoldHasExpired(t *testing.T) {
	scenario(t, shortHolds, func(r *rig) {
		old := r.lane("1")
		old.lan.Set(unplugged)
		old.internet.Plan("capture", unplugged, unplugged, unplugged)
		id := old.sell(20*dollar, r.code(100*dollar)).ID
		old.internet.Set(unplugged)
		time.Sleep(time.Minute)
		old.stop()
		r.retire("1")
		r.lane("1")
		old.start()
		r.heal()
		equal(r, "the holds", len(r.sandbox.Ledger()), 2)
		equal(r, "what was captured", r.atHub(id).Captured(), 20*dollar)
	})
}

// shareOneLaneID does what the migration of an earlier schema does to machines of one name.
func (r *rig) shareOneLaneID() {
	for _, table := range []string{"members", "branches", "sales", "movements", "risks"} {
		r.must(r.hub.exec(`UPDATE ` + table + ` SET lane = '7'`))
	}
}

func TestRetireMeansTheMachineThatLeftThoughTwoLaterOnesShareItsID(t *testing.T) {
	scenario(t, harsh, func(r *rig) {
		first := r.lane("7")
		id := first.sold(20 * dollar)
		must(first.hubClient.Leave(r.t.Context(), false))
		first.stop()
		r.lane("7").stop()
		r.retire(r.board()[0].ID)
		third := r.lane("7")
		r.shareOneLaneID()
		goOffline(third)
		queued := third.sold(dollar)
		r.retire("7")
		equal(r, "the third machine's sale is taken over", r.atHub(queued).Taken, false)
		r.must(r.refundAtHub(id, "k", 5*dollar))
	})
}

func TestTheHubCollectsARetriedSaleOfAMachineThatSharesItsIDWithItsSuccessor(t *testing.T) {
	scenario(t, kind, func(r *rig) {
		old, fan := r.lane("7"), r.sandbox.AddCustomer(20*dollar)
		goOffline(old)
		id := old.sell(20*dollar, r.sandbox.Code(fan)).ID
		time.Sleep(time.Second)
		r.sandbox.SetBalance(fan, 0)
		r.heal()
		r.expectConcerns(id, sale.ConcernUncollected)
		old.stop()
		r.retire("7")
		r.lane("7")
		r.shareOneLaneID()
		r.sandbox.SetBalance(fan, 20*dollar)
		must(r.hub.Retry(r.t.Context(), id, "manager"))
		r.heal()
		r.expectLedger(20*dollar, 0)
	})
}

func TestTheSalesOfALaneThatMovedAreRefundedAtItsFirstVenueOnly(t *testing.T) {
	scenario(t, harsh, func(r *rig) {
		l, stays := r.lane("1"), r.lane("2")
		id := l.sold(20 * dollar)
		must(l.refund(stays.sold(5*dollar), "taken here", dollar))
		r.heal()
		must(l.hubClient.Leave(r.t.Context(), false))
		r.retire("1")

		arena := &rig{t: r.t, sandbox: r.sandbox, where: database.Options{Dir: r.t.TempDir(), Unsynced: true}}
		arena.startHubFor(protocol.Setup{Site: "arena", ClientID: sandbox.ClientID})
		defer arena.hub.stop()
		l.restart(func() { l.r, l.setup.Site = arena, "arena" })
		r.must(l.journal.Adopt())
		r.must(l.join(arena.invite()))
		own := l.sold(3 * dollar)
		r.expectRefusal(errOf(l.refund(id, "k", 20*dollar)), sale.ReasonLaneLeft, `site "park"`)
		r.expectRefusal(arena.refundAtHub(id, "k", 20*dollar), sale.ReasonNoSuchSale, "")
		r.must(r.refundAtHub(id, "k", 20*dollar))
		r.heal()
		r.expectLedger(28*dollar, 21*dollar)
		equal(r, "the arena's takings", arena.booked(""), 3*dollar)
		equal(r, "what needs attention at the arena", len(arena.needingAttention()), 0)
		l.stop()
		r.elsewhere = append(r.elsewhere, *arena.atHub(own))
	})
}

// selectLane selects all lanes if name is empty.
func selectLane(name string) books.Selection {
	if name == "" {
		return books.Selection{}
	}
	return books.Selection{Lanes: []string{name}}
}
