package venue

import (
	"cmp"
	"context"
	"crypto/rand"
	"crypto/sha256"
	"database/sql"
	"encoding/hex"
	"encoding/json"
	"errors"

	"fancash-kiosk/internal/core/daybook"
	"fancash-kiosk/internal/core/sale"
	"fancash-kiosk/internal/hub/database"
)

// This file lets a till follow the hub's sales. Each write of a sale takes the next tick. Ticks are
// committed in order, because the writes of all hub processes run one at a time.

var _ daybook.Feed = (*Venue)(nil)

// markCommit gives the transaction's last tick a random mark. The mark is for each commit, and not
// for each start, because PostgreSQL can fail over to an older copy while the hub keeps running.
func (t *txn) markCommit() error {
	return t.exec(`INSERT INTO commits (tick, mark) VALUES ($1, $2)`, t.Tick, rand.Text()[:12])
}

// Written implements [daybook.Feed].
func (v *Venue) Written() <-chan struct{} { return v.Changed() }

// ChangesSince implements [daybook.Feed].
func (v *Venue) ChangesSince(ctx context.Context, from daybook.FeedPosition, limit int) (page daybook.FeedPage, err error) {
	keys := sha256.Sum256([]byte(v.opts.Keys.Fingerprint()))
	next := daybook.FeedPosition{Owner: hex.EncodeToString(keys[:8])}
	if from != (daybook.FeedPosition{}) && from.Owner != next.Owner {
		return page, daybook.ErrForeignPosition
	}
	err = v.db.Snapshot(ctx, func(ctx context.Context, tx *sql.Tx) error {
		err := database.One(ctx, tx, `SELECT tick, mark FROM commits ORDER BY tick DESC LIMIT 1`).Scan(&next.Head, &next.Mark)
		if err != nil {
			return err
		}
		next.After, err = resumeAfter(ctx, tx, from, next)
		if err != nil {
			return err
		}
		page, err = readChanges(ctx, tx, next, limit)
		return err
	})
	return page, Explain(failed("read the changed sales", err))
}

// resumeAfter returns the tick after which a reader goes on. That is 0 if the database lacks the commit
// that the reader saw last.
func resumeAfter(ctx context.Context, q database.Querier, from, newest daybook.FeedPosition) (uint64, error) {
	mark := newest.Mark
	if from.Head != newest.Head {
		err := database.One(ctx, q, `SELECT mark FROM commits WHERE tick = $1`, int64(from.Head)).Scan(&mark)
		if errors.Is(err, sql.ErrNoRows) {
			return 0, nil
		}
		if err != nil {
			return 0, err
		}
	}
	if mark != from.Mark {
		return 0, nil
	}
	return from.After, nil
}

// changesQuery must order by the very expression that the index sales_changed has.
const changesQuery = `SELECT p.place, r.record, COALESCE((SELECT name FROM lane_names WHERE lane = p.lane), ''), p.stand
	FROM (SELECT COALESCE(tick, number) AS place, number, lane, stand FROM sales WHERE COALESCE(tick, number) > $1 AND booked = 1 ORDER BY COALESCE(tick, number) LIMIT $2) p
	JOIN records r ON r.number = p.number ORDER BY p.place`

func readChanges(ctx context.Context, q database.Querier, from daybook.FeedPosition, limit int) (daybook.FeedPage, error) {
	page := daybook.FeedPage{Next: from}
	if from.CaughtUp() {
		return page, nil
	}
	type change struct {
		tick        uint64
		record      []byte
		lane, stand string // the lane's present name, which the record may not have
	}
	changes, err := database.All(ctx, q, func(rows *sql.Rows, c *change) error { return rows.Scan(&c.tick, &c.record, &c.lane, &c.stand) },
		changesQuery, int64(from.After), limit)
	for _, c := range changes {
		var changed sale.Sale
		if json.Unmarshal(c.record, &changed) == nil {
			changed.Lane, changed.Stand = cmp.Or(c.lane, changed.Lane), c.stand
			page.Sales = append(page.Sales, changed)
		} else {
			page.LeftOut++
		}
	}
	page.Next.After = from.Head
	if len(changes) == limit {
		page.Next.After = min(changes[limit-1].tick, from.Head)
	}
	return page, err
}
