package simulation

import (
	"math/rand/v2"
	"net/http"
	"net/http/httptest"
	"slices"
	"time"
)

// middlebox is a gateway, proxy or firewall that answers in Fanatics' place.
type middlebox struct {
	calls    []string // those that it stops; none means all
	status   int
	body     string
	delivers bool // it passes the call on, and replaces only the answer
}

// misleadingBodies use words from Fanatics' replies, but never the shape of those replies.
var misleadingBodies = []string{
	``, `{}`, `[]`, `null`, `OK`, `404 page not found`, `<html><h1>Forbidden</h1></html>`,
	`{"message":"Forbidden"}`, `{"message":"Missing Authentication Token"}`, `{"ok":true}`, `{"id":"req-81","status":"accepted"}`,
	`{"error":"invalid_request"}`, `{"error":"access_denied","error_description":"the assertion of your device has expired"}`,
	`{"message":"duplicate request, already processed"}`, `{"message":"session was already captured by the inspector"}`,
	`Authorization expired`, `{"detail":"insufficient privileges"}`, `invalid_grant`, `{"reason":"client authentication failed"}`,
	`{"errors":[{"message":"sender not verified"}]}`, `{"result":"nok","transaction_id":"blocked-1"}`,
	`{"success":false,"transaction_id":"blocked-2"}`,
}

func someMiddlebox(rng *rand.Rand) *middlebox {
	box := &middlebox{
		calls: pick(rng, nil, nil, []string{"token"}, []string{"lookup", "auth", "capture", "void", "refund"},
			[]string{"capture", "void"}, []string{pick(rng, "lookup", "auth", "capture", "void", "refund")}),
		status: pick(rng, 200, 201, 400, 400, 401, 403, 403, 404, 409, 200+rng.IntN(400)),
		body:   pick(rng, misleadingBodies...),
	}
	// The kiosk assumes that a 401 or a 429 did nothing.
	box.delivers = rng.IntN(4) == 0 && box.status != http.StatusUnauthorized && box.status != http.StatusTooManyRequests
	return box
}

func (m *middlebox) stops(call string) bool {
	return m != nil && (m.calls == nil || slices.Contains(m.calls, call))
}

func (m *middlebox) answer() *http.Response {
	reply := httptest.NewRecorder()
	reply.Header().Set("Date", time.Now().AddDate(3, 0, 0).Format(http.TimeFormat))
	reply.WriteHeader(m.status)
	reply.Body.WriteString(m.body)
	return reply.Result()
}
