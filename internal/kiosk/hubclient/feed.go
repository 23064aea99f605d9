package hubclient

import (
	"context"
	"crypto/rand"
	"encoding/json"
	"time"

	"fancash-kiosk/internal/base/wait"
	"fancash-kiosk/internal/core/merge"
	"fancash-kiosk/internal/core/sale"
	"fancash-kiosk/internal/kiosk/journal"
	"fancash-kiosk/internal/shared/protocol"
)

const (
	// linger lets most of one sale's writes travel as one.
	linger = 100 * time.Millisecond
	// idleFeed is how often a refund for a sale that the hub lacks is offered again.
	idleFeed = 10 * time.Second
	// keepInterval is how often the journal is told what it may prune.
	keepInterval = time.Hour
)

// progress is how far this run has got with the hub.
type progress struct {
	begun    bool             // the journal has the branch
	greeted  bool             // the hub knows that the lane has started
	cursor   *protocol.Cursor // nil until the hub has said
	era      sale.Era         // of the cursor
	caughtUp bool             // the hub has been told so, in that era
	keptAt   time.Time
}

func newBranch() protocol.Branch { return protocol.Branch(rand.Text()) }

// begin puts the branch on disk before the hub hears of it, and keeps all sales until that has answered.
func (u *Client) begin() error {
	err := u.opts.Journal.KeepAfter(0)
	if err == nil {
		err = u.save()
	}
	u.begun = err == nil
	return err
}

func (u *Client) keepFeeding(ctx context.Context) {
	for failures := 0; ; {
		written := u.opts.Journal.Written()
		var more bool
		err := u.feeding.Do(ctx, func() (err error) { more, err = u.feed(ctx); return err })
		if ctx.Err() != nil {
			return
		}
		pause := u.retry(&u.feedFault, err, failures)
		switch failures++; {
		case err != nil:
			wait.For(ctx, u.wakeFeed, pause)
		case more:
			failures = 0
		default:
			failures = 0
			u.idle(ctx, written)
		}
	}
}

func (u *Client) idle(ctx context.Context, written <-chan struct{}) {
	timer := time.NewTimer(idleFeed)
	defer timer.Stop()
	select {
	case <-written:
		wait.Sleep(ctx, linger)
	case <-u.wakeFeed:
	case <-timer.C:
	case <-ctx.Done():
	}
}

// feed takes one step, and reports whether another should follow at once.
func (u *Client) feed(ctx context.Context) (more bool, err error) {
	if u.client() == nil {
		return false, u.fault()
	}
	if !u.begun {
		return true, u.begin()
	}
	if u.cursor == nil || u.era != u.recall().Seen.Era {
		return true, u.upload(ctx, protocol.FeedRequest{Started: !u.greeted}, shortCall)
	}
	changes, err := u.opts.Journal.Changes(journal.Revision(u.cursor.Revision), protocol.MaxBatch)
	if err != nil {
		return false, sale.Saying(sale.ReasonJournalFailed, "The journal cannot be read for the hub (%v). Run fancash-kiosk doctor.", err)
	}
	if stamped, err := u.stamp(ctx, changes); stamped || err != nil {
		return true, err
	}
	req, whole := u.batch(changes)
	u.with(func() { u.behind = !whole })
	if whole {
		untold, err := u.deliver(ctx)
		if err != nil {
			return false, err
		}
		req.Last = !u.caughtUp && !untold
	}
	if len(changes) == 0 && !req.Last {
		return false, nil
	}
	limit := uploadCall
	if len(req.Changes) > 4 {
		limit = backlogCall
	}
	err = u.upload(ctx, req, limit)
	return !whole || !u.caughtUp || !wasTaken(&req, *u.cursor), err
}

func wasTaken(req *protocol.FeedRequest, cursor protocol.Cursor) bool {
	if n := len(req.Changes); n > 0 {
		return cursor == req.Changes[n-1].Cursor
	}
	return req.After != nil && cursor == *req.After
}

// batch takes as many of the changes as fit one upload, and reports whether the journal has no more.
func (u *Client) batch(changes []journal.Change) (req protocol.FeedRequest, whole bool) {
	req.After = u.cursor
	size := 0
	for _, c := range changes {
		change := protocol.Change{
			Cursor: protocol.Cursor{Epoch: string(c.Cursor.Epoch), Revision: uint64(c.Cursor.Revision)},
			Sale:   c.Sale, Credentials: protocol.Reveal(c.Sale.Credentials),
		}
		text, _ := json.Marshal(change) // it was read as JSON
		if size += len(text); size > protocol.MaxBody/4 && len(req.Changes) > 0 {
			return req, false
		}
		req.Changes = append(req.Changes, change)
	}
	return req, len(changes) < protocol.MaxBatch
}

// stamp writes the hub's era into new refunds before they leave; see [merge.StampRefunds].
func (u *Client) stamp(ctx context.Context, changes []journal.Change) (stamped bool, err error) {
	var era sale.Era
	for _, change := range changes {
		if change.Sale.Foreign || !merge.HasUnstampedRefund(&change.Sale) {
			continue
		}
		if !stamped {
			if era, err = u.presentEra(ctx); err != nil {
				return false, err
			}
		}
		stamped = true
		if _, err := u.lane.Settler.Amend(change.Sale.ID, func(e sale.Edit) error { merge.StampRefunds(e.Sale, era); return nil }); err != nil {
			return false, err
		}
	}
	return stamped, nil
}

// presentEra asks, since a refund that is stamped for a hub that is dead already would end in review.
func (u *Client) presentEra(ctx context.Context) (sale.Era, error) {
	_, err := u.listen(ctx, false)
	return u.recall().Seen.Era, err
}

// upload takes the hub's word for its cursor, unless that names a write which this journal never made.
func (u *Client) upload(ctx context.Context, req protocol.FeedRequest, limit time.Duration) error {
	m := u.recall()
	req.Seen, req.Branch = m.Seen, m.Branch
	if req.After != nil {
		req.Seen.Era = u.era // what has been offered to it so far was offered in that era
		if u.era != m.Seen.Era {
			req.Seen.Tick = 0
		}
	}
	fed, err := call(ctx, u.client(), protocol.FeedRoute, limit, req)
	if err != nil {
		return err
	}
	u.heardFrom(fed.HubState)
	u.with(func() {
		for _, id := range fed.Others {
			u.others[id] = true
		}
	})
	ours, err := u.opts.Journal.InHistory(journal.Cursor{Epoch: journal.EpochID(fed.Cursor.Epoch), Revision: journal.Revision(fed.Cursor.Revision)})
	if err != nil {
		return err
	}
	if !ours {
		u.opts.Logger.Warn("the hub has writes that this journal never made, so it is a clone or a restored copy; the hub holds the unsettled sales for review")
		u.with(func() { u.memory.Branch, u.memory.Heard = newBranch(), 0 })
		u.progress = progress{}
		return nil
	}
	u.caughtUp = fed.Era == u.era && (u.caughtUp || (req.Last && wasTaken(&req, fed.Cursor)))
	u.cursor, u.era, u.greeted = &fed.Cursor, fed.Era, true
	if u.keptAt.IsZero() || time.Since(u.keptAt) > keepInterval {
		u.keptAt = time.Now()
		_ = u.opts.Journal.KeepAfter(journal.Revision(fed.Cursor.Revision)) // the old value only keeps more
	}
	return nil
}
