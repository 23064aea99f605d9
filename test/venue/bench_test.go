package venue_test

import (
	"encoding/json"
	"fmt"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

	"fancash-kiosk/internal/core/sale"
	"fancash-kiosk/internal/hub/database"
	"fancash-kiosk/internal/shared/books"
	"fancash-kiosk/internal/standin/stadium"
	"fancash-kiosk/internal/testkit/engines"
	"fancash-kiosk/internal/testkit/inmemory"
	kt "fancash-kiosk/internal/testkit/kiosktest"
	"fancash-kiosk/redeem"
)

// onEngines runs a benchmark against a built hub on each engine, with every commit synced.
func onEngines(b *testing.B, run func(b *testing.B, h *hub, park *stadium.Stadium, where database.Options)) {
	for _, engine := range []database.Engine{database.SQLite, database.PostgreSQL} {
		b.Run(string(engine), func(b *testing.B) {
			var address string
			if engine == database.PostgreSQL {
				address = engines.NewCluster(b).NewDatabase(b)
			}
			park, err := stadium.Open(inmemory.Dir(b), "bench")
			kt.Must(b, err)
			b.Cleanup(park.Close)
			park.Site = "park"
			h := setUp(b, park.Fanatics, address).start()
			run(b, h, park, database.Options{URL: address, Dir: h.file("state"), Unsynced: true})
			b.ReportMetric(0, "ns/op")
		})
	}
}

func addLanes(b *testing.B, h *hub, park *stadium.Stadium, n int) {
	for range n {
		_, err := park.AddLane(b.Context(), h.invite())
		kt.Must(b, err)
	}
}

func reportTimes(b *testing.B, name string, times []time.Duration, percentiles ...int) {
	for _, p := range percentiles {
		b.ReportMetric(percentile(times, p).Seconds()*1000, fmt.Sprintf("%s-p%d-ms", name, p))
	}
}

func percentile(times []time.Duration, p int) time.Duration {
	return slices.Sorted(slices.Values(times))[min(len(times)*p/100, len(times)-1)]
}

func reportMemory(b *testing.B, h *hub) {
	status, err := os.ReadFile(fmt.Sprintf("/proc/%d/status", h.process.Process.Pid))
	kt.Must(b, err)
	kilobytes, err := strconv.Atoi(string(regexp.MustCompile(`VmHWM:\s*(\d+)`).FindSubmatch(status)[1]))
	kt.Must(b, err)
	b.ReportMetric(float64(kilobytes)/1024, "hub-peak-MB")
}

// cpuTime is the hub's alone, without its database server's. It depends little on what else the machine does.
func cpuTime(b *testing.B, h *hub) (total time.Duration) {
	stat, err := os.ReadFile(fmt.Sprintf("/proc/%d/stat", h.process.Process.Pid))
	kt.Must(b, err)
	for _, field := range strings.Fields(string(stat))[13:15] {
		ticks, err := strconv.Atoi(field)
		kt.Must(b, err)
		total += time.Duration(ticks) * 10 * time.Millisecond
	}
	return total
}

func open(b *testing.B, where database.Options) *database.DB {
	db, err := database.Open(b.Context(), where)
	kt.Must(b, err)
	b.Cleanup(func() { _ = db.Close() })
	return db
}

// BenchmarkRush times each sale from its entry at a real lane until its row,
// which the report adds up, is committed at the hub.
func BenchmarkRush(b *testing.B) {
	const lanes, perSecond, seconds = 500, 100, 10
	onEngines(b, func(b *testing.B, h *hub, park *stadium.Stadium, where database.Options) {
		park.ProbeInterval = time.Minute
		addLanes(b, h, park, lanes)
		db, arrived := open(b, where), map[sale.ID]time.Time{}
		var entered sync.Map
		var selling sync.WaitGroup
		start, cpu := time.Now(), cpuTime(b, h)
		for i := range perSecond * seconds {
			selling.Go(func() {
				due := start.Add(time.Duration(i) * time.Second / perSecond) // whether or not the machine keeps up
				time.Sleep(time.Until(due))
				if s, err := park.Lanes[i%lanes].Sell(b.Context(), 5*sale.Dollar, park.Customer(50*sale.Dollar)); err == nil {
					entered.Store(s.ID, due)
				}
			})
		}
		for len(arrived) < perSecond*seconds && time.Since(start) < time.Minute {
			time.Sleep(25 * time.Millisecond)
			ids, err := database.Column[sale.ID](b.Context(), db, `SELECT id FROM sales WHERE number > $1`, len(arrived))
			kt.Must(b, err)
			for _, id := range ids {
				arrived[id] = time.Now()
			}
		}
		selling.Wait()
		b.ReportMetric((cpuTime(b, h)-cpu).Seconds()*1000/(perSecond*seconds), "hub-cpu-ms/sale")
		kt.Eventually(b, "the report has every cent", func() bool {
			time.Sleep(100 * time.Millisecond)
			return get[books.Report](h, "/v1/report?date=all").Captured == perSecond*seconds*5*sale.Dollar
		})
		var lags []time.Duration
		for id, due := range entered.Range {
			lags = append(lags, arrived[id.(sale.ID)].Sub(due.(time.Time)))
		}
		reportTimes(b, "lag", lags, 50, 99, 100)
		reportMemory(b, h)
	})
}

func awaitLink(b *testing.B, park *stadium.Stadium, state redeem.LinkState) {
	park.SetInternet(state == redeem.LinkUp)
	kt.Eventually(b, "each link is "+string(state), func() bool {
		return !slices.ContainsFunc(park.Lanes, func(l *stadium.Lane) bool { return l.Kiosk().Link().State != state })
	})
}

