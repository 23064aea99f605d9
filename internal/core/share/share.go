// Package share is how a lane and its hub keep one sale between them. The lane
// decides its course: the outcome and the holds. The hub decides its refunds.
// Either may be told the other's copy late or twice, and they end up agreeing.
package share

import (
	"time"

	"fancash-kiosk/internal/core/offline"
	"fancash-kiosk/internal/core/pace"
	"fancash-kiosk/internal/core/sale"
	"fancash-kiosk/internal/core/settler"
)

// Hub is a lane's way to its hub, as the kiosk needs it.
type Hub interface {
	settler.Partner
	Attach(Lane)
	Joined() bool
	// Reserve takes no longer than a cashier should wait.
	Reserve(offline.Claim) Verdict
}

// Lane is the kiosk, as its way to the hub needs it.
type Lane struct {
	Settler *settler.Settler
	Policy  *offline.Policy
	Changed *pace.Bell
	Now     func() time.Time
}

// Verdict answers a claim. With neither a grant nor a refusal the lane is alone.
type Verdict struct {
	Granted   sale.Amount  `json:"granted,omitempty"`
	Refusal   *sale.Reason `json:"refusal,omitempty"`
	Allowance sale.Amount  `json:"-"` // for all that the lane takes alone
}

// IsHubs reports whether the next call for a joined lane's sale is the hub's to make.
func IsHubs(s *sale.Sale) bool {
	next := sale.Next(s)
	return next.Op == sale.OpRefund || (s.Taken && next != sale.Task{})
}

// Collecting reports whether a sale still has its outcome or a hold to see to.
func Collecting(s *sale.Sale) bool { return !s.Settled() && sale.Next(s).Op != sale.OpRefund }
