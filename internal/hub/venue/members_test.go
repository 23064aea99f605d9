package venue_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"fancash-kiosk/internal/core/sale"
	"fancash-kiosk/internal/hub/database"
	"fancash-kiosk/internal/hub/venue"
	"fancash-kiosk/internal/kiosk/hubclient"
	"fancash-kiosk/internal/shared/protocol"
	"fancash-kiosk/internal/shared/settings"
	"fancash-kiosk/internal/standin/sandbox"
	"fancash-kiosk/redeem/fanatics"
)

func TestALaneThatJoinsBringsItsHistoryAndItsStatus(t *testing.T) {
	scenario(t, harsh, func(r *rig) {
		l := r.newLane("1")
		first := l.sold(10 * dollar)
		must(l.refund(first, "k", dollar))
		for range protocol.MaxBatch + 5 {
			l.sell(dollar, "not a code")
		}
		time.Sleep(time.Second)
		equal(r, "the calls to a hub", l.lan.Total(), 0)
		l.stop()
		must(hubclient.Enrol(r.t.Context(), hubclient.Options{Dir: l.dir, Lane: l.name, Transport: l.toHub}, " '"+r.invite()+"'\n"))
		l.start()
		equal(r, "what the hub has as refunded", r.atHub(first).Refunded(), dollar)
		equal(r, "the lane's version", must(r.hub.Lanes(r.t.Context()))[0].Status.Version, "test")
		r.heal()
		r.expectLedger(10*dollar, dollar)
	})
}

func TestABadInvitationSaysWhatIsWrongWithIt(t *testing.T) {
	shortScenario(t, kind, func(r *rig) {
		used, line, brief := r.invite(), r.invite(), must(r.hub.Invite(r.t.Context(), hubAddress, time.Second))
		a, b, namesake := r.newLane("1"), r.newLane("2"), r.newLane("1")
		a.lan.Plan("join", sandbox.LoseReply)
		r.expectRefusal(a.join(used), sale.ReasonHubAway, hubAddress)
		r.must(a.join(used))
		unknown := must(protocol.ParseInvitation(line))
		unknown.Secret = "made-up"
		for bad, words := range map[string]string{
			used: "used already", brief: "expired", unknown.String(): "does not know", line[:len(line)-4]: "cut short", "hello": "not an invitation",
			line[:20] + "00" + line[22:]: "mistyped",
		} {
			r.expectRefusal(b.join(bad), sale.ReasonBadInvitation, words)
		}
		r.expectRefusal(namesake.join(line), sale.ReasonLaneNameTaken, "site.lane")
		equal(r, "joined", b.hubClient.Joined() || namesake.hubClient.Joined(), false)
		b.sold(dollar)
		r.must(b.join(line))
		r.expectRefusal(errOf(r.hub.Invite(r.t.Context(), ":8443", time.Hour)), sale.ReasonBadRequest, "host:port")
	})
}

func TestARevokedLaneChangesNothingSellsOnAndCanJoinAgain(t *testing.T) {
	scenario(t, harsh, func(r *rig) {
		l := r.lane("1")
		before := l.sold(10 * dollar)
		r.must(r.hub.Revoke(r.t.Context(), "1"))
		time.Sleep(10 * time.Millisecond)
		equal(r, "the lane's view", l.hubClient.Status().State, hubclient.Refused)
		after := l.sold(5 * dollar)
		must(l.refund(before, "k", dollar))
		goOffline(l)
		l.sold(20 * dollar)
		r.expectRefusal(errOf(r.hub.Sale(r.t.Context(), after)), sale.ReasonNoSuchSale, "")
		equal(r, "the exposure", r.status().Exposure.Total(), 0)
		r.expectLedger(15*dollar, 0)
		r.expectRefusal(errOf(l.hubClient.Leave(r.t.Context(), false)), sale.ReasonHubAway, "revoked")
		r.must(l.join(r.invite()))
		r.heal()
		r.expectLedger(35*dollar, dollar)
	})
}

