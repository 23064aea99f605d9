package laneparts

import (
	"context"
	"errors"
	"fmt"

	"fancash-kiosk/internal/core/joined"
	"fancash-kiosk/internal/core/sale"
	"fancash-kiosk/redeem"
	"fancash-kiosk/redeem/fanatics"
)

// Change is a new set of options for a running lane.
type Change struct {
	Kiosk    redeem.Options
	Fanatics fanatics.Options
	// Untried makes the change even if Fanatics does not accept its addresses and credentials.
	Untried bool
	// Done is called at the instant of the change, under the kiosk's lock.
	Done func()
}

// Reconfigure makes a change between two sales, and waits for that until ctx ends. It first tries new
// addresses and credentials. After an error nothing has changed. Only one call may run at a time.
func (p *Parts) Reconfigure(ctx context.Context, change Change) error {
	old := p.Fanatics.client.Load()
	next := old
	if change.Fanatics != p.fanatics {
		next = p.newClient(change.Fanatics)
	}
	var err error
	if !change.Untried && (next.Identity() != old.Identity() || change.Fanatics.JWKSURL != p.fanatics.JWKSURL) {
		err = tryClient(ctx, next)
	}
	if err == nil {
		err = p.Hub.SetRules(ctx, rulesOf(change.Kiosk), func() {
			p.Fanatics.client.Store(next)
			p.fanatics = change.Fanatics
			change.Done()
		})
	}
	for _, client := range []*fanatics.Client{old, next} {
		if client != p.Fanatics.client.Load() {
			client.Close()
		}
	}
	return err
}

func tryClient(ctx context.Context, client *fanatics.Client) error {
	switch err := client.Probe(ctx, true); {
	case sale.IsRefusal(err, sale.RefusedCredentials):
		return errors.New("the new client id or client secret is refused by Fanatics")
	case sale.IsOutage(err):
		return fmt.Errorf("the lane cannot reach Fanatics with them (%w)", err)
	}
	if err := client.CheckKeys(ctx); err != nil {
		return fmt.Errorf("the signing keys cannot be fetched with them (%w)", err)
	}
	return nil
}

func rulesOf(o redeem.Options) joined.Rules {
	return joined.Rules{
		Site: o.Site, HoldWait: o.HoldWait, ScanLifetime: o.ScanLifetime, SaleLifetime: o.SaleLifetime, CancelWindow: o.CancelWindow,
		CallTimeout: o.CallTimeout, ProbeInterval: o.ProbeInterval, FreshScans: o.FreshScans, ResendRefunds: o.ResendRefunds,
	}
}
