// Package wired joins the real Fanatics client to a sandbox without a socket,
// so that one part of the kiosk can be tested alone on a simulated clock.
package wired

import (
	"log/slog"
	"net/http"
	"net/http/httptrace"
	"sync/atomic"
	"syscall"
	"time"

	"fancash-kiosk/internal/core/link"
	"fancash-kiosk/internal/core/pace"
	"fancash-kiosk/internal/standin/sandbox"
	"fancash-kiosk/redeem/fanatics"
)

// Fanatics is a sandbox at the end of a cable.
type Fanatics struct {
	*sandbox.Sandbox
	Unplugged atomic.Bool
}

// RoundTrip answers after 40 ms.
func (f *Fanatics) RoundTrip(req *http.Request) (*http.Response, error) {
	trace := httptrace.ContextClientTrace(req.Context())
	if trace.GetConn(""); f.Unplugged.Load() {
		return nil, syscall.ENETUNREACH
	}
	trace.GotConn(httptrace.GotConnInfo{})
	time.Sleep(40 * time.Millisecond)
	return f.Answer(req, sandbox.NoFault).Result(), nil
}

// Link makes a link to it that starts from memory, and saves to it.
func (f *Fanatics) Link(memory *link.Memory, changed *pace.Bell) *link.Link {
	const url = "https://fanatics.invalid"
	client := fanatics.New(fanatics.Options{
		TokenURL: url + sandbox.TokenPath, LoyaltyURL: url, Transport: f, CountryCode: "USA", Subdivision: "NY",
		ClientID: sandbox.ClientID, ClientSecret: sandbox.ClientSecret, RedirectURI: sandbox.RedirectURI,
	})
	return link.New(link.Options{
		Gateway: client, Clock: link.NewClock(time.Now, client.Time), ProbeInterval: 10 * time.Second, SteadyAfter: time.Minute,
		Memory: *memory, Save: func(m link.Memory) error { *memory = m; return nil }, Changed: changed, Logger: slog.New(slog.DiscardHandler),
	})
}
