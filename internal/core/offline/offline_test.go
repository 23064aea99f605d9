package offline_test

import (
	"testing"
	"time"

	"fancash-kiosk/internal/core/code"
	"fancash-kiosk/internal/core/link"
	"fancash-kiosk/internal/core/offline"
	"fancash-kiosk/internal/core/sale"
	"fancash-kiosk/internal/kiosk/journal"
	"fancash-kiosk/internal/testkit/inmemory"
)

const dollar = sale.Dollar

func TestAHubGrantsNoPartOfASaleWhileTheLanesOwnHoldStands(t *testing.T) {
	now := time.Now()
	policy := offline.New(offline.Caps{}, link.NewClock(time.Now, func() (time.Time, bool) { return now, true }), nil)
	policy.Track(&sale.Sale{
		ID: "S1", Customer: "A", Outcome: sale.Cancelled,
		Holds: []sale.Hold{{Amount: 24 * dollar, Auth: sale.Call{State: sale.CallDone, At: now}}},
	})
	waiting := &sale.Sale{ID: "S2", Outcome: sale.Waiting, AllowPartial: true, Seen: &sale.BalanceReading{Balance: 30 * dollar, At: now}}
	seenAtAnotherLane := &sale.BalanceReading{Balance: 6 * dollar, At: now}
	venue := offline.Venue{MaxVenue: 100 * dollar, MaxCustomer: 100 * dollar, Known: seenAtAnotherLane}

	amount, err := venue.Grant(policy.Claim(waiting, code.Code{Customer: "A"}, 20*dollar))
	if err == nil || sale.ReasonFor(err).Code != sale.ReasonOwnHold {
		t.Errorf("got %s, %v; want a decline that names our hold", amount, err)
	}
}

func TestThePolicyBoundsWhatTheShopCanLose(t *testing.T) {
	now := time.Now()
	queued := func(id sale.ID, customer string, amount sale.Amount) sale.Sale {
		return sale.Sale{ID: id, Customer: customer, Outcome: sale.AcceptedOffline, Requested: amount, Approved: amount}
	}
	lost := func(customer string, amount sale.Amount, age time.Duration) sale.Sale {
		s := queued("lost", customer, amount)
		s.WriteOff, s.LostAt = sale.ReasonEmptyBalance, now.Add(-age)
		return s
	}
	foreign := queued("S1", "B", 100*dollar)
	foreign.Foreign = true
	for name, c := range map[string]struct {
		others []sale.Sale
		known  *sale.BalanceReading
		amount sale.Amount
		reason sale.ReasonCode
	}{
		"with room":                        {amount: 20 * dollar},
		"up to the hint less their queue":  {others: []sale.Sale{queued("S1", "A", 25*dollar)}, amount: 15 * dollar},
		"not above the lane's cap":         {others: []sale.Sale{queued("S1", "B", 81*dollar)}, reason: sale.ReasonOfflineTotalCap},
		"nor with a loss of the lane's":    {others: []sale.Sale{lost("B", 81*dollar, 0)}, reason: sale.ReasonOfflineTotalCap},
		"nor with a loss of their own":     {others: []sale.Sale{lost("A", 31*dollar, 0)}, reason: sale.ReasonOfflineCustomerCap},
		"but with one that is old":         {others: []sale.Sale{lost("A", 31*dollar, 25*time.Hour)}, amount: 20 * dollar},
		"and with another machine's queue": {others: []sale.Sale{foreign}, amount: 20 * dollar},
		"up to a balance seen since":       {known: &sale.BalanceReading{Balance: 7 * dollar, At: now}, amount: 7 * dollar},
		"up to the hint, if that is newer": {known: &sale.BalanceReading{Balance: 7 * dollar, At: now.Add(-time.Minute)}, amount: 20 * dollar},
	} {
		stored, err := journal.Open(inmemory.Dir(t), journal.Options{})
		if err != nil {
			t.Fatal(err)
		}
		defer stored.Close()
		policy := offline.New(offline.Caps{
			Enabled: true, MaxSale: 25 * dollar, MaxCustomer: 50 * dollar, MaxTotal: 100 * dollar, MaxDuration: time.Hour, LossWindow: 24 * time.Hour,
		}, link.NewClock(time.Now, func() (time.Time, bool) { return now, true }), stored.Memory())
		shown := code.Code{Payload: code.Payload{Hint: new(40 * dollar)}, Claims: code.Claims{Issued: now}, Customer: "A"}
		for _, other := range c.others {
			policy.Track(&other)
		}
		if c.known != nil {
			policy.RememberBalance(shown, *c.known)
		}
		amount, err := policy.Decide(&sale.Sale{Outcome: sale.Waiting, Requested: 20 * dollar, AllowPartial: true}, shown, link.Status{Reached: true})
		if amount != c.amount || (err != nil && sale.ReasonFor(err).Code != c.reason) {
			t.Errorf("%s: got %s, %v; want %s %s", name, amount, err, c.amount, c.reason)
		}
	}
}
