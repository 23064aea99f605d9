package inmemory

import (
	"cmp"
	"crypto/tls"
	"crypto/x509"
	"net/http"
	"net/http/httptrace"
	"path"
	"sync"
	"syscall"
	"time"

	"fancash-kiosk/internal/standin/sandbox"
)

// Unplugged is a fault under which no request is sent.
const Unplugged sandbox.Fault = "unplugged"

// RoundTrip is how long an answer takes, unless a test says otherwise.
const RoundTrip = 40 * time.Millisecond

// Network is the path from one machine to another, with the faults that a test
// gives it. A call is named by the last part of its URL, or by its grant type.
// The zero value has no faults.
type Network struct {
	mu        sync.Mutex
	outage    sandbox.Fault
	latency   time.Duration
	planned   map[string][]sandbox.Fault
	calls     map[string]int
	intercept Interceptor
}

// Interceptor sees each request before it arrives, and may delay it. If it
// returns a response, the request goes no further.
type Interceptor func(call string, req *http.Request) *http.Response

func (n *Network) with(f func()) {
	n.mu.Lock()
	defer n.mu.Unlock()
	if n.calls == nil {
		n.calls, n.planned = map[string]int{}, map[string][]sandbox.Fault{}
	}
	f()
}

// Set gives all requests a fault, also those under way, until the next Set.
func (n *Network) Set(fault sandbox.Fault) { n.with(func() { n.outage = fault }) }

// SetLatency replaces [RoundTrip].
func (n *Network) SetLatency(latency time.Duration) { n.with(func() { n.latency = latency }) }

// Insert puts an interceptor on the path; nil removes it.
func (n *Network) Insert(intercept Interceptor) { n.with(func() { n.intercept = intercept }) }

// Plan gives the next requests for a call these faults.
func (n *Network) Plan(call string, faults ...sandbox.Fault) {
	n.with(func() { n.planned[call] = faults })
}

// Count is how often a call was tried.
func (n *Network) Count(call string) (count int) {
	n.with(func() { count = n.calls[call] })
	return count
}

// Total is how many calls were tried, of any name.
func (n *Network) Total() (count int) {
	n.with(func() {
		for _, tries := range n.calls {
			count += tries
		}
	})
	return count
}

// Carry delivers a request by calling answer, and passes it the fault that the request meets.
func (n *Network) Carry(req *http.Request, answer func(sandbox.Fault) *http.Response) (*http.Response, error) {
	call := path.Base(req.URL.Path)
	if call == "token" {
		call = cmp.Or(req.PostFormValue("grant_type"), call)
	}
	var fault sandbox.Fault
	var latency time.Duration
	var intercept Interceptor
	n.with(func() {
		n.calls[call]++
		fault, latency, intercept = n.outage, cmp.Or(n.latency, RoundTrip), n.intercept
		if fault == sandbox.NoFault && len(n.planned[call]) > 0 {
			fault, n.planned[call] = n.planned[call][0], n.planned[call][1:]
		}
	})
	if trace := httptrace.ContextClientTrace(req.Context()); trace != nil {
		trace.GetConn("")
		if fault != Unplugged {
			trace.GotConn(httptrace.GotConnInfo{})
		}
	}
	if fault == Unplugged {
		return nil, syscall.ENETUNREACH
	}
	var reply *http.Response
	if intercept != nil {
		reply = intercept(call, req)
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
	n.with(func() { fault = cmp.Or(n.outage, fault) })
	if reply == nil || fault == sandbox.LoseReply || fault == Unplugged {
		return nil, syscall.ECONNRESET
	}
	return reply, nil
}

// ShowKey marks a request as sent with a lane's key, as the TLS handshake would.
func ShowKey(req *http.Request, identity tls.Certificate) {
	req.TLS = &tls.ConnectionState{PeerCertificates: []*x509.Certificate{identity.Leaf}}
}
