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
	// uploadDelay is the wait after a write, so that most of one sale's writes go in one upload.
	uploadDelay = 100 * time.Millisecond
	// idleInterval is how often an idle feed runs, to send again a refund whose sale the hub lacks.
	idleInterval = 10 * time.Second
	// pruneLimitInterval is how often the journal is told which sales it may prune.
	pruneLimitInterval = time.Hour
)

// progress is how far the feed has got since the daemon started, or the lane joined.
type progress struct {
	branchSaved     bool             // the branch is saved in the journal
	startReported   bool             // the hub knows that the lane has started
	cursor          *protocol.Cursor // the last write that the hub has; nil until the hub has named it
	era             sale.Era         // the hub's era when it named the cursor
	caughtUp        bool             // the hub has been told, in that era, that the lane has nothing more
	pruneLimitSetAt time.Time
	unmatched       map[unmatchedRefund]bool // these wait until askAgainAfter has passed since unmatchedSince
	unmatchedSince  time.Time

	// passedOver is a span of the journal with no write that this hub should get; see [Client.nextChanges].
	passedOver struct{ after, through journal.Revision }
}

func newBranch() protocol.Branch { return protocol.Branch(rand.Text()) }

// saveBranch writes the branch to the journal before the hub hears of it. It also stops all pruning
// until the hub has said which writes it has.
func (c *Client) saveBranch() error {
	err := c.opts.Journal.KeepAfter(0)
	if err == nil {
		err = c.saveState()
	}
	c.branchSaved = err == nil
	return err
}

// keepFeeding uploads the journal's changes until ctx ends.
func (c *Client) keepFeeding(ctx context.Context) {
	for failures := 0; ; {
		written := c.opts.Journal.Written()
		var more bool
		err := c.feedGate.Do(ctx, func() (err error) {
			more, err = c.feedOnce(ctx)
			return err
		})
		if ctx.Err() != nil {
			return
		}
		pause := c.recordResult(&c.feedFault, err, failures)
		switch {
		case err != nil:
			failures++
			wait.For(ctx, c.wakeFeed, pause)
		case more:
			failures = 0
		default:
			failures = 0
			c.waitForWork(ctx, written)
		}
	}
}

func (c *Client) waitForWork(ctx context.Context, written <-chan struct{}) {
	timer := time.NewTimer(idleInterval)
	defer timer.Stop()
	select {
	case <-written:
		wait.Sleep(ctx, uploadDelay)
	case <-c.wakeFeed:
	case <-timer.C:
	case <-ctx.Done():
	}
}

// feedOnce takes the next step of the upload, and reports whether another should follow at once.
func (c *Client) feedOnce(ctx context.Context) (more bool, err error) {
	if c.connection() == nil {
		return false, c.fault()
	}
	if !c.branchSaved {
		return true, c.saveBranch()
	}
	if c.cursor == nil || c.era != c.state().Seen.Era {
		return true, c.upload(ctx, protocol.FeedRequest{Started: !c.startReported}, shortTimeout)
	}
	changes, err := c.nextChanges()
	if err != nil {
		return false, sale.Saying(sale.ReasonJournalFailed, "The journal cannot be read for the hub (%v). Run fancash-kiosk doctor.", err)
	}
	stamped, err := c.stampRefunds(ctx, changes)
	if stamped || err != nil {
		return true, err
	}
	req, isLast := c.nextBatch(changes)
	c.locked(func() { c.behind = !isLast })
	if isLast {
		if err := c.sendOutbox(ctx); err != nil {
			return false, err
		}
		req.Last = !c.caughtUp
	}
	if len(changes) == 0 && !req.Last {
		return false, nil
	}
	limit := uploadTimeout
	if len(req.Changes) > 4 {
		limit = backlogTimeout
	}
	err = c.upload(ctx, req, limit)
	return !isLast || !c.caughtUp || !wasTaken(&req, *c.cursor), err
}

// nextChanges reads up to a batch of the writes that follow the hub's cursor. It leaves out those that
// belong to the hub of another site.
func (c *Client) nextChanges() (changes []journal.Change, err error) {
	former := c.formerHubs()
	if after := journal.Revision(c.cursor.Revision); c.passedOver.after != after {
		c.passedOver.after, c.passedOver.through = after, after
	}
	for from, more := c.passedOver.through, true; more && len(changes) < protocol.MaxBatch; {
		limit := protocol.MaxBatch - len(changes)
		read, err := c.opts.Journal.Changes(from, limit)
		if err != nil {
			return nil, err
		}
		for _, change := range read {
			from = change.Cursor.Revision
			if from > former[change.Sale.Site].Revision {
				changes = append(changes, change)
			} else if len(changes) == 0 {
				c.passedOver.through = from
			}
		}
		more = len(read) == limit
	}
	return changes, nil
}

