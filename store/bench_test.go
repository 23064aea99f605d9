package store

import (
	"context"
	"crypto/rand"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"testing"
	"time"

	bolt "go.etcd.io/bbolt"

	"fancash-kiosk/internal/standin/sandbox"
	"fancash-kiosk/redeem"
	"fancash-kiosk/redeem/fanatics"
)

const salesADay = 1000

// lane is a kiosk on a journal of some size, against a sandbox on loopback.
type lane struct {
	dir     string
	journal *Store
	kiosk   *redeem.Kiosk
	bank    *sandbox.Server
	stop    func()
}

func (l *lane) start(b *testing.B) {
	var err error
	l.journal = mustOpen(b, l.dir)
	l.kiosk, err = redeem.New(l.journal, fanatics.New(fanatics.Options{
		TokenURL: l.bank.URL + sandbox.TokenPath, LoyaltyURL: l.bank.URL, ClientID: sandbox.ClientID, ClientSecret: sandbox.ClientSecret,
		RedirectURI: sandbox.RedirectURI, CountryCode: "USA", Subdivision: "NY",
	}), redeem.Options{})
	must(b, err)
	ctx, cancel := context.WithCancel(context.Background())
	stopped := make(chan error)
	go func() { stopped <- l.kiosk.Run(ctx) }()
	l.stop = func() {
		cancel()
		must(b, <-stopped)
		must(b, l.journal.Close())
	}
}

func (l *lane) sell(b *testing.B) redeem.Sale {
	code := l.bank.Code(l.bank.AddCustomer(redeem.Dollar))
	sale, err := l.kiosk.Sell(redeem.Request{Key: rand.Text(), Amount: redeem.Dollar, OrderID: "order-123456", Cashier: "Cashier 1", Code: redeem.Secret(code)})
	must(b, err)
	sale, err = l.kiosk.Await(b.Context(), sale.ID, (*redeem.Sale).Settled)
	if must(b, err); sale.Settlement() != redeem.SettlementCaptured {
		b.Fatalf("the sale is %s", sale.Settlement())
	}
	return sale
}

// newLane fills a journal with copies of a real sale, under random keys, day
// after day up to the one that starts at noon.
func newLane(b *testing.B, bank *sandbox.Server, size int) *lane {
	l := &lane{dir: b.TempDir(), bank: bank}
	l.start(b)
	model := l.sell(b)
	l.journal.db.NoSync = true
	for made := 0; made < size; {
		must(b, l.journal.update(func(tx *bolt.Tx) error {
			for range salesADay {
				sale := model
				sale.Key, sale.CreatedAt = rand.Text(), noon.Add(time.Duration(made-size+salesADay)*(24*time.Hour/salesADay))
				must(b, l.journal.add(tx, &sale))
				made++
			}
			return nil
		}))
	}
	must(b, l.journal.db.Sync())
	l.stop()
	return l
}

func timed(f func()) time.Duration {
	start := time.Now()
	f()
	return time.Since(start)
}

// compare takes turns between two lanes, so that both meet the same machine, and reports the medians.
func compare(b *testing.B, name string, rounds int, small, large *lane, do func(*lane)) {
	var base, times []time.Duration
	for range rounds {
		base, times = append(base, timed(func() { do(small) })), append(times, timed(func() { do(large) }))
	}
	slices.Sort(base)
	slices.Sort(times)
	b.ReportMetric(times[rounds/2].Seconds()*1000, name+"-ms")
	b.ReportMetric(float64(times[rounds/2])/float64(base[rounds/2]), name+"-ratio")
}

// BenchmarkLargeJournal compares a large journal with one that holds a single day.
func BenchmarkLargeJournal(b *testing.B) {
	bank, err := sandbox.Listen("127.0.0.1:0", sandbox.Options{})
	must(b, err)
	defer bank.Close()
	for _, size := range []int{10_000, 100_000, 1_000_000} {
		b.Run(fmt.Sprint(size), func(b *testing.B) {
			small, large := newLane(b, bank, salesADay), newLane(b, bank, size)
			small.start(b)
			defer small.stop()
			b.ReportMetric(timed(func() { large.start(b) }).Seconds()*1000, "start-ms")
			defer large.stop()
			compare(b, "day", 31, small, large, func(l *lane) {
				if day := all(b, l.journal, Query{From: noon, To: noon.Add(24 * time.Hour)}); len(day) != salesADay {
					b.Fatalf("the day has %d sales", len(day))
				}
			})
			compare(b, "sale", 501, small, large, func(l *lane) { l.sell(b) })
			measureExport(b, large.journal)
			info, err := os.Stat(filepath.Join(large.dir, journalFile))
			must(b, err)
			b.ReportMetric(float64(info.Size())/(1<<20), "file-MB")
			b.ReportMetric(0, "ns/op")
		})
	}
}

func liveHeap() int64 {
	var stats runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&stats)
	return int64(stats.HeapAlloc)
}

// heapWatcher takes an export and samples the heap while it arrives.
type heapWatcher struct {
	writes int
	peak   int64
}

func (w *heapWatcher) Write(p []byte) (int, error) {
	if w.writes++; w.writes%200 == 0 {
		w.peak = max(w.peak, liveHeap())
	}
	return len(p), nil
}

// WriteCSV is set by the external test package, since books imports this one.
var WriteCSV func(w io.Writer, s *Store) error

func measureExport(b *testing.B, s *Store) {
	liveHeap() // pools empty over two collections
	before, watcher := liveHeap(), new(heapWatcher)
	b.ReportMetric(timed(func() { must(b, WriteCSV(watcher, s)) }).Seconds(), "export-s")
	b.ReportMetric(float64(watcher.peak-before)/(1<<20), "export-heap-MB")
}
