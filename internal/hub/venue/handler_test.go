package venue_test

import (
	"bytes"
	"crypto/tls"
	"encoding/json"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"time"

	"fancash-kiosk/internal/core/offline"
	"fancash-kiosk/internal/core/sale"
	"fancash-kiosk/internal/hub/database"
	"fancash-kiosk/internal/hub/server"
	"fancash-kiosk/internal/hub/venue"
	"fancash-kiosk/internal/kiosk/hubclient"
	"fancash-kiosk/internal/kiosk/journal"
	"fancash-kiosk/internal/kiosk/laneparts"
	"fancash-kiosk/internal/shared/protocol"
	"fancash-kiosk/internal/standin/sandbox"
	"fancash-kiosk/internal/testkit/inmemory"
)

// manualLane is a lane whose requests the test writes.
type manualLane struct {
	r         *rig
	transport http.RoundTripper
}

func (r *rig) manualLane(name string) manualLane {
	l := manualLane{r, (&lane{r: r}).toHub(must(protocol.ParseIdentity(must(protocol.NewIdentity("")))), "")}
	r.must(l.post(string(protocol.JoinRoute), "1", must(json.Marshal(protocol.JoinRequest{Secret: must(protocol.ParseInvitation(r.invite())).Secret, Lane: name})), nil))
	return l
}

func (l manualLane) post(path, version string, body []byte, fed *protocol.FeedReply) error {
	req := must(http.NewRequest(http.MethodPost, "https://"+hubAddress+path, bytes.NewReader(body)))
	req.Header.Set(protocol.VersionHeader, version)
	resp, err := l.transport.RoundTrip(req)
	l.r.must(err)
	defer resp.Body.Close()
	if resp.StatusCode == http.StatusOK {
		return json.NewDecoder(resp.Body).Decode(&fed)
	}
	var reason sale.Reason
	l.r.must(json.NewDecoder(resp.Body).Decode(&reason))
	return reason
}

func TestABadUploadIsRefusedWholeWithItsCause(t *testing.T) {
	scenario(t, kind, func(r *rig) {
		other := r.lane("1")
		good := must(other.Sale(other.sold(10 * dollar)))
		l, feed := r.manualLane("2"), string(protocol.FeedRoute)
		var fed protocol.FeedReply
		r.must(l.post(feed, "1", []byte(`{"branch": "b"}`), &fed))
		upload := func(sales ...sale.Sale) []byte {
			req := protocol.FeedRequest{Seen: fed.Seen, Branch: "b", After: &fed.Cursor}
			for i, s := range sales {
				req.Changes = append(req.Changes, protocol.Change{Cursor: protocol.Cursor{Epoch: "e", Revision: uint64(1 + i)}, Sale: s})
			}
			return must(json.Marshal(req))
		}
		own := sale.Sale{ID: "S1-AAAAAAAA", Outcome: sale.Declined, OrderID: "a\x00b", History: good.History}
		odd := own
		odd.ID, odd.Outcome = "S2-AAAAAAAA", "perhaps"
		r.expectRefusal(l.post(feed, "1", upload(own, odd), nil), sale.ReasonMalformedUpload, "S2-AAAAAAAA")
		r.expectRefusal(l.post(feed, "1", upload(own)[:100], nil), sale.ReasonMalformedUpload, "malformed")
		r.expectRefusal(l.post(feed, "1", make([]byte, protocol.MaxBody+1), nil), sale.ReasonTooLarge, "4096 KB")
		r.expectRefusal(l.post(feed, "1", upload(make([]sale.Sale, protocol.MaxBatch+1)...), nil), sale.ReasonTooLarge, "65 sales")
		r.expectRefusal(l.post(feed, "2", upload(own), nil), sale.ReasonLaneNewer, "Upgrade fancash-hub")
		r.expectRefusal(l.post(feed, "1", bytes.Replace(upload(own), []byte(`"seq"`), []byte(`"tip":"1.00","seq"`), 1), nil), sale.ReasonLaneNewer, "Upgrade")
		r.expectRefusal(errOf(r.hub.Sale(r.t.Context(), own.ID)), sale.ReasonNoSuchSale, "")

		good.Outcome = sale.Cancelled
		r.must(l.post(feed, "1", upload(own, good), &fed))
		equal(r, "the sales left out as another lane's", len(fed.Others), 1)
		equal(r, "the other lane's sale", r.atHub(good.ID).Outcome, sale.Approved)
		equal(r, "the order id", r.atHub(own.ID).OrderID, own.OrderID)
	})
}

