// Package wired joins the real Fanatics client to a sandbox without a socket,
// so that the kiosk and its parts can be tested on a simulated clock.
package wired

import (
	"log/slog"
	"net/http"
	"time"

	"fancash-kiosk/internal/base/wait"
	"fancash-kiosk/internal/core/link"
	"fancash-kiosk/internal/standin/sandbox"
	"fancash-kiosk/redeem/fanatics"
)

// Fanatics is a sandbox at the end of a cable.
type Fanatics struct {
	*sandbox.Sandbox
	Cable
}

// RoundTrip implements [http.RoundTripper].
func (f *Fanatics) RoundTrip(req *http.Request) (*http.Response, error) {
	return f.Carry(req, func(fault sandbox.Fault) *http.Response { return f.Answer(req, fault).Result() })
}

// Options are a client's, for a sandbox that only transport reaches.
func Options(transport http.RoundTripper) fanatics.Options {
	const url = "https://fanatics.invalid"
	return fanatics.Options{
		TokenURL: url + sandbox.TokenPath, LoyaltyURL: url, JWKSURL: url + sandbox.JWKSPath, Transport: transport,
		ClientID: sandbox.ClientID, ClientSecret: sandbox.ClientSecret, RedirectURI: sandbox.RedirectURI, CountryCode: "USA", Subdivision: "NY",
	}
}

// Link makes a link to it that starts from memory, and saves to it.
func (f *Fanatics) Link(memory *link.Memory, changed *wait.Broadcast) *link.Link {
	client := fanatics.New(Options(f))
	return link.New(link.Options{
		Gateway: client, Clock: link.NewClock(time.Now, client.Time), ProbeInterval: 10 * time.Second, SteadyAfter: time.Minute,
		Memory: *memory, Save: func(m link.Memory) error { *memory = m; return nil }, Changed: changed, Logger: slog.New(slog.DiscardHandler),
	})
}
