// Package hubtest runs a hub in a test's own process, and speaks to any hub as a lane would.
package hubtest

import (
	"bytes"
	"cmp"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"slices"
	"strconv"
	"testing"
	"time"

	"fancash-kiosk/internal/core/offline"
	"fancash-kiosk/internal/core/sale"
	"fancash-kiosk/internal/shared/protocol"
	kt "fancash-kiosk/internal/testkit/kiosktest"
)

// Lane speaks the lanes' protocol with no journal behind it, so that a test can
// give a hub any sales and any status. Only Reserve may be called concurrently.
type Lane struct {
	Name string

	site    string
	address string
	client  *http.Client
	seen    protocol.Seen
	cursor  protocol.Cursor
}

const branch = "main"

func post[Request, Reply any](l *Lane, route protocol.Route[Request, Reply], request Request) (reply Reply, err error) {
	body, err := json.Marshal(request)
	if err != nil {
		return reply, err
	}
	req, err := http.NewRequest(http.MethodPost, "https://"+l.address+string(route), bytes.NewReader(body))
	if err != nil {
		return reply, err
	}
	req.Header.Set(protocol.VersionHeader, strconv.Itoa(protocol.Version))
	req.Header.Set(protocol.RunHeader, "the only run")
	resp, err := l.client.Do(req)
	if err != nil {
		return reply, err
	}
	defer resp.Body.Close()
	if body, err = io.ReadAll(resp.Body); err != nil || resp.StatusCode != http.StatusOK {
		return reply, cmp.Or(err, fmt.Errorf("%s: %s", route, body))
	}
	return reply, json.Unmarshal(body, &reply)
}

// Join enrols a lane, which then has nothing to send.
func Join(t testing.TB, line, name string) *Lane {
	t.Helper()
	invitation, err := protocol.ParseInvitation(line)
	kt.Must(t, err)
	text, err := protocol.NewIdentity(name)
	kt.Must(t, err)
	identity, err := protocol.ParseIdentity(text)
	kt.Must(t, err)
	l := &Lane{Name: name, address: invitation.Addresses[0]}
	l.client = &http.Client{Transport: &http.Transport{TLSClientConfig: protocol.LaneTLS(identity, invitation.HubKey)}}
	t.Cleanup(l.client.CloseIdleConnections)
	joined, err := post(l, protocol.JoinRoute, protocol.JoinRequest{Secret: invitation.Secret, Lane: name})
	kt.Must(t, err)
	fed, err := post(l, protocol.FeedRoute, protocol.FeedRequest{Branch: branch})
	kt.Must(t, err)
	l.site, l.seen, l.cursor = joined.Site, fed.Seen, fed.Cursor
	return l
}

// Send returns once the hub has stored the sales.
func (l *Lane) Send(sales ...sale.Sale) error {
	for batch := range slices.Chunk(sales, protocol.MaxBatch) {
		feed := protocol.FeedRequest{Seen: l.seen, Branch: branch, After: new(l.cursor), Last: true}
		for _, s := range batch {
			l.cursor = protocol.Cursor{Epoch: "first", Revision: l.cursor.Revision + 1}
			s.Site, s.Lane = l.site, l.Name
			feed.Changes = append(feed.Changes, protocol.Change{Cursor: l.cursor, Sale: s})
		}
		if fed, err := post(l, protocol.FeedRoute, feed); err != nil || fed.Cursor != l.cursor {
			return cmp.Or(err, errors.New("the hub did not take the upload"))
		}
	}
	return nil
}

// Report tells the hub how the lane is.
func (l *Lane) Report(status protocol.Status) error {
	_, err := post(l, protocol.NewsRoute, protocol.NewsRequest{Seen: l.seen, Branch: branch, Status: &status})
	return err
}

// ShutDown tells the hub that the lane has sent everything, and is closed.
func (l *Lane) ShutDown() error {
	_, err := post(l, protocol.FeedRoute, protocol.FeedRequest{Seen: l.seen, Branch: branch, After: new(l.cursor), Last: true})
	if err == nil {
		_, err = post(l, protocol.ShutdownRoute, protocol.ShutdownRequest{Seen: l.seen, Branch: branch, Cursor: l.cursor})
	}
	return err
}

// Reserve asks for room for a new sale, to a customer who has $100.
func (l *Lane) Reserve(customer string, amount sale.Amount) (offline.Verdict, error) {
	return post(l, protocol.ReserveRoute, protocol.ReserveRequest{Seen: l.seen, Claim: offline.Claim{
		Sale: newID(), Customer: customer, Amount: amount, Believed: sale.BalanceReading{Balance: 100 * sale.Dollar, At: time.Now()},
	}})
}

func newID() sale.ID { return sale.ID("S1-" + rand.Text()[:8]) }

// Queued makes up a sale that was accepted offline.
func Queued(at time.Time, amount sale.Amount) sale.Sale {
	at = at.UTC().Truncate(time.Millisecond)
	return sale.Sale{
		ID: newID(), Key: rand.Text(), Fingerprint: rand.Text(), CreatedAt: at, DecidedAt: at, Site: "park", OrderID: "A-" + rand.Text()[:5],
		Requested: amount, Approved: amount, Outcome: sale.AcceptedOffline, Customer: rand.Text(),
		History: []sale.Step{{At: at, Text: "entered"}, {At: at, Text: "accepted offline"}},
	}
}

// Captured makes up a sale that was paid at once.
func Captured(at time.Time, amount sale.Amount) sale.Sale {
	s := Queued(at, amount)
	s.Outcome, s.Fan = sale.Approved, sale.FanID(rand.Text())
	s.Holds = []sale.Hold{{
		Amount:  amount,
		Auth:    sale.Call{State: sale.CallDone, Reference: rand.Text(), ID: rand.Text()},
		Capture: sale.Call{State: sale.CallDone, ID: rand.Text(), At: s.CreatedAt},
	}}
	s.History = s.History[:1]
	for _, text := range []string{"scanned", "hold sent", "hold made", "approved", "capture sent", "captured"} {
		s.History = append(s.History, sale.Step{At: s.CreatedAt, Text: text})
	}
	return s
}
