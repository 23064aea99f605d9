package server

import (
	"context"
	"database/sql"
	"encoding/json"
	"errors"
	"time"

	"fancash-kiosk/internal/hub/database"
	"fancash-kiosk/internal/shared/web/manager"
)

// signIns is a [manager.Shared] in the database.
type signIns struct{ db *database.DB }

func (s signIns) StartSession(ctx context.Context, id string, open manager.Session) error {
	return s.db.Write(ctx, func(ctx context.Context, tx *sql.Tx) error {
		if _, err := tx.ExecContext(ctx, `DELETE FROM sessions WHERE ends_at < $1`, time.Now().UnixMilli()); err != nil {
			return err
		}
		_, err := tx.ExecContext(ctx, `INSERT INTO sessions VALUES ($1, $2, $3, $4)`, id, []byte(open.Name), open.PIN, open.Ends.UnixMilli())
		return err
	})
}

func (s signIns) Session(ctx context.Context, id string) (open manager.Session, err error) {
	var ends int64
	err = s.db.QueryRowContext(ctx, `SELECT name, pin, ends_at FROM sessions WHERE id = $1`, id).Scan(&open.Name, &open.PIN, &ends)
	if errors.Is(err, sql.ErrNoRows) {
		return manager.Session{}, nil
	}
	open.Ends = time.UnixMilli(ends)
	return open, err
}

func (s signIns) EndSession(ctx context.Context, id string) error {
	return s.db.Write(ctx, func(ctx context.Context, tx *sql.Tx) error {
		_, err := tx.ExecContext(ctx, `DELETE FROM sessions WHERE id = $1`, id)
		return err
	})
}

func (s signIns) ChangeStrikes(ctx context.Context, pin string, change func(manager.Strikes) manager.Strikes) error {
	return s.db.Write(ctx, func(ctx context.Context, tx *sql.Tx) error {
		var strikes manager.Strikes
		var record []byte
		err := tx.QueryRowContext(ctx, `SELECT record FROM strikes WHERE pin = $1`, pin).Scan(&record)
		if err == nil {
			err = json.Unmarshal(record, &strikes)
		}
		if err != nil && !errors.Is(err, sql.ErrNoRows) {
			return err
		}
		if record, err = json.Marshal(change(strikes)); err != nil {
			return err
		}
		_, err = tx.ExecContext(ctx, `INSERT INTO strikes VALUES ($1, $2) ON CONFLICT (pin) DO UPDATE SET record = excluded.record`, pin, record)
		return err
	})
}
