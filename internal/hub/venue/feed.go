package venue

import (
	"context"
	"database/sql"
	"encoding/json"
	"errors"
	"regexp"
	"slices"

	"fancash-kiosk/internal/core/merge"
	"fancash-kiosk/internal/core/sale"
	"fancash-kiosk/internal/hub/database"
	"fancash-kiosk/internal/shared/protocol"
)

// chunk is how many sales one transaction takes, and so what a reservation may wait for.
const chunk = 3

func (v *Venue) feed(ctx context.Context, from *member, req protocol.FeedRequest) (fed protocol.FeedReply, err error) {
	if err := checkFeed(&req); err != nil {
		return fed, err
	}
	if err := v.greet(ctx, from, req.Seen); err != nil {
		return fed, err
	}
	for more := true; more; {
		part := req
		part.Changes = req.Changes[:min(chunk, len(req.Changes))]
		req.Changes = req.Changes[len(part.Changes):]
		part.Last = req.Last && len(req.Changes) == 0
		if err := v.uploads.Do(ctx, func() error {
			return v.writeAs(ctx, from, func(t *txn) (err error) { more, err = t.feed(from, &part, &fed); return err })
		}); err != nil {
			return protocol.FeedReply{}, err
		}
		req.After, req.Started, more = new(fed.Cursor), false, more && len(req.Changes) > 0
	}
	return fed, nil
}

// feed commits the changes with the cursor, if they follow on from it.
func (t *txn) feed(from *member, req *protocol.FeedRequest, fed *protocol.FeedReply) (follows bool, err error) {
	defer func() { fed.HubState = t.v.standing(t.state, from) }()
	if fed.Cursor, err = t.cursor(from.lane, req.Branch); err != nil {
		return false, err
	}
	if req.Started {
		if err := t.loseReservations(from.lane); err != nil {
			return false, err
		}
	}
	if req.After != nil && req.Seen.Era == t.Era && req.After.Revision > fed.Cursor.Revision { // we once acknowledged more
		return false, t.restore(0)
	}
	if req.After == nil || *req.After != fed.Cursor || req.Seen.Era != t.Era {
		return false, nil
	}
	for _, change := range req.Changes {
		if own, err := t.take(from.lane, req.Branch, change); err != nil {
			return false, err
		} else if !own {
			fed.Others = append(fed.Others, change.Sale.ID)
		}
		fed.Cursor = change.Cursor
	}
	if len(req.Changes) > 0 || req.Last {
		err = t.exec(`UPDATE branches SET epoch = $3, revision = $4, gone = gone * $5 WHERE lane = $1 AND id = $2`,
			from.lane, req.Branch, fed.Cursor.Epoch, int64(fed.Cursor.Revision), bit(!req.Last))
	}
	if err == nil && req.Last && from.era != t.Era {
		err = t.caughtUp(from)
	}
	return true, err
}

// cursor begins a branch that is new. If the lane had another, that one may be
// dead with a queue or alive with a twin, so its unsettled sales are held.
func (t *txn) cursor(lane string, branch protocol.Branch) (c protocol.Cursor, err error) {
	err = t.row(`SELECT epoch, revision FROM branches WHERE lane = $1 AND id = $2`, lane, branch).Scan(&c.Epoch, &c.Revision)
	if !errors.Is(err, sql.ErrNoRows) {
		return c, err
	}
	collecting, err := t.collecting(lane)
	if err != nil {
		return c, err
	}
	for _, r := range collecting {
		if err := t.amend(&r, func(e sale.Edit) error { takeOver(e); holdForReview(e); return nil }); err != nil {
			return c, err
		}
	}
	return c, t.exec(`INSERT INTO branches (lane, id, epoch, revision, began_at) VALUES ($1, $2, '', 0, $3)`, lane, branch, t.v.Now().UnixMilli())
}

func holdForReview(e sale.Edit) {
	if merge.Collecting(e.Sale) {
		e.Quarantine(e.At)
	}
}

