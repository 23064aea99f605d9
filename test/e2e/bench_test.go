package e2e

import (
	"flag"
	"path/filepath"
	"slices"
	"testing"
	"time"

	bolt "go.etcd.io/bbolt"

	"fancash-kiosk/internal/shared/books"
	"fancash-kiosk/internal/standin/sandbox"
	kt "fancash-kiosk/internal/testkit/kiosktest"
	"fancash-kiosk/redeem"
)

// These time the built binary from the till's side, with every sync to disk.
// The sandbox's own work counts against the kiosk.
const (
	roundTrip = 50 * time.Millisecond
	samples   = 1000
)

func benchKiosk(b *testing.B) *kt.Kiosk {
	b.ReportMetric(0, "ns/op")
	k := kt.New(b, sandbox.Options{}).Set("offline.max_total", "100000").StartOnline()
	k.Fanatics.SetLatency(roundTrip)
	return k
}

// confirm scans a customer, and then times the sale alone.
func confirm(b *testing.B, k *kt.Kiosk, want redeem.Outcome) time.Duration {
	k.Post("/v1/scans", kt.Body{"code": k.Customer(40)})
	start := time.Now()
	sale := kt.As[books.Sale](b, k.Post("/v1/sales", kt.Body{"amount": "12.50"}))
	took := time.Since(start)
	if sale.Outcome != want {
		b.Fatalf("the sale is %s", sale.Outcome)
	}
	return took
}

func report(b *testing.B, name string, times []time.Duration) {
	slices.Sort(times)
	b.ReportMetric(times[len(times)/2].Seconds()*1000, name+"p50-ms")
	b.ReportMetric(times[len(times)*99/100].Seconds()*1000, name+"p99-ms")
}

// bareCommits times what a sale needs of the disk before its outcome, without
// a kiosk: three bbolt commits of one small record.
func bareCommits(b *testing.B, db *bolt.DB) time.Duration {
	start := time.Now()
	for range 3 {
		kt.Must(b, db.Update(func(tx *bolt.Tx) error {
			bucket, err := tx.CreateBucketIfNotExists([]byte("sales"))
			if err != nil {
				return err
			}
			return bucket.Put([]byte("sale"), make([]byte, 1000))
		}))
	}
	return time.Since(start)
}

// The sales take turns with bare commits, so that both meet the same disk.
func BenchmarkConfirmBeyondTheRoundTrip(b *testing.B) {
	k := benchKiosk(b)
	db, err := bolt.Open(filepath.Join(k.Dir, "bare.db"), 0o600, nil)
	kt.Must(b, err)
	defer db.Close()
	var times, bare []time.Duration
	for range samples {
		times = append(times, confirm(b, k, redeem.Approved)-roundTrip)
		time.Sleep(roundTrip / 2) // between the capture's two commits
		bare = append(bare, bareCommits(b, db))
	}
	report(b, "", times)
	report(b, "bare-commits-", bare)
	k.Audit()
}

// serverIdleLimit is how long common servers and load balancers keep an idle connection.
const serverIdleLimit = time.Minute

// sellWithCode times a sale from its code to its outcome, less the two round trips that it must wait for.
func sellWithCode(b *testing.B, k *kt.Kiosk) time.Duration {
	code := k.Customer(40)
	start := time.Now()
	sale := k.Sell("12.50", code)
	took := time.Since(start)
	if sale.Outcome != redeem.Approved {
		b.Fatalf("the sale is %s", sale.Outcome)
	}
	return took - 2*roundTrip
}

func BenchmarkCodeToOutcomeBeyondTwoRoundTrips(b *testing.B) {
	b.ReportMetric(0, "ns/op")
	k := kt.New(b, sandbox.Options{})
	host := newDistantHost(b, k, roundTrip, serverIdleLimit)
	useHosts(k, host, host).StartOnline()
	var times []time.Duration
	for range samples {
		times = append(times, sellWithCode(b, k))
		time.Sleep(roundTrip * 3 / 2) // for its capture
	}
	report(b, "", times)
	k.Audit()
}

var idleFlag = flag.Duration("idle", 10*time.Minute, "how long the lanes rest before their first sale")

// Each of many lanes makes one sale. Half have Fanatics on one host, and half on two.
func BenchmarkFirstSaleAfterIdleBeyondTwoRoundTrips(b *testing.B) {
	b.ReportMetric(0, "ns/op")
	lanes := make([]*kt.Kiosk, 40)
	for i := range lanes {
		k := kt.New(b, sandbox.Options{})
		tokens := newDistantHost(b, k, roundTrip, serverIdleLimit)
		loyalty := tokens
		if i%2 == 1 {
			loyalty = newDistantHost(b, k, roundTrip, serverIdleLimit)
		}
		lanes[i] = useHosts(k, tokens, loyalty).StartOnline()
	}
	time.Sleep(*idleFlag)
	var times []time.Duration
	for _, k := range lanes {
		times = append(times, sellWithCode(b, k))
		time.Sleep(4 * roundTrip)
	}
	slices.Sort(times)
	b.ReportMetric(times[len(times)/2].Seconds()*1000, "p50-ms")
	b.ReportMetric(times[len(times)-1].Seconds()*1000, "worst-ms")
}

func BenchmarkConfirmOfflineThenDrain(b *testing.B) {
	k := benchKiosk(b)
	k.Fanatics.SetOutage(sandbox.LoseRequest)
	k.Post("/v1/sync", nil)
	var offline, live []time.Duration
	for range samples {
		offline = append(offline, confirm(b, k, redeem.AcceptedOffline))
	}
	report(b, "offline-", offline)

	time.Sleep(time.Second) // for the last scans' own attempts to fail
	k.Fanatics.SetOutage(sandbox.NoFault)
	back := time.Now()
	for k.AwaitLink(redeem.LinkUp); k.Status().Queue.Queued > 0; {
		live = append(live, confirm(b, k, redeem.Approved)-roundTrip)
	}
	b.ReportMetric(time.Since(back).Seconds(), "drain-s")
	report(b, "live-", live)
	k.Audit()
}