// BenchmarkOneCode shows one code for $10 at 50 real lanes at once, in an outage. The customer's cap is $50.
func BenchmarkOneCode(b *testing.B) {
	onEngines(b, func(b *testing.B, h *hub, park *stadium.Stadium, _ database.Options) {
		addLanes(b, h, park, 50)
		awaitLink(b, park, redeem.LinkUp)
		awaitLink(b, park, redeem.LinkDown)
		code := park.Customer(1000 * sale.Dollar)
		var granted, alone atomic.Int64
		var selling sync.WaitGroup
		for _, l := range park.Lanes {
			selling.Go(func() {
				s, err := l.Sell(b.Context(), 10*sale.Dollar, code)
				granted.Add(int64(s.Approved))
				if err != nil {
					b.Error(err)
				} else if s.Alone {
					alone.Add(1)
				}
			})
		}
		selling.Wait()
		b.ReportMetric(float64(granted.Load())/float64(sale.Dollar), "dollars-granted")
		b.ReportMetric(float64(alone.Load()), "lanes-alone")
	})
}

// BenchmarkHungHub times a lane's sales with its hub running, and stopped by SIGSTOP.
func BenchmarkHungHub(b *testing.B) {
	onEngines(b, func(b *testing.B, h *hub, park *stadium.Stadium, _ database.Options) {
		addLanes(b, h, park, 1)
		for name, link := range map[string]redeem.LinkState{"online": redeem.LinkUp, "offline": redeem.LinkDown} {
			awaitLink(b, park, redeem.LinkUp)
			awaitLink(b, park, link)
			for _, state := range []string{"", "-hung"} {
				if state != "" {
					kt.Must(b, h.process.Process.Signal(syscall.SIGSTOP))
				}
				times := make([]time.Duration, 11)
				for i := range times {
					code, start := park.Customer(50*sale.Dollar), time.Now()
					if s, err := park.Lanes[0].Sell(b.Context(), sale.Dollar, code); s.Approved != sale.Dollar {
						b.Fatal(s.Reason, err)
					}
					times[i] = time.Since(start)
				}
				reportTimes(b, name+state, times, 50, 100)
			}
			kt.Must(b, h.process.Process.Signal(syscall.SIGCONT))
		}
	})
}

// BenchmarkReport times the report of a day of 50,000 sales at 500 lanes, as the years fill up behind it.
func BenchmarkReport(b *testing.B) {
	const perDay = 50_000
	onEngines(b, func(b *testing.B, h *hub, _ *stadium.Stadium, where database.Options) {
		db, stored := open(b, where), 0
		for _, total := range []int{100_000, 1_000_000} {
			for ; stored < total; stored += perDay {
				stock(b, db, stored, perDay)
			}
			_, err := db.ExecContext(b.Context(), map[database.Engine]string{database.SQLite: "PRAGMA wal_checkpoint(TRUNCATE)", database.PostgreSQL: "VACUUM ANALYZE"}[db.Engine])
			kt.Must(b, err)
			day := "?date=" + firstDay.AddDate(0, 0, stored/perDay-1).Format(time.DateOnly)
			if report := get[books.Report](h, "/v1/report"+day); report.Sales != perDay || report.Moved.Captured != report.Captured {
				b.Fatalf("the report is %+v", report)
			}
			for name, path := range map[string]string{"report": "/v1/report", "by-lane": "/v1/report/lanes"} {
				times, cpu := make([]time.Duration, 5), cpuTime(b, h)
				for i := range times {
					start := time.Now()
					get[json.RawMessage](h, path+day)
					times[i] = time.Since(start)
				}
				reportTimes(b, fmt.Sprint(name, "-", total), times, 50)
				b.ReportMetric((cpuTime(b, h)-cpu).Seconds()*1000/5, fmt.Sprint(name, "-", total, "-hub-cpu-ms"))
			}
		}
		reportMemory(b, h)
	})
}

var firstDay = time.Date(2026, time.January, 1, 0, 0, 0, 0, time.UTC)

// stock adds a day's captured sales by SQL, and leaves out their records, which no report reads.
func stock(b *testing.B, db *database.DB, stored, count int) {
	noon := firstDay.AddDate(0, 0, stored/count).Add(12 * time.Hour).UnixMilli()
	for _, statement := range []string{
		fmt.Sprintf(`WITH RECURSIVE n (i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < %[2]d)
			INSERT INTO sales (number, id, random_fold, lane, created_at, order_id, order_fold, cashier_fold, outcome, settlement, unsettled, attention,
				requested, approved, captured, refunded, deducted, pending, unproven, uncollected, refunds_owed)
			SELECT %[1]d + i, 'S' || (%[1]d + i), 's' || (%[1]d + i), 'lane ' || (i %% 500), %[3]d + i * 400, 'A' || (%[1]d + i), 'a' || (%[1]d + i), 'cashier ' || (i %% 700),
				'approved', 'captured', 0, 0, %[4]s, %[4]s, %[4]s, 0, 0, 0, 0, 0, 0 FROM n`, stored, count, noon, "(3 + i % 20) * 1000000"),
		fmt.Sprintf(`INSERT INTO movements (number, sale, place, at, asked_at, kind, amount, lane, cashier_fold, record)
			SELECT number, number, 0, created_at, created_at, 'capture', captured, lane, cashier_fold, '{}' FROM sales WHERE number > %d`, stored),
	} {
		_, err := db.ExecContext(b.Context(), statement)
		kt.Must(b, err)
	}
}
