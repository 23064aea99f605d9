// Package simulation runs the real kiosk, Fanatics client and journal against
// the sandbox on a simulated clock, through every fault that we can think of.
// A run is a function of its seed, so a failure replays:
//
//	go test ./test/simulation -run 'TestSimulation$' -v -seed 17
package simulation

import (
	"flag"
	"fmt"
	"maps"
	"os"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"

	"fancash-kiosk/internal/testkit/scratch"
)

var (
	salesFlag = flag.Int("sales", 3000, "how many sales to simulate")
	seedFlag  = flag.Uint64("seed", 0, "run this seed alone, and print its sales")
)

// mustOccur keeps the simulation honest: faults that stop reaching the kiosk
// would otherwise pass unnoticed.
var mustOccur = []string{
	"outcome approved", "outcome accepted_offline", "outcome declined", "outcome cancelled",
	"settlement captured", "settlement voided", "settlement refunded", "settlement uncollected", "settlement review",
	"concern stranded_hold", "concern capture_unknown", "concern refund_unknown", "hold made again",
	"decline offline_sale_cap", "decline offline_customer_cap", "decline offline_total_cap", "decline offline_too_long",
	"decline journal_failed", "decline interrupted", "crash", "late arrival", "clock jump",
}

func TestSimulation(t *testing.T) {
	if *seedFlag != 0 {
		t.Log("\n" + simulate(t, *seedFlag).transcript)
		return
	}
	var mu sync.Mutex
	var next atomic.Uint64
	total := tally{}
	enough := func(result tally) bool {
		mu.Lock()
		defer mu.Unlock()
		for name, n := range result {
			total[name] += n
		}
		return total["sales"] >= *salesFlag
	}
	t.Run("seeds", func(t *testing.T) {
		for range 2 {
			t.Run("", func(t *testing.T) {
				t.Parallel()
				for done := false; !done; {
					done = enough(simulate(t, next.Add(1)).counts)
				}
			})
		}
	})
	for _, name := range slices.Sorted(maps.Keys(total)) {
		t.Logf("%9d  %s", total[name], name)
	}
	for _, name := range mustOccur {
		if total[name] == 0 && !t.Failed() {
			t.Errorf("no run had a case of %q", name)
		}
	}
}

func TestASeedReplaysExactly(t *testing.T) {
	t.Parallel()
	for seed := uint64(1); seed <= 2; seed++ {
		first, second := strings.Split(simulate(t, seed).transcript, "\n"), strings.Split(simulate(t, seed).transcript, "\n")
		for i := range min(len(first), len(second)) {
			if first[i] != second[i] {
				t.Fatalf("seed %d parts ways at line %d:\n%s\n%s", seed, i, first[i], second[i])
			}
		}
	}
}

type tally map[string]int

type result struct {
	counts     tally
	transcript string
}

func simulate(t *testing.T, seed uint64) (r result) {
	dir := scratch.InMemory(t) // the simulated crashes lose nothing that was synced
	defer os.RemoveAll(dir)
	var failures []string
	synctest.Test(t, func(*testing.T) {
		w := newWorld(seed, dir)
		w.run()
		r = w.judge()
		failures = w.failures
	})
	if len(failures) > 0 {
		if *seedFlag != 0 {
			t.Log("\n" + r.transcript)
		}
		t.Fatal(fmt.Sprintf("seed %d: ", seed) + strings.Join(failures[:min(len(failures), 5)], "\n"))
	}
	return r
}
