// Package demo is a pretend shop: a sandbox for Fanatics, and customers who
// hold rendered phones to a simulated camera. Its routes are the test mode for
// a till's developer, and the demo's panel uses the same ones.
package demo

import (
	"fmt"
	"image"
	"sync"
	"time"

	"fancash-kiosk/internal/core/lane"
	"fancash-kiosk/internal/shared/settings"
	"fancash-kiosk/internal/shared/web/rest"
	"fancash-kiosk/internal/standin/phone"
	"fancash-kiosk/internal/standin/sandbox"
)

// PIN opens the demo's manager's page.
const PIN = "2468"

// holdTime is how long a customer holds the phone up.
const holdTime = 2 * time.Second

// awayTime is how long a phone is kept away before it is shown again, so that the lane takes it as a new showing.
const awayTime = lane.DefaultRepeatWindow + time.Second

const counterSeed = 1

// Shop is safe for concurrent use.
type Shop struct {
	Fanatics *sandbox.Server
	counter  image.Image

	mu          sync.Mutex // guards the fields below
	phone       image.Image
	from, until time.Time // the phone is in view between these
	last        string    // the last phone's code
	customers   int
	fault       fault
}

// Open starts the sandbox on loopback.
func Open() (*Shop, error) {
	server, err := sandbox.Listen("127.0.0.1:0", sandbox.Options{})
	if err != nil {
		return nil, fmt.Errorf("start the sandbox: %w", err)
	}
	return &Shop{Fanatics: server, counter: phone.EmptyCounter(counterSeed)}, nil
}

// Close stops the sandbox.
func (s *Shop) Close() { s.Fanatics.Close() }

// Config is the settings of the shop's kiosk.
func (s *Shop) Config(stateDir string) settings.Config {
	c := settings.Default(stateDir)
	c.StateDir = stateDir
	c.Site = settings.Site{ID: "demo", Lane: "1", Name: "Demo Team Store", CountryCode: "USA", Subdivision: "NY", TimeZone: time.Local}
	s.Fanatics.Configure(&c)
	c.Fanatics.ProbeInterval = time.Second // so that pulling the network shows at once
	return c
}

// Frame is what the camera sees now.
func (s *Shop) Frame() image.Image {
	s.mu.Lock()
	defer s.mu.Unlock()
	if now := time.Now(); !now.Before(s.from) && now.Before(s.until) {
		return s.phone
	}
	return s.counter
}

// Present has a customer of that kind hold their phone to the camera for a moment.
func (s *Shop) Present(kind Kind) error {
	code, err := s.codeOf(kind)
	if err != nil {
		return err
	}
	return s.show(code)
}

// show holds a phone with that code to the camera for a moment.
func (s *Shop) show(code string) error {
	frame, err := phone.Frame(code, phone.Nominal, counterSeed)
	if err != nil {
		return rest.BadRequest("That code does not fit on a phone. Send a code from POST /demo/customers.")
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	from := time.Now()
	if code == s.last {
		if from.Before(s.from) {
			return nil // the phone is about to be shown already
		}
		from = from.Add(max(0, time.Until(s.until.Add(awayTime))))
	}
	s.phone, s.from, s.until, s.last = frame, from, from.Add(holdTime), code
	return nil
}

// SetNetwork pulls or restores the way to the sandbox.
func (s *Shop) SetNetwork(up bool) {
	fault := sandbox.LoseRequest
	if up {
		fault = sandbox.NoFault
	}
	s.Fanatics.SetOutage(fault)
}

// NetworkUp reports whether the sandbox can be reached.
func (s *Shop) NetworkUp() bool { return s.Fanatics.Outage() == sandbox.NoFault }

// PIN is for the demo's panel to show.
func (s *Shop) PIN() string { return PIN }
