package venue_test

import (
	"database/sql"
	"fmt"
	"path/filepath"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"fancash-kiosk/internal/core/sale"
	"fancash-kiosk/internal/hub/database"
	"fancash-kiosk/internal/shared/protocol"
	"fancash-kiosk/internal/standin/stadium"
	"fancash-kiosk/internal/testkit/hubtest"
	kt "fancash-kiosk/internal/testkit/kiosktest"
)

// BenchmarkReserve times 100 reservations a second from 50 lanes: alone, and while 50 others upload backlogs.
// Each ratio is to the same percentile of a bare synced commit, with no backlog.
func BenchmarkReserve(b *testing.B) {
	const rounds, perRound = 10, 100
	onEngines(b, func(b *testing.B, h *hub, _ *stadium.Stadium, where database.Options) {
		selling, uploading := joinLanes(b, h, "selling ", 50), joinLanes(b, h, "uploading ", 50)
		var customers atomic.Int64
		reserve := func() {
			n := int(customers.Add(1))
			if verdict, err := selling[n%len(selling)].Reserve(fmt.Sprint("customer ", n), sale.Dollar); verdict.Granted != sale.Dollar {
				b.Error(verdict, err)
			}
		}
		commit := bareCommit(b, where)

		var bare, quiet []time.Duration
		cpu := cpuTime(b, h)
		for range rounds { // in turns, so that both meet the same disk
			bare = append(bare, timeSteadily(perRound, commit)...)
			quiet = append(quiet, timeSteadily(perRound, reserve)...)
		}
		b.ReportMetric((cpuTime(b, h)-cpu).Seconds()*1000/(rounds*perRound), "hub-cpu-ms/reservation")
		stop := uploadBacklogs(b, uploading)
		backlog := timeSteadily(rounds*perRound, reserve)
		b.ReportMetric(stop(), "uploaded/s")

		reportTimes(b, "bare", bare, 50, 99)
		for name, times := range map[string][]time.Duration{"quiet": quiet, "backlog": backlog} {
			reportTimes(b, name, times, 50, 99)
			for _, p := range []int{50, 99} {
				b.ReportMetric(float64(percentile(times, p))/float64(percentile(bare, p)), fmt.Sprintf("%s-p%d-ratio", name, p))
			}
		}
		reportMemory(b, h)
	})
}

func joinLanes(b *testing.B, h *hub, prefix string, n int) (lanes []*hubtest.Lane) {
	for i := range n {
		lanes = append(lanes, hubtest.Join(b, h.invite(), fmt.Sprint(prefix, i)))
	}
	return lanes
}

// timeSteadily starts a call every 10 ms, whether or not the earlier ones have ended.
func timeSteadily(count int, call func()) []time.Duration {
	times := make([]time.Duration, count)
	var calling sync.WaitGroup
	for i := range times {
		calling.Go(func() {
			start := time.Now()
			call()
			times[i] = time.Since(start)
		})
		time.Sleep(10 * time.Millisecond)
	}
	calling.Wait()
	return times
}

// bareCommit returns a function that inserts one row and syncs it: on the hub's engine and
// disk, through one connection as the hub has, but with none of the hub's code.
func bareCommit(b *testing.B, where database.Options) func() {
	driver, address := "pgx", where.URL
	if where.URL == "" {
		driver, address = "sqlite", "file:"+filepath.Join(where.Dir, "bare.db")+"?_pragma=journal_mode(WAL)&_pragma=synchronous(FULL)"
	}
	db, err := sql.Open(driver, address)
	kt.Must(b, err)
	b.Cleanup(func() { _ = db.Close() })
	db.SetMaxOpenConns(1)
	_, err = db.Exec(`CREATE TABLE bare (n BIGINT)`)
	kt.Must(b, err)
	return func() {
		if _, err := db.Exec(`INSERT INTO bare VALUES ($1)`, 1); err != nil {
			b.Error(err)
		}
	}
}

// uploadBacklogs has the lanes upload full batches until stop is called, which returns the sales a second.
func uploadBacklogs(b *testing.B, lanes []*hubtest.Lane) (stop func() float64) {
	var uploads sync.WaitGroup
	var done atomic.Bool
	var uploaded atomic.Int64
	start := time.Now()
	for _, l := range lanes {
		uploads.Go(func() {
			for !done.Load() {
				batch := make([]sale.Sale, protocol.MaxBatch)
				for i := range batch {
					batch[i] = hubtest.Captured(start, sale.Dollar)
				}
				if err := l.Send(batch...); err != nil {
					b.Error(err)
					return
				}
				uploaded.Add(protocol.MaxBatch)
			}
		})
	}
	kt.Eventually(b, "the backlogs flow", func() bool { return uploaded.Load() > 2*protocol.MaxBatch })
	return func() float64 {
		done.Store(true)
		uploads.Wait()
		return float64(uploaded.Load()) / time.Since(start).Seconds()
	}
}
