package releases

import (
	"bytes"
	"encoding/base64"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"net/url"
	"path"
	"strings"
	"sync"
	"testing"
	"time"

	"fancash-kiosk/internal/core/offline"
	"fancash-kiosk/internal/core/sale"
	"fancash-kiosk/internal/hub/database"
	"fancash-kiosk/internal/hub/server"
	"fancash-kiosk/internal/hub/venue"
	"fancash-kiosk/internal/shared/protocol"
	"fancash-kiosk/internal/standin/sandbox"
	"fancash-kiosk/internal/testkit/inmemory"
	kt "fancash-kiosk/internal/testkit/kiosktest"
)

// recordedCaps are those of the hub that the fixtures were recorded with.
var recordedCaps = protocol.Caps{
	Caps:     offline.Caps{Enabled: true, MaxSale: 25 * sale.Dollar, MaxCustomer: 50 * sale.Dollar, MaxTotal: 200 * sale.Dollar, MaxDuration: time.Hour},
	MaxVenue: 100 * sale.Dollar, MaxAlone: 30 * sale.Dollar,
}

// replay sends a fixture's requests to today's hub and sandbox, on a simulated clock.
type replay struct {
	t        *testing.T
	hub      *server.Parts
	sandbox  *sandbox.Sandbox
	laneKeys map[string][]byte // by the lane's name
	running  sync.WaitGroup

	mu sync.Mutex // guards the fields below
	// atHub has the strings that today's hub made in place of recorded ones, such as a refund's id.
	atHub replacements
	// atSandbox has the ids of this run's customers, holds and captures. The hub sees
	// only the recorded ids, because both sides hash them to compare their copies of a sale.
	atSandbox replacements
}

// replacements map a recorded string to the string that takes its place in this run.
type replacements map[string]string

// inJSON replaces whole strings in a JSON text.
func (m replacements) inJSON(text []byte) *strings.Reader {
	var pairs []string
	for recorded, today := range m {
		pairs = append(pairs, fmt.Sprintf("%q", recorded), fmt.Sprintf("%q", today))
	}
	return strings.NewReader(strings.NewReplacer(pairs...).Replace(string(text)))
}

func startReplay(t *testing.T, dir string) *replay {
	// The harsh sandbox pays a repeated refund, so the ledger would show it.
	r := &replay{t: t, sandbox: sandbox.New(sandbox.Options{Harsh: true}), laneKeys: map[string][]byte{}}
	r.atHub, r.atSandbox = replacements{}, replacements{}
	internet := &inmemory.Fanatics{Sandbox: r.sandbox}
	internet.Insert(func(call string, req *http.Request) *http.Response {
		if call == "lookup" || call == "refund" {
			r.useSandboxIDs(req)
		}
		return nil
	})
	client := inmemory.ClientOptions(internet)
	var err error
	r.hub, err = server.OpenParts(t.Context(), database.Options{Dir: dir, Unsynced: true}, client, venue.Options{Caps: recordedCaps})
	kt.Must(t, err)
	r.running.Go(func() {
		if err := r.hub.Run(t.Context()); err != nil {
			t.Error(err)
		}
	})
	t.Cleanup(func() {
		r.running.Wait()
		kt.Must(t, r.hub.Close())
	})
	return r
}

func (r *replay) play(e exchange) {
	switch e.Kind {
	case laneToHub:
		r.askHub(e)
	case laneToFanatics:
		r.callFanatics(e)
	case managerRefund:
		var req struct {
			Key    string
			Amount sale.Amount
		}
		kt.Must(r.t, json.Unmarshal(e.Request, &req))
		_, err := r.hub.Refund(r.t.Context(), sale.ID(e.Sale), sale.RefundRequest{Key: req.Key, Amount: req.Amount, By: "manager"})
		kt.Must(r.t, err)
	case finalLedger:
		totals, err := json.Marshal(r.sandbox.Ledger().Totals())
		kt.Must(r.t, err)
		r.checkReply(e, e.Status, totals)
	default:
		r.t.Fatalf("the fixture has a line of the unknown kind %q", e.Kind)
	}
}

// askHub does not wait for the reply, since the hub keeps a request for news open.
func (r *replay) askHub(e exchange) {
	if path.Base(e.Path) == "join" {
		r.invite(e)
	}
	identity, err := protocol.ParseIdentity(r.laneKeys[e.Lane])
	kt.Must(r.t, err)
	r.mu.Lock()
	req := httptest.NewRequestWithContext(r.t.Context(), http.MethodPost, e.Path, r.atHub.inJSON(e.Request))
	r.mu.Unlock()
	for name, value := range e.Header {
		req.Header.Set(name, value)
	}
	inmemory.ShowKey(req, identity)
	r.running.Go(func() {
		reply := httptest.NewRecorder()
		r.hub.Handler().ServeHTTP(reply, req)
		if e.Status != 0 {
			r.checkReply(e, reply.Code, reply.Body.Bytes())
		}
	})
}

// invite gives a joining lane a key, and an invitation from today's hub.
func (r *replay) invite(join exchange) {
	line, err := r.hub.Invite(r.t.Context(), "hub.invalid:8443", time.Hour)
	kt.Must(r.t, err)
	invitation, err := protocol.ParseInvitation(line)
	kt.Must(r.t, err)
	r.laneKeys[join.Lane], err = protocol.NewIdentity(join.Lane)
	kt.Must(r.t, err)
	var recorded struct{ Secret string }
	kt.Must(r.t, json.Unmarshal(join.Request, &recorded))
	r.mu.Lock()
	defer r.mu.Unlock()
	r.atHub[recorded.Secret] = invitation.Secret
}

