package venue_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"fancash-kiosk/internal/core/sale"
	"fancash-kiosk/internal/hub/venue"
	"fancash-kiosk/internal/standin/sandbox"
	"fancash-kiosk/internal/testkit/engines"
	"fancash-kiosk/internal/testkit/hubtest"
	kt "fancash-kiosk/internal/testkit/kiosktest"
)

func TestAHubWorksBehindPgBouncer(t *testing.T) {
	t.Parallel()
	for _, mode := range []engines.PoolMode{engines.SessionPooling, engines.TransactionPooling} {
		t.Run(string(mode), func(t *testing.T) {
			cluster := engines.Shared(t)
			t.Parallel()
			s := openShop(t, engines.BehindPgBouncer(t, cluster.NewDatabase(t), mode))
			s.refundAtLane(s.sell("5"))
			s.awaitRefunded(sale.Dollar)
			s.awaitCaptured(5 * sale.Dollar)
			s.eventually("the books have the refund", func() bool { return strings.Contains(s.says("net", "movements"), "net 4.00") })
			s.says("4.00", "close")
			s.says("Sales in it: 1", "backup", s.file("backup"))
			s.refuses("checks that failed: 1", "doctor") // the tests' server has fsync off

			restored := setUp(t, s.fanatics, engines.BehindPgBouncer(t, cluster.NewDatabase(t), mode))
			copyKeys(t, s.hub, restored)
			restored.says("Sales: 1, closes: 1", "restore", s.file("backup"))
			if strings.Contains(s.log(), "level=ERROR") {
				t.Error("the hub logged an error")
			}
		})
	}
}

func copyKeys(t *testing.T, from, to *hub) {
	t.Helper()
	kt.Must(t, os.MkdirAll(to.file("state"), 0o700))
	for _, name := range venue.KeyFiles {
		key, err := os.ReadFile(filepath.Join(from.file("state"), name))
		kt.Must(t, err)
		kt.Must(t, os.WriteFile(filepath.Join(to.file("state"), name), key, 0o600))
	}
}

func TestTwoProcessesKeepACapWhereTheServerDefaultsToRepeatableRead(t *testing.T) {
	t.Parallel()
	cluster, fanatics := engines.Shared(t), kt.NewSandbox(t, sandbox.Options{})
	cluster.Exec(t, "CREATE DATABASE strict", "ALTER DATABASE strict SET default_transaction_isolation = 'repeatable read'")
	address := "postgres://hub@/strict?host=" + cluster.SocketDir()
	first, second := setUp(t, fanatics, address).start(), setUp(t, fanatics, address)
	copyKeys(t, first, second)
	lanes := []*hubtest.Lane{hubtest.Join(t, first.invite(), "1"), hubtest.Join(t, second.start().invite(), "2")}

	const customerCap = 50 * sale.Dollar // the default
	for round := range 20 {
		var granted atomic.Int64
		var asking sync.WaitGroup
		for i := range 12 {
			asking.Go(func() {
				verdict, err := lanes[i%len(lanes)].Reserve(fmt.Sprint("customer ", round), 10*sale.Dollar)
				if err != nil {
					t.Error(err)
				}
				granted.Add(int64(verdict.Granted))
			})
		}
		asking.Wait()
		if total := sale.Amount(granted.Load()); total != customerCap {
			t.Fatalf("round %d granted $%s under a cap of $%s", round, total, customerCap)
		}
	}
}
