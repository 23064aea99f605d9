package redeem

import (
	"fmt"
	"time"

	"fancash-kiosk/internal/core/joined"
	"fancash-kiosk/internal/core/offline"
	"fancash-kiosk/internal/core/sale"
	"fancash-kiosk/internal/core/settler"
)

// Connect joins the lane to a hub. Only this module's own daemon can use it, before [Kiosk.Run].
func (k *Kiosk) Connect(hub joined.Hub) {
	k.hub = hub
	k.settler.SetPartner(hub)
	hub.Attach(joined.Lane{Settler: k.settler, Policy: k.policy, Changed: &k.changed, Now: k.clock.Now, SetRules: k.setRules})
}

// setRules implements [joined.Lane]'s SetRules.
func (k *Kiosk) setRules(rules joined.Rules, also func()) bool {
	k.mu.Lock()
	defer k.mu.Unlock()
	if k.settler.HasWaitingSale() {
		return false
	}
	opts := *k.opts()
	opts.Site, opts.FreshScans, opts.ResendRefunds = rules.Site, rules.FreshScans, rules.ResendRefunds
	opts.HoldWait, opts.ScanLifetime, opts.SaleLifetime, opts.CancelWindow = rules.HoldWait, rules.ScanLifetime, rules.SaleLifetime, rules.CancelWindow
	opts.CallTimeout, opts.ProbeInterval = rules.CallTimeout, rules.ProbeInterval
	opts = opts.withDefaults()
	k.options.Store(&opts)
	also()
	k.lane.SetScanLifetime(opts.ScanLifetime)
	k.settler.SetCallRules(opts.CallTimeout, opts.ResendRefunds)
	k.link.Reconfigured(opts.ProbeInterval)
	k.changed.Notify()
	return true
}

// venueAnswer is the hub's answer about one sale. The hub is asked only once, so that a
// refusal is final and a silent hub makes the cashier wait only once.
type venueAnswer struct {
	offline.Verdict
	known   bool
	waiting []func()
}

var errAskingHub = fmt.Errorf("the hub is being asked: %w", settler.ErrUndecided)

// withinVenue narrows what the lane's own caps allow to what the venue's do.
func (v *visit) withinVenue(e sale.Edit, amount Amount) (Amount, error) {
	if v.venue == nil {
		v.askHub(e.Sale, amount)
	}
	switch answer := v.venue; {
	case !answer.known:
		return 0, errAskingHub
	case answer.Refusal != nil:
		return 0, *answer.Refusal
	case answer.Granted > 0:
		amount = min(amount, answer.Granted)
		return amount, v.checkLikelyMistake(amount)
	}
	e.Alone = true
	return amount, v.k.policy.CheckAllowance(amount, v.venue.Allowance)
}

// askHub reserves room at the hub, without holding the kiosk's lock. If the sale gets its
// outcome before the answer comes, the hub releases the reservation when it hears that outcome.
func (v *visit) askHub(s *Sale, amount Amount) {
	k, claim, answer := v.k, v.k.policy.Claim(s, v.Code, amount), &venueAnswer{}
	v.venue = answer
	go func() {
		verdict := k.hub.Reserve(claim)
		k.atLane(func(time.Time) {
			answer.Verdict, answer.known = verdict, true
			for _, decide := range answer.waiting {
				if !k.stopping {
					decide()
				}
			}
		})
	}()
}