// take merges a lane's copy into the hub's, unless the sale is another lane's.
func (t *txn) take(lane string, branch protocol.Branch, change protocol.Change) (own bool, err error) {
	sent := change.Sale
	sent.Credentials = change.Credentials.Hidden()
	course, now := merge.ProgressOf(&sent), t.v.Now()
	r, err := t.record(sent.ID)
	switch {
	case errors.Is(err, sale.ErrNoSuchSale):
		r = &record{lane: lane, branch: branch}
		r.base = merge.ProgressOf(&r.sale)
	case err != nil || r.lane != lane:
		return false, err
	case r.branch == branch && r.revision >= change.Cursor.Revision:
		return true, nil
	case r.branch != branch && course == merge.ProgressOf(&r.sale) && !merge.Collecting(&sent):
		r.branch, r.base = branch, course // both sides of the fork agree, and the one that speaks is alive
	}
	var next sale.Sale
	var base merge.Progress
	if r.branch == branch {
		next = merge.AtHub(sent, &r.sale, r.base, t.Era, now)
		r.revision, r.base, base = change.Cursor.Revision, course, course
	} else if next, err = t.fork(r, branch, sent); err != nil {
		return false, err
	}
	if t.restoredAt != 0 && merge.HasUnstampedRefund(&next) { // the hub came to that refund by itself, perhaps before too
		next, _ = sale.Edited(next, now, func(e sale.Edit) error { merge.DoubtOpenRefunds(e); return nil })
	}
	merge.StampRefunds(&next, t.Era)
	isNewsTo := func(theirs sale.Sale, base merge.Progress) bool {
		_, err := sale.Edited(theirs, now, merge.AtLane(&next, base))
		return err == nil
	}
	// After a fork, the other copy of the journal knows only what the hub did until now.
	return true, t.store(r, next, isNewsTo(sent, base) || (next.Taken && isNewsTo(r.sale, "")))
}

// fork keeps both versions of a sale, and takes it from both copies of the journal.
func (t *txn) fork(r *record, branch protocol.Branch, sent sale.Sale) (sale.Sale, error) {
	for _, version := range []struct {
		branch protocol.Branch
		sale   *sale.Sale
	}{{r.branch, &r.sale}, {branch, &sent}} {
		text, err := json.Marshal(version.sale)
		if err == nil {
			err = t.exec(`INSERT INTO versions (sale_id, branch, record) VALUES ($1, $2, $3) ON CONFLICT DO NOTHING`, sent.ID, version.branch, text)
		}
		if err != nil {
			return sent, err
		}
	}
	hubs, now := r.sale, t.v.Now()
	hubs.Taken = true
	merged := merge.AtHub(sent, &hubs, "", t.Era, now)
	if r.sale.Taken {
		return merged, nil
	}
	held, err := sale.Edited(merged, now, func(e sale.Edit) error {
		e.Note(sale.Step{Kind: sale.StepJournalForked})
		holdForReview(e)
		return nil
	})
	merge.MarkHubSteps(&merged, &held)
	return held, err
}

var saleID = regexp.MustCompile(`^[A-Z0-9-]{1,64}$`)

func isName(text string) bool {
	return text != "" && text == database.Text(text) && sale.CheckText("", text, sale.MaxNameLength) == nil
}

// These are above what a lane and its hub can give one sale.
const (
	maxHolds   = 64
	maxRefunds = 512
)

func checkFeed(req *protocol.FeedRequest) error {
	if len(req.Changes) > protocol.MaxBatch {
		return sale.Saying(sale.ReasonTooLarge, "The upload has %d sales, and the hub takes %d at a time. Nothing of it was stored.", len(req.Changes), protocol.MaxBatch)
	}
	if !isName(string(req.Branch)) {
		return sale.Saying(sale.ReasonMalformedUpload, "The upload names no branch of a journal. Nothing of it was stored.")
	}
	var last uint64
	if req.After != nil {
		last = req.After.Revision
	}
	for _, change := range req.Changes {
		fault := faultOf(&change.Sale)
		if c := change.Cursor; c.Revision <= last || c.Revision >= 1<<62 || !isName(c.Epoch) {
			fault = "a revision that is out of order"
		}
		if last = change.Cursor.Revision; fault != "" {
			return sale.Saying(sale.ReasonMalformedUpload, "Sale %.64q has %s. Nothing of the upload was stored. Run fancash-kiosk doctor at the lane.", change.Sale.ID, fault)
		}
	}
	return nil
}

func faultOf(s *sale.Sale) string {
	amounts := []sale.Amount{s.Requested, s.Approved}
	for _, hold := range s.Holds {
		amounts = append(amounts, hold.Amount)
	}
	for _, refund := range slices.Concat(s.Refunds, s.Deductions) {
		amounts = append(amounts, refund.Amount)
	}
	switch {
	case !saleID.MatchString(string(s.ID)):
		return "a malformed id"
	case !slices.Contains([]sale.Outcome{sale.Waiting, sale.Approved, sale.AcceptedOffline, sale.Declined, sale.Cancelled}, s.Outcome):
		return "an unknown outcome"
	case slices.Max(amounts) > sale.MaxAmount:
		return "an amount above the limit"
	case len(s.History) == 0:
		return "no history"
	case len(s.Holds) > maxHolds || len(s.Refunds)+len(s.Deductions) > maxRefunds:
		return "too many holds or refunds"
	case s.Customer != "" && !isName(s.Customer), sale.CheckText("", s.OrderID, sale.MaxNameLength) != nil, sale.CheckText("", s.Cashier, sale.MaxNameLength) != nil:
		return "a text that is too long"
	}
	return ""
}
