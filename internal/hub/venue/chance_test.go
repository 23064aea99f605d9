package venue_test

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"testing"
	"time"

	"fancash-kiosk/internal/core/sale"
	"fancash-kiosk/internal/standin/sandbox"
	"fancash-kiosk/internal/testkit/inmemory"
)

var seeds = flag.Int("seeds", 2, "how many runs of TestChangesThatCrossEndInAgreement")

// This test relies on the audit at the end of each scenario for its checks.
func TestChangesThatCrossEndInAgreement(t *testing.T) {
	for seed := range *seeds {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			scenario(t, sandbox.Options{Harsh: seed%2 == 0}, func(r *rig) {
				dice, ctx := rand.New(rand.NewPCG(uint64(seed), 0)), r.t.Context()
				lanes := []*lane{r.lane("1"), r.lane("2")}
				ids := []sale.ID{lanes[0].sold(10 * dollar)}
				faults := []sandbox.Fault{sandbox.NoFault, sandbox.NoFault, unplugged}
				for step := range 150 {
					l, id := lanes[dice.IntN(2)], ids[max(0, len(ids)-1-dice.IntN(3))]
					refund := sale.RefundRequest{Key: fmt.Sprint(step), Amount: sale.Amount(1+dice.IntN(7)) * dollar}
					// A change may be refused; the audit must hold either way.
					switch dice.IntN(14) {
					case 0, 1, 2:
						ids = append(ids, l.sell(10*dollar, r.code(100*dollar)).ID)
					case 3, 4:
						_, _ = l.hubClient.Refund(ctx, id, refund)
					case 5:
						_, _ = r.hub.Refund(ctx, id, refund)
					case 6:
						_, _ = l.Cancel(id, "cashier")
					case 7:
						_, _ = []func() (sale.Sale, error){
							func() (sale.Sale, error) { return r.hub.Cancel(ctx, id, "manager") },
							func() (sale.Sale, error) { return r.hub.Retry(ctx, id, "manager") },
						}[dice.IntN(2)]()
					case 8, 9:
						l.lan.Set(faults[dice.IntN(3)])
					case 10:
						[]*inmemory.Fanatics{l.internet, l.internet, r.hub.internet}[dice.IntN(3)].Set(faults[dice.IntN(3)])
					case 11:
						[]*inmemory.Network{&l.internet.Network, &l.lan, &r.hub.internet.Network}[dice.IntN(3)].Plan([]string{"auth", "capture", "refund", "feed", "news"}[dice.IntN(5)], sandbox.LoseReply)
					case 12:
						r.retire(l.name)
					case 13:
						l.stop()
						l.start()
					}
					time.Sleep(time.Millisecond << dice.IntN(13))
				}
				r.heal()
			})
		})
	}
}
