package simulation

import (
	"bytes"
	"context"
	"encoding/json"
	"io"
	"math/rand/v2"
	"net/http"
	"net/http/httptrace"
	"path"
	"slices"
	"strings"
	"syscall"
	"time"

	"fancash-kiosk/internal/standin/sandbox"
	"fancash-kiosk/redeem"
)

// Faults that only a simulated network can have.
const (
	noRoute     sandbox.Fault = "no-route"     // the request never leaves
	arriveLate  sandbox.Fault = "arrive-late"  // it arrives long after the kiosk gave up on it
	answerLate  sandbox.Fault = "answer-late"  // the answer comes after the cashier was told
	answerNever sandbox.Fault = "answer-never" // the sandbox acts, and the kiosk times out
	late502     sandbox.Fault = "late-502"     // the sandbox acts, and a gateway answers 502
)

var sporadicFaults = []sandbox.Fault{
	noRoute, arriveLate, arriveLate, answerLate, answerNever, sandbox.LoseRequest, sandbox.LoseReply, sandbox.LoseReply,
	sandbox.CutReply, sandbox.Hang, sandbox.Fail, sandbox.FailAfter, sandbox.Throttle, sandbox.Portal, sandbox.Forbid, sandbox.NotOK, sandbox.Twice, sandbox.Twice,
}

// failingCall is a fault of one of Fanatics' calls, for every machine, while the other calls work.
type failingCall struct {
	call  string
	fault sandbox.Fault
	lasts time.Duration // from the first request that meets it; zero is that request alone
	began time.Time
}

func (w *world) failOneCall(rng *rand.Rand, call string) {
	failing := &failingCall{
		call: call, fault: pick(rng, sandbox.Fail, sandbox.Fail, sandbox.LoseRequest, late502),
		lasts: between(rng, time.Second, pick(rng, 4*time.Second, 20*time.Second)),
	}
	w.locked(func() { w.failingCall = failing })
}

// meetFailingCall gives the fault for a request that has reached Fanatics. It needs world.mu held.
func (w *world) meetFailingCall(call string) sandbox.Fault {
	failing := w.failingCall
	if failing == nil || failing.call != call || !w.faultsOn {
		return sandbox.NoFault
	}
	if failing.began.IsZero() {
		failing.began = time.Now()
		w.counts["one call failing"]++
	} else if time.Since(failing.began) >= failing.lasts {
		return sandbox.NoFault
	}
	return failing.fault
}

// request is a call on its way to Fanatics.
type request struct {
	*http.Request
	call      string
	fan       redeem.FanID // empty for a token or the keys
	reference string       // of an auth or a refund
}

// network carries one process's requests to the sandbox, in memory.
type network struct{ *process }

func (n network) RoundTrip(req *http.Request) (*http.Response, error) {
	sent, err := n.lane.readRequest(req)
	if err != nil {
		return nil, err
	}
	ctx, hangUp := context.WithCancel(req.Context())
	defer hangUp()
	defer context.AfterFunc(n.alive, hangUp)()
	switch sent.call {
	case "auth":
		return n.watchAuth(ctx, sent)
	case "refund":
		return n.watchRefund(ctx, sent)
	default:
		return n.carry(ctx, sent)
	}
}

