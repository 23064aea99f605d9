package redeem

import (
	"fmt"
	"maps"
	"time"
)

// Link describes the way to Fanatics.
type Link struct {
	State   LinkState
	Cause   string // why it is down
	DownFor time.Duration
}

// ScanResult is what became of a scan.
type ScanResult string

// The results of a scan.
const (
	ScanFanCash    ScanResult = "fancash"
	ScanNotFanCash ScanResult = "not_fancash"
	ScanCrowded    ScanResult = "two_codes"
)

// Counts are totals since the kiosk started.
type Counts struct {
	Scans map[ScanResult]uint64
	Sales map[Outcome]uint64
}

// stuckAfter failures in a row take about half a minute.
const stuckAfter = 7

// Status is the kiosk's state, apart from the lane.
type Status struct {
	Link Link

	Unsettled    int    // sales with calls still to make
	Stuck        int    // those of them that keep failing though the link is up
	Queued       int    // those that were accepted offline
	QueuedAmount Amount // what these add up to

	OfflineClosed   *Reason // why no sale would be accepted offline
	OfflineRoom     Amount
	OfflineTimeLeft time.Duration

	CredentialsRefused bool
	ClockDrift         time.Duration // how far the machine's clock is ahead; zero within two minutes
	JournalError       error         // from the last write
	Counts             Counts
}

// Now is the time, corrected if the machine's clock is known to be wrong.
func (k *Kiosk) Now() time.Time { return k.clock.now() }

// Link returns the state of the link.
func (k *Kiosk) Link() Link {
	k.mu.Lock()
	defer k.mu.Unlock()
	return k.link.public()
}

func (l *link) public() Link { return Link{State: l.state, Cause: l.cause, DownFor: l.outage()} }

// Status returns the kiosk's state.
func (k *Kiosk) Status() Status {
	k.mu.Lock()
	defer k.mu.Unlock()
	queue, policy := k.exposure(""), k.opts.Offline
	status := Status{
		Link: k.link.public(), Queued: queue.sales, QueuedAmount: queue.total,
		CredentialsRefused: k.link.credentialsRefused, ClockDrift: k.clock.drift(), JournalError: k.journalErr,
		Counts: Counts{Scans: maps.Clone(k.counts.Scans), Sales: maps.Clone(k.counts.Sales)},
	}
	for _, e := range k.open {
		if e.sale.Outcome != Waiting && !e.sale.Settled() {
			status.Unsettled++
			if k.link.state == LinkUp && e.failures >= stuckAfter && !e.due.IsZero() {
				status.Stuck++
			}
		}
	}
	if closed := k.offlineClosed(); closed != "" {
		status.OfflineClosed = new(closed.reason())
	} else {
		status.OfflineRoom, status.OfflineTimeLeft = max(0, policy.MaxTotal-queue.total), policy.MaxDuration-k.link.outage()
	}
	return status
}

// spoken words a setting for a cashier.
func spoken(d time.Duration) string {
	if d >= 2*time.Minute {
		return fmt.Sprintf("%d minutes", d/time.Minute)
	}
	return fmt.Sprintf("%d seconds", d/time.Second)
}
