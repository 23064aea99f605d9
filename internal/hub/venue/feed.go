package venue

import (
	"context"
	"errors"

	"fancash-kiosk/internal/core/merge"
	"fancash-kiosk/internal/core/sale"
	"fancash-kiosk/internal/shared/protocol"
)

// salesPerWrite is how many sales of an upload one transaction stores. It is
// small, because a reservation may have to wait for that transaction.
const salesPerWrite = 3

// storeUpload stores a lane's changed sales, a few in each transaction.
func (v *Venue) storeUpload(ctx context.Context, from *member, req protocol.FeedRequest) (reply protocol.FeedReply, err error) {
	if err := checkUpload(&req); err != nil {
		return reply, err
	}
	if err := v.registerRequest(ctx, from, req.Seen); err != nil {
		return reply, err
	}
	for more := true; more; {
		part := req
		part.Changes = req.Changes[:min(salesPerWrite, len(req.Changes))]
		req.Changes = req.Changes[len(part.Changes):]
		part.Last = req.Last && len(req.Changes) == 0
		var follows bool
		err := v.uploads.Do(ctx, func() error {
			return v.writeAs(ctx, from, "upload", func(t *txn) (err error) {
				follows, err = t.storeChanges(from, &part, &reply)
				return err
			})
		})
		if err != nil {
			return protocol.FeedReply{}, err
		}
		req.After = new(reply.Cursor)
		req.Started = false
		more = follows && len(req.Changes) > 0
	}
	return reply, nil
}

// storeChanges stores the changes and advances the branch's cursor. It stores no
// change, and returns false, unless they follow on from the stored cursor.
func (t *txn) storeChanges(from *member, req *protocol.FeedRequest, reply *protocol.FeedReply) (follows bool, err error) {
	defer func() { reply.HubState = t.v.hubStateFor(t.venueRow, from) }()
	reply.Cursor, err = t.openBranch(from.lane, req.Branch)
	if err != nil {
		return false, err
	}
	if req.Started {
		if err := t.countReservationsAsLost(from.lane); err != nil {
			return false, err
		}
	}
	forgotten, err := t.hasForgotten(req, reply.Cursor)
	if err != nil {
		return false, err
	}
	if forgotten {
		return false, t.beginRecovery(0)
	}
	if req.After == nil || *req.After != reply.Cursor || req.Seen.Era != t.Era {
		return false, nil
	}
	for _, change := range req.Changes {
		owner, err := t.mergeSale(from, req.Branch, change)
		if err != nil {
			return false, failed("sale "+string(change.Sale.ID), err)
		}
		if owner != from.lane && !change.Foreign {
			inherited, err := t.inherit(from, owner, req.Branch)
			if err == nil && inherited {
				reply.Cursor, err = t.openBranch(from.lane, req.Branch)
			}
			if err != nil || inherited {
				return false, err
			}
		}
		if owner != from.lane {
			reply.Others = append(reply.Others, change.Sale.ID)
		}
		reply.Cursor = change.Cursor
	}
	if len(req.Changes) > 0 || req.Last {
		err = t.exec(`UPDATE branches SET epoch = $3, revision = $4, gone = gone * $5 WHERE lane = $1 AND id = $2`,
			from.lane, req.Branch, reply.Cursor.Epoch, int64(reply.Cursor.Revision), bit(!req.Last))
	}
	if err == nil && req.Last && from.era != t.Era {
		err = t.markCaughtUp(from)
	}
	return true, err
}

// mergeSale merges a lane's copy of a sale into the hub's, and stores the result. It
// returns the sale's owner, and changes nothing if that is another lane.
func (t *txn) mergeSale(from *member, branch protocol.Branch, change protocol.Change) (owner laneID, err error) {
	sent := change.Sale
	sent.Credentials = change.Credentials.Hidden()
	progress, now := merge.ProgressOf(&sent), t.v.Now()
	r, err := t.record(sent.ID)
	var standIn *record
	switch {
	case errors.Is(err, sale.ErrNoSuchSale), err == nil && r.isStandIn():
		standIn = r
		r, err = t.newRecord(from, branch, &sent, standIn)
		if err != nil {
			return "", err
		}
	case err != nil:
		return "", err
	case r.lane != from.lane && r.isUnclaimed() && !change.Foreign:
		if err := t.claim(r, from, branch); err != nil {
			return "", err
		}
	case r.lane != from.lane, r.branch == branch && r.revision >= change.Cursor.Revision:
		return r.lane, nil
	case r.branch != branch && progress == merge.ProgressOf(&r.sale) && !merge.Collecting(&sent):
		r.branch, r.base = branch, progress // both branches agree, so the sale moves to the one that is uploading
	}
	var next sale.Sale
	var base merge.Progress
	if r.branch == branch {
		next = merge.AtHub(sent, &r.sale, r.base, t.Era, now)
		r.base, base = progress, progress
		if !change.Foreign { // see [record.isUnclaimed]
			r.revision = change.Cursor.Revision
		}
	} else {
		next, err = t.mergeForked(r, branch, sent)
		if err != nil {
			return "", err
		}
	}
	if t.restoredAt != 0 && merge.HasUnstampedRefund(&next) {
		// The hub may have sent this automatic refund before it was restored.
		next, _ = sale.Edited(next, now, func(e sale.Edit) error {
			merge.DoubtOpenRefunds(e)
			return nil
		})
	}
	merge.StampRefunds(&next, t.Era)
	isNewsTo := func(theirs sale.Sale, base merge.Progress) bool {
		_, err := sale.Edited(theirs, now, merge.AtLane(&next, base))
		return err == nil
	}
	// After a fork, the journal's other copy knows at most the hub's previous
	// version of the sale, so the result may be news to that copy too.
	isNews := isNewsTo(sent, base) || (next.Taken && isNewsTo(r.sale, ""))
	err = t.store(r, next, isNews)
	if err == nil && standIn != nil {
		err = t.admitUnmatched(standIn, r)
	}
	return r.lane, err
}

// newRecord begins the record of a sale that arrives for the first time. standIn is nil, or see [txn.keepUnmatched].
func (t *txn) newRecord(from *member, branch protocol.Branch, sent *sale.Sale, standIn *record) (r *record, err error) {
	r = &record{lane: from.lane, branch: branch}
	r.base = merge.ProgressOf(&r.sale)
	if standIn != nil {
		if err := t.replaceStandIn(standIn, r); err != nil {
			return nil, err
		}
	}
	if err := t.markIfTestSale(from, sent); err != nil {
		return nil, err
	}
	r.stand, err = t.standOf(from, sent)
	if err != nil {
		return nil, err
	}
	r.booked, err = t.isOwnMoney(sent)
	return r, err
}
