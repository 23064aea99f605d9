// Package joined has what the kiosk of a joined lane and its hub's client need of each other.
package joined

import (
	"time"

	"fancash-kiosk/internal/base/wait"
	"fancash-kiosk/internal/core/offline"
	"fancash-kiosk/internal/core/settler"
)

// Hub is what the kiosk needs of its hub's client.
type Hub interface {
	settler.Partner
	Attach(Lane)
	Joined() bool
	// Reserve asks for room under the venue's caps. It gives up before a cashier would notice the wait.
	Reserve(offline.Claim) offline.Verdict
}

// Lane is what the hub's client needs of the kiosk.
type Lane struct {
	Settler *settler.Settler
	Policy  *offline.Policy
	Changed *wait.Broadcast
	Now     func() time.Time
	// SetRules changes the rules and calls also, at one instant between two sales. While
	// a sale has no outcome yet it does nothing, and returns false.
	SetRules func(rules Rules, also func()) bool
}

// Rules are the kiosk's options that a lane may take from its hub. redeem.Options explains each.
type Rules struct {
	Site                                               string
	HoldWait, ScanLifetime, SaleLifetime, CancelWindow time.Duration
	CallTimeout, ProbeInterval                         time.Duration
	FreshScans, ResendRefunds                          bool
}
