package simulation

import (
	"cmp"
	"flag"
	"fmt"
	"maps"
	"os"
	"runtime/debug"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"

	"fancash-kiosk/internal/testkit/inmemory"
)

var (
	salesFlag    = flag.Int("sales", 0, "how many sales to simulate; by default some thousands, or 400 with -short")
	seedFlag     = flag.Uint64("seed", 0, "run this seed alone, and print its sales")
	failuresFlag = flag.Int("failures", 1, "stop once so many seeds have failed")
	firstFlag    = flag.Uint64("first", 1, "the first seed")
)

// Of every realEvery seeds, two have real journals, and their images are booted afterwards.
const realEvery = 16

// mustOccur lists what a full run must meet at least once. Without this check,
// nobody would notice a fault that had stopped reaching the kiosk.
var mustOccur = []string{
	"outcome approved", "outcome accepted_offline", "outcome declined", "outcome cancelled",
	"settlement captured", "settlement voided", "settlement refunded", "settlement uncollected", "settlement review",
	"concern stranded_hold", "concern capture_unknown", "concern refund_unknown", "hold made again",
	"decline offline_sale_cap", "decline offline_customer_cap", "decline offline_total_cap", "decline offline_too_long",
	"decline journal_failed", "decline interrupted", "decline replaced", "decline scan_gone", "crash", "late arrival", "clock jump",
	"balance check", "bad scan", "phone shown again", "middlebox answer", "slow spell", "flapping", "refund of a queued sale",
	"concern blocked", "image cloned", "image restored", "bit flipped",
	"decline own_hold", "decline offline_code_too_short", "waiting for our own hold", "holds waited out", "short balance judged", "auth clearly refused",
	"one call failing", "backlog of refunds", "refund after a pause", "refund proven by the balance", "refund sent again",
	"phone left lying", "resting phone read during another's sale", "phone taken away", string(failedRead),
}

// plan is a kind of world, and how much of it to run.
type plan struct {
	venue     bool
	enough    int // how many sales it takes to meet all of mustOccur
	mustOccur []string
}

func TestSimulation(t *testing.T) { runSeeds(t, plan{enough: 5000, mustOccur: mustOccur}) }

func runSeeds(t *testing.T, p plan) {
	if *seedFlag != 0 {
		simulate(t, *seedFlag, p.venue, true)
		return
	}
	sales := p.enough
	if testing.Short() {
		sales = 400
	}
	sales = cmp.Or(*salesFlag, sales)
	defer debug.SetGCPercent(debug.SetGCPercent(800)) // a world is a few megabytes
	var mu sync.Mutex
	var next atomic.Uint64
	next.Store(*firstFlag - 1)
	total := tally{}
	addAndCheckDone := func(result tally) bool {
		mu.Lock()
		defer mu.Unlock()
		for name, n := range result {
			total[name] += n
		}
		return total["sales"] >= sales || total[failedSeeds] >= *failuresFlag
	}
	t.Run("seeds", func(t *testing.T) {
		for range 2 {
			t.Run("", func(t *testing.T) {
				t.Parallel()
				for done := false; !done; {
					done = addAndCheckDone(simulate(t, next.Add(1), p.venue, false).counts)
				}
			})
		}
	})
	for _, name := range slices.Sorted(maps.Keys(total)) {
		t.Logf("%9d  %s", total[name], name)
	}
	for _, name := range p.mustOccur {
		if total[name] == 0 && !t.Failed() && sales >= p.enough && *disasterFlag == "" {
			t.Errorf("no run had a case of %q", name)
		}
	}
}

func TestASeedReplaysExactly(t *testing.T) {
	t.Parallel()
	for seed := uint64(3); seed <= 4; seed++ {
		first, second := strings.Split(simulate(t, seed, false, true).transcript, "\n"), strings.Split(simulate(t, seed, false, true).transcript, "\n")
		for i := range min(len(first), len(second)) {
			if first[i] != second[i] {
				t.Fatalf("seed %d differs at line %d:\n%s\n%s", seed, i, first[i], second[i])
			}
		}
	}
}

type tally map[string]int

const failedSeeds = "seeds that failed"

type result struct {
	counts     tally
	transcript string
}

func simulate(t *testing.T, seed uint64, venue, transcribe bool) (r result) {
	var dir string
	if venue || (seed-1)%realEvery < 2 {
		dir = inmemory.Dir(t) // the simulated crashes lose nothing that was synced
		defer os.RemoveAll(dir)
	}
	var failures []string
	synctest.Test(t, func(*testing.T) {
		w := newWorld(seed, dir, venue)
		if transcribe {
			w.transcript = &strings.Builder{}
			defer func() { r.transcript = w.transcript.String() }()
		}
		w.run()
		if venue {
			w.judgeVenue()
		} else {
			w.judge()
			for _, l := range w.lanes {
				l.bootImage()
			}
			w.waitOutHolds()
		}
		r.counts, failures = w.counts, w.failures
	})
	if *seedFlag != 0 {
		t.Log("\n" + r.transcript)
	}
	if len(failures) > 0 {
		r.counts[failedSeeds]++
		t.Error(fmt.Sprintf("seed %d: ", seed) + strings.Join(failures[:min(len(failures), 5)], "\n"))
	}
	return r
}
