// Package joined has what the kiosk of a joined lane and its hub's client need of each other.
package joined

import (
	"time"

	"fancash-kiosk/internal/base/wait"
	"fancash-kiosk/internal/core/offline"
	"fancash-kiosk/internal/core/settler"
)

// Hub is a lane's way to its hub, as the kiosk needs it.
type Hub interface {
	settler.Partner
	Attach(Lane)
	Joined() bool
	// Reserve takes no longer than a cashier should wait.
	Reserve(offline.Claim) offline.Verdict
}

// Lane is the kiosk, as its way to the hub needs it.
type Lane struct {
	Settler *settler.Settler
	Policy  *offline.Policy
	Changed *wait.Broadcast
	Now     func() time.Time
}