// wasTaken reports whether the cursor in the hub's reply shows that it took all of req.
func wasTaken(req *protocol.FeedRequest, cursor protocol.Cursor) bool {
	if n := len(req.Changes); n > 0 {
		return cursor == req.Changes[n-1].Cursor
	}
	return req.After != nil && cursor == *req.After
}

// nextBatch takes as many of the changes as fit in one upload, and reports whether the journal has no
// more.
func (c *Client) nextBatch(changes []journal.Change) (req protocol.FeedRequest, isLast bool) {
	req.After = c.cursor
	size := 0
	for _, written := range changes {
		change := protocol.Change{
			Cursor: protocol.Cursor{Epoch: string(written.Cursor.Epoch), Revision: uint64(written.Cursor.Revision)},
			Sale:   written.Sale, Credentials: protocol.Reveal(written.Sale.Credentials), Foreign: written.Sale.Foreign,
		}
		text, _ := json.Marshal(change) // the sale was read from JSON, so it marshals
		size += len(text)
		if size > protocol.MaxBody/4 && len(req.Changes) > 0 {
			return req, false
		}
		req.Changes = append(req.Changes, change)
	}
	return req, len(changes) < protocol.MaxBatch
}

// stampRefunds writes the hub's era into new refunds before they are uploaded; see
// [merge.StampRefunds]. It reports whether it changed a sale.
func (c *Client) stampRefunds(ctx context.Context, changes []journal.Change) (stamped bool, err error) {
	var era sale.Era
	for _, change := range changes {
		if change.Sale.Foreign || !merge.HasUnstampedRefund(&change.Sale) {
			continue
		}
		if !stamped {
			era, err = c.fetchEra(ctx)
			if err != nil {
				return false, err
			}
		}
		stamped = true
		_, err := c.lane.Settler.Amend(change.Sale.ID, func(e sale.Edit) error {
			merge.StampRefunds(e.Sale, era)
			return nil
		})
		if err != nil {
			return false, err
		}
	}
	return stamped, nil
}

// fetchEra asks the hub for its era instead of using the stored one. A refund that is stamped with an
// era that has already ended would go to review.
func (c *Client) fetchEra(ctx context.Context) (sale.Era, error) {
	_, err := c.applyNews(ctx, false)
	return c.state().Seen.Era, err
}

// upload sends one feed request, and adopts the cursor in the hub's reply. If that cursor names a
// write that this journal never made, the lane starts a new branch instead.
func (c *Client) upload(ctx context.Context, req protocol.FeedRequest, limit time.Duration) error {
	m := c.state()
	req.Seen, req.Branch = m.Seen, m.Branch
	if req.After != nil {
		req.Seen.Era = c.era // everything sent so far was sent in the cursor's era
		if c.era != m.Seen.Era {
			req.Seen.Tick = 0
		}
	}
	reply, err := askHub(ctx, c.connection(), protocol.FeedRoute, limit, req)
	if err != nil {
		return err
	}
	c.applyHubState(reply.HubState)
	c.locked(func() {
		for _, change := range req.Changes {
			delete(c.otherLanesSales, change.Sale.ID) // the lane may have inherited it
		}
		for _, id := range reply.Others {
			c.otherLanesSales[id] = true
		}
	})
	ours, err := c.opts.Journal.InHistory(journal.Cursor{Epoch: journal.EpochID(reply.Cursor.Epoch), Revision: journal.Revision(reply.Cursor.Revision)})
	if err != nil {
		return err
	}
	if !ours {
		c.opts.Logger.Warn("the hub has writes that this journal never made, so it is a clone or a restored copy; the hub holds the unsettled sales for review")
		c.locked(func() { c.stored.Branch, c.stored.Heard = newBranch(), 0 })
		c.progress = progress{}
		return nil
	}
	c.caughtUp = reply.Era == c.era && (c.caughtUp || (req.Last && wasTaken(&req, reply.Cursor)))
	c.cursor, c.era, c.startReported = &reply.Cursor, reply.Era, true
	if c.pruneLimitSetAt.IsZero() || time.Since(c.pruneLimitSetAt) > pruneLimitInterval {
		c.pruneLimitSetAt = time.Now()
		_ = c.opts.Journal.KeepAfter(journal.Revision(reply.Cursor.Revision)) // if this fails, the old limit only keeps more sales
	}
	return nil
}
