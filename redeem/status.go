package redeem

import (
	"time"

	"fancash-kiosk/internal/core/link"
)

// Link describes the way to Fanatics.
type Link struct {
	State   LinkState
	Cause   string // why it is down
	DownFor time.Duration
}

// Counts are totals since the kiosk started.
type Counts struct {
	Scans map[ScanResult]uint64
	Sales map[Outcome]uint64
}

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
func (k *Kiosk) Now() time.Time { return k.clock.Now() }

// Link returns the state of the link.
func (k *Kiosk) Link() Link { return showLink(k.link.Status()) }

func showLink(way link.Status) Link { return Link{way.State, way.Cause, way.DownFor} }

// Status returns the kiosk's state.
func (k *Kiosk) Status() Status {
	k.mu.Lock()
	defer k.mu.Unlock()
	way, work := k.link.Status(), k.settler.Status()
	risk := k.policy.Status(way)
	return Status{
		Link: showLink(way), Unsettled: work.Unsettled, Stuck: work.Stuck, Queued: risk.Queued, QueuedAmount: risk.QueuedAmount,
		OfflineClosed: risk.Closed, OfflineRoom: risk.Room, OfflineTimeLeft: risk.TimeLeft,
		CredentialsRefused: way.CredentialsRefused, ClockDrift: k.clock.Drift(), JournalError: k.writes.Err(),
		Counts: Counts{k.lane.Counts(), work.Outcomes},
	}
}

// Customer is what is known of the customer on the lane.
type Customer struct {
	Checking  bool    // Fanatics has not answered yet
	Balance   *Amount // live; nil while checking or offline
	Hint      *Amount // from the code; set only while Fanatics is out of reach
	ExpiresIn time.Duration
}

// Lane is what the cashier's screen shows.
type Lane struct {
	Sequence uint64    // grows with each scan, notice, sale and outcome; starts anew with the kiosk
	Customer *Customer // scanned, and waiting for an amount
	Notice   *Reason   // why the last scan was not taken
	Sale     *Sale     // the newest sale
}

// Lane returns the state of the lane.
func (k *Kiosk) Lane() Lane {
	k.mu.Lock()
	defer k.mu.Unlock()
	view := k.lane.View(time.Now())
	shown := Lane{Sequence: view.Sequence, Notice: view.Notice}
	if view.Scan != nil {
		shown.Customer = new(k.shown.describe())
	}
	if view.Last.ID != "" {
		shown.Sale = &view.Last
	}
	return shown
}