// callFanatics repeats a lane's hold or capture, so that the hub has something to refund.
func (r *replay) callFanatics(e exchange) {
	req := httptest.NewRequest(http.MethodPost, e.Path, bytes.NewReader(e.Request))
	req.Header.Set("Content-Type", "application/json")
	req.Header.Set("Authorization", "Bearer "+r.serverToken("fancash:"+path.Base(e.Path)))
	r.useSandboxIDs(req)
	reply := r.sandbox.Answer(req, sandbox.NoFault)
	if reply.Code != e.Status {
		r.t.Fatalf("the sandbox answers %s with %d: %s", e.Path, reply.Code, reply.Body)
	}
	var recorded, today map[string]string
	kt.Must(r.t, json.Unmarshal(e.Reply, &recorded))
	kt.Must(r.t, json.Unmarshal(reply.Body.Bytes(), &today))
	r.mu.Lock()
	defer r.mu.Unlock()
	for field, id := range recorded {
		r.atSandbox[id] = today[field]
	}
}

// useSandboxIDs edits a call to Fanatics. It opens an account for a customer that it has not seen.
func (r *replay) useSandboxIDs(req *http.Request) {
	r.mu.Lock()
	defer r.mu.Unlock()
	fan := path.Base(path.Dir(req.URL.Path))
	if r.atSandbox[fan] == "" {
		r.atSandbox[fan] = string(r.sandbox.AddCustomer(100 * sale.Dollar))
	}
	req.URL.Path = strings.Replace(req.URL.Path, fan, r.atSandbox[fan], 1)
	if req.Body != nil {
		body, _ := io.ReadAll(req.Body) // it is in memory
		req.Body = io.NopCloser(r.atSandbox.inJSON(body))
	}
}

func (r *replay) serverToken(scope string) string {
	form := url.Values{"grant_type": {"client_credentials"}, "client_id": {sandbox.ClientID}, "client_secret": {sandbox.ClientSecret}, "scope": {scope}}
	req := httptest.NewRequest(http.MethodPost, sandbox.TokenPath, strings.NewReader(form.Encode()))
	req.Header.Set("Content-Type", "application/x-www-form-urlencoded")
	var tokens struct {
		Access string `json:"access_token"`
	}
	kt.Must(r.t, json.Unmarshal(r.sandbox.Answer(req, sandbox.NoFault).Body.Bytes(), &tokens))
	return tokens.Access
}

func (r *replay) checkReply(e exchange, status int, body []byte) {
	r.mu.Lock()
	defer r.mu.Unlock()
	name := fmt.Sprintf("%s %s at %s", e.Kind, e.Path, e.At.Format("15:04:05.000"))
	if status != e.Status {
		r.t.Errorf("%s: the status is %d; want %d: %s", name, status, e.Status, body)
		return
	}
	r.compareJSON(name+": reply", e.Reply, body)
}

func (r *replay) compareJSON(where string, recorded, today []byte) {
	var want, got any
	if json.Unmarshal(recorded, &want) != nil || json.Unmarshal(today, &got) != nil {
		r.t.Errorf("%s is %s; want %s", where, today, recorded)
		return
	}
	r.compare(where, want, got)
}

// compare checks that got has every field of want, with the same value. It may have more fields.
func (r *replay) compare(where string, want, got any) {
	switch want := want.(type) {
	case map[string]any:
		fields, _ := got.(map[string]any)
		for name, value := range want {
			recorded, _ := value.(string)
			today, _ := fields[name].(string)
			if today != "" && r.atHub[recorded] == "" && mayDiffer(where, want, name) {
				r.atHub[recorded] = today
			}
			if name == "body" { // the token service's reply, in base64
				r.compareJSON(where+".body", fromBase64(recorded), fromBase64(today))
			} else {
				r.compare(where+"."+name, value, fields[name])
			}
		}
	case []any:
		items, _ := got.([]any)
		if len(items) != len(want) {
			r.t.Errorf("%s is %v; want %v", where, got, want)
			return
		}
		for i := range want {
			r.compare(fmt.Sprintf("%s[%d]", where, i), want[i], items[i])
		}
	default:
		recorded, _ := want.(string)
		if replaced := r.atHub[recorded]; got != want && (replaced == "" || got != replaced) {
			r.t.Errorf("%s is %v; want %v", where, got, want)
		}
	}
}

// mayDiffer reports whether a field of an object is random, or is text or a time
// that a released lane only shows and sends back.
func mayDiffer(where string, object map[string]any, field string) bool {
	switch {
	case strings.HasSuffix(where, ".call"): // a refund's call, which the hub makes
		return field == "id" || field == "at"
	case strings.Contains(where, ".history[") && object["hub"] == true:
		// A released lane knows a cancellation by its text.
		return field == "at" || (field == "text" && object["text"] != "cancelled")
	}
	return field == "message" || field == "access_token"
}

func fromBase64(text string) []byte {
	decoded, _ := base64.StdEncoding.DecodeString(text) // compareJSON reports what is not JSON
	return decoded
}
