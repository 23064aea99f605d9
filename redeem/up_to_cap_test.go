package redeem_test

import (
	"testing"
	"time"

	"fancash-kiosk/redeem"
)

func TestTakingUpToTheCapChargesOnlyTheCustomerWhoWasJustDeclined(t *testing.T) {
	for name, c := range map[string]struct {
		meanwhile func(r *rig)
		approved  redeem.Amount
	}{
		"at once":                   {func(*rig) {}, 25 * dollar},
		"another customer has come": {func(r *rig) { r.must(r.Show(r.code(90*dollar), redeem.FromCamera)) }, 0},
		"another sale was made":     {func(r *rig) { r.sell(dollar, r.code(dollar)) }, 0},
		"the scan has lapsed":       {func(*rig) { time.Sleep(time.Minute) }, 0},
		"Fanatics is back":          {func(r *rig) { r.goOnline() }, 0},
	} {
		t.Run(name, func(t *testing.T) {
			scenario(t, kind, func(r *rig) {
				r.goOffline()
				declined := r.sell(32*dollar, r.code(90*dollar))
				r.expectDecline(declined, redeem.ReasonOfflineSaleCap)
				c.meanwhile(r)
				offer := request(32*dollar, "")
				offer.UpToCapOf = declined.ID
				taken := r.outcome(r.enter(offer))
				equal(r, "what was approved", taken.Approved, c.approved)
				equal(r, "whether the first customer pays", taken.Approved == 0 || taken.Customer == declined.Customer, true)
			})
		})
	}
}
