package wired

import (
	"cmp"
	"net/http"
	"net/http/httptrace"
	"path"
	"sync"
	"syscall"
	"time"

	"fancash-kiosk/internal/standin/sandbox"
)

// Unplugged is a fault under which no request leaves.
const Unplugged sandbox.Fault = "unplugged"

// RoundTrip is how long an answer takes, unless a test says otherwise.
const RoundTrip = 40 * time.Millisecond

// Cable is one machine's way to one other, with the faults that a test gives
// it. A call is named by the end of its path, or by its grant type. The zero
// value is sound.
type Cable struct {
	mu      sync.Mutex
	outage  sandbox.Fault
	latency time.Duration
	planned map[string][]sandbox.Fault
	calls   map[string]int
	between Between
}

// Between sees each request before it arrives. It may hold it up, and answers
// in the other end's place unless it returns nil.
type Between func(call string, req *http.Request) *http.Response

func (c *Cable) with(f func()) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.calls == nil {
		c.calls, c.planned = map[string]int{}, map[string][]sandbox.Fault{}
	}
	f()
}

// Set gives all requests a fault, also those under way, until the next Set.
func (c *Cable) Set(fault sandbox.Fault) { c.with(func() { c.outage = fault }) }

// SetLatency replaces [RoundTrip].
func (c *Cable) SetLatency(latency time.Duration) { c.with(func() { c.latency = latency }) }

// Insert puts something on the way; nil takes it out.
func (c *Cable) Insert(between Between) { c.with(func() { c.between = between }) }

// Plan gives the next requests for a call these faults.
func (c *Cable) Plan(call string, faults ...sandbox.Fault) {
	c.with(func() { c.planned[call] = faults })
}

// Count is how often a call was tried.
func (c *Cable) Count(call string) (n int) {
	c.with(func() { n = c.calls[call] })
	return n
}

// Total is how many calls were tried, of any name.
func (c *Cable) Total() (n int) {
	c.with(func() {
		for _, tries := range c.calls {
			n += tries
		}
	})
	return n
}

// Carry takes a request to answer, which is told of the fault that it meets.
func (c *Cable) Carry(req *http.Request, answer func(sandbox.Fault) *http.Response) (*http.Response, error) {
	call := path.Base(req.URL.Path)
	if call == "token" {
		call = cmp.Or(req.PostFormValue("grant_type"), call)
	}
	var fault sandbox.Fault
	var latency time.Duration
	var between Between
	c.with(func() {
		c.calls[call]++
		fault, latency, between = c.outage, cmp.Or(c.latency, RoundTrip), c.between
		if fault == sandbox.NoFault && len(c.planned[call]) > 0 {
			fault, c.planned[call] = c.planned[call][0], c.planned[call][1:]
		}
	})
	if trace := httptrace.ContextClientTrace(req.Context()); trace != nil {
		if trace.GetConn(""); fault != Unplugged {
			trace.GotConn(httptrace.GotConnInfo{})
		}
	}
	if fault == Unplugged {
		return nil, syscall.ENETUNREACH
	}
	var reply *http.Response
	if between != nil {
		reply = between(call, req)
	}
	if fault == sandbox.Hang {
		latency = time.Hour
	} else if fault != sandbox.LoseRequest && reply == nil {
		reply = answer(fault)
	}
	select {
	case <-time.After(latency):
	case <-req.Context().Done():
		return nil, req.Context().Err()
	}
	c.with(func() { fault = cmp.Or(c.outage, fault) })
	if reply == nil || fault == sandbox.LoseReply || fault == Unplugged {
		return nil, syscall.ECONNRESET
	}
	return reply, nil
}