func TestADatabaseThatFailsLosesNothingAndStopsNoLane(t *testing.T) {
	scenario(t, harsh, func(r *rig) {
		l := r.lane("1")
		id := l.sold(20 * dollar)
		r.hub.internet.Insert(func(call string, _ *http.Request) *http.Response {
			if call == "refund" { // its answer cannot be written
				r.must(r.hub.exec(`ALTER TABLE movements RENAME TO away`, `ALTER TABLE risks RENAME TO gone`))
			}
			return nil
		})
		must(l.refund(id, "k", 5*dollar))
		time.Sleep(time.Second)
		l.sold(10 * dollar)
		goOffline(l)
		l.sold(10 * dollar)
		equal(r, "the cause names the database", strings.Contains(l.hubClient.Status().Cause, "database"), true)
		r.must(r.hub.exec(`ALTER TABLE away RENAME TO movements`, `ALTER TABLE gone RENAME TO risks`))
		r.heal()
		r.expectLedger(40*dollar, 5*dollar)
		equal(r, "what the hub has as refunded", r.atHub(id).Refunded(), 5*dollar)
	})
}

func TestOverRealTLSBothKeysArePinnedAndRevokingShutsAnOpenConnection(t *testing.T) {
	t.Parallel()
	r := &rig{t: t, sandbox: sandbox.New(kind)}
	ctx, hubDir, laneDir := t.Context(), inmemory.Dir(t), inmemory.Dir(t)
	gateway := gatewayOptions(hubDir, &inmemory.Fanatics{Sandbox: r.sandbox})
	v := must(server.OpenParts(ctx, database.Options{Dir: hubDir}, gateway, venue.Options{Caps: caps}))
	defer v.Close()
	endpoint := httptest.NewUnstartedServer(v.Handler())
	endpoint.TLS = v.Keys.TLS(nil)
	endpoint.StartTLS()
	defer endpoint.Close()

	stored := must(journal.Open(laneDir, journal.Options{}))
	defer stored.Close()
	u := must(laneparts.New(laneparts.Options{
		Journal: stored, Fanatics: gateway, Hub: &hubclient.Options{Dir: laneDir, Lane: "1", Journal: stored},
	})).Hub
	line := must(v.Invite(ctx, endpoint.Listener.Addr().String(), time.Hour))
	forAnother := must(protocol.ParseInvitation(line))
	forAnother.HubKey = must(venue.LoadKeys(inmemory.Dir(t))).Hash()
	r.expectRefusal(errOf(u.Join(ctx, forAnother.String())), sale.ReasonHubAway, "does not have the hub's key")
	must(u.Join(ctx, line))
	r.expectRefusal(errOf(u.Await(ctx, "S1-AAAAAAAA", nil)), sale.ReasonNoSuchSale, "")
	r.must(v.Revoke(ctx, "1"))
	r.expectRefusal(errOf(u.Leave(ctx, false)), sale.ReasonHubAway, "revoked")
	equal(r, "the grant", u.Reserve(offline.Claim{Sale: "S1-A", Customer: "c", Amount: dollar, Believed: sale.BalanceReading{Balance: dollar}}).Granted, 0)

	browser := http.Client{Transport: &http.Transport{TLSClientConfig: &tls.Config{InsecureSkipVerify: true}}}
	resp, err := browser.Post(endpoint.URL+string(protocol.FeedRoute), "", nil)
	r.must(err)
	defer resp.Body.Close()
	equal(r, "the status without a key", resp.StatusCode, http.StatusForbidden)
}
