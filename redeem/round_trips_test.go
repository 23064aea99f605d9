package redeem_test

import (
	"fmt"
	"testing"
	"time"

	"fancash-kiosk/internal/standin/sandbox"
	"fancash-kiosk/redeem"
	"fancash-kiosk/redeem/fanatics"
	"fancash-kiosk/store"
)

func TestASaleWaitsForTwoRoundTripsIfItsCodeNamesItsCustomer(t *testing.T) {
	for nameless, want := range map[bool]time.Duration{false: 2 * roundTrip, true: 3 * roundTrip} {
		t.Run(fmt.Sprint("nameless ", nameless), func(t *testing.T) {
			scenario(t, sandbox.Options{NamelessCodes: nameless}, func(r *rig) {
				began := time.Now() // on the simulated clock
				equal(r, "the approval", r.sell(9*dollar, r.code(7*dollar)).Approved, 7*dollar)
				equal(r, "the wait", time.Since(began), want)
			})
		})
	}
}

// otherClaims is a gateway at which every code claims to be one customer's.
type otherClaims struct {
	*fanatics.Client
	claimed redeem.FanID
}

func (g otherClaims) Inspect(redeem.Secret) (redeem.Claims, error) {
	return redeem.Claims{Subject: string(g.claimed)}, nil
}

func TestTheBalanceOfTheCustomerWhomACodeOnlyClaimsIsNeverUsed(t *testing.T) {
	scenario(t, kind, func(r *rig) {
		rich, _ := r.customer(500 * dollar)
		journal, err := store.Open(r.t.TempDir())
		r.must(err)
		defer journal.Close()
		gateway := otherClaims{fanatics.New(r.client), rich}
		r.must(gateway.Probe(r.t.Context(), true)) // which gets the server token
		kiosk, err := redeem.New(journal, gateway, r.opts)
		r.must(err)
		customer, err := kiosk.Scan(r.t.Context(), r.code(7*dollar))
		r.must(err)
		equal(r, "the balance shown", *customer.Balance, 7*dollar)
	})
}

func TestARefusedEarlyLookupIsMadeAgainWithTheCustomersToken(t *testing.T) {
	scenario(t, kind, func(r *rig) {
		r.Plan("lookup", sandbox.Forbid)
		r.expect(r.sell(5*dollar, r.code(7*dollar)), redeem.Approved, redeem.SettlementCaptured)
	})
}