func (n network) carry(ctx context.Context, req request) (*http.Response, error) {
	l, call := n.lane, req.call
	rng := l.random("network", l.name, call, slices.Index(l.fans, req.fan), req.ContentLength)
	trace := httptrace.ContextClientTrace(ctx)
	trace.GetConn(req.URL.Host)
	time.Sleep(between(rng, time.Microsecond, 5*time.Millisecond))

	var fault sandbox.Fault
	var box *middlebox
	var lag time.Duration
	l.locked(func() {
		fault, box, lag = l.outage, l.middlebox, l.lag
		if l.internetDown {
			fault = noRoute
		}
		if fault == sandbox.NoFault {
			fault = l.meetFailingCall(call)
		}
	})
	if fault == sandbox.NoFault && l.faultHappens(rng, l.faultRate) {
		fault = pick(rng, sporadicFaults...)
	}
	if l.faultHappens(rng, l.crashRate/2) {
		n.crash()
	}
	if fault == noRoute || n.dead.Load() {
		return nil, syscall.ENETUNREACH
	}
	trace.GotConn(httptrace.GotConnInfo{})
	l.count("requests")
	if l.machine == anotherMachine && req.Method == http.MethodPost && call != "token" {
		l.fail("a clone of lane %s sent a call to %s", l.name, call)
	}
	if fault == sandbox.Twice && call == "refund" && l.harsh {
		fault = sandbox.NoFault // it would be paid twice, and no kiosk could tell
	}
	if fault == late502 {
		fault, box = sandbox.NoFault, &middlebox{status: http.StatusBadGateway, delivers: true}
	}
	if fault == sandbox.NoFault && box.stops(call) {
		l.count("middlebox answer")
		if box.delivers {
			l.arrive(req, fault)
		}
		time.Sleep(between(rng, time.Millisecond, 30*time.Millisecond))
		return box.answer(), nil
	}
	switch fault {
	case arriveLate:
		delay := between(rng, 100*time.Millisecond, pick(rng, time.Second, 90*time.Second))
		l.count("late arrival")
		arrived := l.noteOnItsWay(req)
		l.inFlight.Go(func() {
			defer arrived()
			time.Sleep(delay)
			l.arrive(req, sandbox.NoFault)
		})
		return nil, syscall.ECONNRESET
	case answerLate, answerNever:
		return n.deliver(ctx, req, sandbox.NoFault, map[sandbox.Fault]time.Duration{
			answerLate: between(rng, 2*time.Second, pick(rng, 8*time.Second, 40*time.Second)), answerNever: time.Hour}[fault])
	case sandbox.Hang:
		return nil, sleep(ctx, time.Hour)
	default:
		time.Sleep(between(rng, time.Millisecond, 60*time.Millisecond))
		if l.faultHappens(rng, l.crashRate/2) {
			n.crash()
		}
		return n.deliver(ctx, req, fault, lag+between(rng, time.Millisecond, 60*time.Millisecond))
	}
}

func (n network) deliver(ctx context.Context, req request, fault sandbox.Fault, wayBack time.Duration) (*http.Response, error) {
	reply := n.lane.arrive(req, fault)
	if err := sleep(ctx, wayBack); err != nil {
		return nil, err
	}
	if fault == sandbox.LoseRequest || fault == sandbox.LoseReply {
		return nil, syscall.ECONNRESET
	}
	if fault == sandbox.NoFault && reply.Code == http.StatusOK && req.call != "jwks.json" {
		n.heardFanatics.Store(true)
	}
	return reply.Result(), nil
}

func (w *world) readRequest(req *http.Request) (request, error) {
	detached, err := detachedCopy(req)
	sent := request{Request: detached, call: path.Base(req.URL.Path), fan: w.fanOf(req)}
	if err != nil || (sent.call != "auth" && sent.call != "refund") {
		return sent, err
	}
	body, _ := io.ReadAll(detached.Body) // it is in memory
	detached.Body = io.NopCloser(bytes.NewReader(body))
	var fields struct {
		Reference string `json:"external_reference_id"`
	}
	err = json.Unmarshal(body, &fields)
	sent.reference = fields.Reference
	return sent, err
}

func (w *world) fanOf(req *http.Request) redeem.FanID {
	for _, fan := range w.fans {
		if strings.Contains(req.URL.Path, string(fan)) {
			return fan
		}
	}
	return ""
}

// detachedCopy copies a request, so that it can arrive after its sender has given up.
func detachedCopy(req *http.Request) (*http.Request, error) {
	arrival := req.Clone(context.Background())
	if req.Body == nil {
		arrival.Body = http.NoBody
		return arrival, nil
	}
	body, err := io.ReadAll(req.Body)
	arrival.Body = io.NopCloser(bytes.NewReader(body))
	return arrival, err
}