func TestALaneLeavesOnlyWithNothingOpenAndThenSendsItsOwnRefunds(t *testing.T) {
	scenario(t, harsh, func(r *rig) {
		l := r.lane("1")
		id := l.sold(20 * dollar)
		r.hub.internet.Set(unplugged)
		must(l.refund(id, "k", 5*dollar))
		r.expectRefusal(errOf(l.hubClient.Leave(r.t.Context(), true)), sale.ReasonNotYet, "not settled")
		r.heal()
		l.lan.Plan("leave", sandbox.LoseReply)
		r.expectRefusal(errOf(l.hubClient.Leave(r.t.Context(), false)), sale.ReasonHubAway, "--force")
		must(l.hubClient.Leave(r.t.Context(), false))
		r.expectRefusal(errOf(r.hub.Refund(r.t.Context(), id, sale.RefundRequest{Key: "hub", Amount: dollar})), sale.ReasonLaneLeft, "has left")
		must(l.refund(id, "own", 2*dollar))
		l.stop()
		l.start()
		time.Sleep(time.Second)
		r.expectLedger(20*dollar, 7*dollar)
		equal(r, "its own cap", l.hubClient.Status().Caps.MaxSale, 5*dollar)

		r.must(l.join(r.invite()))
		r.expectRefusal(errOf(r.hub.Refund(r.t.Context(), id, sale.RefundRequest{Key: "hub", Amount: 14 * dollar})), sale.ReasonRefundTooLarge, "13.00")
	})
}

func TestLeavingByForceHoldsWhatTheHubMayHavePaid(t *testing.T) {
	scenario(t, harsh, func(r *rig) {
		l := r.lane("1")
		offered, kept := l.sold(20*dollar), l.sold(10*dollar)
		r.hub.internet.Set(unplugged)
		must(l.refund(offered, "k", 5*dollar))
		time.Sleep(time.Second)
		l.lan.Set(unplugged)
		must(l.refund(kept, "k", dollar))
		equal(r, "what is held", must(l.hubClient.Leave(r.t.Context(), true)).Held, 1)
		r.heal()
		r.expectLedger(30*dollar, 6*dollar)
	})
}

func TestAJournalThatLostItsKeyStillLeavesRefundsToTheHub(t *testing.T) {
	scenario(t, harsh, func(r *rig) {
		l := r.lane("1")
		id := l.sold(20 * dollar)
		l.stop()
		r.must(os.WriteFile(filepath.Join(l.dir, settings.MembershipFile), []byte("{"), 0o600))
		l.start()
		equal(r, "the cause names the file", strings.Contains(l.hubClient.Status().Cause, settings.MembershipFile), true)
		must(l.refund(id, "k", dollar))
		l.sold(dollar)
		r.expectLedger(21*dollar, 0)
		r.must(r.hub.Revoke(r.t.Context(), "1"))
		r.must(l.join(r.invite()))
		r.expectLedger(21*dollar, dollar)
	})
}

func TestALaneWithoutTheSecretGetsItsTokensThroughTheHub(t *testing.T) {
	scenario(t, kind, func(r *rig) {
		l := r.lane("1")
		l.stop()
		l.noSecret = true
		l.start()
		equal(r, "the outcome", l.sell(10*dollar, r.code(10*dollar)).Outcome, sale.Approved)
		l.lan.Set(unplugged)
		equal(r, "the outcome without the hub", l.sell(10*dollar, r.code(10*dollar)).Outcome, sale.AcceptedOffline)
		equal(r, "that "+l.Link().Cause+" names the hub", strings.Contains(l.Link().Cause, hubAddress), true)
		r.heal()
		r.expectLedger(20*dollar, 0)
	})
}

func TestCredentialsAreSealedUnderKeysThatTheDatabaseInsistsOn(t *testing.T) {
	scenario(t, kind, func(r *rig) {
		l := r.lane("1")
		goOffline(l)
		assertion := string(must(l.journal.Sale(l.sold(dollar))).Credentials.Assertion)
		for _, column := range []string{"sealed", "record"} {
			stored := must(database.Column[[]byte](r.t.Context(), r.hub.DB, `SELECT `+column+` FROM records`))[0]
			if len(stored) == 0 || strings.Contains(string(stored), assertion[len(assertion)-20:]) {
				r.t.Fatalf("%s holds %q", column, stored)
			}
		}
		other := venue.Options{DB: r.hub.DB, Keys: must(venue.LoadKeys(l.dir)), Gateway: fanatics.New(fanatics.Options{})}
		r.expectRefusal(errOf(venue.Open(r.t.Context(), other)), sale.ReasonHubKeysWrong, "seal.key")
		r.heal()
		equal(r, "the credentials kept", len(must(database.Column[int](r.t.Context(), r.hub.DB, `SELECT number FROM records WHERE sealed IS NOT NULL`))), 0)
	})
}
