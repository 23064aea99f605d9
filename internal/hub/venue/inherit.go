package venue

import (
	"fancash-kiosk/internal/core/daybook"
	"fancash-kiosk/internal/shared/protocol"
)

// inherit is for a machine that uploads a sale of another lane id. If no active machine has that id, the
// journal has got a new key: its lane was revoked or left and has joined again, or its backup was restored
// on a new machine. The uploader then takes the earlier id, and with it all the lane's sales.
func (t *txn) inherit(heir *member, earlier laneID, branch protocol.Branch) (inherited bool, err error) {
	inUse, err := t.hasActiveMachine(earlier)
	if err != nil || inUse || heir.replaced {
		return false, err
	}
	if _, err := t.openBranch(earlier, branch); err != nil {
		return false, err
	}
	// The heir goes on from the earlier id's cursor. It does no harm that it sends some sales again.
	if err := t.keepFurthestCursors(`lane = $1`, heir.lane); err != nil {
		return false, err
	}
	if err := t.exec(`DELETE FROM branches WHERE lane = $1`, heir.lane); err != nil {
		return false, err
	}
	// The heir has asked for news under its own id, and so has passed over the earlier id's. Give those new ticks.
	if err := t.exec(`UPDATE records SET tell = $1 + number WHERE tell > 0 AND (SELECT lane FROM sales WHERE number = records.number) = $2`, t.Tick, earlier); err != nil {
		return false, err
	}
	t.Tick += protocol.Tick(t.sales)
	if err := t.inheritStands(heir.lane, earlier); err != nil {
		return false, err
	}
	for _, table := range []string{"members", "sales", "movements", "risks"} {
		if err := t.exec(`UPDATE `+table+` SET lane = $2 WHERE lane = $1`, heir.lane, earlier); err != nil {
			return false, err
		}
	}
	t.lanesWithNews = append(t.lanesWithNews, heir.lane)
	heir.lane = earlier
	return true, nil
}

// rewindHeirs has the machines whose journal is a copy of a retired lane's upload everything again. The hub
// passed over their changes to that lane's sales while it was active, and one of them may inherit it now.
func (t *txn) rewindHeirs(retired laneID) error {
	const ofHeirs = `lane <> $1 AND lane IN (SELECT lane FROM members WHERE state = $2) AND id IN (SELECT id FROM branches WHERE lane = $1)`
	if err := t.keepFurthestCursors(ofHeirs, retired, Active); err != nil {
		return err
	}
	return t.exec(`UPDATE branches SET epoch = '', revision = 0 WHERE `+ofHeirs, retired, Active)
}

// keepFurthestCursors remembers how far some branches have been read, before the hub sets their cursors back.
// Each is kept as a branch of no lane. See [txn.hasForgotten].
func (t *txn) keepFurthestCursors(where string, args ...any) error {
	return t.exec(`INSERT INTO branches (lane, id, epoch, revision, began_at) SELECT '', id, '', MAX(revision), 0 FROM branches WHERE `+where+` GROUP BY id
		ON CONFLICT (lane, id) DO UPDATE SET revision = excluded.revision WHERE branches.revision < excluded.revision`, args...)
}

// hasForgotten reports whether the hub once acknowledged more of a branch than it knows of, so that its
// database is an older copy. A cursor that the hub itself has set back does not count.
func (t *txn) hasForgotten(req *protocol.FeedRequest, stored protocol.Cursor) (forgotten bool, err error) {
	if req.After == nil || req.Seen.Era != t.Era || req.After.Revision <= stored.Revision {
		return false, nil
	}
	err = t.row(`SELECT NOT EXISTS (SELECT 1 FROM branches WHERE lane = '' AND id = $1 AND revision >= $2)`, req.Branch, int64(req.After.Revision)).Scan(&forgotten)
	return forgotten, err
}

// isUnclaimed reports whether the sale has only come with copied journals that were not adopted.
// The machine that made it may yet upload it.
func (r *record) isUnclaimed() bool { return r.revision == 0 }

// claim gives an unclaimed sale to the lane that has uploaded it as its own.
func (t *txn) claim(r *record, by *member, branch protocol.Branch) error {
	stand, err := t.standOf(by, &r.sale)
	if err != nil {
		return err
	}
	lane := by.lane
	r.lane, r.stand, r.branch = lane, stand, branch
	if err := t.exec(`UPDATE sales SET lane = $2, stand = $3 WHERE number = $1`, r.number, lane, stand); err != nil {
		return err
	}
	for _, m := range daybook.MovementsOf(&r.sale) { // the table's index is by time, and not by sale
		if err := t.exec(`UPDATE movements SET lane = $2, stand = $4 WHERE sale = $1 AND at = $3`, r.number, lane, m.At.UnixMilli(), stand); err != nil {
			return err
		}
	}
	return t.exec(`UPDATE risks SET lane = $2 WHERE sale_id = $1`, r.sale.ID, lane)
}

func (t *txn) hasActiveMachine(lane laneID) (has bool, err error) {
	err = t.row(`SELECT EXISTS (SELECT 1 FROM members WHERE lane = $1 AND state = $2)`, lane, Active).Scan(&has)
	return has, err
}
