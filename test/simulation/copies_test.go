package simulation

import (
	"context"
	"errors"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"time"

	"fancash-kiosk/internal/kiosk/journal"
	"fancash-kiosk/internal/standin/sandbox"
	"fancash-kiosk/redeem"
)

const anotherMachine = "another"

// takeImage copies the lane's whole state folder while it has a queue.
func (l *lane) takeImage(faultPeriod context.Context) {
	if l.awaitQueue(faultPeriod, l.random("image", l.name)) {
		l.must(os.CopyFS(l.image(), os.DirFS(l.dir)))
	}
}

func (l *lane) image() string { return l.dir + "-image" }

// bootImage runs after the lane has finished. It clones the lane's image to another
// machine or restores it to this one. The lane has already settled the image's sales.
func (l *lane) bootImage() {
	if _, err := os.Stat(l.image()); err != nil || l.inMemory != nil {
		return
	}
	rng := l.random("copy", l.name)
	twin := &lane{world: l.world, name: l.name, config: l.readConfig(), machine: l.machine, dir: l.image(), resendRefunds: l.resendRefunds, isCopy: true}
	before := l.fanatics.Ledger()
	switch event := pick(rng, "image cloned", "image restored", "image restored", "bit flipped"); event {
	case "image cloned":
		l.count(event)
		twin.machine = anotherMachine // the network fails the run if it tries to move money
		twin.runAlone()
	case "bit flipped":
		twin.flipBit(rng)
		fallthrough
	default:
		l.count(event)
		twin.runAlone()
		l.judgeRestored(twin, before)
	}
}

// runAlone runs a lane without a cashier, for a minute with faults and then without.
func (l *lane) runAlone() {
	power, powerOff := context.WithCancel(context.Background())
	var machine sync.WaitGroup
	l.locked(func() { l.faultsOn = true })
	machine.Go(func() { l.keepRunning(power) })
	time.Sleep(time.Minute)
	l.locked(func() { l.faultsOn = false })
	l.inFlight.Wait()
	time.Sleep(drainTime / 2)
	powerOff()
	machine.Wait()
}

// flipBit checks that one bit costs at most one page of sales, and that the
// journal says so. A journal that does not open is repaired, as its error advises.
func (l *lane) flipBit(rng *rand.Rand) {
	const perPage = 4
	whole, _ := l.sales()
	path := filepath.Join(l.dir, "journal.db")
	content, err := os.ReadFile(path)
	if err == nil {
		// The file's layout is not a function of the seed, so this part does not replay exactly.
		at := int(rng.Float64() * float64(len(content)))
		for content[at] == 0 { // most of what is zero is unused
			at = (at + 1) % len(content)
		}
		content[at] ^= 1 << rng.IntN(8)
		err = os.WriteFile(path, content, 0o600)
	}
	opened, openErr := l.openDisk(l.readConfig())
	if openErr == nil {
		err = errors.Join(err, opened.Close())
	} else if _, err = journal.Repair(l.dir); err == nil {
		l.count("journal repaired")
	}
	if err != nil {
		l.fail("after a flipped bit: %v; %v", openErr, err)
		return
	}
	left, leftOut := l.sales()
	if lost := len(whole) - len(left); lost > 0 && openErr == nil && leftOut == 0 || lost > perPage && openErr != nil {
		l.fail("a flipped bit cost %d sales, of which %d were reported", lost, leftOut)
	}
}

// judgeRestored allows for what an image cannot know: a cancellation or a
// refund that came after it, and a reference that the lane went on to give up.
func (l *lane) judgeRestored(twin *lane, before sandbox.Ledger) {
	originals, _ := l.sales()
	restored, _ := twin.sales()
	ledger := l.fanatics.Ledger()
	for _, sale := range restored {
		l.transcribe(&sale)
		i := slices.IndexFunc(originals, func(s redeem.Sale) bool { return s.ID == sale.ID })
		original := &originals[i]
		was, now := holdsOf(before, original, &sale).Totals(), twin.judgeRefunds(&sale, holdsOf(ledger, original, &sale)).Totals()
		gaveUp := slices.ContainsFunc(original.Concerns(), func(c redeem.Concern) bool { return c.Kind == redeem.ConcernStrandedHold })
		switch {
		case now.Captures > 1 && gaveUp:
			l.count("LIMIT: an image captured a hold that its lane had given up")
		case now.Captures > 1 || now.Captured > original.Approved:
			l.fail("sale %s was captured %d times, for %s, once its image was restored", sale.Key, now.Captures, now.Captured)
		case sale.Captured() > now.Captured || sale.Refunded() > now.Refunded:
			l.fail("sale %s in a restored image claims %s and %s, and the ledger has %+v", sale.Key, sale.Captured(), sale.Refunded(), now)
		case now.Captured > was.Captured && (original.Outcome == redeem.Cancelled || len(original.Deductions) > len(sale.Deductions)):
			l.count("LIMIT: an image collected a sale that was given back after it was taken")
		case now.Refunded > was.Refunded && was.Refunded > 0 && l.harsh:
			l.count("LIMIT: an image sent a refund again, and a harsh Fanatics paid it")
		}
	}
}

// holdsOf picks the holds of any of these versions of a sale.
func holdsOf(ledger sandbox.Ledger, versions ...*redeem.Sale) (own sandbox.Ledger) {
	for _, hold := range ledger {
		named := func(h redeem.Hold) bool { return h.Auth.Reference == hold.Reference }
		if slices.ContainsFunc(versions, func(s *redeem.Sale) bool { return slices.ContainsFunc(s.Holds, named) }) {
			own = append(own, hold)
		}
	}
	return own
}
