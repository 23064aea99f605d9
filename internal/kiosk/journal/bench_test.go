package journal

import (
	"context"
	"crypto/rand"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"fancash-kiosk/internal/core/daybook"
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
	code := l.bank.Code(l.bank.AddCustomer(dollar))
	sale, err := l.kiosk.Sell(redeem.Request{Key: rand.Text(), Amount: dollar, OrderID: "order-123456", Cashier: "Cashier 1", Code: redeem.Secret(code)})
	must(b, err)
	sale, err = l.kiosk.Await(b.Context(), sale.ID, (*redeem.Sale).Settled)
	must(b, err)
	if sale.Settlement() != redeem.SettlementCaptured {
		b.Fatalf("the sale is %s", sale.Settlement())
	}
	return sale
}

// newLane writes a journal of format 1 with copies of a real sale, under random
// keys, day after day up to the one that starts at noon.
func newLane(b *testing.B, bank *sandbox.Server, size int) *lane {
	l := &lane{dir: b.TempDir(), bank: bank}
	l.start(b)
	model := l.sell(b)
	l.stop()
	l.dir = formatOneOf(b, size, func(n int) redeem.Sale {
		sale := model
		sale.Key, sale.CreatedAt = rand.Text(), noon.Add(time.Duration(n-size+salesADay)*(day/salesADay))
		sale.OrderID, sale.Cashier, sale.Holds = fmt.Sprintf("order-%07d", n), fmt.Sprint("Cashier ", n%7), slices.Clone(sale.Holds)
		sale.Holds[0].Capture.At = sale.CreatedAt
		return sale
	})
	return l
}

func timed(f func()) time.Duration {
	start := time.Now()
	f()
	return time.Since(start)
}

// processorTime is what f costs the whole process, whatever else the machine is doing.
func processorTime(f func()) time.Duration {
	now := func() time.Duration {
		var usage syscall.Rusage
		_ = syscall.Getrusage(syscall.RUSAGE_SELF, &usage)
		return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
	}
	start := now()
	f()
	return now() - start
}

func median(times []time.Duration) float64 {
	slices.Sort(times)
	return times[len(times)/2].Seconds() * 1000
}

// compare takes turns between two lanes, so that both meet the same machine, and reports the medians.
func compare(b *testing.B, name string, rounds int, small, large *lane, do func(*lane) time.Duration) {
	var base, times []time.Duration
	for range rounds {
		base, times = append(base, do(small)), append(times, do(large))
	}
	b.ReportMetric(median(times), name+"-ms")
	b.ReportMetric(median(times)/median(base), name+"-ratio")
}

func expect(b *testing.B, got, want int) {
	if got != want {
		b.Fatalf("got %d; want %d", got, want)
	}
}

// BenchmarkLargeJournal compares a large journal with one that holds a
// single day. Times are the processor's, unless they are named wall.
func BenchmarkLargeJournal(b *testing.B) {
	bank, err := sandbox.Listen("127.0.0.1:0", sandbox.Options{})
	must(b, err)
	defer bank.Close()
	for _, size := range []int{10_000, 1_000_000} {
		b.Run(fmt.Sprint(size), func(b *testing.B) {
			small, large := newLane(b, bank, salesADay), newLane(b, bank, size)
			watchHeap(b, "migrate", func(sample func()) {
				s, err := Open(large.dir, Options{Progress: sample})
				must(b, err)
				must(b, s.Close())
			})
			small.start(b)
			defer small.stop()
			b.ReportMetric(processorTime(func() { large.start(b) }).Seconds()*1000, "start-ms")
			defer large.stop()
			measureBooks(b, small, large)
			measureSearch(b, large.journal, size)
			watchHeap(b, "check", func(sample func()) { must(b, large.journal.checkRecords(b.Context(), sample)) })
			compare(b, "sale", 501, small, large, func(l *lane) time.Duration { return processorTime(func() { l.sell(b) }) })
			compare(b, "sale-wall", 501, small, large, func(l *lane) time.Duration { return timed(func() { l.sell(b) }) })
			info, err := os.Stat(filepath.Join(large.dir, journalFile))
			must(b, err)
			b.ReportMetric(float64(info.Size())/(1<<20), "file-MB")
			b.ReportMetric(0, "ns/op")
		})
	}
}

func measureBooks(b *testing.B, small, large *lane) {
	compare(b, "day", 31, small, large, func(l *lane) time.Duration {
		return processorTime(func() { expect(b, len(all(b, l.journal, daybook.Query{From: noon, To: noon.Add(day)})), salesADay) })
	})
	compare(b, "movements", 101, small, large, func(l *lane) time.Duration {
		return processorTime(func() {
			expect(b, len(movements(b, l.journal, daybook.MovementQuery{From: noon, To: noon.Add(day)})), salesADay)
		})
	})
	compare(b, "close", 101, small, large, func(l *lane) time.Duration {
		must(b, l.journal.update(func(t *tx) error { t.count.Closed = t.count.Movement - salesADay; return nil }))
		return processorTime(func() {
			c, err := l.journal.CloseBooks(b.Context(), daybook.CloseRequest{At: noon})
			must(b, err)
			expect(b, c.Captures, salesADay)
		})
	})
}

// measureSearch looks for the oldest sales, which a search comes to last.
func measureSearch(b *testing.B, s *Store, size int) {
	oldest := all(b, s, daybook.Query{OrderID: "order-0000000"})[0]
	for name, c := range map[string]struct {
		text  string
		found int
	}{"find-id": {strings.ToLower(string(oldest.ID)), 1}, "find-order": {"ORDER-000000", 10}} {
		var times []time.Duration
		for range 21 {
			times = append(times, processorTime(func() { expect(b, len(all(b, s, daybook.Query{Find: c.text, NewestFirst: true})), c.found) }))
		}
		b.ReportMetric(median(times), name+"-ms")
	}
	watchHeap(b, "find-many", func(sample func()) {
		found := 0
		for _, err := range s.Sales(b.Context(), daybook.Query{Find: "1.00", NewestFirst: true}) {
			must(b, err)
			if found%5000 == 0 {
				sample()
			}
			found++
			if found == 100_000 {
				break
			}
		}
		expect(b, found, min(size, 100_000))
	})
}

// watchHeap reports the processor time of some work, and the most live heap that it adds whenever it samples.
func watchHeap(b *testing.B, name string, work func(sample func())) {
	live := func() int64 {
		var stats runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&stats)
		return int64(stats.HeapAlloc)
	}
	live() // pools empty over two collections
	before := live()
	peak, sampling := before, time.Duration(0)
	spent := processorTime(func() { work(func() { sampling += processorTime(func() { peak = max(peak, live()) }) }) })
	b.ReportMetric((spent - sampling).Seconds(), name+"-cpu-s")
	b.ReportMetric(float64(peak-before)/(1<<20), name+"-heap-MB")
}
