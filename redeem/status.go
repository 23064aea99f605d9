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

	Unsettled    int    // sales with calls still to make, apart from those in review
	Stuck        int    // those of them that keep failing though the link is up
	Queued       int    // those that were accepted offline
	QueuedAmount Amount // what these add up to

	OfflineClosed   *Reason // why no sale would be accepted offline
	OfflineRoom     Amount
	OfflineTimeLeft time.Duration
	OfflineLost     Amount        // uncollected, and still counted against the caps
	CodeLifetime    time.Duration // of the codes that customers show; zero until one has

	CredentialsRefused bool
	IDTokenFault       string        // why the last ID token failed its checks
	ClockDrift         time.Duration // how far the machine's clock is ahead; zero within two minutes
	JournalError       error         // from the last write
	Counts             Counts
}

// Now is the time, corrected if the machine's clock is known to be wrong.
func (k *Kiosk) Now() time.Time { return k.clock.Now() }

// Link returns the state of the link.
func (k *Kiosk) Link() Link { return showLink(k.link.Status()) }

func showLink(linkStatus link.Status) Link {
	return Link{linkStatus.State, linkStatus.Cause, linkStatus.DownFor}
}

// Status returns the kiosk's state.
func (k *Kiosk) Status() Status {
	k.mu.Lock()
	defer k.mu.Unlock()
	linkStatus, work := k.link.Status(), k.settler.Status()
	risk := k.policy.Status(linkStatus)
	return Status{
		Link: showLink(linkStatus), Unsettled: work.Unsettled, Stuck: work.Stuck, Queued: risk.Queued, QueuedAmount: risk.QueuedAmount,
		OfflineClosed: risk.Closed, OfflineRoom: risk.Room, OfflineTimeLeft: risk.TimeLeft, OfflineLost: risk.Lost,
		CodeLifetime: linkStatus.CodeLifetime, IDTokenFault: linkStatus.IDTokenFault,
		CredentialsRefused: linkStatus.CredentialsRefused, ClockDrift: k.clock.Drift(), JournalError: k.writes.Err(),
		Counts: Counts{k.lane.Counts(), work.Outcomes},
	}
}
