package e2e

import (
	"encoding/json"
	"flag"
	"fmt"
	"math/rand/v2"
	"net/http"
	"sync"
	"testing"
	"time"

	"fancash-kiosk/internal/shared/books"
	"fancash-kiosk/internal/standin/sandbox"
	kt "fancash-kiosk/internal/testkit/kiosktest"
	"fancash-kiosk/redeem"
)

var kills = flag.Int("kills", 8, "how many times to kill the daemon")

// killsPerJournal keeps each journal, and so each restart, small.
const killsPerJournal = 50

func TestKilledAtRandomNoCentIsLostOrTakenTwice(t *testing.T) {
	t.Parallel()
	total := map[string]int{}
	for seed, left := uint64(0), *kills; left > 0; seed++ {
		n := min(left, killsPerJournal, max(1, *kills/2))
		left -= n
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			for _, sale := range killDuringSales(t, seed, n) {
				total["sales"]++
				total[fmt.Sprintf("%s, %s", sale.Outcome, sale.Settlement())]++
			}
		})
	}
	t.Logf("%d kills: %v", *kills, total)
	if total["approved, captured"] == 0 || total["accepted_offline, captured"] == 0 {
		t.Error("the kills did not meet both live sales and a queue")
	}
}

// killDuringSales has three tills sell while the link comes and goes. Each
// sends its request again until it is answered, as a real one must.
func killDuringSales(t *testing.T, seed uint64, kills int) []redeem.Sale {
	k := kt.New(t, sandbox.Options{Harsh: seed%2 == 1}).Set("offline.max_total", "100000").Set("sale.hold_wait", "50ms").StartOnline()
	k.Fanatics.SetLatency(5 * time.Millisecond)
	url, done := k.URL, make(chan struct{})
	var told sync.Map // idempotency key → books.Sale
	var tills sync.WaitGroup
	stopTills := sync.OnceFunc(func() { close(done); tills.Wait() })
	defer stopTills()
	for till := range 3 {
		tills.Go(func() {
			for n := 0; ; n++ {
				key, body := fmt.Sprint(till, "-", n), kt.Body{"amount": fmt.Sprint(1 + n%20), "code": k.Customer(15)}
				for answered := false; !answered; {
					select {
					case <-done:
						return
					case <-time.After(10 * time.Millisecond):
					}
					req := kt.NewRequest(http.MethodPost, url+"/v1/sales", body)
					req.Header.Set("Idempotency-Key", key)
					var sale books.Sale
					if reply, err := kt.Try(req); err == nil && reply.Status == http.StatusOK && json.Unmarshal(reply.Body, &sale) == nil {
						told.Store(key, sale)
						answered = true
					}
				}
			}
		})
	}
	rng := rand.New(rand.NewPCG(seed, 0))
	for i := range kills {
		k.Fanatics.SetOutage(sandbox.NoFault)
		if i%3 == 0 {
			k.Fanatics.SetOutage(sandbox.LoseRequest)
			kt.Eventually(t, "a queue builds up", func() bool { return k.Status().Queue.Queued >= 10 })
		}
		time.Sleep(time.Duration(rng.Int64N(int64(200 * time.Millisecond))))
		k.Kill()
		k.Start()
	}
	k.Fanatics.SetOutage(sandbox.NoFault)
	stopTills()
	k.Stop()
	k.Set("sale.hold_wait", "20s").StartOnline().Sell("1", k.Customer(1))

	sales := k.Audit()
	for _, sale := range sales {
		if heard, ok := told.LoadAndDelete(sale.Key); ok {
			if heard := heard.(books.Sale); heard.ID != sale.ID || heard.Outcome != sale.Outcome || heard.Approved != sale.Approved {
				t.Errorf("the till was told %+v, and the journal has %+v", heard, sale)
			}
		}
		if seed%2 == 0 && sale.NeedsAttention() {
			t.Errorf("sale %s needs attention, though Fanatics is kind: %v", sale.ID, sale.History)
		}
	}
	for key := range told.Range {
		t.Errorf("sale %v was lost", key)
	}
	return sales
}
