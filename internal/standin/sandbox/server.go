package sandbox

import (
	"bytes"
	"cmp"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"path"
	"strings"
	"sync"
	"time"

	"fancash-kiosk/internal/shared/settings"
)

// Fault is what the network does to a request.
type Fault string

// The faults.
const (
	NoFault     Fault = ""
	LoseRequest Fault = "lose-request" // the connection drops before the sandbox acts
	LoseReply   Fault = "lose-reply"   // it drops afterwards
	CutReply    Fault = "cut-reply"    // it drops half way through the reply
	Hang        Fault = "hang"         // no answer ever comes
	Fail        Fault = "fail"         // 503, before the sandbox acts
	FailAfter   Fault = "fail-after"   // 500, afterwards
	Throttle    Fault = "throttle"     // 429
	Portal      Fault = "portal"       // 200 with a Wi-Fi sign-in page
	Forbid      Fault = "forbid"       // a gateway's own 403
	Refuse      Fault = "refuse"       // 400 in Fanatics' own envelope, and nothing done
	NotOK       Fault = "not-ok"       // 201 with an id and "nok", and nothing done
	Twice       Fault = "twice"        // a gateway delivers it twice, and passes on the second answer
)

// Server is a sandbox on a real socket, behind a network that can be made to
// fail. Calls are named by the last part of their path: "token", "lookup",
// "auth", "capture", "void" and "refund".
type Server struct {
	*Sandbox
	URL  string
	http *http.Server

	network sync.Mutex // guards the fields below
	outage  Fault
	latency time.Duration
	slow    map[string]time.Duration // added to the latency of the next call of that name
	planned map[string][]Fault
	calls   map[string]int
	lasting map[string]Fault // by call
}

// Listen starts a sandbox. Pass "127.0.0.1:0" for any free port.
func Listen(addr string, opts Options) (*Server, error) {
	listener, err := net.Listen("tcp", addr)
	if err != nil {
		return nil, err
	}
	s := &Server{
		Sandbox: New(opts), URL: "http://" + listener.Addr().String(),
		slow: map[string]time.Duration{}, planned: map[string][]Fault{}, calls: map[string]int{}, lasting: map[string]Fault{},
	}
	s.http = &http.Server{Handler: http.HandlerFunc(s.serve), ReadHeaderTimeout: 10 * time.Second}
	go func() { _ = s.http.Serve(listener) }() // ends with Close
	return s, nil
}

// Configure points a lane's or a hub's settings at this sandbox.
func (s *Server) Configure(cfg *settings.Config) {
	f := &cfg.Fanatics
	f.TokenURL, f.LoyaltyURL, f.JWKSURL = s.URL+TokenPath, s.URL, s.URL+JWKSPath
	f.ClientID, f.RedirectURI, f.CampaignID = ClientID, RedirectURI, CampaignID
}

// Close stops the server.
func (s *Server) Close() { _ = s.http.Close() }

// SetOutage makes every request meet a fault, until it is given NoFault.
func (s *Server) SetOutage(fault Fault) {
	s.network.Lock()
	defer s.network.Unlock()
	s.outage = fault
}

// SetFaultOf makes every request for one call meet a fault, until it is given NoFault.
func (s *Server) SetFaultOf(call string, fault Fault) {
	s.network.Lock()
	defer s.network.Unlock()
	s.lasting[call] = fault
}

// Outage returns what SetOutage was last given.
func (s *Server) Outage() Fault {
	s.network.Lock()
	defer s.network.Unlock()
	return s.outage
}

// SetLatency delays every answer.
func (s *Server) SetLatency(roundTrip time.Duration) {
	s.network.Lock()
	defer s.network.Unlock()
	s.latency = roundTrip
}

// Plan makes the next requests for a call meet these faults, one each, in
// place of any planned before.
func (s *Server) Plan(call string, faults ...Fault) {
	s.network.Lock()
	defer s.network.Unlock()
	s.planned[call] = faults
}

// Calls counts the requests for a call, lost ones too.
func (s *Server) Calls(call string) int {
	s.network.Lock()
	defer s.network.Unlock()
	return s.calls[call]
}

// slowNext delays the reply to the next call of that name. The sandbox still acts on the call at once.
func (s *Server) slowNext(call string, by time.Duration) {
	s.network.Lock()
	defer s.network.Unlock()
	s.slow[call] = by
}

// takeFault counts a request, and returns its fault and latency. It uses up a planned fault.
func (s *Server) takeFault(call string) (Fault, time.Duration) {
	s.network.Lock()
	defer s.network.Unlock()
	s.calls[call]++
	latency := s.latency + s.slow[call]
	delete(s.slow, call)
	if planned := s.planned[call]; s.outage == NoFault && len(planned) > 0 {
		s.planned[call] = planned[1:]
		return planned[0], latency
	}
	return cmp.Or(s.outage, s.lasting[call]), latency
}

func (s *Server) serve(w http.ResponseWriter, r *http.Request) {
	if strings.HasPrefix(r.URL.Path, "/sandbox/") {
		s.control(w, r)
		return
	}
	fault, latency := s.takeFault(path.Base(r.URL.Path))
	if fault == Hang {
		_, _ = io.Copy(io.Discard, r.Body) // net/http notices a closed connection only after the body is read
		<-r.Context().Done()
		return
	}
	reply := s.Answer(r, fault)
	time.Sleep(latency)
	if fault == LoseRequest || fault == LoseReply {
		panic(http.ErrAbortHandler)
	}
	for name, values := range reply.Header() {
		w.Header()[name] = values
	}
	w.WriteHeader(reply.Code)
	_, _ = w.Write(reply.Body.Bytes())
}

// Answer is the reply to a request that meets a fault. Losing that reply is up
// to the caller.
func (s *Sandbox) Answer(r *http.Request, fault Fault) *httptest.ResponseRecorder {
	reply := httptest.NewRecorder()
	switch fault {
	case NoFault, LoseReply:
		s.ServeHTTP(reply, r)
	case CutReply:
		s.ServeHTTP(reply, r)
		reply.Header().Set("Content-Length", "9999")
		reply.Body.Truncate(reply.Body.Len() / 2)
	case Twice:
		body, _ := io.ReadAll(r.Body) // what was read is delivered
		for _, to := range []http.ResponseWriter{httptest.NewRecorder(), reply} {
			again := r.Clone(r.Context())
			again.Body = io.NopCloser(bytes.NewReader(body))
			s.ServeHTTP(to, again)
		}
	case NotOK:
		reply.WriteHeader(http.StatusCreated)
		_, _ = reply.WriteString(`{"result":"nok","txn_id":"not-done"}`)
	case Refuse:
		http.Error(reply, `{"errors":[{"code":"NOT_ALLOWED","message":"not allowed"}],"rc":"rc-refused"}`, http.StatusBadRequest)
	case Forbid:
		http.Error(reply, `{"message":"Forbidden"}`, http.StatusForbidden)
	case Fail:
		http.Error(reply, "service unavailable", http.StatusServiceUnavailable)
	case FailAfter:
		s.ServeHTTP(httptest.NewRecorder(), r)
		http.Error(reply, `{"errors":[{"message":"internal error"}],"rc":"rc-internal"}`, http.StatusInternalServerError)
	case Throttle:
		reply.Header().Set("Retry-After", "1")
		http.Error(reply, `{"errors":[{"message":"too many requests"}]}`, http.StatusTooManyRequests)
	case Portal:
		_, _ = reply.WriteString("<!doctype html><title>Wi-Fi</title><p>Accept the terms to go on.")
	case LoseRequest, Hang:
	}
	return reply
}
