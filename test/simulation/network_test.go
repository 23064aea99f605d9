package simulation

import (
	"bytes"
	"context"
	"io"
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
)

var sporadicFaults = []sandbox.Fault{
	noRoute, arriveLate, arriveLate, answerLate, answerNever, sandbox.LoseRequest, sandbox.LoseReply, sandbox.LoseReply,
	sandbox.CutReply, sandbox.Hang, sandbox.Fail, sandbox.FailAfter, sandbox.Throttle, sandbox.Portal, sandbox.Forbid, sandbox.NotOK, sandbox.Twice, sandbox.Twice,
}

// network carries one process's requests to the sandbox, in memory.
type network struct{ *process }

func (n network) RoundTrip(req *http.Request) (*http.Response, error) {
	l, ctx := n.lane, req.Context()
	call := path.Base(req.URL.Path)
	rng := l.random("network", l.name, call, slices.Index(l.fans, l.fanOf(req)), req.ContentLength)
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
	arrival, err := detachedCopy(req)
	if err != nil {
		return nil, err
	}
	l.count("requests")
	if l.machine == anotherMachine && req.Method == http.MethodPost && call != "token" {
		l.fail("a clone of lane %s sent a call to %s", l.name, call)
	}
	if call == "refund" && l.hubs != nil && !l.isHub {
		l.fail("lane %s sent a refund itself", l.name)
	}
	if fault == sandbox.Twice && call == "refund" && l.harsh {
		fault = sandbox.NoFault // it would be paid twice, and no kiosk could tell
	}
	if fault == sandbox.NoFault && box.stops(call) {
		l.count("middlebox answer")
		if box.delivers {
			l.fanatics.Answer(arrival, fault)
		}
		time.Sleep(between(rng, time.Millisecond, 30*time.Millisecond))
		return box.answer(), nil
	}
	switch fault {
	case arriveLate:
		delay := between(rng, 100*time.Millisecond, pick(rng, time.Second, 90*time.Second))
		l.count("late arrival")
		l.inFlight.Go(func() {
			time.Sleep(delay)
			l.fanatics.Answer(arrival, sandbox.NoFault)
		})
		return nil, syscall.ECONNRESET
	case answerLate, answerNever:
		return n.deliver(ctx, arrival, sandbox.NoFault, map[sandbox.Fault]time.Duration{
			answerLate: between(rng, 2*time.Second, pick(rng, 8*time.Second, 40*time.Second)), answerNever: time.Hour}[fault])
	case sandbox.Hang:
		return nil, sleep(ctx, time.Hour)
	default:
		time.Sleep(between(rng, time.Millisecond, 60*time.Millisecond))
		if l.faultHappens(rng, l.crashRate/2) {
			n.crash()
		}
		return n.deliver(ctx, arrival, fault, lag+between(rng, time.Millisecond, 60*time.Millisecond))
	}
}

func (n network) deliver(ctx context.Context, req *http.Request, fault sandbox.Fault, wayBack time.Duration) (*http.Response, error) {
	if fan := n.lane.fanOf(req); fan != "" {
		n.lane.watchBalance(fan)
	}
	reply := n.lane.fanatics.Answer(req, fault)
	if err := sleep(ctx, wayBack); err != nil {
		return nil, err
	}
	if fault == sandbox.LoseRequest || fault == sandbox.LoseReply {
		return nil, syscall.ECONNRESET
	}
	return reply.Result(), nil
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
