// Package inmemory gives tests a network without sockets and folders without a
// disk, so that the real parts can run on a simulated clock.
package inmemory

import (
	"log/slog"
	"net/http"
	"time"

	"fancash-kiosk/internal/base/wait"
	"fancash-kiosk/internal/core/link"
	"fancash-kiosk/internal/standin/sandbox"
	"fancash-kiosk/redeem/fanatics"
)

// Fanatics is a sandbox behind a [Network].
type Fanatics struct {
	*sandbox.Sandbox
	Network
}

// RoundTrip implements [http.RoundTripper].
func (f *Fanatics) RoundTrip(req *http.Request) (*http.Response, error) {
	return f.Carry(req, func(fault sandbox.Fault) *http.Response { return f.Answer(req, fault).Result() })
}

// ClientOptions set up a Fanatics client that reaches a sandbox through transport.
func ClientOptions(transport http.RoundTripper) fanatics.Options {
	const url = "https://fanatics.invalid"
	return fanatics.Options{
		TokenURL: url + sandbox.TokenPath, LoyaltyURL: url, JWKSURL: url + sandbox.JWKSPath, Transport: transport,
		ClientID: sandbox.ClientID, ClientSecret: sandbox.ClientSecret, RedirectURI: sandbox.RedirectURI, CountryCode: "USA", Subdivision: "NY",
	}
}

// Link makes a link to the sandbox. The link starts from memory, and saves its state there.
func (f *Fanatics) Link(memory *link.Memory, changed *wait.Broadcast) *link.Link {
	client := fanatics.New(ClientOptions(f))
	return link.New(link.Options{
		Gateway: client, Clock: link.NewClock(time.Now, client.Time), ProbeInterval: 10 * time.Second, SteadyAfter: time.Minute,
		Memory: *memory, Save: func(m link.Memory) error { *memory = m; return nil }, Changed: changed, Logger: slog.New(slog.DiscardHandler),
	})
}
