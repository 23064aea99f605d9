package venue

import (
	"database/sql"
	"encoding/json"
	"errors"

	"fancash-kiosk/internal/core/merge"
	"fancash-kiosk/internal/core/sale"
	"fancash-kiosk/internal/shared/protocol"
)

// openBranch returns how far a branch of the lane's journal has been read, and
// records the branch if it is new. A new branch beside an old one means that the
// journal was restored or cloned. The old copy may be dead with sales still
// queued, or may still be running, so its unsettled sales are quarantined.
func (t *txn) openBranch(lane laneID, branch protocol.Branch) (c protocol.Cursor, err error) {
	err = t.row(`SELECT epoch, revision FROM branches WHERE lane = $1 AND id = $2`, lane, branch).Scan(&c.Epoch, &c.Revision)
	if !errors.Is(err, sql.ErrNoRows) {
		return c, err
	}
	collecting, err := t.salesBeingCollected(lane)
	if err != nil {
		return c, err
	}
	for _, r := range collecting {
		err := t.amend(&r, func(e sale.Edit) error {
			takeOver(e)
			quarantineIfCollecting(e)
			return nil
		})
		if err != nil {
			return c, err
		}
	}
	return c, t.exec(`INSERT INTO branches (lane, id, epoch, revision, began_at) VALUES ($1, $2, '', 0, $3)`, lane, branch, t.v.Now().UnixMilli())
}

func quarantineIfCollecting(e sale.Edit) {
	if merge.Collecting(e.Sale) {
		e.Quarantine(e.At)
	}
}

// mergeForked handles a sale that two copies of a journal have both uploaded. It
// stores both versions, and returns their merge, which the hub has taken over.
func (t *txn) mergeForked(r *record, branch protocol.Branch, sent sale.Sale) (sale.Sale, error) {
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
		quarantineIfCollecting(e)
		return nil
	})
	merge.MarkHubSteps(&merged, &held)
	return held, err
}
